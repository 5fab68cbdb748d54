//! Lays out a sheet on which the project pins views to their places. Lengths are in millimetres.

use bimpub_bimml::{Diagnostic, Result};
use kurbo::{Point, Rect, Size};

use super::arrange::Arrangement;
use super::field::{Field, NOISE};
use super::item::Item;
use super::load::Load;
use super::plan::Planning;
use crate::group::{FixedView, PlannedSheet};
use crate::standard::layout::Format;

/// The first of the loads that fits, on the first of the formats that takes it. There is at least one of each.
pub(super) fn fixed_sheet<'a>(
    planning: Planning<'a, '_>,
    loads: &[Load<'a>],
    formats: &'a [Format],
) -> Result<PlannedSheet<'a>> {
    let Planning { drafting, group, .. } = planning;
    let fixed = &group.asked.fixed;
    let sheet = |load: &Load<'a>, format: &'a Format| {
        let arrangement = arrange(&Field::of(drafting, format), load, fixed)?;
        Some(PlannedSheet::new(group, &drafting.layout, format, load.as_arranged(drafting, arrangement)))
    };

    let found = loads.iter().find_map(|load| formats.iter().find_map(|format| sheet(load, format)));
    found.ok_or_else(|| match (loads.last(), formats.last()) {
        (Some(load), Some(format)) => refusal(planning, load, format),
        _ => planning.too_large(None),
    })
}

/// Says which view cannot stand where it is pinned, or else that the rest has no room.
fn refusal(planning: Planning, load: &Load, format: &Format) -> Diagnostic {
    let Planning { drafting, group, .. } = planning;
    let field = Field::of(drafting, format);
    let mut taken = vec![field.block()];

    for item in &load.items {
        let Some((pin, port)) = port_of(item, &group.asked.fixed) else { continue };
        if !is_free(&field, &taken, port) {
            let Size { width, height } = port.size();
            let cause = format!("the view `{}` does not fit on {} where it is pinned", item.view.key, format.name);
            let Rect { x0, y0, x1, y1 } = field.area.inflate(-width / 2.0, -height / 2.0);
            let hint = match x0 <= x1 && y0 <= y1 {
                true => format!(
                    "it takes {width:.0} × {height:.0} mm, so its middle may lie from [{}, {}] to [{}, {}], clear of the \
                     title block and of other pinned views",
                    x0.ceil(),
                    y0.ceil(),
                    x1.floor(),
                    y1.floor()
                ),
                false => format!("it takes {width:.0} × {height:.0} mm: choose a larger `size` or a smaller `scale`"),
            };
            return Diagnostic::error(&pin.place, cause).hint(hint);
        }
        taken.push(port);
    }

    let cause = format!("the rest of this sheet does not fit on {} around its pinned views", format.name);
    Diagnostic::error(&group.asked.place, cause).hint("choose a larger `size`, or pin them nearer to an edge")
}

fn port_of<'f>(item: &Item, fixed: &'f [FixedView]) -> Option<(&'f FixedView, Rect)> {
    let pin = fixed.iter().rfind(|pin| pin.key == item.view.key)?;
    Some((pin, Rect::from_center_size(pin.middle, item.tile.size)))
}

/// The pinned views first, then the tables from the right, and then the other views from the left.
fn arrange<'a>(field: &Field, load: &Load<'a>, fixed: &[FixedView]) -> Option<Arrangement<'a>> {
    let mut taken = vec![field.block()];
    let pinned = Vec::from_iter(load.items.iter().map(|item| port_of(item, fixed).map(|(_, port)| port)));
    for &port in pinned.iter().flatten() {
        is_free(field, &taken, port).then(|| taken.push(port))?;
    }

    let top = field.top_of_column(field.tallest_column());
    let mut parts = field.hang(&field.flow(&load.blocks(), field.tallest_column()), top);
    for part in &mut parts {
        if !is_free(field, &taken, part.port) {
            part.port =
                free_places(field, &taken, part.port.size(), top).max_by(|a, b| order(a.x1, a.y1, b.x1, b.y1))?;
        }
        taken.push(part.port);
    }

    let mut cells = Vec::new();
    for (item, pinned) in load.items.iter().zip(pinned) {
        let free = || {
            free_places(field, &taken, item.tile.size, field.usable().y1).max_by(|a, b| order(a.y1, -a.x0, b.y1, -b.x0))
        };
        let cell = pinned.or_else(free)?;
        taken.push(cell);
        cells.push(cell);
    }
    Some(Arrangement { cells, parts, needless_parts: 0 })
}

/// Compares two places by their first coordinates, and then by their second.
fn order(a_first: f64, a_second: f64, b_first: f64, b_second: f64) -> std::cmp::Ordering {
    let whole = |length: f64| length.round() as i64;
    (whole(a_first), whole(a_second)).cmp(&(whole(b_first), whole(b_second)))
}

/// The free places of this size that lie against the frame or against what is taken, and no higher than `top`.
fn free_places<'t>(field: &'t Field, taken: &'t [Rect], size: Size, top: f64) -> impl Iterator<Item = Rect> + 't {
    let beside = taken.iter().flat_map(move |other| [other.x1 + field.gap, other.x0 - field.gap - size.width]);
    let lefts = beside.chain([field.usable().x0, field.area.x1 - size.width]);

    let places = lefts.flat_map(move |left| {
        let tops = taken.iter().map(|other| other.y0 - field.gap).chain([top]).filter(move |own| *own <= top);
        tops.map(move |top| Rect::from_origin_size(Point::new(left, top - size.height), size))
    });
    places.filter(|place| is_free(field, taken, *place))
}

fn is_free(field: &Field, taken: &[Rect], port: Rect) -> bool {
    let port = port.inset(-NOISE);
    field.area.contains_rect(port) && taken.iter().all(|other| !other.overlaps(port))
}
