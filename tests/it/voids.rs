//! The crosses over voids in floors. Expected corners follow from the models' boxes, in metres.

use kurbo::{ParamCurve, Point, Rect};

use crate::flights::{stair, treads};
use crate::models::{block, document, storey};
use crate::support::{Desk, assert_near};

/// Two storeys. The upper floor is made of slabs with these outlines.
fn house(slabs: &[[f64; 4]], extra: &str) -> Desk {
    let slab = |(&[x0, y0, x1, y1], number): (&[f64; 4], u32)| {
        block(&format!("DECK{number}"), "IfcSlab", 2, [x0, y0, 2.8, x1, y1, 3.0])
    };
    let walls = String::from_iter(storey(2, 3.0).lines().skip(1));
    let elements = [storey(1, 0.0), walls, slabs.iter().zip(1..).map(slab).collect(), extra.to_owned()].concat();
    Desk::with("m.bimml", &document(&[("Ground", 0.0), ("Upper", 3.0)], &elements, ""))
}

fn roof() -> String {
    block("ROOF", "IfcRoof", 2, [0.0, 0.0, 5.8, 12.0, 8.0, 6.0])
}

/// The box around the crosses on the upper plan.
fn crossed(desk: &Desk) -> Option<[f64; 4]> {
    let plan = desk.view("m.bimml --plan Upper");
    plan.of("__void").next()?;

    let Rect { x0, y0, x1, y1 } = plan.bounds("__void");
    let [low, high] = [(x0, y1), (x1, y0)].map(|corner| plan.in_model(0, Point::from(corner)));
    Some([low.x.min(high.x), low.y.min(high.y), low.x.max(high.x), low.y.max(high.y)])
}

/// Around a hole from (2, 2) to (6, 5).
const FRAME: [[f64; 4]; 4] =
    [[0.0, 0.0, 12.0, 2.0], [0.0, 5.0, 12.0, 8.0], [0.0, 2.0, 2.0, 5.0], [6.0, 2.0, 12.0, 5.0]];

#[test]
fn a_hole_between_slabs_is_crossed_from_corner_to_corner_and_the_legend_says_why() {
    let desk = house(&FRAME, "");
    assert_near(crossed(&desk).unwrap(), [2.0, 2.0, 6.0, 5.0]);
    assert!(desk.sheets("")[0].says("Void in a floor"));
}

#[test]
fn a_gallery_that_ends_short_of_the_walls_leaves_a_void_unless_that_is_a_courtyard() {
    let gallery = [[0.0, 0.0, 7.0, 8.0]];
    assert_near(crossed(&house(&gallery, &roof())).unwrap(), [7.0, 0.3, 11.7, 7.7]);
    assert_eq!(crossed(&house(&gallery, "")), None);
}

#[test]
fn the_cross_keeps_off_a_stair() {
    let beside = stair(&treads([2.0, 2.0, 0.0], 15, 0.2));
    assert_near(crossed(&house(&FRAME, &beside)).unwrap(), [2.0, 3.1, 6.0, 5.0]);
}

#[test]
fn a_sunken_floor_and_a_room_that_lacks_its_slab_are_no_voids() {
    assert_eq!(crossed(&house(&FRAME, &block("PIT", "IfcSlab", 2, [2.0, 2.0, 2.2, 6.0, 5.0, 2.4]))), None);

    let partition = block("PART", "IfcWall", 2, [6.8, 0.3, 3.0, 7.0, 7.7, 5.8]);
    let desk = house(&[[0.0, 0.0, 7.0, 8.0]], &(partition + &roof()));
    assert_eq!(crossed(&desk), None);
    assert!(!desk.sheets("")[0].says("Void in a floor"));
}

#[test]
fn a_turned_building_at_map_coordinates_has_the_same_cross() {
    let (sin, cos) = 33_f64.to_radians().sin_cos();
    let placement = format!("T: [{cos}, {sin}, 0, {}, {cos}, 0, 0, 0, 1, 450000, 5400000, 0], G1:", -sin);
    let desk = house(&FRAME, "");
    desk.write("m.bimml", String::from_utf8(desk.read("m.bimml")).unwrap().replace("G1:", &placement));

    // The diagonals of 4 by 3, at the plan's scale.
    let plan = desk.view("m.bimml --plan Upper");
    let strokes = plan.of("__void").flat_map(|stroke| stroke.path.segments());
    let lengths = strokes.map(|piece| plan.in_model(0, piece.start()).distance(plan.in_model(0, piece.end())));
    assert_eq!(Vec::from_iter(lengths.map(|length| (length * 10.0).round())), [50.0, 50.0]);
}

#[test]
fn a_hole_in_a_flat_roof_is_crossed_unless_a_skylight_covers_it() {
    let around = [[0.0, 0.0, 12.0, 2.0], [0.0, 3.5, 12.0, 8.0], [0.0, 2.0, 8.0, 3.5], [9.0, 2.0, 12.0, 3.5]];
    let slab = |([x0, y0, x1, y1], number): ([f64; 4], u32)| {
        block(&format!("TOP{number}"), "IfcSlab", 2, [x0, y0, 5.8, x1, y1, 6.0])
    };
    let roof = String::from_iter(around.into_iter().zip(1..).map(slab));
    let is_crossed = |extra: &str| {
        house(&[[0.0, 0.0, 12.0, 8.0]], extra)
            .sheets("")
            .iter()
            .any(|sheet| sheet.source.contains("data-key=\"roof/void"))
    };

    assert!(is_crossed(&roof));
    assert!(!is_crossed(&(roof + &block("SKY", "IfcWindow", 2, [7.9, 1.9, 6.0, 9.1, 3.6, 6.2]))));
}
