//! Units of measure. Each representation states its own, and the model takes those of the first.

use bimpub_bimml::{Diagnostic, Diagnostics, LengthUnit};
use bimpub_step21::Id;

use super::record::{Record, Records};

/// Units that are defined by others go no deeper.
const DEEPEST: usize = 8;
const PREFIXES: [(&str, f64); 7] =
    [("NANO", 1e-9), ("MICRO", 1e-6), ("MILLI", 1e-3), ("CENTI", 1e-2), ("DECI", 0.1), ("KILO", 1e3), ("MEGA", 1e6)];
const MODEL_UNITS: [LengthUnit; 5] =
    [LengthUnit::Millimetre, LengthUnit::Centimetre, LengthUnit::Metre, LengthUnit::Inch, LengthUnit::Foot];

/// The model's unit, and how a file's lengths come to it.
pub struct UnitScales {
    pub unit: LengthUnit,
    /// The metres that become one unit of the model. They differ from it where the user has named the unit.
    metres: f64,
}

/// What the numbers of one representation are multiplied by.
#[derive(Clone, Copy)]
pub struct Scale {
    /// To give the model's units.
    pub length: f64,
    /// To give radians.
    pub angle: f64,
}

impl UnitScales {
    /// `named` is the unit that the user says the file's first is.
    pub fn new(records: &Records, first: Option<Id>, named: Option<LengthUnit>, diagnostics: &mut Diagnostics) -> Self {
        let stated = first.and_then(|id| stated_unit(&records.get(id)?, "LENGTH_UNIT"));
        if stated.is_none() && named.is_none() {
            let cause = "the file names no unit of length, so it is read in millimetres";
            diagnostics
                .push(Diagnostic::warning(&records.file.source.place, cause).hint("say which it is in with `--units`"));
        }

        let stated = stated.unwrap_or(LengthUnit::Millimetre.metres());
        let same = MODEL_UNITS.into_iter().find(|unit| (unit.metres() / stated - 1.0).abs() < 1e-6);
        match named.or(same) {
            Some(unit) => Self { unit, metres: stated },
            None => Self { unit: LengthUnit::Millimetre, metres: LengthUnit::Millimetre.metres() },
        }
    }

    pub fn of(&self, representation: &Record) -> Scale {
        let length = stated_unit(representation, "LENGTH_UNIT").map_or(1.0, |metres| metres / self.metres);
        Scale { length, angle: stated_unit(representation, "PLANE_ANGLE_UNIT").unwrap_or(1.0) }
    }

    /// A measure with a unit of length, in the model's units.
    pub fn length(&self, measure: &Record) -> Option<f64> {
        Some(in_si(measure)? / self.metres)
    }
}

fn stated_unit(representation: &Record, kind: &str) -> Option<f64> {
    let context = representation.follow(representation.of("REPRESENTATION", 0, 2)).ok()?;
    let units = context.each(context.of("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2, 0));
    size_of_unit(units.iter().find(|unit| unit.is(kind))?, 0).filter(|size| size.is_normal() && *size > 0.0)
}

/// A measure with its unit, in metres, kilograms and radians.
pub fn in_si(measure: &Record) -> Option<f64> {
    measured(measure, 0)
}

fn measured(measure: &Record, depth: usize) -> Option<f64> {
    // A measure that is an item of a representation has a name first.
    let inherited = usize::from(measure.is("MEASURE_REPRESENTATION_ITEM"));
    let [value, unit] = [0, 1].map(|position| measure.of("MEASURE_WITH_UNIT", inherited, position));
    Some(value.number()? * size_of_unit(&measure.follow(unit).ok()?, depth)?)
}

fn size_of_unit(unit: &Record, depth: usize) -> Option<f64> {
    let depth = Some(depth + 1).filter(|depth| *depth <= DEEPEST)?;
    if unit.is("CONVERSION_BASED_UNIT") {
        return measured(&unit.follow(unit.of("CONVERSION_BASED_UNIT", 1, 1)).ok()?, depth);
    }
    if unit.is("SI_UNIT") {
        let [prefix, name] = [0, 1].map(|position| unit.of("SI_UNIT", 1, position).choice());
        let factor = prefix.map_or(Some(1.0), |prefix| Some(PREFIXES.iter().find(|known| known.0 == prefix)?.1))?;
        return Some(if name == Some("GRAM") { factor / 1e3 } else { factor });
    }

    let elements = Some(unit.each(unit.of("DERIVED_UNIT", 0, 0))).filter(|all| (1..=DEEPEST).contains(&all.len()))?;
    let power = |element: &Record| Some(size_of_unit(&element.child(0).ok()?, depth)?.powf(element.number(1).ok()?));
    elements.iter().map(power).product()
}
