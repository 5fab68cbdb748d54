//! Structural sets. The figures come from the cases' sections and centre lines, and from `examples/make_frame.py`.

mod built;
mod counts;
mod in_buildings;
mod precast;
mod sets;

use std::collections::{BTreeMap, BTreeSet};

use kurbo::{PathSeg, Shape};
use roxmltree::Document;

use crate::labels::clashes_on;
use crate::measures::chains;
use crate::prerequisites::corpus;
use crate::schedules::table;
use crate::support::{Desk, HOUSE};
use crate::svg::Svg;

const CONCRETE: &str = "tests/cases/disciplines/concrete.ifc";
const STEEL: &str = "tests/cases/disciplines/steel.ifc";
const FRAME: &str = "examples/frame.ifc";

fn desk_with(model: &str) -> Desk {
    let desk = Desk::empty();
    desk.copy(model, "model.ifc");
    desk
}

/// The count and the mass under each value of a column.
fn totals(desk: &Desk, key: &str, column: &str) -> BTreeMap<String, (u32, f64)> {
    let mut totals = BTreeMap::<String, (u32, f64)>::new();
    for row in table(desk, key, &[column, "Qty", "Mass, kg"]) {
        let total = totals.entry(row[0].clone()).or_default();
        total.0 += row[1].parse::<u32>().unwrap();
        total.1 += row[2].parse::<f64>().unwrap_or_default();
    }
    totals
}

#[track_caller]
fn assert_totals(found: &BTreeMap<String, (u32, f64)>, expected: &[(&str, u32, f64)]) {
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for &(name, count, mass) in expected {
        assert!(found[name].0 == count && (found[name].1 / mass - 1.0).abs() < 0.003, "{name}: {:?}", found[name]);
    }
}

/// An annotation as its SVG has it.
struct Remark {
    view: String,
    key: String,
    words: Vec<String>,
    about: Vec<String>,
}

fn remarks(sheets: &[Svg], kind: &str) -> Vec<Remark> {
    let mut all = Vec::new();
    for sheet in sheets {
        let document = Document::parse(&sheet.source).unwrap();
        for node in document.descendants().filter(|node| node.attribute("data-kind") == Some(kind)) {
            all.push(Remark {
                view: node.attribute("data-view").unwrap_or_default().to_owned(),
                key: node.attribute("data-key").unwrap_or_default().to_owned(),
                words: node.descendants().filter_map(|node| node.attribute("aria-label")).map(String::from).collect(),
                about: node.attribute("data-about").unwrap_or_default().split_whitespace().map(String::from).collect(),
            });
        }
    }
    all
}

/// What the annotations of one kind say in a view, in order.
fn said(sheets: &[Svg], kind: &str, view: &str) -> Vec<String> {
    let mut words =
        Vec::from_iter(remarks(sheets, kind).into_iter().filter(|one| one.view == view).map(|one| one.words.join(" ")));
    words.sort();
    words
}

fn views(sheets: &[Svg]) -> BTreeSet<String> {
    let names = sheets.iter().flat_map(|sheet| sheet.source.split("data-view=\"").skip(1));
    names.map(|rest| rest.split('"').next().unwrap().to_owned()).collect()
}

#[test]
fn each_bar_of_a_group_counts_with_its_centre_line() {
    let found = totals(&desk_with(CONCRETE), "bars", "Diameter, mm");
    assert_totals(&found, &[("8", 144, 74.9), ("10", 154, 1397.1), ("12", 204, 282.3), ("20", 48, 656.9)]);
}

#[test]
fn members_are_weighed_by_their_sections() {
    let found = totals(&desk_with(STEEL), "members", "Profile");
    let expected =
        [("I 300x300", 8, 4041.2), ("I 400x180", 4, 2963.1), ("U 200x75", 15, 1819.7), ("SHS 100x4", 2, 182.7)];
    assert_totals(&found, &expected);
}

#[test]
fn like_members_share_a_mark_and_hold_their_own_bars() {
    let desk = desk_with(CONCRETE);
    let marks = table(&desk, "concrete", &["Mark", "Qty"]);
    assert_eq!(marks, [["F1", "6"], ["F2", "6"], ["C1", "12"], ["S1", "1"]]);

    // The bent bars stand in the pads, and most of each is in its column.
    let hosts =
        BTreeSet::from_iter(table(&desk, "bars", &["Diameter, mm", "Member"]).into_iter().map(|row| row.join(" ")));
    assert_eq!(Vec::from_iter(hosts), ["10 S1", "12 F1", "12 F2", "20 C1", "8 C1"]);
}

#[test]
fn bars_have_their_codes_and_their_outer_sizes() {
    let rows = table(&desk_with(FRAME), "bars", &["Member", "Diameter, mm", "Shape code", "A", "B", "C", "Length, mm"]);
    let row = |start: [&str; 3]| &rows.iter().find(|row| row[..3] == start).unwrap_or_else(|| panic!("{rows:?}"))[3..];

    // Legs of 294 and 1288 between corners, less (2 − π/2) × 30 at each of two bends.
    assert_eq!(row(["F1", "12", "21"]), ["300", "1300", "300", "1850"]);
    assert_eq!(row(["C1", "20", "11"]), ["310", "3900", "", "4169"]);
    assert_eq!(row(["S1", "12", "00"]), ["4750", "", "", "4750"]);
    assert_eq!(row(["C1", "8", "51"])[..2], ["340", "340"]);
}

#[test]
fn layouts_are_where_the_members_are_and_mark_each() {
    let sheets = desk_with(STEEL).sheets("");
    let layouts = Vec::from_iter(views(&sheets).into_iter().filter(|name| name.starts_with("plan:")));
    let roles = Vec::from_iter(layouts.iter().map(|name| name.split(' ').next().unwrap()));
    assert_eq!(roles, ["plan:beams", "plan:braces", "plan:columns", "plan:purlins"]);

    let marks = Vec::from_iter(layouts.iter().map(|layout| said(&sheets, "mark", layout)));
    assert_eq!(marks[0], ["B1"; 4]);
    assert_eq!(marks[2], ["C1"; 8]);
    assert_eq!(marks[3], ["PU1"; 15]);
}

#[test]
fn a_run_is_one_bar_with_its_range_and_the_cover_is_given() {
    let sheets = desk_with(FRAME).sheets("");
    let callouts = said(&sheets, "mark", "bars:S1");
    assert!(callouts.len() == 2 && callouts[0].starts_with("19Ø10-") && callouts[0].ends_with("-250"), "{callouts:?}");
    assert!(callouts[1].starts_with("27Ø12-") && callouts[1].ends_with("-200"), "{callouts:?}");
    assert_eq!(said(&sheets, "sign", "bars:S1"), ["4500", "5200"]);
    assert_eq!(said(&sheets, "mark", "bars:S1/top").len(), 2);

    assert!(said(&sheets, "dimension", "bars:S1/1").contains(&"25".into()));
    assert_eq!(said(&sheets, "dimension", "bars:C1/1"), ["30", "30", "400", "400"]);
    assert_eq!(said(&sheets, "level", "formwork:C1"), ["+2.820", "-0.700"]);
}

#[test]
fn both_ways_of_a_square_mat_are_drawn() {
    assert_eq!(said(&desk_with(CONCRETE).sheets(""), "sign", "bars:F1"), ["1400", "1400"]);
}

#[test]
fn levels_in_feet_have_room() {
    let sheets = desk_with(FRAME).sheets("--standard us");
    assert_eq!(said(&sheets, "level", "formwork:B1").len(), 2);
}

#[test]
fn gost_sets_have_their_own_tables_and_marks() {
    let sheets = desk_with(FRAME).sheets("--standard gost");
    let titles = [
        "Ведомость элементов к схеме расположения связей",
        "Спецификация металлопроката",
        "Ведомость деталей Фм1",
        "Спецификация Фм1",
        "Ведомость болтов",
    ];
    for words in titles.into_iter().chain(["Схема расположения фундаментов на отм. -1,200", "200×26=5200", "ш.200"])
    {
        assert!(sheets.iter().any(|sheet| sheet.says(words)), "{words}");
    }
}

#[test]
fn bolts_are_counted_and_plates_belong_to_their_members() {
    let desk = desk_with(FRAME);
    assert_eq!(
        table(&desk, "bolts", &["Diameter, mm", "Length, mm", "Qty"]),
        [["20", "70", "48"], ["24", "450", "32"]]
    );

    // 400 × 400 × 20 less four holes of 26.
    let plates = table(&desk, "members", &["Profile", "Mark", "Qty", "Each, kg"]);
    assert!(plates.iter().any(|row| row[..] == ["PL20×400", "C2", "8", "24.79"]), "{plates:?}");
}

#[test]
fn assemblies_and_parts_are_drawn_on_request() {
    let desk = desk_with(FRAME);
    assert!(!views(&desk.sheets("")).iter().any(|name| name.starts_with("assembly:")));

    desk.write("bimpub.json5", "{ structure: { assemblies: 'C2', parts: ['p*'] } }");
    let sheets = desk.sheets("");
    // The column is 6930 long and stands on a plate of 20. It is drawn far shorter.
    let sizes = said(&sheets, "dimension", "assembly:C2");
    assert!(["6950", "6930", "-20", "0"].iter().all(|size| sizes.contains(&(*size).into())), "{sizes:?}");
    assert!(remarks(&sheets, "note").iter().any(|note| note.view.starts_with("part:") && note.words == ["4×Ø26"]));
}

#[test]
fn marks_can_be_pinned() {
    let desk = desk_with(CONCRETE);
    desk.run("marks -o marks.json5").success();
    let pins = String::from_utf8(desk.read("marks.json5")).unwrap();
    assert!(pins.contains("footing | 1500x1500x"), "{pins}");

    desk.write("marks.json5", pins.replace("\"F1\"", "\"PAD-A\""));
    assert_eq!(table(&desk, "concrete", &["Mark"])[..2], [["F2"], ["PAD-A"]]);
}

#[test]
fn a_house_stays_architecture_and_files_of_two_disciplines_make_a_set_each() {
    let desk = Desk::with("house.ifc", HOUSE);
    assert!(!views(&desk.sheets("")).iter().any(|name| name.starts_with("plan:beams")));
    assert!(views(&desk.sheets("--discipline structure")).iter().any(|name| name.starts_with("plan:walls")));

    desk.copy(STEEL, "steel.ifc");
    let sheets = desk.sheets("");
    assert_eq!(sheets.iter().filter(|sheet| sheet.says("List of drawings")).count(), 2);
    assert!(sheets.iter().any(|sheet| sheet.says("Door schedule")));
    assert_eq!(totals(&desk, "members", "Grade")["S355"].0, 29);
}

#[test]
fn what_a_model_lacks_is_a_note_and_no_warning() {
    let report = desk_with(STEEL).run("build --format svg --json").json();
    assert_eq!(report["warnings"].as_array().unwrap().len(), 0, "{report}");
    let notes = report["notes"].to_string();
    assert!(notes.contains("no marks for 29 of 29 members") && notes.contains("7850"), "{notes}");

    let desk = Desk::with("house.ifc", HOUSE);
    let notes = desk.run("build --format svg --json --discipline structure").json()["notes"].to_string();
    assert!(notes.contains("no reinforcing bars"), "{notes}");
}

#[test]
fn faults_are_refused_with_their_causes() {
    let desk = desk_with(STEEL);
    desk.write("bimpub.json5", "{ structure: { assemblies: 'B9' }, storeys: ['Ground', 'Cellar'] }");
    let warnings = desk.run("build --format csv --json").json()["warnings"].to_string();
    assert!(warnings.contains("no mark `B9`") && warnings.contains("no storey `Cellar`"), "{warnings}");

    let desk = desk_with(STEEL);
    desk.write("styles/structure-iso.json5", "{ tables: { bolt: { columns: [] } } }");
    desk.run("build").fails(1, &["structure-iso.json5", "no structural table `bolt`", "bolts"]);

    let desk = Desk::empty();
    desk.copy("tests/cases/disciplines/services.ifc", "services.ifc");
    desk.write("styles/categories.json5", "{ IfcWall: 'other', IfcSlab: 'other' }");
    desk.run("build --discipline structure").fails(1, &["has no columns, beams"]);
}

#[test]
fn teklas_own_marks_and_weights_are_listed() {
    let Some(corpus) = corpus() else { return };
    let desk = Desk::empty();
    desk.write("model.ifc", std::fs::read(corpus.join("structure/tekla-steel.ifc")).unwrap());
    let found = totals(&desk, "members", "Mark");
    assert_eq!(found.values().map(|(count, _)| count).sum::<u32>(), 844);
    assert_eq!(found.values().map(|(_, mass)| mass).sum::<f64>().round(), 7147.0);
    assert_eq!(found["K2"].0, 16);

    // The other 623 are holes.
    assert_eq!(table(&desk, "bolts", &["Qty"]).iter().map(|row| row[0].parse::<u32>().unwrap()).sum::<u32>(), 88);
}

#[test]
fn no_text_touches_another_figures_are_true_and_tables_agree_with_drawings() {
    let real =
        ["structure/allplan-rebar", "structure/revit-concrete", "structure/revit-frame", "structure/tekla-steel"];
    let real = corpus().into_iter().flat_map(|corpus| real.map(|name| corpus.join(format!("{name}.ifc"))));
    let mut faults = Vec::new();
    for model in [CONCRETE, STEEL, FRAME].map(crate::support::repository).into_iter().chain(real) {
        for standard in ["iso", "gost"] {
            let desk = Desk::empty();
            desk.run_on(&format!("build --format svg -o out --standard {standard}"), std::slice::from_ref(&model))
                .success();
            let sheets = desk.svgs();
            let mut found = Vec::from_iter(sheets.iter().flat_map(clashes_on));
            for sheet in &sheets {
                found.extend(
                    chains(sheet).into_iter().filter(|chain| !chain.is_true(sheet)).map(|chain| format!("{chain:?}")),
                );
            }

            // A mark and a row agree if they speak of the same element, and the mark says the row's first cell.
            let marks = remarks(&sheets, "mark");
            let rows = Vec::from_iter(remarks(&sheets, "row").into_iter().filter(|row| !row.about.is_empty()));
            let agree = |mark: &Remark, row: &Remark| {
                row.about.contains(&mark.about[0])
                    && row.words.iter().take(2).any(|cell| mark.words[0].contains(cell.as_str()))
            };
            let unlisted = marks.iter().filter(|mark| !rows.iter().any(|row| agree(mark, row)));
            found.extend(unlisted.map(|mark| format!("{:?} of {} is in no table", mark.words, mark.view)));
            faults.extend(found.into_iter().map(|fault| format!("{}, {standard}: {fault}", model.display())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_mark_in_a_table_is_on_a_drawing() {
    let desk = desk_with(FRAME);
    let marks = remarks(&desk.sheets(""), "mark");
    let is_written = |mark: &str| marks.iter().flat_map(|own| own.words[0].split([' ', '-'])).any(|word| word == mark);
    for key in ["members", "concrete", "bars"] {
        let missing = Vec::from_iter(table(&desk, key, &["Mark"]).into_iter().filter(|row| !is_written(&row[0])));
        assert!(missing.is_empty(), "{key}: {missing:?}");
    }
}

/// The sheets of a real file. Absent without the corpus.
fn real_sheets(name: &str) -> Option<Vec<Svg>> {
    let desk = Desk::empty();
    desk.write("model.ifc", std::fs::read(corpus()?.join("structure").join(name)).unwrap());
    Some(desk.sheets(""))
}

#[test]
fn levels_take_in_legs_and_stubs_but_no_base_plates() {
    let Some(sheets) = real_sheets("tekla-steel.ifc") else { return };
    let rows = remarks(&sheets, "row");
    let marks = remarks(&sheets, "mark");

    // IfcOpenShell gives the sections these heights, to within a millimetre.
    for (mark, bottom, top) in [("L4", "+8.960", "+11.840"), ("L11", "+2.955", "+5.829")] {
        let is_its_row = |row: &Remark| row.words[0] == mark && row.words.windows(2).any(|pair| pair == [bottom, top]);
        assert!(rows.iter().any(is_its_row), "{mark}");
        assert!(marks.iter().any(|own| own.words[0] == format!("{mark} ({bottom} … {top})")), "{mark}");
    }
}

#[test]
fn the_top_of_a_plank_is_its_face_and_not_its_lattice_girders() {
    let Some(sheets) = real_sheets("../ifc/carwash.ifc") else { return };

    // IfcOpenShell has the plank between these heights. The girders on it are 100 high.
    assert_eq!(said(&sheets, "level", "formwork:W/9201/1"), ["+4.796", "+4.856"]);
}

#[test]
fn notes_name_the_file_that_they_are_about() {
    let desk = Desk::empty();
    desk.copy(CONCRETE, "concrete.ifc");
    desk.copy(STEEL, "steel.ifc");
    desk.write("bimpub.json5", "{ drawings: [{ id: 'S', models: ['concrete.ifc', 'steel.ifc'] }] }");
    let report = desk.run("build --format svg --json").json();
    let notes = Vec::from_iter(report["notes"].as_array().unwrap().iter().map(ToString::to_string));
    for (words, file) in [("25 of 25", "concrete.ifc"), ("29 of 29", "steel.ifc"), ("7850", "steel.ifc")] {
        assert!(notes.iter().any(|note| note.contains(words) && note.contains(file)), "{words}: {notes:?}");
    }
}

#[test]
fn a_sheet_of_formwork_is_named_by_the_marks_that_it_holds() {
    let Some(sheets) = real_sheets("revit-concrete.ifc") else { return };
    let mut checked = 0;
    for sheet in &sheets {
        let names = views(std::slice::from_ref(sheet));
        let walls = names.iter().filter_map(|name| name.strip_prefix("formwork:W")?.split('/').next());
        let held = BTreeSet::from_iter(walls.map(|number| format!("W{number}")));
        let words = sheet.texts.iter().flat_map(|text| text.split([' ', ',', '.']));
        let is_wall = |word: &&str| word.strip_prefix('W').is_some_and(|number| number.parse::<u32>().is_ok());
        if !held.is_empty() {
            assert_eq!(BTreeSet::from_iter(words.filter(is_wall).map(String::from)), held);
            checked += 1;
        }
    }
    assert!(checked > 1);
}

#[test]
fn a_starter_is_measured_to_its_outer_face_and_no_size_is_repeated() {
    // The bar is 5260 over its faces: 410 below the column of 4700, and 150 above it.
    let sizes = said(&desk_with(CONCRETE).sheets(""), "dimension", "bars:C1");
    assert_eq!(sizes, ["100", "1300", "150", "250", "250", "3300", "400", "410", "4700"]);
}

#[test]
fn a_hook_has_its_width() {
    let Some(sheets) = real_sheets("allplan-rebar.ifc") else { return };
    let sheet = sheets.iter().find(|sheet| sheet.says("Bar bending schedule: F1")).unwrap();

    // Two bars of 12 have two hooks each, with 84 between the centre lines.
    assert_eq!(sheet.texts.iter().filter(|text| *text == "96").count(), 4);
}

#[test]
fn openings_in_slabs_have_diagonals() {
    let Some(sheets) = real_sheets("revit-concrete.ifc") else { return };
    let with_slabs = sheets.iter().filter(|sheet| sheet.source.contains("data-view=\"plan:slabs"));

    // The axonometry may share a sheet with them.
    let in_plans = with_slabs.flat_map(|sheet| {
        let is_plan = move |view: usize| sheet.sight(view).0.z.abs() > 0.999;
        sheet.strokes.iter().filter(move |stroke| stroke.view.is_some_and(is_plan))
    });
    let of_elements = in_plans.filter(|stroke| !stroke.element.is_empty());
    let is_diagonal = |side: &PathSeg| side.bounding_box().size().min_side() > 5.0;

    // Three floors have three openings each.
    assert_eq!(of_elements.flat_map(|stroke| stroke.path.segments()).filter(is_diagonal).count(), 18);
}

#[test]
fn beams_of_other_floors_have_other_layouts() {
    let Some(sheets) = real_sheets("revit-frame.ifc") else { return };
    let layouts = Vec::from_iter(views(&sheets).into_iter().filter(|name| name.starts_with("plan:beams +")));
    assert_eq!(layouts, ["plan:beams +10.500", "plan:beams +12.000", "plan:beams +8.191"]);

    let marks = said(&sheets, "mark", "plan:beams +10.500");
    assert!(marks.iter().all(|mark| !mark.contains("(+") || mark.contains("(+10.")), "{marks:?}");
}
