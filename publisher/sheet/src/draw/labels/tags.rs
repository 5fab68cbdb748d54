//! Tags any elements that a rule chooses, with words from a template.

use std::collections::BTreeMap;

use bimpub_bimml::json5::Node;
use bimpub_bimml::memo::Key;
use bimpub_bimml::settings::{Settings, field_readers, within};
use bimpub_bimml::template::{fill, names};
use bimpub_bimml::{Align, Diagnostic, Diagnostics, Element2, Mm, Nature, Placed3, Primitive2, Result};
use bimpub_geom::clip_line;
use bimpub_page::RemarkKind;
use kurbo::{Line, Point, Vec2};
use serde::Deserialize;

use super::Labeller;
use super::block::Block;
use super::body::Body;
use super::look::{Border, Lettered};
use super::marks::{LEADER, along_wall};
use super::quote::quoted_value;
use super::region::Region;
use super::spot::{Aim, Search, Spot, lattice};
use crate::draw::annotation::Proposal;
use crate::draw::obstacles::polylines;
use crate::draw::picker::Picker;
use crate::facts::choice::Choice;
use crate::facts::{lasting_order, mention};

/// The lengths of a stem from an element to its tag, in millimetres.
const STEMS: [f64; 3] = [1.5, 2.5, 4.0];
/// Where along an element a stem may stand, in shares of half its length.
const PLACES: [f64; 7] = [0.0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75];
/// What it costs to stand beside an element rather than on it.
const BESIDE: f64 = 0.5;
/// A tag that can be done without takes no dearer place.
const DISPENSABLE: f64 = 6.0;
/// So many digits of a digest tell the tags on one element apart.
const DIGITS: usize = 6;

/// One rule for tags.
pub struct TagRule {
    pub choice: Choice,
    keys: TagKeys,
}

#[derive(Default, Deserialize)]
struct TagKeys {
    text: String,
    frame: Option<Border>,
    /// The height of its letters.
    #[serde(default, deserialize_with = "letter_size")]
    size: Option<Mm>,
    /// Whether it always stands on a leader, or never.
    leader: Option<bool>,
}

field_readers! {
    letter_size: Mm = |node| within(node, 1.0..=40.0).map(Mm);
}

impl TagRule {
    /// Reads a rule as a project or an `xDraft` writes it.
    pub fn read(node: &Node) -> Result<Self> {
        let settings = Settings::of(node).with_numbers_as_texts();
        let choice: Choice = settings.part()?;
        let keys: TagKeys = settings.read_strictly()?;
        choice.sieve(&node.place())?;

        if keys.text.trim().is_empty() {
            return Err(node.error("a tag has no words").hint("give it a `text`, such as \"{Name}\""));
        }
        Ok(Self { choice, keys })
    }
}

/// Adds the tags of a view's rules.
pub(super) fn add_tags(labeller: &mut Labeller, diagnostics: &mut Diagnostics) -> Result<()> {
    let view = labeller.view;
    for node in &view.draft.tags {
        let rule = TagRule::read(node)?;
        let picker = Picker::new(&rule.choice, &node.place(), view.building)?;
        let images = labeller.images.iter().filter(|image| picker.picks(image));
        let mut chosen = Vec::from_iter(images.filter_map(|image| Some((view.building.element(&image.id)?, image))));
        chosen.sort_by_key(|(placed, _)| lasting_order(placed));

        // How many elements lack each value.
        let mut lacking = BTreeMap::<&str, usize>::new();
        for (placed, image) in chosen {
            let Some(shown) = Shown::of(labeller, placed, image) else { continue };
            match words_for(labeller, &rule.keys.text, placed)? {
                Ok(words) => add_tag(labeller, &rule.keys, placed, &shown, words),
                Err(name) => *lacking.entry(name).or_default() += 1,
            }
        }

        for (name, count) in lacking {
            let elements = if count == 1 { "1 element has".into() } else { format!("{count} elements have") };
            let cause = format!("in `{}`, {elements} no `{name}`, and so no tag", view.title());
            let hint = format!("`where: \"{name}\"` tags only those that have it");
            diagnostics.push(Diagnostic::warning(&view.viewport.place, cause).hint(hint));
        }
    }
    Ok(())
}

/// The template with an element's values, or else the name of the first that it lacks.
fn words_for<'t>(labeller: &Labeller, template: &'t str, placed: &Placed3) -> Result<Result<String, &'t str>> {
    let mut values = BTreeMap::new();
    for name in names(template) {
        match quoted_value(labeller, name, placed)?.filter(|value| !value.trim().is_empty()) {
            Some(value) => values.insert(name, value),
            None => return Ok(Err(name)),
        };
    }
    Ok(Ok(fill(template, |name| values.get(name))))
}

/// What shows of an element in the picture.
struct Shown {
    /// Absent for an element that is only lines.
    region: Option<Region>,
    /// Points of it for a leader to end at, the best first. Never empty.
    tips: Vec<Point>,
    /// The way to a neighbour that a tag would seem to name, if it stood on that side.
    shunned: Vec2,
}

impl Shown {
    fn of(labeller: &Labeller, placed: &Placed3, image: &Element2) -> Option<Self> {
        let picture = labeller.view.picture;
        let cut = Region::of_cut(image).filter(|_| placed.attributes.category().is_fabric());
        let region = cut.or_else(|| Region::of_image(image)).and_then(|region| region.within(picture));

        let on_lines = || {
            let figures =
                image.details.iter().flat_map(|detail| &detail.primitives).filter_map(|primitive| {
                    if let Primitive2::Figure(figure) = primitive { Some(figure) } else { None }
                });
            let runs = Vec::from_iter(figures.flat_map(polylines));
            let lines = runs.iter().flat_map(|run| run.windows(2).map(|ends| Line::new(ends[0], ends[1])));
            let longest =
                lines.filter_map(|line| clip_line(line, picture)).max_by(|a, b| a.length().total_cmp(&b.length()));
            Vec::from_iter(longest.map(|line| line.midpoint()))
        };
        let tips = region.as_ref().map_or_else(on_lines, Region::tips);
        (!tips.is_empty()).then_some(Self { region, tips, shunned: Vec2::ZERO })
    }
}

fn add_tag(labeller: &mut Labeller, keys: &TagKeys, placed: &Placed3, shown: &Shown, words: String) {
    let kind = if placed.attributes.nature() == Nature::Room { RemarkKind::Tag } else { RemarkKind::Mark };
    let proposal = Proposal::new("label", kind).called(&Key::of(&keys.text).to_string()[..DIGITS]);
    place_tag(labeller, proposal.about([mention(placed)]), keys, placed, shown, words);
}

/// Tags an element in the usual frame and size, if it shows.
pub(super) fn tag_plainly(
    labeller: &mut Labeller,
    proposal: Proposal,
    placed: &Placed3,
    image: &Element2,
    words: &str,
) {
    if let Some(shown) = Shown::of(labeller, placed, image) {
        place_tag(labeller, proposal, &TagKeys::default(), placed, &shown, words.to_owned());
    }
}

/// The same for a tag that can be done without, and so takes no long leader. Returns false if it found no place.
pub(super) fn tag_if_room(
    labeller: &mut Labeller,
    proposal: Proposal,
    placed: &Placed3,
    image: &Element2,
    words: &str,
    lettered: &Lettered,
) -> bool {
    let Some(shown) = Shown::of(labeller, placed, image) else { return false };
    let Some(mut annotation) = labeller.annotations.propose(proposal) else { return true };
    let words = annotation.words.take().unwrap_or_else(|| words.to_owned());
    let form = |(size, cost): (Mm, f64)| labeller.bordered(&words, size, lettered.border).costing(cost);
    let forms = Vec::from_iter(lettered.steps().map(form));

    let mut search = Search::new(&labeller.annotations.obstacles, DISPENSABLE).untangled();
    offer_places_at(labeller, &mut search, placed, &shown, &forms);
    search.led(&forms, &Aim { tips: shown.tips, ends_at_frame: true, ..Aim::default() }, LEADER);
    let Some(spot) = search.best else { return false };
    labeller.put(annotation, spot);
    true
}

/// Tags an element in the frame and the usual size of a kind of marks, if it shows. No stem leads the `shunned` way.
pub(super) fn tag_as(
    labeller: &mut Labeller,
    proposal: Proposal,
    image: &Element2,
    words: &str,
    lettered: &Lettered,
    shunned: Vec2,
) {
    let Some(placed) = labeller.view.building.element(&image.id) else { return };
    let keys = TagKeys { frame: Some(lettered.border), size: Some(lettered.sizes[0]), ..TagKeys::default() };
    if let Some(shown) = Shown::of(labeller, placed, image) {
        place_tag(labeller, proposal, &keys, placed, &Shown { shunned, ..shown }, words.to_owned());
    }
}

fn place_tag(
    labeller: &mut Labeller,
    proposal: Proposal,
    keys: &TagKeys,
    placed: &Placed3,
    shown: &Shown,
    words: String,
) {
    let Some(mut annotation) = labeller.annotations.propose(proposal) else { return };

    let words = annotation.words.take().unwrap_or(words);
    match spot_for(labeller, keys, placed, shown, &forms(labeller, keys, &words)) {
        Some(spot) => labeller.put(annotation, spot),
        None => labeller.dropped.push(words),
    }
}

fn forms(labeller: &Labeller, keys: &TagKeys, words: &str) -> Vec<Block> {
    let usual = &labeller.look.tags;
    let sizes = keys.size.map_or_else(|| usual.sizes.clone(), |size| vec![size]);
    let lettered = Lettered { sizes, border: keys.frame.unwrap_or(usual.border) };

    let form = |(size, cost): (Mm, f64)| {
        let lines = labeller.wrapped(words, size, labeller.look.note_width.0);
        let block = labeller.paragraph(&lines, size, Align::Centre);
        labeller.enclosed(block.clone(), size, lettered.border).unwrap_or(block).costing(cost)
    };
    lettered.steps().map(form).collect()
}

/// On the element, else on a short stem beside it, else on a leader.
fn spot_for(labeller: &Labeller, keys: &TagKeys, placed: &Placed3, shown: &Shown, forms: &[Block]) -> Option<Spot> {
    let mut search = Search::new(&labeller.annotations.obstacles, f64::MAX);
    if keys.leader != Some(true) {
        offer_places_at(labeller, &mut search, placed, shown, forms);
    }

    let home = shown.tips[0];
    match keys.leader {
        Some(false) if search.best.is_none() => search.near(forms, home, lattice(home)),
        Some(false) => {}
        _ => search.led_out(forms, &Aim { tips: shown.tips.clone(), shunned: shown.shunned, ..Aim::default() }, LEADER),
    }
    search.best
}

/// On what shows of an element, and on stems beside it.
fn offer_places_at(labeller: &Labeller, search: &mut Search, placed: &Placed3, shown: &Shown, forms: &[Block]) {
    let Some(region) = &shown.region else { return };
    search.inside(forms, region, |_| 0.0);
    if let Some(body) = Body::of(&[placed], &labeller.view.plane, labeller.view.to_paper, true) {
        offer_stems(search, forms, &body, region, shown.shunned);
    }
}

/// Stems stand square on the long sides of what shows.
fn offer_stems(search: &mut Search, forms: &[Block], body: &Body, region: &Region, shunned: Vec2) {
    let along = body.normal.turn_90();
    let half_length = (along.x.abs() * region.bounds.width() + along.y.abs() * region.bounds.height()) / 2.0;
    let forms = Vec::from_iter(forms.iter().flat_map(|form| along_wall(form, body.normal)));

    for share in PLACES {
        for side in [body.normal, -body.normal].into_iter().filter(|side| side.dot(shunned) <= 0.0) {
            let Some(foot) = region.last_exit(region.bounds.center() + along * share * half_length, side) else {
                continue;
            };
            for (form, length) in forms.iter().flat_map(|form| STEMS.map(|length| (form, length))) {
                let cost = BESIDE + 0.1 * length + 0.4 * share.abs();
                search.offer_stem(form, Line::new(foot, foot + side * length), cost);
            }
        }
    }
}
