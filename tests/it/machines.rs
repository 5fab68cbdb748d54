//! Drawings of parts and assemblies.

use std::f64::consts::TAU;

use glam::DVec3;
use kurbo::{Point, Rect};

use crate::support::{Desk, assert_near};
use crate::svg::Svg;

/// An upright ring of 48 sides, in millimetres, whose foot is at this height.
fn ring(name: &str, [inner, outer]: [f64; 2], foot: f64, height: f64) -> String {
    let profile = [(inner, foot), (outer, foot), (outer, foot + height), (inner, foot + height)];
    let corner = |step: usize, at: usize| {
        let (radius, z) = profile[at % 4];
        let angle = (step % 48) as f64 * TAU / 48.0;
        format!("vertex {} {} {z}\n", radius * angle.cos(), radius * angle.sin())
    };
    let mut text = format!("solid {name}\n");
    for (step, at) in (0..48).flat_map(|step| (0..4).map(move |at| (step, at))) {
        for triangle in [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]] {
            let corners = triangle.map(|(round, along)| corner(step + round, at + along)).concat();
            text += &format!("facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n");
        }
    }
    text + &format!("endsolid {name}\n")
}

fn sheet(stl: &str, options: &str) -> Svg {
    let desk = Desk::with("part.stl", stl);
    let report = desk.run(&format!("build part.stl --format svg --json {options}")).json();
    assert_eq!(report["warnings"].as_array().unwrap().len(), 0, "{report}");
    let mut sheets = desk.svgs();
    assert_eq!(sheets.len(), 1);
    sheets.remove(0)
}

/// Where the uncut view in this direction lies. Y runs down.
fn view(sheet: &Svg, sight: DVec3) -> Rect {
    let is_it = |&view: &usize| sheet.sight(view).0.dot(sight) > 0.999 && sheet.cut_in(view).is_empty();
    sheet.view_bounds((0..sheet.worlds.len()).find(is_it).unwrap())
}

#[test]
fn views_are_aligned_in_first_or_third_angle() {
    let bush = ring("Bush", [10.0, 20.0], 0.0, 25.0);
    for (options, side, is_top_under) in [("", DVec3::X, true), ("--projection third", DVec3::NEG_X, false)] {
        let sheet = sheet(&bush, options);
        let [front, top, side] = [DVec3::Y, DVec3::NEG_Z, side].map(|sight| view(&sheet, sight));
        assert_near([top.center().x, side.y0, side.y1], [front.center().x, front.y0, front.y1]);
        assert_near([front.width() / front.height()], [40.0 / 25.0]);
        assert!(side.x0 > front.x1 && (top.y0 > front.y1) == is_top_under);
        assert_eq!(sheet.worlds.len(), 5);
    }
}

#[test]
fn a_part_has_its_overall_dimensions_a_section_and_centre_lines() {
    let sheet = sheet(&ring("Bush", [10.0, 20.0], 0.0, 25.0), "");
    assert!(["⌀40", "25", "A-A"].iter().all(|text| sheet.says(text)), "{:?}", sheet.texts);
    assert!(!sheet.says("Parts list") && sheet.texts.iter().all(|text| !text.starts_with("Plan")));
    assert_eq!((0..5).filter(|&view| !sheet.cut_in(view).is_empty()).count(), 1);
    let top = view(&sheet, DVec3::NEG_Z);
    let crosses = |line: Rect, at: Point| line.inflate(0.01, 0.01).contains(at) && line.size().max_side() > top.width();
    let lines = sheet
        .strokes
        .iter()
        .filter(|stroke| stroke.element.starts_with("__"))
        .flat_map(|stroke| stroke.path.segments());
    let lines = lines.map(|line| kurbo::Shape::bounding_box(&line));
    assert_eq!(lines.filter(|line| line.size().min_side() < 0.01 && crosses(*line, top.center())).count(), 2);
}

#[test]
fn a_mesh_is_measured_no_finer_than_its_facets_allow() {
    // Turned by half a facet, the ring is 119.74 across its flats. Its flat ends are exact.
    let stl = ring("Flange", [20.0, 60.0], 0.0, 12.25);
    let turn = glam::DMat3::from_rotation_z(TAU / 96.0);
    let turned = stl.lines().map(|line| match line.strip_prefix("vertex ") {
        Some(numbers) => {
            let point = turn * DVec3::from_slice(&Vec::from_iter(numbers.split(' ').map(|one| one.parse().unwrap())));
            format!("vertex {} {} {}\n", point.x, point.y, point.z)
        }
        None => format!("{line}\n"),
    });

    let sheet = sheet(&turned.collect::<String>(), "");
    assert!(sheet.says("⌀120") && sheet.says("12.25"), "{:?}", sheet.texts);
    assert!(sheet.texts.iter().all(|text| !text.contains("119")), "{:?}", sheet.texts);
}

#[test]
fn an_assembly_has_a_parts_list_and_a_balloon_for_each_row() {
    let stl = ring("Housing", [15.0, 30.0], 0.0, 40.0) + &ring("Sleeve", [9.0, 15.0], 0.0, 50.0);
    for (options, words) in
        [("", ["Parts list", "Assembly drawing"]), ("--standard gost", ["Спецификация", "Сборочный чертёж"])]
    {
        let sheet = sheet(&stl, options);
        let count = |text: &str| sheet.texts.iter().filter(|own| own.contains(text)).count();
        assert!(words.iter().chain(&["Housing", "Sleeve"]).all(|text| count(text) > 0), "{:?}", sheet.texts);
        assert_eq!(sheet.source.matches("id=\"__position").count(), 2, "{options}");
    }
}
