//! Block references that are clipped, as the XCLIP command makes them.

use acadrust::entities::Insert;
use acadrust::objects::ObjectType;
use acadrust::{CadDocument, Handle, Vector3};
use bimpub_bimml::{Outline, Primitive2, Region};
use bimpub_geom::{Area, polyline};
use glam::DAffine3;
use kurbo::{BezPath, Line, ParamCurve, Rect};

use super::space::{flat, flattened, seen, spatial};

/// What a reference shows of the drawing, if it is clipped. `placement` is that of its block.
pub fn window(document: &CadDocument, insert: &Insert, placement: &DAffine3) -> Option<Area> {
    let entry = |dictionary: Handle, name: &str| {
        let ObjectType::Dictionary(dictionary) = document.objects.get(&dictionary)? else { return None };
        dictionary.entries.iter().find(|(key, _)| key == name).map(|&(_, handle)| handle)
    };
    let handle = entry(entry(insert.common.xdictionary_handle?, "ACAD_FILTER")?, "SPATIAL")?;
    let ObjectType::SpatialFilter(filter) = document.objects.get(&handle)? else { return None };

    let corners = match filter.boundary_points[..] {
        [first, second] => Region::boundary_of(Rect::from_points(flat(first), flat(second))),
        ref corners => corners.iter().copied().map(flat).collect(),
    };
    let in_block =
        corners.iter().map(|at| filter.inverse_block_transform.transform_point(Vector3::new(at.x, at.y, 0.0)));
    let ring = Vec::from_iter(in_block.map(|corner| seen(placement, spatial(corner))));
    let is_sound = ring.len() > 2 && ring.iter().all(|corner| corner.is_finite());
    (filter.display_enabled && is_sound).then(|| Area::even_odd([ring]))
}

/// Cuts a primitive to a window, and tells whether any of it is left. A text stays whole if it starts inside.
pub fn clip(primitive: &mut Primitive2, window: &Area) -> bool {
    match primitive {
        Primitive2::Text(text) => !window.spans(Line::new(text.start, text.start + text.along * 1e-3)).is_empty(),
        Primitive2::Figure(figure) => {
            let runs = flattened(&figure.outline.to_path());
            let inside = if figure.brush.is_some() {
                Area::even_odd(runs).within(window).to_path()
            } else {
                let chords = runs.iter().flat_map(|run| run.windows(2)).map(|ends| Line::new(ends[0], ends[1]));
                let pieces =
                    |chord: Line| window.spans(chord).into_iter().map(move |span| span.map(|at| chord.eval(at)));
                chords.flat_map(pieces).flat_map(polyline).collect::<BezPath>()
            };
            figure.outline = Outline::Path(inside);
            figure.outline.bounds().is_some()
        }
        Primitive2::Image(_) => true,
    }
}
