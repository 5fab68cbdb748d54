//! Roofs, plots and what a set says of them. Figures come from the boxes and the circles of the models at hand.

use kurbo::{ParamCurve, Shape};

use super::{build, tower, view, words_in};
use crate::models::{block, document, storey};

/// Half a cylinder in 40 facets, as faces. It lies along X about `[y, z]`, from `start` of each height to `end`.
fn vault_faces([y, z]: [f64; 2], radius: f64, start: impl Fn(f64) -> f64, end: f64) -> Vec<[Vec<[f64; 3]>; 1]> {
    let angles = (0..=40).map(|step| f64::from(step) * std::f64::consts::PI / 40.0);
    let arc = Vec::from_iter(angles.map(|angle| [y + radius * angle.cos(), z + radius * angle.sin()]));
    let near = Vec::from_iter(arc.iter().map(|&[y, z]| [start(z), y, z]));
    let far = Vec::from_iter(arc.iter().map(|&[y, z]| [end, y, z]));

    let side = |at: usize| {
        let next = (at + 1) % arc.len();
        [vec![near[at], near[next], far[next], far[at]]]
    };
    (0..arc.len()).map(side).chain([[near.iter().rev().copied().collect()], [far.clone()]]).collect()
}

fn under_roof(faces: &[[Vec<[f64; 3]>; 1]]) -> String {
    let roof = format!("_ROOF: {{ TT: ['IfcRoof'], TB: [1], G1: {{ Gp: {faces:?} }} }},");
    document(&[("Ground", 0.0)], &(storey(1, 0.0) + &roof), "")
}

/// A house of 12 by 8 on a slab of 40 by 30.
fn house_on_plot() -> String {
    let door = block("DOOR", "IfcDoor", 1, [2.0, 0.0, 0.0, 3.0, 0.1, 2.1]);
    tower(1, &(door + &block("PLOT", "IfcSlab", 1, [-10.0, -7.0, -0.8, 30.0, 23.0, -0.2])))
}

#[test]
fn a_roof_plan_has_the_level_of_each_flat_roof() {
    let canopy = block("CANOPY", "IfcSlab", 2, [12.0, 2.0, 2.4, 15.0, 6.0, 2.55]);
    let sheets = build(&tower(2, &canopy));
    assert_eq!(words_in(&sheets, "roof", "level"), ["+6.000", "+2.550"]);
}

#[test]
fn a_vault_has_its_radius_and_the_levels_of_its_crown_and_eaves() {
    let sheets = build(&under_roof(&vault_faces([4.0, 2.8], 4.0, |_| 0.0, 12.0)));

    assert!(words_in(&sheets, "roof", "sign").contains(&"Vault R4000".to_owned()));
    assert_eq!(words_in(&sheets, "roof", "level"), ["+6.800", "+2.800"]);
    for key in ["section:1", "elevation:east"] {
        assert!(words_in(&sheets, key, "dimension").contains(&"R4000".to_owned()), "{key}");
    }
}

#[test]
fn a_curved_roof_that_is_no_vault_has_levels_on_the_axes() {
    // Half an ellipse, 4 by 2. The axes lie 3.85 from its middle, 0.463 of the way along the facet from 13.5° to 18°.
    // There it has risen by 2 (sin 13.5° + 0.463 (sin 18° − sin 13.5°)) = 0.537.
    let mut faces = vault_faces([4.0, 2.8], 4.0, |_| 0.0, 12.0);
    faces.iter_mut().flatten().flatten().for_each(|corner| corner[2] = corner[2].midpoint(2.8));
    let sheets = build(&under_roof(&faces));

    assert!(!words_in(&sheets, "roof", "sign").iter().any(|words| words.contains('R')));
    assert_eq!(words_in(&sheets, "roof", "level"), ["+4.800", "+2.800", "+3.337"]);
}

#[test]
fn a_vault_that_ends_in_a_slope_has_its_whole_outline() {
    // The slope meets the crown at 35°, which is less than the facets of a coarse curve turn by.
    let run = 4.0 / 35_f64.to_radians().tan();
    let sheets = build(&under_roof(&vault_faces([4.0, 2.8], 4.0, |z| (z - 2.8) / 4.0 * run, 12.0)));

    let roof = view(&sheets, "roof");
    let strokes = roof.sheet.strokes.iter().filter(|stroke| stroke.view == Some(roof.index));
    let pieces = strokes.flat_map(|stroke| stroke.path.path_segments(0.01));
    let points = pieces.flat_map(|piece| (0..=200).map(move |step| piece.eval(f64::from(step) / 200.0)));
    let mut in_model = points.map(|point| roof.sheet.in_model(roof.index, point));
    assert!(in_model.any(|point| (point.x - run).hypot(point.y - 4.0) < 0.05));
}

#[test]
fn a_site_plan_ties_the_house_to_its_plot() {
    let sheets = build(&house_on_plot());
    let sizes = ["10000", "12000", "18000", "40000", "7000", "8000", "15000", "30000"];
    assert_eq!(words_in(&sheets, "site", "dimension"), sizes);
}

#[test]
fn a_paving_that_ends_within_the_house_gives_no_ties_that_way() {
    let door = block("DOOR", "IfcDoor", 1, [2.0, 0.0, 0.0, 3.0, 0.1, 2.1]);
    let sheets = build(&tower(1, &(door + &block("PLOT", "IfcSlab", 1, [4.0, -7.0, -0.8, 50.0, 23.0, -0.2]))));
    assert_eq!(words_in(&sheets, "site", "dimension"), ["12000", "7000", "8000", "15000", "30000"]);
}

#[test]
fn a_ceiling_that_shows_from_above_is_no_roof() {
    let ceiling = block("CEILING", "IfcCovering", 2, [12.0, 2.0, 2.4, 15.0, 6.0, 2.55]);
    assert_eq!(words_in(&build(&tower(2, &ceiling)), "roof", "level"), ["+6.000"]);
}

#[test]
fn an_elevation_does_not_cut_the_plot() {
    let sheets = build(&house_on_plot());
    let cuts_plot = |key: &str| {
        let shown = view(&sheets, key);
        shown.sheet.cut_in(shown.index).iter().any(|id| id.starts_with("PLOT"))
    };

    assert!(cuts_plot("section:1"));
    assert!(!["south", "north", "east", "west"].iter().any(|side| cuts_plot(&format!("elevation:{side}"))));
}
