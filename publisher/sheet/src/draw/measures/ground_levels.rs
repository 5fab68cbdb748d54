//! The levels at which the ground meets a building.

use kurbo::{Affine, Vec2};

use super::Measuring;
use super::elements::ElementKind;
use super::level::{Level, Need};
use super::skyline::{Run, run_at, skyline};
use crate::draw::finish::terrain::{GroundLevel, grade_of};
use crate::facts::mention;
use crate::standard::setting_out::SettingOut;

/// On paper: how far from a face the ground is surely outside.
const OUTSIDE: f64 = 0.01;

/// The ground at one side of the building: the terrain or a paving, or else what the project states.
pub(super) fn ground_level(work: &Measuring, side: Vec2) -> Option<Level> {
    let stated = || Some(ground(work.height_on_paper(work.drafting.settings::<SettingOut>().ground?)));
    let paved = || {
        let is_paved = work.pieces.iter().any(|piece| piece.is_paving);
        Some(ground(work.height_on_paper(work.view.building.fact::<GroundLevel>().0.filter(|_| is_paved)?)))
    };
    let level = in_cut(work, side).or_else(|| at_corner(work, side)).or_else(stated).or_else(paved)?;
    (work.view.free_area.y0..work.body.y1).contains(&level.y).then_some(level)
}

fn ground(y: f64) -> Level {
    Level { y, about: None, name: "ground".into(), seats: Vec::new(), need: Need::Outline }
}

/// Where the cut ground meets the outermost face that it runs into, or else leaves the building.
fn in_cut(work: &Measuring, side: Vec2) -> Option<Level> {
    let (earth, built): (Vec<_>, Vec<_>) =
        work.pieces.iter().partition(|piece| piece.kind == ElementKind::Terrain || piece.is_paving);
    let runs = earth.into_iter().flat_map(|piece| piece.cut.iter().filter_map(move |&line| Run::new(line, piece)));
    let profile = skyline(&Vec::from_iter(runs));

    let cuts = built.iter().filter(|piece| piece.is_built() && !piece.is_apart);
    let met = cuts.filter_map(|piece| {
        let cut = piece.cut_box(Affine::IDENTITY)?;
        let x = if side.x < 0.0 { cut.x0 } else { cut.x1 };
        (cut.y0..=cut.y1).contains(&run_at(&profile, x)?.height(x)).then_some(x * side.x)
    });

    // The far wall is not this side's.
    let middle = work.body.center().x * side.x;
    let x = met.filter(|out| *out > middle).reduce(f64::max).unwrap_or(work.edge(side)) * side.x;

    // Right under the wall, a paving may have a recess.
    let run = run_at(&profile, x + OUTSIDE * side.x).or_else(|| run_at(&profile, x))?;
    Some(Level { about: Some(mention(run.owner.placed)), seats: vec![[x, x]], ..ground(run.height(x)) })
}

/// Where the ground of an elevation leaves the walls.
fn at_corner(work: &Measuring, side: Vec2) -> Option<Level> {
    let grade = grade_of(work.view)?;
    let corner = work.view.on_paper(grade.corners[usize::from(side.x > 0.0)]?);
    let about = work.view.building.element(&grade.terrain).map(mention);
    let shows = work.view.picture.inflate(1.0, f64::MAX).contains(corner);
    shows.then(|| Level { about, seats: vec![[corner.x; 2]], ..ground(corner.y) })
}
