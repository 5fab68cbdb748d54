//! Joined outlines, hatches, layers, pens and the ground line. Lengths are in the model's metres.

use kurbo::{BezPath, ParamCurveArclen, Shape};

use crate::support::{Desk, assert_near};
use crate::svg::{Stroke, Svg};

const BRICK: &str = "S: [0, 0, 1],";
const CONCRETE: &str = "S: [0, 0, 2],";
const MATERIALS: &str = "['Brick'], ['Concrete'], ['Mineral wool'], ['Plaster']";
const PLAN: (&str, &str) = ("plan", "TransformType: 2, Plane: { Origin: [0, 0, 1], Normal: [0, 0, -1] }");
const FRONT: (&str, &str) = ("elevation", "TransformType: 2, Plane: { Origin: [0, -1, 0], Normal: [0, 1, 0] }");
const SECTION: (&str, &str) = ("section", "TransformType: 1, Plane: { Origin: [0, 0.1, 0], Normal: [0, 1, 0] }");
const HEAVY: f64 = 0.5;
const THIN: f64 = 0.25;

fn prism(id: &str, class: &str, keys: &str, outline: &[[f64; 2]], [bottom, top]: [f64; 2]) -> String {
    let corners: Vec<_> = outline.iter().map(|&[x, y]| [x, y, bottom]).collect();
    format!("_{id}: {{ TT: ['{class}'], {keys} G1: {{ Ge: [1, [0, 0, {}], {corners:?}] }} }},\n", top - bottom)
}

fn block(id: &str, class: &str, keys: &str, [x0, y0, z0, x1, y1, z1]: [f64; 6]) -> String {
    prism(id, class, keys, &[[x0, y0], [x1, y0], [x1, y1], [x0, y1]], [z0, z1])
}

fn wall(id: &str, keys: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    block(id, "IfcWall", keys, [x0, y0, 0.0, x1, y1, 3.0])
}

/// Brick of 0.1, wool of 0.1 and concrete of 0.2.
fn cavity(start: &str) -> String {
    format!("xLayers: {{ {start} Layers: [[1, 0.1], [3, 0.1], [2, 0.2]] }},")
}

fn desk(materials: &str, elements: &[String], (kind, sight): (&str, &str), scale: u32) -> Desk {
    let model = format!("$Material: [{materials}], M$Me3D: {{ {} }}", elements.concat());
    let draft = format!("xDraft: {{ Kind: '{kind}', Add: ['finish'] }}");
    let port = format!("__1__vp: {{ Port: [0, 0, 841, 594], Model: ['V'], Scale: [1, {scale}], {draft} }}");
    let sheet = format!("S$Td2D: {{ s$header: {{ SheetSize: 'A1' }}, {port} }}");
    Desk::with("a.bimml", &format!("{{ {model}, V$Tp2D: {{ s$header: {{ xJoin: true, {sight} }} }}, {sheet} }}"))
}

struct Drawn {
    svg: Svg,
    /// In a millimetre on paper.
    metres: f64,
}

fn draw(elements: &[String], view: (&str, &str), scale: u32) -> Drawn {
    let svg = desk(MATERIALS, elements, view, scale).sheets("a.bimml").remove(0);
    Drawn { svg, metres: f64::from(scale) / 1000.0 }
}

impl Drawn {
    fn length(&self, counts: impl Fn(&Stroke) -> bool) -> f64 {
        let segments =
            self.svg.strokes.iter().filter(|stroke| counts(stroke)).flat_map(|stroke| stroke.path.segments());
        segments.map(|segment| segment.arclen(1e-6)).sum::<f64>() * self.metres
    }

    fn of_class(&self, class: &str) -> f64 {
        self.length(|stroke| stroke.class == class)
    }

    /// The heavy and the thin lines of the cut.
    fn cut(&self) -> [f64; 2] {
        [HEAVY, THIN].map(|width| self.length(|stroke| stroke.class == "cut" && stroke.width == width))
    }

    fn hatched_area(&self, element: &str) -> f64 {
        let document = roxmltree::Document::parse(&self.svg.source).unwrap();
        let group = document.descendants().find(|node| node.attribute("id") == Some(element)).unwrap();
        let faces = group.children().filter(|node| node.attribute("class") == Some("hatch"));
        let closed = faces.filter_map(|face| face.attribute("d")).filter(|path| path.ends_with(['z', 'Z']));
        closed.map(|path| BezPath::from_svg(path).unwrap().area().abs()).sum::<f64>() * self.metres.powi(2)
    }

    /// The height and the length of the ground line.
    fn ground(&self) -> [f64; 2] {
        let line = self.svg.strokes.iter().find(|stroke| stroke.width == 0.7).unwrap();
        [self.svg.in_model(0, line.path.bounding_box().center()).z, self.length(|stroke| stroke.width == 0.7)]
    }
}

#[test]
fn walls_that_butt_overlap_or_miss_have_one_outline() {
    for start in [0.3, 0.0, 0.299, 0.301] {
        let drawn = draw(&[wall("A", BRICK, [0.0, 0.0, 4.0, 0.3]), wall("B", BRICK, [0.0, start, 0.3, 3.0])], PLAN, 50);
        assert_near(drawn.cut(), [2.0 * (4.0 + 3.0), 0.0]);
        assert_near([drawn.hatched_area("A") + drawn.hatched_area("B")], [0.3 * (4.0 + 2.7)]);
        assert!(["A", "B"].iter().all(|id| drawn.svg.of(id).any(|stroke| stroke.class == "cut")));
    }
}

#[test]
fn a_thin_line_parts_two_materials_and_concrete_goes_through_brick() {
    let drawn = draw(&[wall("A", BRICK, [0.0, 0.0, 4.0, 0.3]), wall("B", CONCRETE, [2.0, 0.1, 2.4, 3.0])], PLAN, 50);
    assert_near(drawn.cut(), [2.0 * (4.0 + 3.0), 0.2 + 0.4 + 0.2]);
    assert_near([drawn.hatched_area("A"), drawn.hatched_area("B")], [1.2 - 0.4 * 0.2, 0.4 * 2.9]);
}

#[test]
fn a_column_in_a_wall_keeps_its_area_in_any_order() {
    let mut elements =
        [wall("A", CONCRETE, [0.0, 0.0, 4.0, 0.3]), block("B", "IfcColumn", CONCRETE, [1.0, 0.0, 0.0, 1.3, 0.3, 3.0])];
    for _ in 0..2 {
        let drawn = draw(&elements, PLAN, 50);
        assert_near(drawn.cut(), [8.6, 0.0]);
        assert_near([drawn.hatched_area("A"), drawn.hatched_area("B")], [1.11, 0.09]);
        elements.reverse();
    }
}

#[test]
fn layers_turn_a_corner() {
    let [south, west] = ["Start: [0, 0, 0], Along: [0, 1, 0],", "Start: [0, 0, 0], Along: [1, 0, 0],"].map(cavity);
    for start in [0.4, 0.0, 0.401] {
        let drawn =
            draw(&[wall("A", &south, [0.0, 0.0, 4.0, 0.4]), wall("B", &west, [0.0, start, 0.4, 3.0])], PLAN, 50);
        assert_near(drawn.cut(), [14.0, (3.9 + 2.9) + (3.8 + 2.8)]);
    }
}

#[test]
fn the_layers_that_two_build_ups_share_turn_a_corner() {
    let south = cavity("Start: [0, 0, 0], Along: [0, 1, 0],");
    let west = "xLayers: { Start: [0, 0, 0], Along: [1, 0, 0], Layers: [[1, 0.15], [3, 0.05], [2, 0.3]] },";
    for [east_of, north_of] in [[0.0, 0.4], [0.5, 0.0]] {
        let walls = [wall("A", &south, [east_of, 0.0, 4.0, 0.4]), wall("B", west, [0.0, north_of, 0.5, 3.0])];
        assert_near(draw(&walls, PLAN, 50).cut(), [14.0, (3.85 + 2.9) + (3.8 + 2.8)]);
    }
}

#[test]
fn a_hatch_turns_with_its_wall() {
    for degrees in [0.0, 30.0, 45.0_f64] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 0.3], [0.0, 0.3]];
        let outline = corners.map(|[x, y]| [x * cos - y * sin, x * sin + y * cos]);
        let svg = draw(&[prism("A", "IfcWall", BRICK, &outline, [0.0, 3.0])], PLAN, 50).svg;
        let lines = svg.of("A").filter(|stroke| stroke.class == "hatch").flat_map(|stroke| stroke.path.segments());
        // It crosses a wall of 6 mm on paper at 45°.
        let longest = lines.map(|line| line.arclen(1e-6)).fold(0.0, f64::max);
        assert!((longest - 6.0 * 2_f64.sqrt()).abs() < 0.03, "{longest} at {degrees}°");
    }
}

#[test]
fn layers_with_no_start_begin_outside() {
    let sides = [[0.0, 0.0, 5.0, 0.4], [0.0, 3.6, 5.0, 4.0], [0.0, 0.4, 0.4, 3.6], [4.6, 0.4, 5.0, 3.6]];
    let walls: Vec<_> = ["A", "B", "C", "D"].iter().zip(sides).map(|(id, side)| wall(id, &cavity(""), side)).collect();
    assert_near(draw(&walls, PLAN, 50).cut(), [18.0 + 14.8, 17.2 + 16.4]);
}

#[test]
fn layers_follow_a_curved_wall() {
    let arc = |radius: f64| {
        (0..=36)
            .map(move |step| (f64::from(step) * 5.0).to_radians().sin_cos())
            .map(move |(y, x)| [radius * x, radius * y])
    };
    let outline: Vec<_> = arc(4.0).chain(arc(3.6).rev()).collect();
    let elements =
        [prism("A", "IfcWall", &cavity(""), &outline, [0.0, 3.0]), wall("B", BRICK, [-4.0, -0.9, 4.0, -0.5])];
    let [_, joints] = draw(&elements, PLAN, 50).cut();
    assert!((joints - std::f64::consts::PI * (3.9 + 3.8)).abs() < 0.05, "{joints}");
}

#[test]
fn a_core_goes_through_plaster_at_a_t_joint() {
    let plastered = |start: &str| format!("xLayers: {{ {start}, Layers: [[4, 0.02], [1, 0.26], [4, 0.02]] }},");
    let through = wall("A", &plastered("Start: [0, 0, 0], Along: [0, 1, 0]"), [0.0, 0.0, 4.0, 0.3]);
    let stem = wall("B", &plastered("Start: [2, 0, 0], Along: [1, 0, 0]"), [2.0, 0.3, 2.3, 3.0]);
    let elements = [through, stem];
    assert_near(draw(&elements, PLAN, 20).cut(), [14.0, 4.0 + (4.0 - 0.26) + 2.0 * 2.72]);
    // The plaster is 0.2 mm on paper.
    assert_near(draw(&elements, PLAN, 100).cut(), [14.0, 0.0]);
}

#[test]
fn a_thin_cut_is_solid() {
    let partition = [wall("A", BRICK, [0.0, 0.0, 4.0, 0.1])];
    let [small, large] = [100, 50].map(|scale| draw(&partition, PLAN, scale));
    assert!(small.of_class("hatch") == 0.0 && large.of_class("hatch") > 0.0);
    assert_near([small.hatched_area("A")], [0.4]);
}

#[test]
fn names_in_four_languages_get_their_symbols() {
    let kinds: [&[&str]; 9] = [
        &["Reinforced concrete", "Stahlbeton 65690", "Бетон - ЖЕЛЕЗОБЕТОН", "02 Beton gewapend - prefab"],
        &["Concrete", "Бетон В25", "Beton unbewehrt", "ongewapend beton"],
        &["Masonry - Brick", "Кирпич керамический", "Kalksandstein", "03 Metselwerk - kalkzandsteen C"],
        &["Masonry - Concrete Block", "Газобетон D500", "Porenbeton", "cellenbeton"],
        &["STEEL/S235JR", "Сталь, 45-345", "Baustahl", "033 - constructief staal"],
        &["Glass wool", "Стекловата", "Wärmedämmung", "steenwol"],
        &["Stair timber", "Деревянные доски", "Brettschichtholz", "TIMBER/HOUT"],
        &["Metal - Stud Layer", "Каркасная перегородка", "Metallständer", "metalstud"],
        &["Misc. Air Layers - Air Space", "Воздух", "Luftschicht", "luchtspouw"],
    ];
    let hatch = |name: &&str| {
        let desk = desk(&format!("['{name}']"), &[wall("A", "S: [0, 0, 1],", [0.0, 0.0, 1.0, 0.5])], PLAN, 50);
        let svg = desk.sheets("a.bimml").remove(0);
        svg.of("A").filter(|stroke| stroke.class == "hatch").map(|stroke| stroke.path.to_svg()).collect::<String>()
    };
    let mut seen = Vec::new();
    for names in kinds {
        let hatches: Vec<_> = names.iter().map(hatch).collect();
        assert!(hatches.iter().all(|other| *other == hatches[0]) && !seen.contains(&hatches[0]), "{names:?}");
        seen.push(hatches[0].clone());
    }
}

#[test]
fn a_projects_rules_win_and_their_faults_are_named() {
    let desk = desk(MATERIALS, &[wall("A", BRICK, [0.0, 0.0, 4.0, 0.3])], PLAN, 50);
    desk.write("styles/materials.json5", "{ names: [{ symbol: 'blank', words: ['BRICK'] }] }");
    assert!(desk.sheets("a.bimml")[0].of("A").all(|stroke| stroke.class != "hatch"));
    desk.write("styles/materials.json5", "{ names: [{ symbol: 'cheese', words: [] }] }");
    desk.run("build a.bimml").fails(1, &["materials.json5", "no symbol `cheese`"]);
}

#[test]
fn a_model_with_no_materials_joins_and_is_noted() {
    let elements = [wall("A", "", [0.0, 0.0, 4.0, 0.3]), wall("B", "", [0.0, 0.3, 0.3, 3.0])];
    assert_near(draw(&elements, PLAN, 50).cut(), [14.0, 0.0]);
    let said = desk(MATERIALS, &elements, PLAN, 50).run("build a.bimml --format svg").success().stderr;
    assert_eq!(said.matches("names no materials").count(), 1);
}

#[test]
fn flush_faces_of_one_material_join() {
    let lines = |class, keys, [y, z]: [f64; 2]| {
        let upper = block("B", class, keys, [0.0, y, z, 4.0, 0.3, 6.0]);
        draw(&[wall("A", BRICK, [0.0, 0.0, 4.0, 0.3]), upper], FRONT, 50).of_class("visible")
    };
    let joined = [[0.0, 3.0], [0.001, 3.001], [0.0, 2.5]].map(|at| lines("IfcWall", BRICK, at));
    assert_near(joined, [20.0; 3]);
    let [other, stepped] = [lines("IfcWall", CONCRETE, [0.0, 3.0]), lines("IfcWall", BRICK, [0.02, 3.0])];
    assert_near([other, stepped, lines("IfcWindow", BRICK, [0.0, 3.0])], [24.0; 3]);
}

#[test]
fn pens_fall_from_the_silhouette_to_the_furniture() {
    let chair = block("C", "IfcFurniture", "", [1.0, -0.8, 1.0, 1.5, -0.3, 1.5]);
    let pier = block("B", "IfcWall", BRICK, [3.0, -0.2, 1.0, 3.5, 0.0, 2.0]);
    let drawn = draw(&[wall("A", BRICK, [0.0, 0.0, 4.0, 0.3]), pier, chair], FRONT, 50);
    assert_near([0.35, 0.25, 0.13].map(|width| drawn.length(|stroke| stroke.width == width)), [14.0, 3.0, 2.0]);
}

#[test]
fn an_elevation_stands_on_the_ground_and_its_footing_is_dashed() {
    let footing = block("F", "IfcFooting", CONCRETE, [0.0, 0.0, -1.0, 4.0, 0.3, 0.0]);
    let drawn = draw(&[wall("A", BRICK, [0.0, 0.0, 4.0, 0.3]), footing], FRONT, 50);
    assert_near(drawn.ground(), [0.0, 4.0 + 2.0 * 0.4]);
    assert!(drawn.of_class("hidden") > 3.0);
    assert!((drawn.of_class("visible") - 14.0).abs() < 0.01);
}

#[test]
fn the_ground_is_the_terrains_and_stops_at_each_building() {
    let house = |name: &str, x: f64| {
        let part = |part: &str, [x0, z0, x1, z1]: [f64; 4]| {
            block(&format!("{name}{part}"), "IfcWall", BRICK, [x + x0, 0.0, z0, x + x1, 0.3, z1])
        };
        part("L", [0.0, -2.0, 0.3, 3.0]) + &part("R", [2.7, -2.0, 3.0, 3.0]) + &part("T", [0.0, 3.0, 3.0, 3.3])
    };
    let terrain = block("G", "IfcSite", "", [-1.0, -2.0, -3.0, 9.0, 2.0, -0.5]);
    let drawn = draw(&[house("A", 0.0), house("B", 5.0), terrain], SECTION, 50);
    assert_near(drawn.ground(), [-0.5, 10.0 + 2.0 * 0.4 - 2.0 * 3.0]);
}
