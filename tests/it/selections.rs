//! Plans coloured by an `Ms3D`.

use kurbo::{Shape, Size};

use crate::support::Desk;

/// Three rooms of 4, 8 and 12 m² beside a wall, on a scale from blue to red. Their own colour is (100, 100, 100).
fn rooms(selection: &str, view: &str) -> String {
    let element = |id: u8, kind: &str, [x, width]: [u8; 2], properties: &str| {
        let outline = format!("[[{x},0,0],[{x},2,0],[{end},2,0],[{end},0,0]]", end = x + width);
        format!("_{id}: {{ TT: ['{kind}'], S: [1, 0], P1: [{properties}], G1: {{ Ge: [1, [0,0,3], {outline}] }} }},")
    };
    let elements = [
        element(1, "IfcSpace", [0, 2], "['Area', 4, 0], ['Use', 'store']"),
        element(2, "IfcSpace", [2, 4], "['Area', 8, 0], ['Use', 'hall']"),
        element(3, "IfcSpace", [6, 6], "['Area', 12, 0], ['Use', 'store']"),
        element(4, "IfcWall", [12, 1], "['Rating', 'REI 60']"),
    ];
    format!(
        "{{
          $Brush: [[100, 100, 100, 255, 0, 0, 0, 0, 255, 1]],
          $PaletteLib: {{ _1: {{ Range: [0, 1], Stype: 1, Color: [[0,0,200,255,0], [200,0,0,255,1]] }} }},
          $ScaleLib: {{
            _1: {{ Name: 'Key', Range: [0, 1], Rtype: 2, Palette: '_1' }},
            _2: {{ Name: 'Minutes', Range: [0, 120], Rtype: 1, Palette: '_1' }},
          }},
          M$Me3D: {{ {} }},
          AREA$Fm3D: {{ s$header: {{ Prop: [[21, 1, 'Area']] }} }},
          USE$Fm3D: {{ s$header: {{ Prop: [[21, 1, 'Use']] }} }},
          RATING$Fm3D: {{ s$header: {{ Prop: [[21, 1, 'Rating']] }} }},
          PICK$Ms3D: {{ s$header: {{ Source: {{ Parent: 'M' }} }}, {selection} }},
          {view}
        }}",
        elements.concat()
    )
}

const PLAN: &str = "PLAN$Tp2D: { s$header: {
    Source: { Parent: 'PICK' }, TransformType: 2, Plane: { Origin: [0,0,1], Normal: [0,0,-1] } } },";

fn first_sheet(selection: &str, view: &str) -> String {
    let desk = Desk::with("rooms.bimml", &rooms(selection, view));
    desk.run("build rooms.bimml --format svg").success();
    String::from_utf8(desk.read(&format!("out/svg/{}", desk.list("out/svg")[0]))).unwrap()
}

/// For elements 1 to 4, the first colour other than black that an attribute has in its images.
fn colours(svg: &str, attribute: &str) -> [Option<String>; 4] {
    let document = roxmltree::Document::parse(svg).unwrap();
    ["1", "2", "3", "4"].map(|id| {
        let is_image =
            |node: &roxmltree::Node| [node.attribute("id"), node.attribute("data-under")].contains(&Some(id));
        let values = document.descendants().filter(is_image).flat_map(|image| image.descendants());
        let mut values = values.filter_map(|node| node.attribute(attribute));
        values.find(|value| value.starts_with('#') && *value != "#000000").map(str::to_lowercase)
    })
}

fn labels(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter_map(|node| node.attribute("aria-label")).map(str::to_owned).collect()
}

fn some(colours: [&str; 4]) -> [Option<String>; 4] {
    colours.map(|colour| Some(colour.to_owned()).filter(|colour| !colour.is_empty()))
}

#[test]
fn a_filter_fills_a_selection_and_a_legend_explains_it() {
    let svg = first_sheet("Filters: ['AREA'], BrushScale: '_1', BrushStyle: 1", PLAN);
    assert_eq!(colours(&svg, "fill"), some(["#0000c8", "#640064", "#c80000", "#646464"]));
    assert!(labels(&svg).windows(4).any(|lines| lines == ["Key", "4", "8", "12"]), "{:?}", labels(&svg));
}

#[test]
fn the_scales_colour_adds_to_or_multiplies_the_elements_own() {
    let fills =
        |mode| colours(&first_sheet(&format!("Filters: ['AREA'], BrushScale: '_1', BrushStyle: {mode}"), PLAN), "fill");
    assert_eq!(fills(2), some(["#6464ff", "#c864c8", "#ff6464", "#646464"]));
    // 100 × 200 / 255 is 78, and 100 × 100 / 255 is 39.
    assert_eq!(fills(3), some(["#00004e", "#270027", "#4e0000", "#646464"]));
}

#[test]
fn names_are_spread_over_the_scale() {
    let svg = first_sheet("Filters: ['USE'], BrushScale: '_2'", PLAN);
    assert_eq!(colours(&svg, "fill")[..3], some(["#c80000", "#0000c8", "#c80000", ""])[..3]);
    assert!(labels(&svg).windows(2).any(|lines| lines == ["hall", "store"]));
}

#[test]
fn a_rating_counts_as_its_number_and_can_colour_edges() {
    let svg = first_sheet("Filters: ['RATING'], PenScale: '_2', PenStyle: 1", PLAN);
    assert_eq!(colours(&svg, "stroke"), some(["", "", "", "#640064"]));
}

#[test]
fn only_listed_elements_show_and_a_selection_alone_gets_sheets() {
    let listed = "Element: ['_1', '_4'], Value: [120, 0], BrushScale: '_2'";
    assert_eq!(colours(&first_sheet(listed, PLAN), "fill"), some(["#c80000", "", "", "#0000c8"]));
    let sheets = Desk::with("rooms.bimml", &rooms(listed, "")).sheets("rooms.bimml");
    assert!(sheets.iter().any(|sheet| sheet.says("Minutes")));
}

#[test]
fn a_number_with_a_unit_keeps_its_sign() {
    let listed = "Element: ['_1', '_2', '_3'], Value: ['-20 °C', 'Zone-0', '20 °C'], BrushScale: '_1'";
    assert_eq!(colours(&first_sheet(listed, PLAN), "fill"), some(["#0000c8", "#640064", "#c80000", ""]));
}

#[test]
fn a_long_legend_goes_on_in_columns_at_full_size() {
    let name = |number: u32| {
        format!("Use {}{}", char::from(b'a' + (number / 10) as u8), char::from(b'a' + (number % 10) as u8))
    };
    let room = |number: u32| {
        let x = number % 10;
        let y = number / 10;
        let outline = [[x, y, 0], [x, y + 1, 0], [x + 1, y + 1, 0], [x + 1, y, 0]];
        format!(
            "_r{number}: {{ TT: ['IfcSpace'], P1: [['Use', '{}']], G1: {{ Ge: [1, [0,0,3], {outline:?}] }} }},",
            name(number)
        )
    };
    let more: String = (0..150).map(room).collect();
    let file = rooms("Filters: ['USE'], BrushScale: '_1'", PLAN).replace("M$Me3D: {", &format!("M$Me3D: {{ {more}"));
    let sheet = Desk::with("rooms.bimml", &file).sheets("rooms.bimml").remove(0);
    assert!((0..150).all(|number| sheet.says(&name(number))));

    // A swatch is 3 by 1.5 capitals of 3.5 mm. There is one for each name, and for the hall and the stores.
    let boxes = sheet.strokes.iter().map(|stroke| stroke.path.bounding_box());
    let swatches = Vec::from_iter(boxes.filter(|area| (area.size() - Size::new(10.5, 5.25)).to_vec2().length() < 0.01));
    assert_eq!(swatches.len(), 152);
    for (index, swatch) in swatches.iter().enumerate() {
        assert!(
            sheet.size.to_rect().contains_rect(*swatch)
                && swatches[..index].iter().all(|other| !other.overlaps(*swatch))
        );
    }
}
