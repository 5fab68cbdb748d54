//! Draws the notes of one view.

use bimpub_bimml::{Align, Decoration, Diagnostic, Diagnostics, Layer, Outline, Place, PropertyValue, Result};
use bimpub_page::{Remark, RemarkKind};
use kurbo::{Circle, Line, Point, Vec2};

use super::anchor::{Anchor, Target, Targets, named_ids};
use super::{Detail, Note, Subject, read};
use crate::captions::{Fields, names};
use crate::label::block::{Block, polyline, stroke};
use crate::label::body::Body;
use crate::label::region::Region;
use crate::label::spot::{Aim, SHELF, Search, Spot, lattice};
use crate::label::{Labeller, cuts, remark};
use crate::shown::Shown;

/// An anchor with its element, on paper.
pub(super) struct Held<'a> {
    pub anchor: &'a Anchor,
    pub target: &'a Target<'a>,
    pub body: Body,
}

/// Fails with the first anchor that has no element.
fn hold<'a>(note: &'a Note, targets: &'a Targets<'a>, view: &Shown) -> Result<Vec<Held<'a>>, &'a Anchor> {
    let held = |(anchor, target): (&'a Anchor, &'a Target<'a>)| {
        let body = Body::of(&target.parts, &view.plane, view.to_paper, cuts(&view.transform.sight)).ok_or(anchor)?;
        Ok(Held { anchor, target, body })
    };
    note.anchors().iter().zip(targets.of(note)?).map(held).collect()
}

impl Labeller<'_, '_> {
    pub(in crate::label) fn add_notes(&mut self, said: &mut Diagnostics) -> Result<()> {
        let (view, mut notes) = (self.view, read::notes(&self.view.draft.notes, false)?);
        if notes.is_empty() {
            return Ok(());
        }
        notes.sort_by_key(|note| !matches!(note.subject, Subject::Dimension { .. }));
        let targets = view.building.targets(&named_ids(&notes));
        for note in &notes {
            match hold(note, &targets, view) {
                Ok(held) => self.add_note(note, &held, said)?,
                Err(anchor) => said.push(note.orphaned(anchor).or_at(&self.place_of(note))),
            }
        }
        Ok(())
    }

    /// Where the user wrote a note, which the default set has copied.
    fn place_of(&self, note: &Note) -> Place {
        let original = self.drafting.labels.notes.iter().find(|other| match (&other.subject, &note.subject) {
            (Subject::Detail(a), Subject::Detail(b)) => a.on == b.on,
            (a, b) => a == b,
        });
        let mut places = [Some(note), original].into_iter().flatten().map(|note| note.node.place());
        places.find(|place| place.file_name().is_some()).unwrap_or_else(|| self.view.viewport.place.clone())
    }

    fn add_note(&mut self, note: &Note, held: &[Held], said: &mut Diagnostics) -> Result<()> {
        let place = self.place_of(note);
        let margin = self.drafting.style.view_margin.0;
        let reach = self.view.picture.inflate(margin, margin);
        if !held.is_empty() && !held.iter().any(|held| reach.contains(self.aim(held, None).tips[0])) {
            // A note of the default set is on another piece of its view.
            if note.node.place().file_name().is_some() {
                said.push(note.left_out(&place, "its element is outside the view").hint("enlarge `xWindow`"));
            }
            return Ok(());
        }
        let is_drawn = match &note.subject {
            Subject::Dimension { along, offset, .. } => self.dimension(held, *along, *offset),
            Subject::Detail(detail) => self.callout(detail, &held[0]),
            Subject::General { text, corner } => self.add_text(self.in_corner(text, *corner), held),
            Subject::Text { text, has_leader, offset, .. } => {
                let text = self.quote(text, held[0].target, &place, said)?;
                self.add_text(self.at_element(&text, &held[0], *has_leader, *offset), held)
            }
            Subject::Layers { offset, .. } => {
                let Some((flag, along)) = self.flag(held[0].target) else {
                    said.push(note.left_out(&place, "its element has no layers or material").hint("write a `note`"));
                    return Ok(());
                };
                self.add_text(self.flown(flag, &held[0].body, &Aim { along, ..self.aim(&held[0], *offset) }), held)
            }
        };
        if !is_drawn {
            let or_else = if matches!(note.subject, Subject::Dimension { .. }) { ", or it has no length" } else { "" };
            let reason = format!("the view `{}` has no room for it{or_else}", self.title());
            said.push(note.left_out(&place, &reason).hint("choose another side of the element, or give an `offset`"));
        }
        Ok(())
    }

    fn add_text(&mut self, spot: Option<Spot>, held: &[Held]) -> bool {
        let about = remark(RemarkKind::Note, held.iter().map(|held| held.target.placed));
        spot.map(|spot| self.put("note", &about, spot)).is_some()
    }

    /// Puts an element's values in the place of each `{Name}`.
    fn quote(&self, template: &str, target: &Target, place: &Place, said: &mut Diagnostics) -> Result<String> {
        let mut text = template.to_owned();
        for name in names(template) {
            let value = self.value(name, target)?.unwrap_or_else(|| {
                let cause = format!("the note's element has no property `{name}`, so a `?` stands for it");
                said.push(Diagnostic::warning(place, cause).hint("write `{Property}` or `{Set.Property}`"));
                "?".to_owned()
            });
            text = text.replace(&format!("{{{name}}}"), &value);
        }
        Ok(text)
    }

    fn value(&self, name: &str, target: &Target) -> Result<Option<String>> {
        let (building, id) = (self.view.building, &target.placed.element.id);
        let (attributes, room) = (&target.placed.attributes, building.room(id));
        let known = match name {
            "Mark" => building.mark(id).map(String::from),
            "Number" => room.map(|room| room.number.clone()),
            "Area" => room.and_then(|room| room.area).map(|area| self.area(area)).transpose()?,
            "Material" => attributes.style.material.as_ref().map(|material| material.name.clone()),
            _ => None,
        };
        let stated = attributes.property(name).map(|value| match value {
            PropertyValue::Number(number) => self.drafting.captions.number(*number),
            other => other.to_string(),
        });
        Ok(known.or(stated))
    }

    fn note_forms(&self, text: &str) -> Vec<Block> {
        let (notes, mut forms) = (&self.look.notes, Vec::new());
        for (size, cost) in notes.steps() {
            for (share, more) in [(1.0, 0.0), (0.5, 0.5)] {
                let block =
                    self.paragraph(&self.wrapped(text, size, self.look.note_width.0 * share), size, Align::Left);
                forms.push(self.enclosed(block.clone(), size, notes.border).unwrap_or(block).costing(cost + more));
            }
        }
        forms
    }

    fn in_corner(&self, text: &str, corner: Vec2) -> Option<Spot> {
        const STEPS: i32 = 60;
        let (room, forms) = (self.view.room, self.note_forms(text));
        let free = (room.size() - forms[0].area.size()).to_vec2() / 2.0 - Vec2::new(1.0, 1.0);
        let at = |x: f64, y: f64| room.center() + (x * free.x, y * free.y);
        let shares = || (-STEPS..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
        let mut search = Search::new(self.board, f64::MAX);
        search.near(&forms, at(corner.x, corner.y), shares().flat_map(|y| shares().map(move |x| at(x, y))));
        search.best
    }

    fn at_element(&self, text: &str, held: &Held, has_leader: bool, offset: Option<Vec2>) -> Option<Spot> {
        let (forms, aim) = (self.note_forms(text), self.aim(held, offset));
        let mut search = Search::new(self.board, f64::MAX);
        let home = aim.tips[0] + offset.unwrap_or_default();
        if has_leader {
            search.led(&forms, &aim, 0.0)
        } else {
            search.near(&forms, home, lattice(home))
        }
        search.best
    }

    /// With no side named, it is at what shows of the element.
    fn aim(&self, Held { anchor, target, body }: &Held, wish: Option<Vec2>) -> Aim {
        let images = self.images.iter().filter(|image| target.parts.iter().any(|part| part.element.id == image.id));
        let regions = images
            .filter_map(|image| Region::of_cut(image).or_else(|| Region::of_image(image))?.within(self.view.picture));
        let largest = regions.max_by(|a, b| a.bounds.area().total_cmp(&b.bounds.area()));
        let mut tips =
            largest.filter(|_| anchor.side.is_none()).map_or(vec![anchor.point(body)], |region| region.tips());
        // Text may lie over the middle of a side.
        if let Some(side) = anchor.side.filter(|side| side.length() == 1.0) {
            tips.extend([0.4, -0.4].map(|share| body.snap(body.point(side + side.turn_90() * share))));
        }
        Aim { tips, wish, ..Aim::default() }
    }

    /// A row for each layer, from the top or the left, and the direction in which they follow on paper.
    fn flag(&self, target: &Target) -> Option<(Vec<Block>, Option<Vec2>)> {
        let (view, size) = (self.view, self.look.notes.sizes[0]);
        let all = || [target.placed].into_iter().chain(target.parts.iter().copied()).map(|placed| &placed.attributes);
        let Some(layers) = all().find_map(|one| one.layers.as_ref()).filter(|layers| !layers.layers.is_empty()) else {
            let material = all().find_map(|one| one.style.material.as_ref())?;
            return Some((vec![self.row(&material.name, size, Decoration::None)], None));
        };
        let row = |layer: &Layer| {
            let thickness = self.drafting.captions.number(layer.thickness * view.building.units().millimetres());
            let fields = Fields::from([("Material", layer.material.name.clone()), ("Thickness", thickness)]);
            let words = self.drafting.captions.fill(&self.drafting.labels.words.layer, &fields);
            self.paragraph(&self.wrapped(&words, size, self.look.note_width.0), size, Align::Left)
        };
        let along = layers.start.map(|(_, way)| Vec2::new(way.dot(view.plane.x), way.dot(view.plane.y)));
        let along = along.filter(|along| along.length() > 0.3).map(Vec2::normalize);
        let mut rows: Vec<_> = layers.layers.iter().map(row).collect();
        if along.is_some_and(|along| along.y > 0.5 || (along.y > -0.5 && along.x < 0.0)) {
            rows.reverse();
        }
        Some((rows, along.map(|along| if along.y.abs() > 0.5 { Vec2::new(0.0, 1.0) } else { along })))
    }

    /// The rows on shelves that share a staff, which stands on the leader's elbow. The leader runs through all layers.
    fn flown(&self, rows: Vec<Block>, body: &Body, aim: &Aim) -> Option<Spot> {
        let spaced = |row: Block| Block { area: row.area.inflate(0.0, SHELF.y / 2.0), ..row };
        let heights: Vec<_> = rows.iter().map(|row| row.area.height() + SHELF.y + Block::ROW_GAP).collect();
        let mut search = Search::new(self.board, f64::MAX);
        search.led(&[Block::stack(rows.into_iter().map(spaced), Align::Left)], aim, 0.0);
        let mut spot = search.best?;
        let leader = spot.leader.as_mut()?;
        let ([tip, elbow, end], mut lift) = (leader.points, 0.0);
        let far_face = body.exit(tip, (tip - elbow).normalize()).filter(|_| aim.along.is_some());
        if let Some(face) = far_face
            .filter(|&face| self.view.picture.contains(face) && self.board.crossings(Line::new(tip, face)).is_some())
        {
            leader.points[0] = face;
        }
        for height in heights[1..].iter().rev() {
            let shelf = [elbow + (0.0, lift), elbow + (0.0, lift + height), end + (0.0, lift + height)];
            spot.block.primitives.push(stroke(Outline::Path(polyline(shelf)), self.look.pen));
            lift += height;
        }
        Some(spot)
    }

    fn callout(&mut self, detail: &Detail, held: &Held) -> bool {
        let (view, words, name) = (self.view, &self.drafting.labels.words, detail.name.as_deref().unwrap_or("1"));
        let refers = |to: &&crate::Referral| to.label == name && view.viewport.chain.last() == Some(&to.view);
        let sheet = view.draft.sections.iter().find(refers).and_then(|to| to.sheet.clone());
        let number = sheet.as_ref().map(|(_, number)| number.clone()).unwrap_or_default();
        let template = if sheet.is_some() { &words.callout_to_sheet } else { &words.callout };
        let text = self.drafting.captions.fill(template, &Fields::from([("Name", name.to_owned()), ("Sheet", number)]));
        let form = |(size, cost)| self.bordered(&text, size, self.look.callouts.border).costing(cost);
        let forms: Vec<_> = self.look.callouts.steps().map(form).collect();
        let centre: Point = held.anchor.point(&held.body);
        let radius = detail.radius.unwrap_or(self.look.detail_radius) * view.scale.millimetres_per_metre();
        let circle = [stroke(Outline::Circle(Circle::new(centre, radius)), self.look.pen)];
        self.board.add(&circle);
        let mut search = Search::new(self.board, f64::MAX);
        search.led(&forms, &Aim { tips: vec![centre], radius, ..Aim::default() }, 0.0);
        let Some(mut spot) = search.best else { return false };
        spot.block.primitives.extend(circle);
        let about = Remark { sheet: sheet.map(|(id, _)| id), ..remark(RemarkKind::Reference, [held.target.placed]) };
        self.put("callout", &about, spot);
        true
    }
}
