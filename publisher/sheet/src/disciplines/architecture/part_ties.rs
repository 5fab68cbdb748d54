//! Ties the members on a layout of parts to the axes.

use bimpub_bimml::{Category, Placed3, Result};
use bimpub_geom::around;
use kurbo::Vec2;

use crate::draw::dimension::chain::Stop;
use crate::draw::measures::add_measures;
use crate::draw::measures::inner_ties::Tied;
use crate::draw::measures::setting_out::{Ties, add_setting_out};
use crate::draw::pass::Work;
use crate::draw::placed_view::PlacedView;
use crate::draw::sides::{DOWN, LEFT, facing, point_at};
use crate::facts::register::gauge::sides;
use crate::facts::{lasting_order, mention, mesh_points};
use crate::view::draft::Addition;

/// A member runs towards a side if it strays by less than this share of its length.
const SQUARE: f64 = 1e-3;
/// A member that is not so many times as long as it is deep is a bracket, and is tied both ways.
const BRACKET: f64 = 2.5;

/// The pass that measures a view: by its members if it asks for ties, and otherwise as a building's.
pub fn measure(view: &PlacedView, work: &mut Work) -> Result<()> {
    if !view.draft.adds(Addition::Ties) || !view.is_level() {
        return add_measures(view, work);
    }

    let mut members = Vec::from_iter(work.images.iter().filter_map(|image| view.building.element(&image.id)));

    // Where two stops are too close, that of the larger member stays.
    members.sort_by_cached_key(|placed| (-(placed.bounds().size().length() * 1e3) as i64, lasting_order(placed)));
    let stops = [DOWN, LEFT].map(|side| members.iter().flat_map(|placed| stops_of(view, placed, side)).collect());
    let tied = |placed: &Placed3| {
        let area = around(mesh_points(placed).map(|point| view.on_paper(point)))?;
        Some(Tied { about: mention(placed), area })
    };
    let members = [DOWN, LEFT].map(|side| {
        let with_stops = members.iter().filter(|placed| !stops_of(view, placed, side).is_empty());
        with_stops.filter_map(|placed| tied(placed)).collect()
    });
    add_setting_out(view, work, Ties { stops, members, levels: Vec::new() });
    Ok(())
}

/// What the chain on `side` ties of a member: the edges of a slab, or the middle of a column or of a beam that runs that way.
fn stops_of(view: &PlacedView, placed: &Placed3, side: Vec2) -> Vec<Stop> {
    let Some(area) = around(mesh_points(placed).map(|point| facing(side) * view.on_paper(point))) else {
        return Vec::new();
    };
    let [long, middle, _] = sides(placed).unwrap_or_default();
    let along = view.way_on_paper(long.normalize_or_zero());
    let has_middle = along.cross(side).abs() < SQUARE || long.length() < BRACKET * middle.length();
    let places = match placed.attributes.category() {
        Category::Slab if along.x.abs().min(along.y.abs()) < SQUARE => vec![(area.x0, "start"), (area.x1, "end")],
        Category::Beam | Category::Member | Category::Column if has_middle => {
            vec![(area.center().x, "middle")]
        }
        _ => Vec::new(),
    };

    let stop = |(x, name): (f64, &str)| {
        let stop = Stop::new(point_at(side, x, area.y1), mention(placed));
        Stop { name: format!("{}/{name}", stop.name), ..stop }
    };
    places.into_iter().map(stop).collect()
}
