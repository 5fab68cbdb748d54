//! Doors, windows and stairs on plans. Expected points follow from the models' geometry, in metres.

use kurbo::{Affine, ParamCurve, ParamCurveNearest, Point, Rect, Shape};

use crate::models::{block, document};
use crate::support::{Desk, assert_near};
use crate::svg::Svg;

struct Plan {
    sheet: Svg,
    messages: String,
}

/// The plan of the storey at `floor`, which sees 0.3 m below it. `more` adds to the transform's header.
fn plan_with(elements: &str, floor: f64, kind: &str, more: &str) -> Plan {
    let primes = format!(
        "WALLS$Fm3D: {{ s$header: {{ Prop: [[1, 1, 'IsKept']] }} }},
         P$Tp2D: {{ s$header: {{ Source: {{ Parent: 'M' }}, TransformType: 2, Depth: 1.5, {more}
           Plane: {{ Origin: [0, 0, {}], Normal: [0, 0, -1] }} }} }},
         S$Td2D: {{ s$header: {{ SheetSize: 'A2' }}, __1__vp: {{ Port: [0, 0, 594, 420], Model: ['P'], Scale: [1, 50],
           xDraft: {{ Kind: '{kind}', Add: ['finish', 'symbols'] }} }} }},",
        floor + 1.2
    );
    let desk = Desk::with("m.bimml", &document(&[("Ground", 0.0), ("Upper", 3.0)], elements, &primes));
    let messages = desk.run("build m.bimml --format svg").success().stderr;
    Plan { sheet: desk.svgs().remove(0), messages }
}

fn plan(elements: &str) -> Plan {
    plan_with(elements, 0.0, "plan", "")
}

impl Plan {
    fn to_model(&self) -> Affine {
        let [origin, x, y] = self.sheet.worlds[0];
        Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y])
    }

    fn passes(&self, element: &str, class: &str, point: impl Into<Point>) -> bool {
        let point = point.into();
        let mut lines = self.sheet.of(element).filter(|line| line.class == class).flat_map(|line| line.path.segments());
        lines.any(|line| (self.to_model() * line).nearest(point, 1e-6).distance_sq.sqrt() < 0.004)
    }

    #[track_caller]
    fn assert_passes(&self, element: &str, class: &str, points: &[(f64, f64)]) {
        for &point in points {
            assert!(self.passes(element, class, point), "no {class} line of {element} passes {point:?}");
        }
    }

    fn bounds(&self, element: &str) -> [f64; 4] {
        let Rect { x0, y0, x1, y1 } = self.to_model().transform_rect_bbox(self.sheet.bounds(element));
        [x0, y0, x1, y1]
    }

    /// Whether an arrowhead of 2.5 mm points at `tip`, from the side of `behind`.
    fn has_arrow(&self, element: &str, tip: (f64, f64), behind: (f64, f64)) -> bool {
        let back = (Point::from(behind) - Point::from(tip)).normalize() * 0.125;
        let barbs = [-0.25, 0.25].map(|side| Point::from(tip) + back + back.turn_90() * side);
        barbs.into_iter().all(|barb| self.passes(element, "visible", barb))
    }

    /// The centres of the filled dots.
    fn dots(&self) -> Vec<[f64; 2]> {
        let document = roxmltree::Document::parse(&self.sheet.source).unwrap();
        let filled =
            document.descendants().filter(|node| node.attribute("fill").is_some_and(|fill| fill.starts_with("#000")));
        let paths = filled.filter_map(|node| kurbo::BezPath::from_svg(node.attribute("d")?).ok());
        let dots = paths
            .map(|path| path.bounding_box())
            .filter(|dot| (dot.width() - 1.2).abs() + (dot.height() - 1.2).abs() < 0.05);
        dots.map(|dot| self.to_model() * dot.center()).map(|centre| [centre.x, centre.y]).collect()
    }
}

/// One element of several boxes.
fn boxes(id: &str, class: &str, boxes: &[[f64; 6]]) -> String {
    let faces = |&corners: &[f64; 6]| block("_", "", 0, corners).split_once("Gp: ").unwrap().1.replace(" } },\n", "");
    let bodies: String = boxes.iter().zip(1..).map(|(one, number)| format!("Gp{number}: {},", faces(one))).collect();
    format!("_{id}: {{ TT: ['{class}'], P1: [['GlobalId', '{id}', 0]], G1: {{ {bodies} }} }},\n")
}

fn moved(elements: &str, by: Affine) -> String {
    let [a, b, c, d, x, y] = by.as_coeffs();
    elements.replace("G1:", &format!("T: [{a}, {c}, 0, {b}, {d}, 0, 0, 0, 1, {x}, {y}, 0], G1:"))
}

/// A wall from Y = 0 to 0.3, with a gap from X = 0 to 1 between two heights.
fn wall(sill: f64, head: f64) -> String {
    let sides = [[-2.0, 0.0, -0.1, 0.0, 0.3, 2.8], [1.0, 0.0, -0.1, 3.0, 0.3, 2.8]];
    boxes("WALL", "IfcWall", &[sides[0], sides[1], [0.0, 0.0, -0.1, 1.0, 0.3, sill], [0.0, 0.0, head, 1.0, 0.3, 2.8]])
}

/// In that wall's face at Y = 0.3, with trim that overlaps the jambs.
fn door(operation: &str) -> String {
    let data = format!("P1: [['OperationType', '{operation}', 0], ['OverallWidth', 1, 0], ");
    block("DOOR", "IfcDoor", 1, [-0.07, 0.25, 0.0, 1.07, 0.32, 2.1]).replace("P1: [", &data)
}

fn doorway(operation: &str) -> Plan {
    plan(&(wall(0.0, 2.1) + &door(operation)))
}

fn window(sill: f64, head: f64) -> String {
    wall(sill, head) + &block("WINDOW", "IfcWindow", 1, [0.0, 0.1, sill, 1.0, 0.16, head])
}

/// The middle of a quarter circle, from its centre.
const EIGHTH: f64 = std::f64::consts::FRAC_1_SQRT_2;

#[test]
fn a_door_swings_to_its_own_y_and_hangs_at_the_side_that_its_type_names() {
    for (operation, hinge, arc) in [("SINGLE_SWING_LEFT", 0.0, EIGHTH), ("single_swing_right", 1.0, 1.0 - EIGHTH)] {
        let plan = doorway(operation);
        plan.assert_passes("DOOR", "visible", &[(hinge, 0.8), (hinge, 1.3), (arc, 0.3 + EIGHTH), (1.0 - hinge, 0.3)]);
        assert_near(plan.bounds("DOOR"), [0.0, 0.3, 1.0, 1.3]);
        assert!(plan.sheet.of("DOOR").all(|line| line.class != "cut") && !plan.messages.contains("door"));
        plan.assert_passes("WALL", "cut", &[(0.0, 0.28), (1.0, 0.28), (-0.03, 0.3)]);
    }
}

#[test]
fn turned_mirrored_and_far_doors_keep_their_hand() {
    let far = Affine::rotate(27_f64.to_radians()).then_translate((512_000.0, 6_180_000.0).into());
    for placement in [far, Affine::FLIP_X, Affine::FLIP_Y, Affine::rotate(2.0) * Affine::FLIP_X] {
        let plan = plan(&moved(&(wall(0.0, 2.1) + &door("SINGLE_SWING_LEFT")), placement));
        let passes = |x, y| plan.passes("DOOR", "visible", placement * Point::new(x, y));
        assert!(passes(0.0, 1.0) && passes(EIGHTH, 0.3 + EIGHTH) && !passes(1.0, 1.0), "{placement:?}");
    }
}

#[test]
fn each_operation_has_its_symbol() {
    let half = EIGHTH / 2.0;
    let arcs = [(half, 0.3 + half), (1.0 - half, 0.3 + half)];
    doorway("DOUBLE_DOOR_SINGLE_SWING").assert_passes("DOOR", "visible", &arcs);
    let opposite = doorway("DOUBLE_DOOR_SINGLE_SWING_OPPOSITE_LEFT");
    opposite.assert_passes("DOOR", "visible", &[arcs[0], (1.0 - half, 0.25 - half)]);
    let both_ways = doorway("DOUBLE_SWING_RIGHT");
    both_ways.assert_passes("DOOR", "visible", &[(1.0 - EIGHTH, 0.285 + EIGHTH), (1.0 - EIGHTH, 0.285 - EIGHTH)]);
    assert!(doorway("SLIDING_TO_LEFT").has_arrow("DOOR", (0.15, 0.3625), (1.0, 0.3625)));
    assert!(doorway("SLIDING_TO_RIGHT").has_arrow("DOOR", (0.85, 0.3625), (0.0, 0.3625)));
    // Four panels of 0.25 that span 0.2 each stand 0.15 off.
    doorway("FOLDING_TO_RIGHT").assert_passes("DOOR", "visible", &[(0.8, 0.435), (0.6, 0.285), (0.4, 0.435)]);
    assert_near(doorway("REVOLVING").bounds("DOOR"), [0.0, -0.215, 1.0, 0.785]);
    doorway("ROLLINGUP").assert_passes("DOOR", "overhead", &[(0.0, 0.6), (1.0, 0.6)]);
}

/// An upright ring about (0.5, `y`) from one angle to another, in degrees and in steps of 5.
fn arc(y: f64, radii: [f64; 2], degrees: [i32; 2], [bottom, top]: [f64; 2]) -> String {
    let angles = Vec::from_iter((degrees[0]..=degrees[1]).step_by(5).map(|angle| f64::from(angle).to_radians()));
    let point = |radius: f64| move |angle: &f64| [0.5 + radius * angle.cos(), y + radius * angle.sin(), bottom];
    let outline = Vec::from_iter(angles.iter().map(point(radii[1])).chain(angles.iter().rev().map(point(radii[0]))));
    format!("[1, [0, 0, {}], {outline:?}]", top - bottom)
}

fn of_prisms(id: &str, class: &str, properties: &str, prisms: &[String]) -> String {
    let bodies = String::from_iter(prisms.iter().zip(1..).map(|(prism, number)| format!("Ge{number}: {prism},")));
    format!("_{id}: {{ TT: ['{class}'], P1: [['GlobalId', '{id}', 0], {properties}], G1: {{ {bodies} }} }},\n")
}

#[test]
fn a_door_with_a_drum_revolves_whatever_its_type_says() {
    let sides = [[-45, 45], [135, 225]].map(|degrees| arc(0.15, [0.97, 1.0], degrees, [0.0, 2.2]));
    for operation in ["SINGLE_SWING_LEFT", "REVOLVING", ""] {
        let plan = plan(&of_prisms("DOOR", "IfcDoor", &format!("['OperationType', '{operation}', 0]"), &sides));
        assert_near(plan.bounds("DOOR"), [-0.5, -0.85, 1.5, 1.15]);
        plan.assert_passes("DOOR", "visible", &[(0.8, 0.45), (0.2, 0.45), (0.2, -0.15), (0.8, -0.15)]);
    }
}

#[test]
fn a_window_follows_its_curved_wall() {
    let pieces = [([50, 80], [0.0, 2.8]), ([100, 130], [0.0, 2.8]), ([80, 100], [0.0, 0.9]), ([80, 100], [2.1, 2.8])];
    let wall =
        of_prisms("WALL", "IfcWall", "", &pieces.map(|(degrees, heights)| arc(0.0, [4.0, 4.3], degrees, heights)));
    let plan = plan(&(wall + &of_prisms("WINDOW", "IfcWindow", "", &[arc(0.0, [4.12, 4.18], [80, 100], [0.9, 2.1])])));

    let on_circle = |radius: f64| {
        [82.0_f64, 90.0, 95.0].map(|angle| (0.5 + radius * angle.to_radians().cos(), radius * angle.to_radians().sin()))
    };
    plan.assert_passes("WINDOW", "visible", &[on_circle(4.0), on_circle(4.3)].concat());
}

#[test]
fn a_door_that_is_turned_in_its_body_gets_its_swing() {
    let desk = Desk::with("m.ifc", include_str!("../cases/ifc/door-turned-body.ifc"));
    let plan = Plan { sheet: desk.view("m.ifc --plan Ground"), messages: String::new() };
    let door =
        plan.sheet.source.split("\" data-guid=\"3Bzxm8lEjIPvto833p6r9i").next().unwrap().rsplit('"').next().unwrap();

    // It is 0.9 wide, and hangs at (2, 0.18) of axes that are turned by 27°.
    let turn = Affine::rotate(27_f64.to_radians());
    let points = [(2.0, 1.08), (2.0 + 0.9 * EIGHTH, 0.18 + 0.9 * EIGHTH)];
    assert!(points.into_iter().all(|point| plan.passes(door, "visible", turn * Point::from(point))));
}

#[test]
fn unequal_leaves_follow_the_panels_width() {
    let panel = "P1: [['PanelWidth', 0.25, 0], ['PanelPosition', 'RIGHT', 0], ";
    let plan = plan(&(wall(0.0, 2.1) + &door("DOUBLE_DOOR_SINGLE_SWING").replace("P1: [", panel)));
    plan.assert_passes("DOOR", "visible", &[(0.0, 1.05), (1.0, 0.55), (0.75, 0.3)]);
}

/// A door that states no operation, with arcs of its author's: each by its hinge, its radius and its degrees.
fn door_with_arcs(arcs: &[([f64; 2], f64, [f64; 2])]) -> String {
    let line = |&([x, y], radius, [from, to]): &([f64; 2], f64, [f64; 2])| {
        let angles = (0..=12).map(|step| (from + (to - from) * f64::from(step) / 12.0).to_radians());
        Vec::from_iter(angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin(), 0.0]))
    };
    let lines = Vec::from_iter(arcs.iter().map(line));
    door("")
        .replace("['OperationType', '', 0], ", "")
        .replace("G1:", &format!("xExact: {{ Plan: {{ La: {lines:?} }} }}, G1:"))
}

#[test]
fn a_door_that_states_no_operation_swings_as_its_author_drew_it() {
    let drawn = |arcs| plan(&(wall(0.0, 2.1) + &door_with_arcs(arcs)));

    let right = drawn(&[([1.0, 0.3], 1.0, [93.0, 180.0]), ([0.1, 0.3], 0.05, [0.0, 90.0])]);
    right.assert_passes("DOOR", "visible", &[(1.0, 1.3), (1.0 - EIGHTH, 0.3 + EIGHTH)]);
    assert!(!right.messages.contains("shut"), "{}", right.messages);

    let back = drawn(&[([0.0, 0.25], 1.0, [0.0, -90.0])]);
    back.assert_passes("DOOR", "visible", &[(0.0, -0.75), (EIGHTH, 0.25 - EIGHTH)]);

    let unequal = drawn(&[([0.0, 0.3], 0.7, [0.0, 90.0]), ([1.0, 0.3], 0.3, [180.0, 90.0])]);
    unequal.assert_passes("DOOR", "visible", &[(0.0, 1.0), (0.7, 0.3), (1.0, 0.6)]);

    let [_, near, _, far] = drawn(&[([0.0, 0.285], 1.0, [-90.0, 90.0])]).bounds("DOOR");
    assert_near([far - near], [2.0]);

    // The roller of an overhead door is no swing.
    assert!(drawn(&[([0.5, 0.3], 0.4, [0.0, 360.0])]).messages.contains("1 door shut"));
}

#[test]
fn doors_that_are_drawn_with_different_hands_get_different_marks() {
    let left = door_with_arcs(&[([0.0, 0.3], 1.0, [0.0, 90.0])]);
    let right = door_with_arcs(&[([1.0, 0.3], 1.0, [90.0, 180.0])]).replace("DOOR", "OTHER");
    let right = moved(&right, Affine::translate((0.0, 3.0)));
    let desk = Desk::with("m.bimml", &document(&[("Ground", 0.0)], &(wall(0.0, 2.1) + &left + &right), ""));
    desk.run("build m.bimml --format csv").success();

    let doors = String::from_utf8(desk.read("out/csv/doors.csv")).unwrap();
    assert!(doors.contains("D2") && doors.contains("hinged left") && doors.contains("hinged right"), "{doors}");
}

#[test]
fn a_project_says_how_the_doors_of_a_type_open() {
    let door = door("").replace("P1: [", "P1: [['TypeName', 'Панель 900', 0], ");
    let desk = Desk::with("m.bimml", &document(&[("Ground", 0.0)], &(wall(0.0, 2.1) + &door), ""));
    desk.write("bimpub.json5", "{}");
    let said = desk.run("build --format svg").success().stderr;
    assert!(said.contains("1 door shut") && said.contains("`Панель 900`"), "{said}");

    desk.write("styles/symbols-doors.json5", "{ 'Панель 900': [['swings', 'left', 1]] }");
    let said = desk.run("build --format svg").success().stderr;
    assert!(!said.contains("shut") && !said.contains("Панель"), "{said}");
}

#[test]
fn doors_with_no_data_are_shut_and_get_one_note() {
    let second = moved(&door("USERDEFINED").replace("DOOR", "OTHER"), Affine::translate((0.0, 3.0)));
    let plan = plan(&(wall(0.0, 2.1) + &door("") + &second));
    assert_near(plan.bounds("DOOR"), [0.0, 0.26, 1.0, 0.3]);
    assert_eq!(plan.messages.matches("2 doors shut").count(), 1, "{}", plan.messages);
}

#[test]
fn a_window_is_lines_along_its_wall_at_any_angle_and_in_a_detail() {
    for (degrees, kind) in [(0.0_f64, "plan"), (33.0, "plan"), (90.0, "detail")] {
        let turn = Affine::rotate(degrees.to_radians());
        let plan = plan_with(&moved(&window(0.9, 2.1), turn), 0.0, kind, "");
        let lines: Vec<_> = plan.sheet.of("WINDOW").flat_map(|line| line.path.segments()).collect();
        assert_eq!(lines.len(), 4);
        for (line, y) in lines.into_iter().zip([0.0, 0.1, 0.16, 0.3]) {
            let [from, to] = [line.start(), line.end()].map(|end| turn.inverse() * plan.to_model() * end);
            assert_near([from.x, from.y, to.x, to.y], [0.0, y, 1.0, y]);
        }
    }
}

#[test]
fn what_is_above_the_cut_is_dashed_in_its_own_storey_only() {
    let outline = [(0.0, 0.15), (1.0, 0.15), (0.5, -0.05), (0.5, 0.35)];
    let high = plan(&window(1.8, 2.4));
    high.assert_passes("WINDOW", "overhead", &outline);
    assert!(high.sheet.source.contains("data-guid=\"WINDOW\"") && !high.passes("WALL", "overhead", outline[0]));
    plan(&wall(1.8, 2.4)).assert_passes("WALL", "overhead", &outline);

    let upstairs = block("WINDOW", "IfcWindow", 2, [0.0, 0.1, 3.9, 1.0, 0.16, 5.1]);
    let tall = (wall(3.9, 5.1) + &upstairs).replace("2.8", "5.8");
    assert!(plan(&tall).sheet.strokes.iter().all(|line| line.class != "overhead"));
    let walls_alone = window(1.8, 2.4).replace("['GlobalId', 'WALL', 0]", "['IsKept', 1, 0]");
    assert_eq!(plan_with(&walls_alone, 0.0, "plan", "Filters: ['WALLS'],").sheet.of("WINDOW").count(), 0);
}

/// Treads that are given by their outlines, and rise evenly to one step under 3 m.
fn stair(outlines: &[[f64; 4]]) -> String {
    let rise = 3.0 / (outlines.len() + 1) as f64;
    let tread = |(&[x0, y0, x1, y1], step): (&[f64; 4], u32)| {
        [x0, y0, rise * f64::from(step - 1) + 0.001, x1, y1, rise * f64::from(step)]
    };
    boxes("STAIR", "IfcStair", &outlines.iter().zip(1..).map(tread).collect::<Vec<_>>())
}

/// Treads of 0.25 that follow the first one by `step`.
fn flight(first: [f64; 4], step: [f64; 2], count: u32) -> Vec<[f64; 4]> {
    (0..count).map(|at| std::array::from_fn(|side| first[side] + step[side % 2] * f64::from(at))).collect()
}

fn straight() -> String {
    stair(&flight([0.0, 0.0, 0.25, 1.0], [0.25, 0.0], 15))
}

#[test]
fn a_cut_flight_has_a_dot_a_break_and_an_arrow_upwards() {
    let plan = plan(&(straight() + &block("WALL", "IfcWall", 1, [-1.0, 1.0, 0.0, 5.0, 1.3, 3.0])));
    assert_near(plan.dots()[0], [0.0, 0.5]);
    assert!(plan.has_arrow("STAIR", (3.75, 0.5), (0.0, 0.5)));
    // The seventh tread, from X = 1.5, is the first above the cut.
    plan.assert_passes("STAIR", "visible", &[(0.6, 0.5), (1.25, 0.2), (1.8, 0.4), (1.9, 0.2)]);
    plan.assert_passes("STAIR", "overhead", &[(2.5, 0.2), (3.75, 0.2)]);
    assert!(plan.sheet.of("STAIR").all(|line| line.class != "cut"));
    plan.assert_passes("WALL", "cut", &[(1.6, 1.0)]);
}

#[test]
fn the_storey_above_shows_the_arrival_as_far_as_its_floor_is_open() {
    let floor = boxes("SLAB", "IfcSlab", &[[-2.0, -1.0, 2.9, 1.1, 2.0, 3.0], [3.75, -1.0, 2.9, 6.0, 2.0, 3.0]]);
    let plan = plan_with(&(straight() + &floor), 3.0, "plan", "");
    plan.assert_passes("STAIR", "visible", &[(1.25, 0.2), (2.0, 0.2), (1.15, 0.5)]);
    assert!(plan.has_arrow("STAIR", (3.75, 0.5), (0.0, 0.5)) && plan.dots().is_empty());
    assert_near([plan.bounds("STAIR")[0]], [1.1]);
}

#[test]
fn the_walking_line_turns_square_on_landings() {
    let lower = flight([0.0, 0.0, 0.25, 1.0], [0.25, 0.0], 8);
    let l = [lower.clone(), vec![[2.0, 0.0, 3.0, 1.0]], flight([2.0, 1.0, 3.0, 1.25], [0.0, 0.25], 6)].concat();
    let plan_of_l = plan(&stair(&l));
    plan_of_l.assert_passes("STAIR", "visible", &[(2.2, 0.5), (2.5, 0.5), (2.5, 0.8)]);
    assert!(plan_of_l.has_arrow("STAIR", (2.5, 2.5), (2.5, 0.0)));

    let u = [lower, vec![[2.0, 0.0, 3.0, 2.2]], flight([1.75, 1.2, 2.0, 2.2], [-0.25, 0.0], 6)].concat();
    let plan_of_u = plan(&stair(&u));
    plan_of_u.assert_passes("STAIR", "visible", &[(2.5, 0.5), (2.5, 1.1), (2.5, 1.7), (1.1, 1.7)]);
    assert!(plan_of_u.has_arrow("STAIR", (0.5, 1.7), (3.0, 1.7)));
}

#[test]
fn the_walking_line_of_a_spiral_keeps_to_the_middle_of_its_treads() {
    let at = |step: f64, radius: f64| Point::ZERO + kurbo::Vec2::from_angle(step * 20_f64.to_radians()) * radius;
    let tread = |step: u32| {
        let turn = f64::from(step);
        let top = 0.1875 * f64::from(step + 1);
        let ring = [at(turn, 0.2), at(turn, 1.2), at(turn + 1.0, 1.2), at(turn + 1.0, 0.2)];
        let corner = |index: usize, z: f64| [ring[index % 4].x, ring[index % 4].y, z];
        let sides =
            (0..4).map(|k| [corner(k, top - 0.15), corner(k + 1, top - 0.15), corner(k + 1, top), corner(k, top)]);
        let faces: Vec<_> =
            sides.chain([top - 0.15, top].map(|z| [0, 1, 2, 3].map(|k| corner(k, z)))).map(|face| [face]).collect();
        format!("Gp{}: {faces:?},", step + 1)
    };
    let plan = plan(&format!("_STAIR: {{ TT: ['IfcStair'], G1: {{ {} }} }},", (0..15).map(tread).collect::<String>()));
    assert_near(plan.dots()[0], [0.7, 0.0]);
    for step in (0..15).map(f64::from) {
        assert!(plan.passes("STAIR", "visible", at(step, 0.7).midpoint(at(step + 1.0, 0.7))), "tread {step}");
    }
}

#[test]
fn an_l_shaped_landing_keeps_its_notch() {
    // The landing is two boxes. Its hull would cross the well from (2, 1) to (3, 2).
    let lower = flight([0.0, 0.0, 0.25, 1.0], [0.25, 0.0], 8);
    let steps = [lower, vec![[2.0, 0.0, 4.0, 1.0]], flight([3.0, 2.0, 4.0, 2.25], [0.0, 0.25], 6)].concat();
    let arm = boxes("ARM", "IfcSlab", &[[3.0, 1.0, 1.501, 4.0, 2.0, 1.6875]]);
    let arm = arm.split_once("G1: {").unwrap().1.replace("Gp1", "Gp99").replace(" } },\n", "");
    let stair = stair(&steps).replace("G1: {", &format!("G1: {{ {arm}"));

    // The plan below has it above the cut, and the plan above has it beyond its depth.
    for (floor, class) in [(0.0, "overhead"), (3.0, "visible")] {
        let plan = plan_with(&stair, floor, "plan", "");
        plan.assert_passes("STAIR", class, &[(2.5, 1.0), (3.0, 1.5), (4.0, 1.0)]);
        assert!(!plan.passes("STAIR", class, (2.5, 1.5)) && !plan.passes("STAIR", class, (3.8, 1.0)));
        assert!(plan.has_arrow("STAIR", (3.5, 3.5), (3.5, 0.0)));
    }
}

#[test]
fn a_flight_that_arrives_in_the_notch_of_a_landing_leads_over_its_riser() {
    let landing = [[2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.2], [3.0, 2.2], [3.0, 0.0]].map(|[x, y]| [x, y, 1.5]);
    let lower = flight([0.0, 0.0, 0.25, 1.0], [0.25, 0.0], 8);
    let steps = [lower, vec![[2.0, 0.0, 3.0, 1.0]], flight([0.75, 1.2, 1.0, 2.2], [-0.25, 0.0], 6)].concat();
    let plan = plan(&stair(&steps).replace("G1: {", &format!("G1: {{ Ge: [1, [0, 0, 0.1875], {landing:?}],")));

    plan.assert_passes("STAIR", "visible", &[(2.2, 0.5), (2.5, 1.1), (1.5, 1.7)]);
    assert!(plan.has_arrow("STAIR", (-0.5, 1.7), (3.0, 1.7)));
}
