//! The layouts of a building's parts: the beams, the columns and the precast slabs of each storey, which its plans do not show.

use std::collections::BTreeMap;

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Category, Frame, Placed3, Result};
use bimpub_geom::around;
use kurbo::Rect;

use super::spec::ViewSpec;
use crate::drafting::Drafting;
use crate::draw::tables::part_marks::LaidOutParts;
use crate::draw::tables::reader::Reader;
use crate::facts::axes::Axes;
use crate::facts::datum::Datum;
use crate::facts::register::gauge::top_heights;
use crate::facts::survey::Survey;
use crate::facts::{ModelFacts, mesh_points, storey_of};
use crate::view::draft::{Addition, ViewKind};

const ON_LAYOUTS: [Addition; 6] =
    [Addition::Finish, Addition::Axes, Addition::Dimensions, Addition::Ties, Addition::North, Addition::ScaleBar];

/// The layouts of one building, from the lowest up, each with the parts that it shows.
pub fn part_layouts<'m, 'a>(
    drafting: &Drafting,
    facts: &'m ModelFacts<'a>,
    survey: &Survey,
    axes: &Axes,
) -> Result<Vec<(ViewSpec, Vec<&'m Placed3<'a>>)>> {
    let shown = &facts.fact::<LaidOutParts>().shown;
    let own = survey.parts().iter().filter(|part| shown.contains(&part.id) && !part.is_background);

    // Slabs would hide the beams that carry them.
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for placed in own.filter_map(|part| facts.element(&part.id)) {
        let storey = storey_of(facts, placed).map(|level| ((level.bottom * 1e3) as i64, level.number));
        groups.entry((storey, placed.attributes.category() == Category::Slab)).or_default().push(placed);
    }

    let mut layouts = Vec::new();
    for ((_, are_slabs), parts) in groups {
        let mut vantage = survey.roof();
        let Some(frame) = vantage.frame() else { continue };
        let corners = parts.iter().flat_map(|part| mesh_points(part));
        let Some(own) = around(corners.map(|corner| frame.project(corner))) else { continue };
        vantage.window = out_to_axes(own, axes, &frame).intersect(vantage.window.union(own));

        let level = storey_of(facts, parts[0]);
        let storey = level.map(|level| Reader::new(facts).storey_name(level)).unwrap_or_default();
        let (kind, phrase) = if are_slabs { ("slabs", "slabLayout") } else { ("beams", "beamLayout") };
        let title = drafting.captions.phrase(phrase, &storey)?.trim_end_matches([':', '.', ' ']).to_owned();

        // A long tag would be pushed out of its plank into the next.
        let common = common_top(drafting, facts, &parts).filter(|_| are_slabs);
        let top = drafting.captions.phrase("topLevel", common.as_deref().unwrap_or("{top}"))?;
        let tag = if common.is_some() { "{mark}".to_owned() } else { format!("{{mark}} {top}") };
        let title = if common.is_some() { format!("{title} {top}") } else { title };
        let key = format!("{kind}:{}", level.map_or("all", |level| level.name.trim()));

        let seed = format!("{key} {}", level.map_or(0, |level| level.number));
        let mut spec = ViewSpec::new(&seed, &key, ViewKind::Roof, title, vantage);
        spec.view.draft.additions = ON_LAYOUTS.to_vec();
        spec.view.draft.tags = vec![Node::object([("text", Node::new(tag.as_str()))])];
        layouts.push((spec, parts));
    }
    Ok(layouts)
}

/// The level of the parts' tops, if all have the same and none slopes.
fn common_top(drafting: &Drafting, facts: &ModelFacts, parts: &[&Placed3]) -> Option<String> {
    let tops = parts.iter().map(|part| top_heights(part)).collect::<Option<Vec<_>>>()?;
    let zero = facts.fact::<Datum>().height;
    let [low, high] = bimpub_geom::range(tops.into_iter().flatten()).map(|top| drafting.captions.level(top - zero));
    (low == high).then_some(high)
}

/// An area of the picture, widened to the nearest axis on each side so that its parts can be tied to those.
fn out_to_axes(area: Rect, axes: &Axes, frame: &Frame) -> Rect {
    /// In metres: how far an axis may stray from the sheet's directions, and how far the area reaches past it.
    const SQUARE: f64 = 0.001;
    const MARGIN: f64 = 0.3;

    let lines = Vec::from_iter(axes.lines.iter().filter_map(|axis| {
        let [from, to] = axis.points[..] else { return None };
        Some(Rect::from_points(frame.project(from.extend(0.0)), frame.project(to.extend(0.0))))
    }));
    let widened = |places: Vec<f64>, low: f64, high: f64| {
        let before = places.iter().copied().filter(|&at| at < low + MARGIN).reduce(f64::max);
        let after = places.iter().copied().filter(|&at| at > high - MARGIN).reduce(f64::min);
        [before.unwrap_or(low).min(low) - MARGIN, after.unwrap_or(high).max(high) + MARGIN]
    };

    let upright = lines.iter().filter(|line| line.width() < SQUARE).map(|line| line.x0);
    let level = lines.iter().filter(|line| line.height() < SQUARE).map(|line| line.y0);
    let [x0, x1] = widened(upright.collect(), area.x0, area.x1);
    let [y0, y1] = widened(level.collect(), area.y0, area.y1);
    Rect { x0, y0, x1, y1 }
}
