//! The legend and the general notes of a building's drawings.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;

use bimpub_bimml::{
    Brush, Category, Document, Figure, FigureClass, Outline, Placed3, Plane, Primitive2, ProjectionKind,
};
use kurbo::{Arc, Point, Rect, Shape, Size};

use super::assumptions::{Assumptions, is_cut};
use super::symbols::flights::Flights;
use crate::captions::Fields;
use crate::drafting::Drafting;
use crate::draw::finish::Finishes;
use crate::draw::ink::{centred, circle, line, rectangle, stroked, text_width};
use crate::draw::labels::sample::mark_sample;
use crate::draw::measures::targets::target;
use crate::draw::panel::{Panel, Sample};
use crate::draw::tables::Schedules;
use crate::draw::tables::fabric::Fabric;
use crate::draw::tables::glazing::Glazing;
use crate::draw::tables::value::Measure;
use crate::facts::ModelFacts;
use crate::facts::axes::axes_of;
use crate::facts::chain::transform_of;
use crate::facts::datum::Datum;
use crate::facts::floors::{THICKEST_FLAT_ROOF, has_finishes};
use crate::facts::half_levels::on_half_level;
use crate::facts::register::Register;
use crate::facts::register::build_ups::WallTypes;
use crate::facts::register::curtain_walls::CurtainWalls;
use crate::facts::register::slabs::SlabTypes;
use crate::facts::survey::Survey;
use crate::facts::survey::part::Part;
use crate::facts::voids::voids_at;
use crate::standard::measures::LevelMark;
use crate::standard::set_style::SetStyle;
use crate::view::View;
use crate::view::draft::{Addition, ViewKind};

/// A sample of a hatch, in millimetres.
const SWATCH: Size = Size::new(20.0, 8.0);
/// A floor this near to the zero, in metres, lies at it.
const AT_ZERO: f64 = 0.0005;
/// So many letters of a mark fit in a sample.
const LONGEST_PREFIX: usize = 5;
/// A note lists no more rooms, but counts them.
const MOST_ROOMS: usize = 20;

/// The legend and the notes, as far as the standard asks for them.
pub fn general_panels(
    drafting: &Drafting,
    facts: &ModelFacts,
    surveys: &[Survey],
    views: &[View],
    document: &Document,
) -> Vec<Panel> {
    let style = drafting.settings::<SetStyle>();
    let views = Vec::from_iter(views.iter().filter(|view| !view.is_spare));
    let cuts = views.iter().filter_map(|view| match transform_of(document, &view.chain)?.sight {
        ProjectionKind::Cut(plane) if view.draft.kind != ViewKind::Elevation => Some(plane),
        _ => None,
    });

    let parts = Vec::from_iter(surveys.iter().flat_map(Survey::parts).filter(|part| !part.is_background));
    let mut samples = hatches(drafting, &parts, &Vec::from_iter(cuts));
    samples.extend(signs(drafting, facts, &views));

    let notes = notes(drafting, facts, &views, &Assumptions::of(facts, surveys, &views, document));
    let legend = style.legend.then(|| Panel::legend(drafting, &style.words.legend_title, &samples));
    let notes = (!notes.is_empty()).then(|| Panel::notes(drafting, &style.words.notes_title, &notes));
    legend.into_iter().chain(notes).collect()
}

/// A sample of each hatch that the cuts show, named after the materials that it stands for there.
fn hatches(drafting: &Drafting, parts: &[&Part], cuts: &[Plane]) -> Vec<Sample> {
    let fabric = parts.iter().filter(|part| part.attributes.category().is_fabric());

    let mut palette = drafting.settings::<Finishes>().palette();
    let mut found = Vec::<(usize, Brush, BTreeSet<_>)>::new();
    for part in fabric.filter(|part| cuts.iter().any(|plane| is_cut(part.in_model, plane))) {
        let attributes = &*part.attributes;
        let mut styled =
            Figure { pen: None, brush: None, outline: Outline::Rect(Rect::ZERO), class: Some(FigureClass::Hatch) };
        drafting.style.apply(&mut styled, attributes);
        let Some(styled) = styled.brush else { continue };

        let layers = attributes.layers.iter().flat_map(|build_up| &build_up.layers);
        let mut materials = Vec::from_iter(layers.map(|layer| Some(&*layer.material)));
        materials.extend(materials.is_empty().then_some(attributes.style.material.as_deref()));
        for stuff in
            materials.into_iter().map(|material| palette.stuff(material, attributes, &styled)).collect::<Vec<_>>()
        {
            let name = match palette.symbol_name(&stuff) {
                Some(symbol) => word(drafting, symbol),
                None if stuff.brush == styled && attributes.style.brush().is_none() => word(drafting, "general"),
                None => stuff.name.to_owned(),
            };

            let at = found.iter().position(|(_, brush, _)| *brush == stuff.brush).unwrap_or(found.len());
            found.extend((at == found.len()).then(|| (stuff.rank, stuff.brush.clone(), BTreeSet::new())));
            found[at].0 = found[at].0.min(stuff.rank);
            found[at].2.insert((stuff.rank, name));
        }
    }

    found.retain(|(_, brush, _)| brush.hatching.is_some());
    found.sort_by(|a, b| (a.0, &a.2).cmp(&(b.0, &b.2)));
    let sample = |(_, brush, names): (usize, Brush, BTreeSet<(usize, String)>)| {
        let names = Vec::from_iter(names.into_iter().map(|(_, name)| name).filter(|name| !name.is_empty()));
        let outline = Outline::Rect(Rect::from_center_size(Point::ZERO, SWATCH));
        let swatch = Figure { pen: Some(drafting.measures.thin), brush: Some(brush), outline, class: None };
        Sample { drawing: vec![Primitive2::Figure(swatch)], words: names.join("; ") }
    };
    let mut samples = Vec::from_iter(found.into_iter().map(sample).filter(|sample| !sample.words.is_empty()));
    samples.extend(solid_sample(drafting).filter(|_| !samples.is_empty()));
    samples
}

/// What fills a cut that is too thin for its hatch. Which cuts are depends on scales that are chosen later.
fn solid_sample(drafting: &Drafting) -> Option<Sample> {
    let (brush, thickest) = drafting.settings::<Finishes>().solid()?;
    let outline = Outline::Rect(Rect::from_center_size(Point::ZERO, (SWATCH.width, thickest.min(SWATCH.height))));
    let strip = Figure { pen: None, brush: Some(brush), outline, class: None };
    Some(Sample { drawing: vec![Primitive2::Figure(strip)], words: word(drafting, "solid") })
}

/// The signs that the views of this model have.
fn signs(drafting: &Drafting, facts: &ModelFacts, views: &[&View]) -> Vec<Sample> {
    // A door or a window of parts has no body of its own, and so is in no survey.
    let has = |category| facts.elements.iter().any(|placed| placed.attributes.category() == category);
    let plans = views.iter().filter(|view| view.draft.kind == ViewKind::Plan);
    let has_voids = plans.filter_map(|plan| plan.draft.floor).any(|floor| !voids_at(facts, floor).is_empty());
    let all = [
        ("axis", !axes_of(facts, None).lines.is_empty(), axis_sign(drafting)),
        ("level", true, level_sign(drafting)),
        ("floorLevel", true, floor_sign(drafting)),
        ("door", has(Category::Door), door_sign(drafting)),
        ("void", has_voids, void_sign(drafting)),
    ];

    let shown = all.into_iter().filter(|(_, is_shown, _)| *is_shown);
    let marks =
        [("doorMark", Category::Door), ("windowMark", Category::Window), ("wallMark", Category::Wall)].into_iter();
    let marks = marks.filter_map(|(key, category)| Some((key, mark_sign(drafting, facts, category)?)));

    let signs = shown.map(|(key, _, drawing)| (key, drawing)).chain(marks).chain(type_signs(drafting, facts));
    signs.map(|(key, drawing)| Sample { drawing, words: word(drafting, key) }).collect()
}

/// The shortest mark of a category, with a letter in the place of its number.
fn mark_sign(drafting: &Drafting, facts: &ModelFacts, category: Category) -> Option<Vec<Primitive2>> {
    let marks = &facts.fact::<Register>().marks.by_element;
    let those = facts.elements.iter().filter(|placed| placed.attributes.category() == category);
    let wall_types = &facts.fact::<WallTypes>().by_element;
    let has_types = drafting.settings::<Schedules>().explain(Fabric::WallType);
    let type_of = |id| wall_types.get(id).filter(|_| has_types).map(|build_up| &build_up.mark);
    let shortest = those
        .filter_map(|placed| marks.get(&placed.element.id).or_else(|| type_of(&placed.element.id)))
        .min_by_key(|mark| (mark.len(), *mark))?;
    Some(mark_sample(drafting, category, &pattern_of(shortest)))
}

/// The same for curtain walls, floors and roofs, where tables explain their marks.
fn type_signs(drafting: &Drafting, facts: &ModelFacts) -> Vec<(&'static str, Vec<Primitive2>)> {
    let schedules = drafting.settings::<Schedules>();
    let curtain_walls = facts.fact::<CurtainWalls>().by_element.values().map(|wall| wall.mark.as_str());
    let curtain_walls = curtain_walls.filter(|_| schedules.show(Measure::Glazing(Glazing::Mark)));
    let slabs = facts.fact::<SlabTypes>();
    let sign = |key, look, marks: Vec<&str>| {
        let shortest = marks.into_iter().min_by_key(|mark| (mark.len(), *mark))?;
        Some((key, mark_sample(drafting, look, &pattern_of(shortest))))
    };

    let mut signs = vec![sign("curtainWallMark", Category::Window, curtain_walls.collect())];
    if schedules.explain(Fabric::SlabType) {
        signs.push(sign("floorMark", Category::Wall, slabs.floor_marks.iter().map(String::as_str).collect()));
        signs.push(sign("roofMark", Category::Wall, slabs.roof_marks.iter().map(String::as_str).collect()));
    }
    signs.into_iter().flatten().collect()
}

fn pattern_of(mark: &str) -> String {
    let letters = mark.chars().take_while(|letter| !letter.is_ascii_digit()).take(LONGEST_PREFIX);
    letters.chain(['n']).collect()
}

fn word(drafting: &Drafting, key: &str) -> String {
    drafting.settings::<SetStyle>().words.legend.get(key).map_or(key, String::as_str).to_owned()
}

fn zero_text(drafting: &Drafting) -> String {
    format!("{}{}", drafting.measures.zero_sign, drafting.captions.level(0.0))
}

fn axis_sign(drafting: &Drafting) -> Vec<Primitive2> {
    let style = &drafting.measures;
    let radius = style.bubble.min(SWATCH.height) / 2.0;
    let centre = Point::new(radius - SWATCH.width / 2.0, 0.0);
    let letter = String::from_iter(style.letters.first());

    vec![
        circle(style.thin, centre, radius),
        centred(drafting, &letter, style.tag_size.min(radius), centre, radius),
        line(style.axis, [centre + (radius, 0.0), Point::new(SWATCH.width / 2.0 + 2.0, 0.0)]),
    ]
}

fn level_sign(drafting: &Drafting) -> Vec<Primitive2> {
    let style = &drafting.measures;
    if style.level_mark == LevelMark::Target {
        let centre = Point::new(7.0, -1.0);
        let figure = centred(drafting, &zero_text(drafting), style.figure_size, Point::new(-1.0, 1.2), 12.0);
        let shelf = line(style.thin, [centre - (15.0, 0.0), centre + (4.0, 0.0)]);
        return [figure, shelf].into_iter().chain(target(style.thin, centre)).collect();
    }

    let [left, tip, right, corner, end] =
        [(5.4, -1.9), (7.0, -3.5), (8.6, -1.9), (7.0, -0.9), (-8.0, -0.9)].map(Point::from);
    let (arrow, foot) = match style.level_mark == LevelMark::Triangle {
        true => (line(style.thin, [left, tip, right, left]), left.midpoint(right)),
        false => (line(style.medium, [left, tip, right]), tip),
    };

    let figure = centred(drafting, &zero_text(drafting), style.figure_size, Point::new(-0.5, 1.3), 14.0);
    vec![figure, arrow, line(style.thin, [foot, corner, end]), line(style.thin, [tip - (1.6, 0.0), tip + (4.0, 0.0)])]
}

fn floor_sign(drafting: &Drafting) -> Vec<Primitive2> {
    let style = &drafting.measures;
    let words = zero_text(drafting);
    let frame = Size::new(text_width(drafting, &words, style.figure_size) + 1.8, style.figure_size + 1.8);

    vec![
        rectangle(style.thin, None, Rect::from_center_size(Point::ZERO, frame)),
        centred(drafting, &words, style.figure_size, Point::ZERO, frame.width),
    ]
}

fn door_sign(drafting: &Drafting) -> Vec<Primitive2> {
    const LEAF: f64 = 7.0;
    let style = &drafting.measures;
    let hinge = Point::new(-LEAF / 2.0, -2.5);
    let wall = |x0: f64, x1: f64| rectangle(style.medium, None, Rect::new(x0, hinge.y - 2.0, x1, hinge.y));

    vec![
        wall(-SWATCH.width / 2.0, hinge.x),
        wall(hinge.x + LEAF, SWATCH.width / 2.0),
        line(style.medium, [hinge, hinge + (0.0, LEAF)]),
        stroked(Arc::new(hinge, (LEAF, LEAF), 0.0, FRAC_PI_2, 0.0).to_path(0.01), style.thin),
    ]
}

fn void_sign(drafting: &Drafting) -> Vec<Primitive2> {
    let pen = drafting.measures.thin;
    let frame @ Rect { x0, y0, x1, y1 } = Rect::from_center_size(Point::ZERO, (2.0 * SWATCH.height, SWATCH.height));
    let diagonals = [[(x0, y0), (x1, y1)], [(x0, y1), (x1, y0)]].map(|ends| line(pen, ends.map(Point::from)));
    [rectangle(pen, None, frame)].into_iter().chain(diagonals).collect()
}

/// The standard's notes that are true of these views.
fn notes(drafting: &Drafting, facts: &ModelFacts, views: &[&View], assumed: &Assumptions) -> Vec<String> {
    let style = drafting.settings::<SetStyle>();
    let zero = facts.fact::<Datum>().height;
    let at_zero = views.iter().find(|view| view.draft.floor.is_some_and(|floor| (floor - zero).abs() < AT_ZERO));
    let level =
        facts.model.tables.levels.iter().find(|level| Some(level.number) == at_zero.and_then(|view| view.draft.level));
    let storey = level.and_then(|level| drafting.captions.storey_name(level));

    let fields = Fields::from([
        ("Zero", drafting.captions.level(0.0)),
        ("Height", drafting.captions.level(zero)),
        ("Storey", storey.unwrap_or_default().to_owned()),
        ("Ground", assumed.ground.map(|ground| drafting.captions.level(ground - zero)).unwrap_or_default()),
        ("Rooms", assumed.unlike_rooms.join(", ")),
        ("Count", assumed.unlike_rooms.len().to_string()),
    ]);
    let is_shared = |view: &&View| view.draft.kind == ViewKind::Plan && !view.draft.adds(Addition::Levels);
    let has_half_level = |view: &&View| {
        view.draft.kind == ViewKind::Plan
            && view.draft.floor.is_some_and(|floor| !on_half_level(facts, floor).is_empty())
    };
    let is_pitched = |placed: &Placed3| {
        placed.attributes.category() == Category::Roof && placed.bounds().size().z > THICKEST_FLAT_ROOF
    };
    let is_true = |key: &&String| match key.as_str() {
        "zero" => storey.is_none(),
        "zeroOnFloor" => storey.is_some(),
        "height" => zero.abs() >= AT_ZERO,
        "typical" => views.iter().any(is_shared),
        "halfLevels" => views.iter().any(has_half_level),
        "ceilings" => views.iter().any(|view| view.draft.kind == ViewKind::Ceiling),
        "finishes" => has_finishes(facts),
        "eaves" => views.iter().any(|view| view.draft.kind == ViewKind::Roof) && facts.elements.iter().any(is_pitched),
        "axes" => assumed.has_derived_axes,
        "ground" => assumed.ground.is_some(),
        "areas" => (1..=MOST_ROOMS).contains(&assumed.unlike_rooms.len()),
        "manyAreas" => assumed.unlike_rooms.len() > MOST_ROOMS,
        "stairs" => !facts.fact::<Flights>().0.is_empty(),
        _ => true,
    };

    let templates = style.notes.iter().filter(is_true).map(|key| style.words.notes.get(key).unwrap_or(key));
    templates.map(|template| drafting.captions.fill(template, &fields)).collect()
}
