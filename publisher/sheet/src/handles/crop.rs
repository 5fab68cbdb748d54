//! The crop to a rectangle that is drawn on a view.

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Nature, Result};
use bimpub_geom::around;
use kurbo::Rect;

use super::{Members, ShownView, refusal, rounded};
use crate::own_views::is_subject_of;
use crate::own_views::subject::Subject;

/// An element, and the rectangle around all of it in metres of the view's plane.
type Framed<'a> = (Subject<'a>, Rect);

impl<'a> ShownView<'a> {
    /// The keys of `views` that crop to a rectangle. Each of its sides follows the outermost element within it.
    pub fn crop(&self, on_paper: Rect) -> Result<Members> {
        let window = self.to_paper.inverse().transform_rect_bbox(on_paper.abs());
        let subjects = self.elements.iter().filter_map(|placed| Subject::of(placed, self.model));
        let framed = subjects.filter(|subject| is_subject_of(&self.handle.draft, subject)).filter_map(|subject| {
            let bounds = around(subject.points.iter().map(|point| self.plane.project(*point)))?;
            bounds.overlaps(window).then_some((subject, bounds))
        });
        let framed = Vec::from_iter(framed);

        let chosen = outermost(&candidates(&framed, window));
        let Some(own) = chosen.iter().map(|(_, bounds)| *bounds).reduce(|all, one| all.union(one)) else {
            return Err(refusal("this rectangle has no element in it", "draw it around a part of the building"));
        };

        let addresses = Vec::from_iter(chosen.iter().map(|(subject, _)| self.address_of(subject.placed)));
        let margins = [own.x0 - window.x0, own.y0 - window.y0, window.x1 - own.x1, window.y1 - own.y1];
        Ok(vec![
            ("around", if let [one] = &addresses[..] { Node::new(one) } else { Node::list(&addresses) }),
            ("margins", Node::list(margins.map(|margin| rounded(margin, 2)))),
        ])
    }
}

/// The rooms that lie within the window, or else the fabric that does, or else the smallest thing that reaches into it.
fn candidates<'f, 'a>(framed: &'f [Framed<'a>], window: Rect) -> Vec<&'f Framed<'a>> {
    let is_room = |one: &&Framed| one.0.placed.attributes.nature() == Nature::Room;
    let is_fabric = |one: &&Framed| one.0.placed.attributes.category().is_fabric();
    let within = || framed.iter().filter(|(_, bounds)| window.contains_rect(*bounds));
    let smallest = framed.iter().min_by(|a, b| is_fabric(b).cmp(&is_fabric(a)).then(a.1.area().total_cmp(&b.1.area())));

    let choices = [Vec::from_iter(within().filter(is_room)), Vec::from_iter(within().filter(is_fabric))];
    choices.into_iter().find(|choice| !choice.is_empty()).unwrap_or_else(|| Vec::from_iter(smallest))
}

/// Those that reach furthest to each side.
fn outermost<'f, 'a>(all: &[&'f Framed<'a>]) -> Vec<&'f Framed<'a>> {
    let reaches: [fn(Rect) -> f64; 4] = [|own| -own.x0, |own| -own.y0, |own| own.x1, |own| own.y1];
    let mut chosen = Vec::<&Framed>::new();
    for reach in reaches {
        let furthest = all.iter().copied().max_by(|a, b| reach(a.1).total_cmp(&reach(b.1)));
        let is_needed = |new: &&Framed| chosen.iter().all(|old| reach(old.1) < reach(new.1));
        let needed = furthest.filter(is_needed);
        chosen.extend(needed);
    }
    chosen
}
