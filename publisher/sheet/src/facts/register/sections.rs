//! Measures the section of a straight member that is given only as faces. Lengths are metres.

use bimpub_bimml::{Placed3, Profile, ProfileForm};
use bimpub_geom::{Area, around, range};
use glam::DVec3;
use kurbo::{Line, Point, Rect};

use super::gauge::sides;
use crate::facts::faces::{shadow, triangles};

/// A body with more faces is no plain length of stock.
const MOST_FACES: usize = 2000;
/// A ring with fewer corners is no circle, and those of a circle lie this near to it.
const FEWEST_CORNERS: usize = 8;
const ON_CIRCLE: f64 = 0.0005;
/// How far the area of a section may be from that of its form, by its fillets and its rounded corners.
const FILLETS: f64 = 0.08;
/// The walls of an angle or a tube take no more of its width.
const THICKEST_WALL: f64 = 0.3;

/// The section of a round bar, a tube or an angle, with the member's length. Absent for any other body.
pub fn measured_section(placed: &Placed3) -> Option<(Profile, f64)> {
    let faces = Some(triangles(placed)).filter(|faces| faces.len() <= MOST_FACES)?;
    let origin = faces.first()?[0];
    let [long, middle, short] = sides(placed)?;

    // An offcut may be shorter than it is wide.
    [[long, middle, short], [middle, long, short]].into_iter().find_map(|[along, deep, wide]| {
        let across = [wide, deep].map(DVec3::normalize_or_zero);
        let section =
            shadow(&faces, |point| Point::new((point - origin).dot(across[0]), (point - origin).dot(across[1])));
        let profile = round(&section).or_else(|| thin_walled(&section))?;
        Some((Profile { area: section.size(), ..profile }, along.length()))
    })
}

fn round(section: &Area) -> Option<Profile> {
    let [rings] = section.islands() else { return None };
    let diameters = rings.iter().map(|ring| diameter(&Vec::from_iter(ring.iter().map(|&[x, y]| Point::new(x, y)))));
    let (width, web) = match diameters.collect::<Option<Vec<_>>>()?[..] {
        [outer] => (outer, None),
        [outer, inner] => (outer, Some((outer - inner) / 2.0)),
        _ => return None,
    };
    Some(Profile { form: ProfileForm::Circle, width, depth: width, web, ..Profile::default() })
}

/// That of the circle which a ring's corners lie on, at even steps.
fn diameter(corners: &[Point]) -> Option<f64> {
    let centre = around(corners.iter().copied()).filter(|_| corners.len() >= FEWEST_CORNERS)?.center();
    let [near, far] = range(corners.iter().map(|corner| corner.distance(centre)));
    let is_even = corners.iter().zip(corners.iter().cycle().skip(1)).all(|(one, next)| one.distance(*next) < 0.8 * far);
    (is_even && far - near < ON_CIRCLE).then_some(near + far)
}

/// An angle or a rectangular tube, by the walls that its two middle lines cross.
fn thin_walled(section: &Area) -> Option<Profile> {
    let bounds = section.bounds;
    let [width, depth] = [bounds.width(), bounds.height()];
    let Rect { x0, y0, x1, y1 } = bounds.inflate(width, depth);
    let middle = bounds.center();
    let crossed = |line: Line| Vec::from_iter(section.spans(line).iter().map(|[from, to]| (to - from) * line.length()));
    let walls = [Line::new((x0, middle.y), (x1, middle.y)), Line::new((middle.x, y0), (middle.x, y1))].map(crossed);

    let [thinnest, wall] = range(walls.iter().flatten().copied());
    let (form, area) = match walls.each_ref().map(Vec::len) {
        [1, 1] => (ProfileForm::L, wall * (width + depth - wall)),
        [2, 2] => (ProfileForm::Rectangle, 2.0 * wall * (width + depth - 2.0 * wall)),
        _ => return None,
    };
    let is_plain = wall - thinnest < ON_CIRCLE && wall < THICKEST_WALL * width.min(depth);
    let is_true = is_plain && (section.size() / area - 1.0).abs() < FILLETS;
    is_true.then(|| Profile { form, width, depth, web: Some(wall), ..Profile::default() })
}
