//! The dimensions, datums and geometric tolerances of AP242, tied to the faces that they speak of.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Diagnostic, Diagnostics, list_some};
use bimpub_brep::exact::{DatumReference, Dimension, GeometricTolerance, Requirement};
use bimpub_step21::Id;

use super::bodies::Shapes;
use super::record::{Record, Records, Value};
use super::units::{UnitScales, in_si};

/// The kinds of geometric tolerance, each of which is an entity whose name ends in `_TOLERANCE`.
const KINDS: [&str; 15] = [
    "ANGULARITY",
    "CIRCULAR_RUNOUT",
    "COAXIALITY",
    "CONCENTRICITY",
    "CYLINDRICITY",
    "FLATNESS",
    "LINE_PROFILE",
    "PARALLELISM",
    "PERPENDICULARITY",
    "POSITION",
    "ROUNDNESS",
    "STRAIGHTNESS",
    "SURFACE_PROFILE",
    "SYMMETRY",
    "TOTAL_RUNOUT",
];

/// Reads what a file asks of its faces.
struct Reader<'a> {
    records: &'a Records<'a>,
    scales: &'a UnitScales,
    /// The geometry and the other aspects that each shape aspect is made of.
    members: BTreeMap<Id, Vec<Id>>,
    /// For each face, its product and its position among that product's faces.
    faces: BTreeMap<Id, (usize, usize)>,
}

/// A requirement, with its record and the product whose faces it names.
type Found = (Id, Option<usize>, Option<Requirement>);

/// Gives each product the requirements on its faces, and names those that cannot be read.
pub fn attach(records: &Records, scales: &UnitScales, shapes: &mut [Shapes], diagnostics: &mut Diagnostics) {
    let of_products = shapes
        .iter()
        .zip(0..)
        .flat_map(|(one, product)| one.faces.iter().map(move |(&id, &face)| (id, (product, face))));
    let reader = Reader { records, scales, members: members(records), faces: of_products.collect() };

    // What names no face can only be meant for the file's one part.
    let with_faces = Vec::from_iter((0..shapes.len()).filter(|&at| !shapes[at].faces.is_empty()));
    let only = with_faces.first().copied().filter(|_| with_faces.len() == 1);

    let mut unread = Vec::new();
    for (id, product, requirement) in [reader.datums(), reader.dimensions(), reader.tolerances()].concat() {
        match product.or(only).zip(requirement) {
            Some((product, requirement)) => shapes[product].exact.requirements.push(requirement),
            None => unread.push(id),
        }
    }

    if let Some(&first) = unread.first() {
        let names = list_some(unread.iter().map(|id| format!("#{id}")));
        let cause =
            format!("these dimensions or tolerances cannot be read or tied to a part, and are not shown: {names}");
        diagnostics
            .push(Diagnostic::warning(&records.file.place_of(first), cause).hint("add them to the drawing yourself"));
    }
}

fn members(records: &Records) -> BTreeMap<Id, Vec<Id>> {
    let mut members = BTreeMap::<Id, Vec<Id>>::new();
    for usage in records.all(&["GEOMETRIC_ITEM_SPECIFIC_USAGE", "ITEM_IDENTIFIED_REPRESENTATION_USAGE"]) {
        usage.at(2).id().into_iter().for_each(|aspect| members.entry(aspect).or_default().extend(usage.at(4).ids()));
    }

    for relation in records.all(&[
        "SHAPE_ASPECT_RELATIONSHIP",
        "SHAPE_ASPECT_DERIVING_RELATIONSHIP",
        "FEATURE_FOR_DATUM_TARGET_RELATIONSHIP",
    ]) {
        let Some((first, second)) = relation.at(2).id().zip(relation.child(3).ok()) else { continue };

        // A datum comes second, and is made of the feature that comes first.
        let [whole, part] = if second.is("DATUM") { [second.id, first] } else { [first, second.id] };
        members.entry(whole).or_default().push(part);
    }
    members
}

impl Reader<'_> {
    /// The product and the faces that a shape aspect stands for.
    fn faces(&self, aspect: Option<Id>) -> (Option<usize>, Vec<usize>) {
        let mut found = BTreeSet::new();
        let mut seen = BTreeSet::new();
        let mut pending = Vec::from_iter(aspect);

        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            found.extend(self.faces.get(&id).copied());
            pending.extend(self.members.get(&id).into_iter().flatten());

            // A tolerance may be set on a size, which is then set on the faces.
            let size = self.records.get(id).filter(|record| record.is("DIMENSIONAL_SIZE"));
            pending.extend(size.and_then(|size| size.of("DIMENSIONAL_SIZE", 0, 0).id()));
        }

        let product = found.first().map(|&(product, _)| product);
        (product, found.into_iter().filter(|&(own, _)| Some(own) == product).map(|(_, face)| face).collect())
    }

    fn datums(&self) -> Vec<Found> {
        let datum = |record: &Record| {
            let (product, faces) = self.faces(Some(record.id));
            (record.id, product, Some(Requirement::Datum { label: label(record), faces }))
        };
        self.records.all(&["DATUM"]).iter().map(datum).collect()
    }

    fn dimensions(&self) -> Vec<Found> {
        let by_dimension = |keyword, key: usize, value: usize| {
            BTreeMap::from_iter(
                self.records.all(&[keyword]).iter().filter_map(|link| link.at(key).id().zip(link.child(value).ok())),
            )
        };
        let values = by_dimension("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION", 0, 1);
        let ranges = by_dimension("PLUS_MINUS_TOLERANCE", 1, 0);

        let is_dimension = |keyword: &str| {
            ["DIMENSIONAL_SIZE", "DIMENSIONAL_LOCATION", "ANGULAR_SIZE", "ANGULAR_LOCATION"]
                .iter()
                .any(|kind| keyword.contains(kind))
        };
        let dimension = |record: &Record| {
            let (product, mut dimension) = self.subject(record);
            values.get(&record.id).into_iter().for_each(|shown| self.add_values(shown, &mut dimension));
            let is_read = ranges.get(&record.id).is_none_or(|range| self.add_range(range, &mut dimension).is_some());
            (record.id, product, is_read.then_some(Requirement::Dimension(dimension)))
        };
        self.records.matching(is_dimension).iter().map(dimension).collect()
    }

    /// What a dimension is called, and which faces it is of.
    fn subject(&self, record: &Record) -> (Option<usize>, Dimension) {
        let is_angle = record.keywords().any(|keyword| keyword.starts_with("ANGULAR"));
        let named = |name: Value| Dimension {
            name: name.text().unwrap_or_default().to_lowercase(),
            is_angle,
            ..Dimension::default()
        };

        if record.keywords().any(|keyword| keyword.contains("_LOCATION")) {
            let own = |position| record.of("SHAPE_ASPECT_RELATIONSHIP", 0, position);
            let (product, faces) = self.faces(own(2).id());
            let (other, other_faces) = self.faces(own(3).id());
            let is_one_part = product.zip(other).is_none_or(|(first, second)| first == second);
            let dimension = if is_one_part { Dimension { faces, other_faces, ..named(own(0)) } } else { named(own(0)) };
            return (product.or(other).filter(|_| is_one_part), dimension);
        }

        // A size that is a datum feature too has the four attributes of a shape aspect first.
        let inherited = if record.is("DIMENSIONAL_SIZE_WITH_DATUM_FEATURE") { 4 } else { 0 };
        let (product, faces) = self.faces(record.of("DIMENSIONAL_SIZE", inherited, 0).id());
        (product, Dimension { faces, ..named(record.of("DIMENSIONAL_SIZE", inherited, 1)) })
    }

    fn amount(&self, measure: &Record, is_angle: bool) -> Option<f64> {
        if is_angle { in_si(measure).map(f64::to_degrees) } else { self.scales.length(measure) }
    }

    fn add_values(&self, shown: &Record, dimension: &mut Dimension) {
        let mut limits = [None; 2];
        for item in shown.each(shown.at(1)) {
            let amount = self.amount(&item, dimension.is_angle);
            match &*item.of("REPRESENTATION_ITEM", 0, 0).text().unwrap_or_default().to_lowercase() {
                _ if item.is("DESCRIPTIVE_REPRESENTATION_ITEM") => dimension.notes.push(item.text(1)),
                "lower limit" => limits[0] = amount,
                "upper limit" => limits[1] = amount,
                _ => dimension.nominal = dimension.nominal.or(amount),
            }
        }
        dimension.limits = limits[0].zip(limits[1]).map(Into::into);
    }

    fn add_range(&self, range: &Record, dimension: &mut Dimension) -> Option<()> {
        if range.is("LIMITS_AND_FITS") {
            dimension.fit = range.text(0) + &range.text(2);
            return Some(());
        }
        let [lower, upper] = [0, 1].map(|position| self.amount(&range.child(position).ok()?, dimension.is_angle));
        dimension.deviations = Some([lower?.min(upper?), lower?.max(upper?)]);
        Some(())
    }

    fn tolerances(&self) -> Vec<Found> {
        let mut zones = BTreeMap::new();
        for zone in self.records.all(&["TOLERANCE_ZONE"]) {
            let form = zone.child(5).map(|form| form.text(0)).unwrap_or_default();
            zones.extend(zone.at(4).ids().map(|tolerance| (tolerance, form.clone())));
        }

        let tolerance = |record: &Record| {
            let (product, faces) = self.faces(record.of("GEOMETRIC_TOLERANCE", 0, 3).id());
            let zone = zones.get(&record.id).cloned().unwrap_or_default();
            let read = self.frame(record).map(|frame| GeometricTolerance { faces, zone, ..frame });
            (record.id, product, read.map(Requirement::Tolerance))
        };
        self.records.matching(|keyword| kind(keyword).is_some()).iter().map(tolerance).collect()
    }

    /// A frame with a part that is not read would ask for something else, so it gives none.
    fn frame(&self, record: &Record) -> Option<GeometricTolerance> {
        const UNREAD: [&str; 2] =
            ["UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE", "GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE"];
        let length = |value| self.scales.length(&record.follow(value).ok()?);
        let added = |keyword, position| Some(record.of(keyword, 4, position)).filter(|_| record.is(keyword));

        let mut modifiers = [added("GEOMETRIC_TOLERANCE_WITH_MODIFIERS", 0), added("MODIFIED_GEOMETRIC_TOLERANCE", 0)]
            .into_iter()
            .flatten()
            .flat_map(words)
            .collect::<Vec<_>>();
        let aspect = record.follow(record.of("GEOMETRIC_TOLERANCE", 0, 3)).ok()?;
        modifiers.extend(aspect.is("ALL_AROUND_SHAPE_ASPECT").then(|| "all_around".into()));
        let per =
            [added("GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT", 0), added("GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT", 1)];

        let frame = GeometricTolerance {
            kind: record.keywords().find_map(kind)?.to_lowercase(),
            value: length(record.of("GEOMETRIC_TOLERANCE", 0, 2))?,
            modifiers,
            per: per.into_iter().flatten().filter_map(length).collect(),
            datums: datum_references(&record.each(record.of("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE", 4, 0)))?,
            ..GeometricTolerance::default()
        };
        Some(frame).filter(|_| !UNREAD.iter().any(|keyword| record.is(keyword)))
    }
}

fn kind(keyword: &str) -> Option<&str> {
    keyword.strip_suffix("_TOLERANCE").filter(|kind| KINDS.contains(kind))
}

fn label(datum: &Record) -> String {
    datum.of("DATUM", 4, 0).text().unwrap_or_default().into_owned()
}

/// An enumeration's value, or those of a list, in small letters.
fn words(value: Value) -> Vec<String> {
    [value]
        .into_iter()
        .chain(value.items())
        .filter_map(|item| Some(item.untyped().1.choice()?.to_lowercase()))
        .collect()
}

/// From a datum system, or from the numbered references of earlier protocols.
fn datum_references(listed: &[Record]) -> Option<Vec<DatumReference>> {
    if let [system] = listed
        && system.is("DATUM_SYSTEM")
    {
        return system.each(system.at(4)).iter().map(compartment).collect();
    }

    let mut listed = Vec::from_iter(listed);
    listed.sort_by_key(|reference| reference.at(0).number().map(|precedence| precedence as i64));
    let reference =
        |one: &Record| Some(DatumReference { label: label(&one.child(1).ok()?), modifiers: words(one.at(2)) });
    listed.into_iter().map(reference).collect()
}

fn compartment(compartment: &Record) -> Option<DatumReference> {
    let name = |base: &Record| if base.is("DATUM") { Some(label(base)) } else { Some(label(&base.child(4).ok()?)) };
    let labels = compartment.each(compartment.at(4)).iter().map(name).collect::<Option<Vec<_>>>()?;
    Some(DatumReference { label: labels.join("-"), modifiers: words(compartment.at(5)) })
        .filter(|one| !one.label.is_empty())
}
