//! Draws the notes of one view.

use bimpub_bimml::template::fill;
use bimpub_bimml::{Align, Decoration, Diagnostic, Diagnostics, Layer, Outline, Place, Result};
use bimpub_page::RemarkKind;
use bimpub_page::notation::Notation;
use kurbo::{Circle, Line, Point, Vec2};
use rustc_hash::FxHashMap;

use super::anchor::{Anchor, Held, Named, Target, Targets};
use super::dimension::add_dimension;
use super::{Detail, Note, Subject, axis, read, text_digest};
use crate::captions::{Fields, names};
use crate::draw::annotation::Proposal;
use crate::draw::ink::{line, stroke};
use crate::draw::labels::block::Block;
use crate::draw::labels::body::Body;
use crate::draw::labels::quote::quoted_value;
use crate::draw::labels::region::Region;
use crate::draw::labels::spot::{Aim, SHELF, Search, Spot, lattice};
use crate::draw::labels::{Labeller, Labels, cuts};
use crate::draw::placed_view::PlacedView;
use crate::facts::choice::Choice;
use crate::facts::mention;
use crate::facts::openings::OpeningOf;
use crate::view::draft::Referral;

/// Fails with the first anchor that has no element.
fn hold<'a>(note: &'a Note, targets: &'a Targets<'a>, view: &PlacedView) -> Result<Vec<Held<'a>>, &'a Anchor> {
    let held = |(anchor, target): (&'a Anchor, &'a Target<'a>)| {
        let body = if anchor.is_gap {
            let opening = target.parts.iter().find_map(|part| view.building.ask(OpeningOf(part.element.id.clone())));
            opening.and_then(|opening| Body::of_gap(opening, &view.plane, view.to_paper))
        } else {
            Body::of(&target.parts, &view.plane, view.to_paper, cuts(&view.transform.sight))
        };
        Ok(Held { anchor, target, body: body.ok_or(anchor)? })
    };
    note.anchors().iter().zip(targets.of(note)?).map(held).collect()
}

pub(in crate::draw::labels) fn add_user_notes(labeller: &mut Labeller, diagnostics: &mut Diagnostics) -> Result<()> {
    let view = labeller.view;
    let mut notes = Vec::new();
    for note in read::notes(&view.draft.notes, false)? {
        if !note.has_choices() {
            notes.push(note);
            continue;
        }

        let find = |choice: &Choice| {
            view.building.ask(choice.clone()).into_iter().filter_map(|id| view.building.element(id)).collect()
        };
        let expanded = note.expanded(find)?;
        if expanded.is_empty() {
            let warning = note.left_out(&place_of(labeller, &note), "its address or its filter matches nothing");
            diagnostics.push(warning.hint("`bimpub trace` finds elements by their names"));
        }
        notes.extend(expanded);
    }
    if notes.is_empty() {
        return Ok(());
    }
    notes.sort_by_key(|note| !matches!(note.subject, Subject::Dimension(_)));
    let targets = Targets::new(view.building.ask(Named::by(&notes)), |id| view.building.element(id));
    for note in &notes {
        match hold(note, &targets, view) {
            Ok(held) => add_note(labeller, note, &held, diagnostics)?,
            Err(anchor) => diagnostics.push(note.orphaned(anchor).or_at(&place_of(labeller, note))),
        }
    }
    Ok(())
}

/// Where the user wrote a note, which the default set has copied.
fn place_of(labeller: &Labeller, note: &Note) -> Place {
    let original =
        labeller.drafting.settings::<Labels>().notes.iter().find(|other| match (&other.subject, &note.subject) {
            (Subject::Detail(a), Subject::Detail(b)) => a.on == b.on,
            (Subject::Text { text, .. }, Subject::Text { text: same, .. }) if other.has_choices() => text == same,
            (a, b) => a == b,
        });
    let mut places = [Some(note), original].into_iter().flatten().map(|note| note.node.place());
    places.find(|place| place.file_name().is_some()).unwrap_or_else(|| labeller.view.viewport.place.clone())
}

fn add_note(labeller: &mut Labeller, note: &Note, held: &[Held], diagnostics: &mut Diagnostics) -> Result<()> {
    let place = place_of(labeller, note);
    let margin = labeller.drafting.style.view_margin.0;
    let reach = labeller.view.picture.inflate(margin, margin);
    if !held.is_empty() && !held.iter().any(|held| reach.contains(aim_at(labeller, held, None).tips[0])) {
        // A note of the default set is on another piece of its view.
        let view = labeller.view;
        if view.draft.is_cropped && view.content.piece.is_none() {
            let reason = format!("its element is outside the part that `{}` shows", view.title());
            diagnostics.push(note.left_out(&place, &reason).hint("name another `view`"));
        } else if note.node.place().file_name().is_some() {
            diagnostics.push(note.left_out(&place, "its element is outside the view").hint("enlarge `xWindow`"));
        }
        return Ok(());
    }

    let is_drawn = match &note.subject {
        Subject::Dimension(dimension) => {
            let outcome = axis::named(labeller.view, &dimension.axes);
            match outcome.and_then(|axes| add_dimension(labeller, held, &axes, dimension)) {
                Ok(is_drawn) => is_drawn,
                Err(refusal) => {
                    diagnostics.push(Diagnostic { hint: refusal.hint, ..note.left_out(&place, &refusal.cause) });
                    return Ok(());
                }
            }
        }
        Subject::Detail(detail) => add_callout(labeller, detail, &held[0]),
        Subject::General { text, corner } => {
            add_text(labeller, text, held, |labeller, words| in_corner(labeller, words.unwrap_or(text), *corner))
        }
        Subject::Text { text, has_leader, offset, .. } => {
            let quoted = with_values(labeller, text, held[0].target, &place, diagnostics)?;
            add_text(labeller, text, held, |labeller, words| {
                at_element(labeller, words.unwrap_or(&quoted), &held[0], *has_leader, *offset)
            })
        }
        Subject::Layers { offset, .. } => {
            let Some((flag, along)) = layer_flag(labeller, held[0].target) else {
                diagnostics.push(note.left_out(&place, "its element has no layers or material").hint("write a `note`"));
                return Ok(());
            };
            add_text(labeller, "", held, |labeller, words| match words {
                Some(words) => at_element(labeller, words, &held[0], true, *offset),
                None => flown(labeller, flag, &held[0].body, &Aim { along, ..aim_at(labeller, &held[0], *offset) }),
            })
        }
    };

    if !is_drawn {
        let or_else = if matches!(note.subject, Subject::Dimension(_)) { ", or it has no length" } else { "" };
        let reason = format!("the view `{}` has no room for it{or_else}", labeller.view.title());
        diagnostics
            .push(note.left_out(&place, &reason).hint("choose another side of the element, or give an `offset`"));
    }
    Ok(())
}

/// Returns false if the note has no room. `text` is as it was written, and `place` gets the words of an edit.
fn add_text(
    labeller: &mut Labeller,
    text: &str,
    held: &[Held],
    place: impl FnOnce(&Labeller, Option<&str>) -> Option<Spot>,
) -> bool {
    let proposal = Proposal::new("note", RemarkKind::Note).called(text_digest(text));
    let about = held.iter().map(|held| mention(held.target.placed));
    let Some(mut annotation) = labeller.annotations.propose(proposal.about(about)) else { return true };

    let spot = place(labeller, annotation.words.take().as_deref());
    spot.map(|spot| labeller.put(annotation, spot)).is_some()
}

/// Puts an element's values in the place of each `{Name}`.
fn with_values(
    labeller: &Labeller,
    template: &str,
    target: &Target,
    place: &Place,
    diagnostics: &mut Diagnostics,
) -> Result<String> {
    let mut values = FxHashMap::default();
    for name in names(template) {
        let value = quoted_value(labeller, name, target.placed)?.unwrap_or_else(|| {
            let cause = format!("the note's element has no property `{name}`, so a `?` stands for it");
            diagnostics.push(Diagnostic::warning(place, cause).hint("write `{Property}` or `{Set.Property}`"));
            "?".to_owned()
        });
        values.insert(name, value);
    }
    Ok(fill(template, |name| values.get(name)))
}

fn note_forms(labeller: &Labeller, text: &str) -> Vec<Block> {
    let notes = &labeller.look.notes;
    let mut forms = Vec::new();
    for (size, cost) in notes.steps() {
        for (share, more) in [(1.0, 0.0), (0.5, 0.5)] {
            let block = labeller.paragraph(
                &labeller.wrapped(text, size, labeller.look.note_width.0 * share),
                size,
                Align::Left,
            );
            forms.push(labeller.enclosed(block.clone(), size, notes.border).unwrap_or(block).costing(cost + more));
        }
    }
    forms
}

fn in_corner(labeller: &Labeller, text: &str, corner: Vec2) -> Option<Spot> {
    const STEPS: i32 = 60;
    let room = labeller.view.free_area;
    let forms = note_forms(labeller, text);
    let free = (room.size() - forms[0].area.size()).to_vec2() / 2.0 - Vec2::new(1.0, 1.0);
    let at = |x: f64, y: f64| room.center() + (x * free.x, y * free.y);
    let shares = || (-STEPS..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    let mut search = Search::new(&labeller.annotations.obstacles, f64::MAX);
    search.near(&forms, at(corner.x, corner.y), shares().flat_map(|y| shares().map(move |x| at(x, y))));
    search.best
}

fn at_element(labeller: &Labeller, text: &str, held: &Held, has_leader: bool, offset: Option<Vec2>) -> Option<Spot> {
    let forms = note_forms(labeller, text);
    let aim = aim_at(labeller, held, offset);
    let mut search = Search::new(&labeller.annotations.obstacles, f64::MAX);
    let home = aim.tips[0] + offset.unwrap_or_default();
    if has_leader {
        search.led(&forms, &aim, 0.0)
    } else {
        search.near(&forms, home, lattice(home))
    }
    search.best
}

/// With no side named, it is at what shows of the element.
fn aim_at(labeller: &Labeller, Held { anchor, target, body }: &Held, wish: Option<Vec2>) -> Aim {
    let images = labeller.images.iter().filter(|image| target.parts.iter().any(|part| part.element.id == image.id));
    let regions = images
        .filter_map(|image| Region::of_cut(image).or_else(|| Region::of_image(image))?.within(labeller.view.picture));
    let largest = regions.max_by(|a, b| a.bounds.area().total_cmp(&b.bounds.area()));
    let mut tips = largest.filter(|_| anchor.side.is_none()).map_or(vec![anchor.point(body)], |region| region.tips());

    // Text may lie over the middle of a side.
    if let Some(side) = anchor.side.filter(|side| side.length() == 1.0) {
        tips.extend([0.4, -0.4].map(|share| body.snap(body.point(side + side.turn_90() * share))));
    }
    Aim { tips, wish, ..Aim::default() }
}

/// A row for each layer, from the top or the left, and the direction in which they follow on paper.
fn layer_flag(labeller: &Labeller, target: &Target) -> Option<(Vec<Block>, Option<Vec2>)> {
    let view = labeller.view;
    let size = labeller.look.notes.sizes[0];
    let all = || [target.placed].into_iter().chain(target.parts.iter().copied()).map(|placed| &placed.attributes);
    let Some(layers) = all().find_map(|one| one.layers.as_ref()).filter(|layers| !layers.layers.is_empty()) else {
        let material = all().find_map(|one| one.style.material.as_ref())?;
        return Some((vec![labeller.row(&material.name, size, Decoration::None)], None));
    };

    let row = |layer: &Layer| {
        let captions = &labeller.drafting.captions;
        let thickness = match captions.notation {
            Notation::Metric => captions.number(layer.thickness * view.building.units().millimetres()),
            Notation::Imperial => captions.length(layer.thickness * view.building.units().metres()),
        };
        let fields = Fields::from([("Material", layer.material.name.clone()), ("Thickness", thickness)]);
        let words = labeller.drafting.captions.fill(&labeller.drafting.settings::<Labels>().words.layer, &fields);
        labeller.paragraph(&labeller.wrapped(&words, size, labeller.look.note_width.0), size, Align::Left)
    };

    let along = layers.start.map(|(_, way)| view.way_on_paper(way));
    let along = along.filter(|along| along.length() > 0.3).map(Vec2::normalize);
    let mut rows: Vec<_> = layers.layers.iter().map(row).collect();
    if along.is_some_and(|along| along.y > 0.5 || (along.y > -0.5 && along.x < 0.0)) {
        rows.reverse();
    }
    Some((rows, along.map(|along| if along.y.abs() > 0.5 { Vec2::new(0.0, 1.0) } else { along })))
}

/// The rows on shelves that share a staff, which stands on the leader's elbow. The leader runs through all layers.
fn flown(labeller: &Labeller, rows: Vec<Block>, body: &Body, aim: &Aim) -> Option<Spot> {
    let spaced = |row: Block| Block { area: row.area.inflate(0.0, SHELF.y / 2.0), ..row };
    let heights: Vec<_> = rows.iter().map(|row| row.area.height() + SHELF.y + Block::ROW_GAP).collect();
    let mut search = Search::new(&labeller.annotations.obstacles, f64::MAX);
    search.led(&[Block::stack(rows.into_iter().map(spaced), Align::Left)], aim, 0.0);
    let mut spot = search.best?;
    let leader = spot.leader.as_mut()?;
    let [tip, elbow, end] = leader.points;
    let mut lift = 0.0;
    let far_face = body.exit(tip, (tip - elbow).normalize()).filter(|_| aim.along.is_some());
    if let Some(face) = far_face.filter(|&face| {
        labeller.view.picture.contains(face) && labeller.annotations.obstacles.crossings(Line::new(tip, face)).is_some()
    }) {
        leader.points[0] = face;
    }

    for height in heights[1..].iter().rev() {
        let shelf = [elbow + (0.0, lift), elbow + (0.0, lift + height), end + (0.0, lift + height)];
        spot.block.primitives.push(line(labeller.look.pen, shelf));
        lift += height;
    }
    Some(spot)
}

fn add_callout(labeller: &mut Labeller, detail: &Detail, held: &Held) -> bool {
    let view = labeller.view;
    let words = &labeller.drafting.settings::<Labels>().words;
    let name = detail.name.as_deref().unwrap_or("1");
    let refers = |to: &&Referral| to.label == name && view.viewport.chain.last() == Some(&to.view);
    let sheet = view.draft.sections.iter().find(refers).and_then(|to| to.sheet.clone());
    let number = sheet.as_ref().map(|(_, number)| number.clone()).unwrap_or_default();
    let template = if sheet.is_some() { &words.callout_to_sheet } else { &words.callout };
    let text = labeller.drafting.captions.fill(template, &Fields::from([("Name", name.to_owned()), ("Sheet", number)]));

    let proposal = Proposal::new("callout", RemarkKind::Reference).called(name).leading_to(sheet.map(|(id, _)| id));
    let Some(mut annotation) = labeller.annotations.propose(proposal.about([mention(held.target.placed)])) else {
        return true;
    };

    let text = annotation.words.take().unwrap_or(text);

    let form = |(size, cost)| labeller.bordered(&text, size, labeller.look.callouts.border).costing(cost);
    let forms: Vec<_> = labeller.look.callouts.steps().map(form).collect();
    let centre: Point = held.anchor.point(&held.body);
    let radius = detail.radius.unwrap_or(labeller.look.detail_radius) * view.scale.millimetres_per_metre();
    let circle = [stroke(Outline::Circle(Circle::new(centre, radius)), labeller.look.pen)];
    labeller.annotations.obstacles.add(&circle);
    let mut search = Search::new(&labeller.annotations.obstacles, f64::MAX);
    search.led(&forms, &Aim { tips: vec![centre], radius, ..Aim::default() }, 0.0);
    let Some(spot) = search.best else { return false };

    // The circle stays where the label is moved.
    let mut spot = spot.moved(std::mem::take(&mut annotation.shift));
    spot.block.primitives.extend(circle);
    labeller.put(annotation, spot);
    true
}
