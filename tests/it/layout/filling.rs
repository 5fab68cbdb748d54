//! How a set fills its sheets. An A2 has 556 by 392 mm for views, and a plan's chains and margins take 90 mm across.

use kurbo::{Point, Rect, Shape};

use super::{Shown, block_of_flats, build, project, says, view, views};
use crate::models::block;
use crate::support::assert_near;
use crate::svg::Svg;

fn sheet_of(sheets: &[Svg], key: &str) -> usize {
    sheets.iter().position(|sheet| std::ptr::eq(sheet, view(sheets, key).sheet)).unwrap()
}

/// The model's point in plan at the corner of the sheet.
fn place(shown: &Shown) -> [f64; 2] {
    shown.sheet.in_model(shown.index, Point::ZERO).truncate().to_array()
}

/// The size of each sheet, and its views with their scales.
fn layout(sheets: &[Svg]) -> Vec<String> {
    let scale = |shown: &Shown| if shown.key == "axonometry" { 0.0 } else { shown.scale() };
    let line =
        |shown: &Shown| format!("{} {} {} {}", sheet_of(sheets, &shown.key), shown.sheet.size, shown.key, scale(shown));
    views(sheets).iter().map(line).collect()
}

#[test]
fn plans_narrow_their_margins_rather_than_miss_a_sheet() {
    // At 1:50 each is 189 mm wide, so two ports are 7 mm too wide for the sheet.
    let desk = project(&block_of_flats([9.45, 8.0], 3, ""), "paper: 'A2'");
    let said = desk.run("build --format svg").success().stderr;
    let sheets = desk.svgs();

    assert_eq!(sheet_of(&sheets, "plan:L1"), sheet_of(&sheets, "plan:L2"));
    assert!(!said.contains("has no room for"), "{said}");
}

#[test]
fn a_sheet_with_fewer_plans_has_them_at_the_first_places() {
    let keys = "paper: 'A2', drawingList: false, sheets: [{ show: 'plan:*' }]";
    let sheets = project(&block_of_flats([8.0, 8.0], 3, ""), keys).sheets(".");
    let on_last = |key: &&str| sheet_of(&sheets, key) == 1;
    let first_of_last = ["plan:L2", "plan:L3"].into_iter().find(on_last).unwrap();

    assert_eq!(sheets.len(), 2);
    assert_near(place(&view(&sheets, first_of_last)), place(&view(&sheets, "plan:L1")));
}

#[test]
fn no_other_view_pushes_the_last_plans_from_their_place() {
    for (size, storeys) in [([15.0, 12.0], 3), ([24.0, 22.0], 4), ([26.0, 24.0], 3)] {
        let sheets = project(&block_of_flats(size, storeys, ""), "paper: 'A1'").sheets(".");
        let all = views(&sheets);
        let firsts = Vec::from_iter(all.iter().filter(|shown| shown.index == 0 && shown.key.starts_with("plan:")));

        assert!(firsts.len() > 1, "{size:?}");
        for shown in &firsts {
            assert_near(place(shown), place(firsts[0]));
        }
    }
}

#[test]
fn sections_take_a_larger_scale_where_sheets_have_the_room() {
    let model = block_of_flats([16.0, 30.0], 2, "");
    let scales = |keys: &str| {
        let sheets = project(&model, keys).sheets(".");
        ["plan:L1", "section:1", "section:2"].map(|key| view(&sheets, key).scale())
    };

    assert_near(scales(""), [100.0, 50.0, 50.0]);
    assert_near(scales("views: [{ name: 'section:*', scale: '1:100' }]"), [100.0; 3]);
}

#[test]
fn a_tall_plan_stands_beside_rows_of_elevations_that_line_up() {
    // The plan's port is 190 by 390 mm. Each elevation's is about 170 by 120, and two fit across the rest of an A2.
    let keys = "drawingList: false, sheets: [{ size: 'A2', scale: '1:100', \
                show: ['plan:L1', 'elevation:south', 'elevation:north', 'section:1'] }]";
    let sheets = project(&block_of_flats([10.0, 27.0], 3, ""), keys).sheets(".");
    let [plan, south, north] = ["plan:L1", "elevation:south", "elevation:north"].map(|key| view(&sheets, key));
    let top = |shown: &Shown| shown.sheet.in_model(shown.index, Point::ZERO).z;

    assert_eq!(sheets.len(), 1);
    assert!(sheets[0].view_bounds(plan.index).x1 < sheets[0].view_bounds(south.index).x0);
    assert_near([top(&south)], [top(&north)]);
}

#[test]
fn an_axonometry_takes_the_paper_under_a_wide_text() {
    // The text leaves 160 mm beside it, and the sheet's whole width under it.
    let keys = "drawingList: false, texts: [{ text: 'Brick throughout.', beside: 'axonometry', width: 385 }], \
                sheets: [{ show: 'axonometry', size: 'A2' }]";
    let sheets = project(&block_of_flats([30.0, 12.0], 1, ""), keys).sheets(".");
    assert!(sheets[0].view_bounds(0).width() > 350.0, "{:?}", sheets[0].view_bounds(0));
}

#[test]
fn views_keep_apart_and_inside_the_frame_whatever_the_building() {
    for (size, storeys) in
        [([9.45, 8.0], 3), ([22.0, 20.0], 3), ([30.0, 12.0], 3), ([16.0, 30.0], 2), ([40.0, 18.0], 2)]
    {
        for sheet in build(&block_of_flats(size, storeys, "")) {
            let frame = sheet.size.to_rect().inset(-10.0);
            let mut taken = Vec::from_iter((0..sheet.worlds.len()).map(|view| sheet.view_bounds(view)));
            let lists = sheet.strokes.iter().filter(|stroke| stroke.element.contains("general_"));
            assert!(taken.iter().all(|view| frame.contains_rect(*view)), "{size:?}");
            taken.extend(lists.map(|stroke| stroke.path.bounding_box()).reduce(|a, b| a.union(b)));

            let meets = |(at, own): (usize, &Rect)| taken[..at].iter().any(|other| other.overlaps(own.inset(3.0)));
            assert!(!taken.iter().enumerate().any(meets), "{size:?}");
        }
    }
}

#[test]
fn a_small_edit_leaves_every_view_on_its_sheet() {
    let door = |id, x: f64, width: f64| block(id, "IfcDoor", 1, [x, 0.1, 0.0, x + width, 0.2, 2.1]);
    for (size, storeys) in [([9.45, 8.0], 3), ([30.0, 12.0], 3), ([16.0, 30.0], 2)] {
        let before = build(&block_of_flats(size, storeys, &door("A", 5.0, 0.9)));
        let after = build(&block_of_flats(size, storeys, &(door("A", 5.2, 0.9) + &door("B", 7.0, 1.2))));
        assert_eq!(layout(&before), layout(&after));
    }
}

#[test]
fn ceiling_plans_lie_where_the_floor_plans_do_and_share_a_title() {
    let ceiling = |id, storey: u32| {
        let z = 3.0 * f64::from(storey) - 0.4;
        block(id, "IfcLightFixture", storey, [0.3, 0.3, z, 7.7, 7.7, z + 0.05])
    };
    let model = block_of_flats([8.0, 8.0], 2, &(ceiling("C1", 1) + &ceiling("C2", 2)));
    let sheets = project(&model, "paper: 'A2', sheets: [{ show: 'plan:*' }, { show: 'ceiling:*' }]").sheets(".");

    assert_near(place(&view(&sheets, "ceiling:L2")), place(&view(&sheets, "plan:L2")));
    assert!(says(&sheets, "Reflected ceiling plans: L1, L2"));
}
