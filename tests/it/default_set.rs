//! The sheets of a bare model.

use glam::DVec3;
use kurbo::Rect;

use crate::models::{block, document, house, storey};
use crate::support::{Desk, HOUSE, assert_near};
use crate::svg::Svg;

fn build(model: &str) -> Vec<Svg> {
    Desk::with("m.bimml", model).sheets("m.bimml")
}

/// Every view of the set but the axonometry, as its sheet and its index there.
fn views(sheets: &[Svg]) -> Vec<(&Svg, usize)> {
    let all = sheets.iter().flat_map(|sheet| (0..sheet.worlds.len()).map(move |view| (sheet, view)));
    all.filter(|(sheet, view)| !(0.1..0.9).contains(&sheet.sight(*view).0.z.abs())).collect()
}

/// The view with this key, as its sheet and its index there.
fn named<'s>(sheets: &'s [Svg], key: &str) -> (&'s Svg, usize) {
    let shown = crate::layout::view(sheets, key);
    (shown.sheet, shown.index)
}

fn says(sheets: &[Svg], text: &str) -> bool {
    sheets.iter().any(|sheet| sheet.says(text))
}

fn cut_heights(sheets: &[Svg]) -> Vec<f64> {
    let plans = views(sheets)
        .into_iter()
        .filter(|(sheet, view)| sheet.sight(*view).0.z < -0.9 && !sheet.cut_in(*view).is_empty());
    plans.map(|(sheet, view)| (sheet.worlds[view][0].z * 1000.0).round() / 1000.0).collect()
}

#[test]
fn a_house_gets_plans_elevations_and_sections_at_one_scale_in_both_languages() {
    let english = ["Plan: Ground floor", "Plan: First floor", "South elevation", "Roof plan", "Section B-B"];
    let russian = ["План: Ground floor", "План кровли", "Аксонометрия", "Разрез 1-1", "Разрез 2-2"];
    let gost = ["План на отм. 0,000", "План на отм. +3,000", "План кровли", "Разрез 1-1", "Разрез 2-2"];
    for (options, titles) in [("--lang en", english), ("--standard gost", gost), ("--lang ru", russian)] {
        let sheets = Desk::with("house.ifc", HOUSE).sheets(&format!("house.ifc {options}"));
        let scales: Vec<_> = views(&sheets).iter().map(|(sheet, view)| sheet.sight(*view).1).collect();
        assert!(scales == [50.0; 9] || scales == [100.0; 9], "{scales:?}");
        assert_eq!(cut_heights(&sheets), [1.2, 4.2]);
        assert!(titles.iter().all(|title| says(&sheets, title)), "{options}");
    }
}

#[test]
fn views_keep_clear_of_each_other_the_frame_and_the_title_block() {
    let levels: Vec<_> = (0..11).map(|index| ("Floor", 3.0 * f64::from(index))).collect();
    let tower: String = (0..11).map(|index| storey(index + 1, 3.0 * f64::from(index))).collect();
    for model in [house(""), document(&levels, &tower, "")] {
        for sheet in Desk::with("m.bimml", &model).sheets("m.bimml --standard gost") {
            let frame = Rect::new(20.0, 5.0, sheet.size.width - 5.0, sheet.size.height - 5.0);
            let mut taken = vec![Rect::new(frame.x1 - 185.0, frame.y1 - 55.0, frame.x1, frame.y1)];
            for bounds in (0..sheet.worlds.len()).map(|view| sheet.view_bounds(view)) {
                assert!(frame.contains_rect(bounds) && taken.iter().all(|other| !other.overlaps(bounds)));
                taken.push(bounds);
            }
        }
    }
}

#[test]
fn a_plan_sees_no_further_than_its_floor_and_an_empty_storey_has_none() {
    let path = block("PATH", "IfcSlab", 1, [0.0, -1.0, -0.1, 2.0, 0.0, 0.0]);
    let elements = [storey(1, 0.0), storey(2, 3.0), path].concat();
    let sheets = build(&document(&[("Ground", 0.0), ("Upper", 3.0), ("Sky", 6.0)], &elements, ""));
    assert_eq!(cut_heights(&sheets), [1.2, 4.2]);
    let shows_path = |&(sheet, view): &(&Svg, usize)| {
        sheet.strokes.iter().any(|stroke| stroke.view == Some(view) && stroke.element.starts_with("PATH"))
    };
    assert_eq!(views(&sheets)[..2].iter().map(shows_path).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_storey_is_cut_where_its_elements_are() {
    assert_eq!(cut_heights(&build(&document(&[("Ground", 0.0)], &storey(1, 140.0), ""))), [141.2]);
}

#[test]
fn low_foundations_are_cut_below_the_slab_above_them() {
    let footing = block("F", "IfcFooting", 2, [0.0, 0.0, -1.3, 12.0, 0.5, -0.2]);
    let sheets = build(&document(&[("Ground", 0.0), ("Footings", -1.3)], &(storey(1, 0.0) + &footing), ""));
    let (sheet, lowest) = views(&sheets)[0];
    assert_eq!(sheet.cut_in(lowest), ["F"]);
}

#[test]
fn a_plan_is_cut_above_a_raised_floor() {
    let raised = block("RAISED", "IfcSlab", 1, [0.3, 0.3, 0.4, 11.7, 7.7, 0.6]);
    assert_eq!(cut_heights(&build(&document(&[("Ground", 0.0)], &(storey(1, 0.0) + &raised), ""))), [1.8]);
}

#[test]
fn sections_avoid_walls_and_find_the_stair() {
    let extra = [
        block("ACROSS", "IfcWall", 1, [5.9, 0.3, 0.0, 6.1, 7.7, 2.8]),
        block("ALONG", "IfcWall", 2, [0.3, 3.9, 3.0, 11.7, 4.1, 5.8]),
        block("STAIR", "IfcStair", 1, [9.0, 0.5, 0.0, 10.0, 3.5, 2.8]),
    ];
    let sheets = build(&house(&extra.concat()));
    let [across, along] =
        ["section:1", "section:2"].map(|key| named(&sheets, key)).map(|(sheet, view)| sheet.cut_in(view));
    assert!(across.contains(&"STAIR") && across.contains(&"ALONG") && !across.contains(&"ACROSS"), "{across:?}");
    assert!(along.contains(&"ACROSS") && !along.contains(&"ALONG"), "{along:?}");
}

#[test]
fn terrain_strays_and_markers_do_not_change_the_sheets() {
    let layout = |sheets: &[Svg]| {
        sheets
            .iter()
            .map(|sheet| (sheet.size, sheet.of("W1").map(|stroke| stroke.path.clone()).collect::<Vec<_>>()))
            .collect::<Vec<_>>()
    };
    let plain = layout(&build(&house("")));
    for (extra, is_reported) in [
        (block("X", "IfcSite", 0, [-200.0, -200.0, -5.0, 200.0, 200.0, -0.2]), false),
        (block("X", "IfcBeam", 1, [900.0, 900.0, 0.0, 901.0, 901.0, 1.0]), true),
        (block("X", "IfcBuildingElementProxy", 1, [-1.0, -1.0, 0.0, 0.0, 0.0, 1.0]), true),
    ] {
        let desk = Desk::with("m.bimml", &house(&extra));
        let said = desk.run("build m.bimml").success().stderr;
        assert_eq!(
            said.contains("leave out what is small and stands apart from the model: `X`"),
            is_reported,
            "{said}"
        );
        assert_eq!(layout(&desk.svgs()), plain);
    }
}

#[test]
fn trees_show_on_a_site_plan_and_hide_no_elevation() {
    let tree = |id, x: f64| block(id, "IfcBuildingElementProxy", 1, [x, -12.0, 0.0, x + 6.0, -6.0, 9.0]);
    let sheets = build(&house(&(tree("TREE", -2.0) + &tree("OAK", 8.0))));
    let trees: Vec<_> = sheets
        .iter()
        .flat_map(|sheet| sheet.strokes.iter())
        .filter(|stroke| stroke.element.starts_with("TREE"))
        .collect();
    assert_eq!(trees.len(), 1);
    assert!(sheets.iter().any(|sheet| sheet.says("Site plan") && sheet.of("TREE").count() == 1));
}

#[test]
fn a_flat_model_without_storeys_gets_a_top_view_and_sections() {
    let sheets = build(&document(&[], &block("ROAD", "IfcSlab", 0, [0.0, 0.0, 0.0, 300.0, 8.0, 0.5]), ""));
    assert_eq!(views(&sheets).len(), 3);
    assert!(["Top view", "Section A-A", "Section B-B"].iter().all(|title| says(&sheets, title)));
    let scales: Vec<_> = views(&sheets).iter().map(|(sheet, view)| sheet.sight(*view).1).collect();
    assert!(scales[1] < scales[0], "the cross-section is enlarged: {scales:?}");
}

#[test]
fn a_turned_building_far_from_the_origin_gets_the_same_square_sheets() {
    let (sine, cosine) = 27f64.to_radians().sin_cos();
    let turn = format!("T: [{cosine}, {}, 0, {sine}, {cosine}, 0, 0, 0, 1, 512000, 6180000, 0], TT:", -sine);
    let plain = build(&house(""));
    let turned = build(&house("").replace("TT:", &turn));
    assert_eq!(plain.len(), turned.len());
    for (plain, turned) in plain.iter().zip(&turned) {
        assert_eq!((plain.size, &plain.texts), (turned.size, &turned.texts));
        for view in 0..plain.worlds.len() {
            let [a, b] = [plain, turned].map(|sheet| sheet.view_bounds(view));
            assert_near([a.x0, a.y0, a.x1, a.y1], [b.x0, b.y0, b.x1, b.y1]);
        }
    }
    let (sheet, view) = named(&turned, "elevation:south");
    let sight = sheet.sight(view).0;
    assert_near([sight.dot(DVec3::Y), sight.x.abs()], [cosine, sine]);
}

#[test]
fn elevations_are_named_by_the_compass_or_by_their_end_axes() {
    let sheets = Desk::with("house.ifc", HOUSE).sheets("house.ifc --standard gost");
    let titles = sheets.iter().flat_map(|sheet| &sheet.texts).filter_map(|text| text.strip_prefix("Фасад "));
    let ends: Vec<_> =
        titles.filter_map(|ends| ends.split_once('-')).filter(|(_, end)| end.chars().count() == 1).collect();
    assert!(ends.len() >= 4 && ends.iter().all(|&(left, right)| ends.contains(&(right, left))), "{ends:?}");
}

#[test]
fn the_set_opens_with_a_list_of_its_sheets() {
    let sheets = build(&house(""));
    assert!(sheets[0].says("General data") || sheets[0].texts.iter().any(|text| text.starts_with("General data")));
    assert!((1..=sheets.len()).all(|number| sheets[0].texts.contains(&number.to_string())));
}

#[test]
fn a_building_too_large_for_any_sheet_is_split_with_match_lines_and_a_key_plan() {
    // 400 × 200 m is 2000 × 1000 mm at 1:200, and an A0 sheet is 1189 × 841.
    let bay = |index: i32| {
        let x = f64::from(index % 10) * 40.0;
        let y = f64::from(index / 10) * 40.0;
        block(&format!("F{index}"), "IfcSlab", 1, [x, y, -0.3, x + 40.0, y + 40.0, 0.0])
            + &block(&format!("W{index}"), "IfcWall", 1, [x + 5.0, y + 5.0, 0.0, x + 35.0, y + 5.4, 6.0])
    };
    let sheets = build(&document(&[("Hall", 0.0)], &(0..50).map(bay).collect::<String>(), ""));
    let pieces: Vec<_> = sheets
        .iter()
        .filter(|sheet| sheet.texts.iter().any(|text| text.starts_with("Plan: Hall, part")))
        .filter(|sheet| sheet.says("Key plan"))
        .collect();
    // At 1:200 it is 2000 by 1000 mm, and half of its width leaves an A0 no room for chains and a key plan.
    assert_eq!(pieces.len(), 3 * 2);
    assert!(pieces.iter().all(|sheet| sheet.texts.iter().any(|text| text.starts_with("Match line: see sheet "))));
    for wall in (0..50).map(|index| format!("W{index}")) {
        assert!(pieces.iter().any(|sheet| sheet.of(&wall).count() > 0), "{wall}");
    }
    assert!(views(&sheets).iter().all(|(sheet, view)| sheet.sight(*view).1 <= 200.0));
}
