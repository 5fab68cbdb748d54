//! What the editor writes, as it can also be written by hand.

use super::{DOUBLE_DOOR, KITCHEN, KITCHEN_TAG, PLAN, PROJECT, WALL_3, house, own_figures};

#[test]
fn dimensions_reach_axes_and_gaps_in_any_mix() {
    let desk = house();
    desk.write(
        "notes.json5",
        format!(
            "[{{ dimension: ['axis:1', 'element:{WALL_3} left', 'AXIS:4'], view: '{PLAN}' }},
              {{ dimension: 'element:{DOUBLE_DOOR} gap left', along: 'vertical', view: '{PLAN}' }},
              {{ dimension: ['axis:a', 'axis:B'], line: -30 }}]"
        ),
    );
    assert_eq!(own_figures(&desk.sheets("")), ["1600", "4200", "4300", "7100"]);
}

#[test]
fn an_entry_that_cannot_be_drawn_says_why() {
    let desk = house();
    let warnings = [
        ("{ dimension: ['axis:1', 'axis:9'] }".to_owned(), "shows no straight axis `9`"),
        ("{ dimension: ['axis:1', 'axis:B'] }".to_owned(), "does not run square to the axis `B`"),
        (format!("{{ dimension: ['{WALL_3} gap left', 'axis:1'] }}"), "in a gap of a wall"),
        ("{ dimension: ['axis:1', 'axis:2'], model: 'S' }".to_owned(), "no set `S`"),
    ];
    let entries = Vec::from_iter(warnings.iter().map(|(entry, _)| entry.as_str()));
    desk.write("notes.json5", format!("[{}]", entries.join(",\n")));
    desk.write("edits.json5", format!("[{{ key: '{PLAN}', hide: true }}]"));
    let said = desk.run("build --format svg").success().stderr;
    for words in warnings.iter().map(|(_, words)| *words).chain(["can only move a view"]) {
        assert!(said.contains(words), "{words} in {said}");
    }
    assert_eq!(own_figures(&desk.svgs()), [""; 0]);

    desk.write("notes.json5", "[{ dimension: 'axis:1' }]");
    desk.run("build").fails(1, &["notes.json5:1", "an axis has no length"]);
    desk.write("notes.json5", "[{ dimension: ['axis:1', 'axis:2'], line: 1, offset: 2 }]");
    desk.run("build").fails(1, &["both `offset` and `line`"]);
    desk.write("notes.json5", "[]");
    let view = format!("views: {{ name: 'k', around: 'room:{KITCHEN}', margin: 1, margins: [1, 1, 1, 1] }}, sheets:");
    desk.write("bimpub.json5", PROJECT.replace("sheets:", &view));
    desk.run("build").fails(1, &["`margins` goes with `around`"]);
}

#[test]
fn an_edit_or_a_note_draws_only_its_own_sheet_again() {
    let desk = house();
    desk.run("build --format svg").success();
    for (file, entry) in [
        ("edits.json5", format!("{{ key: '{KITCHEN_TAG}', hide: true }}")),
        ("notes.json5", format!("{{ note: 'Here', on: '{WALL_3}', view: '{PLAN}' }}")),
    ] {
        desk.write(file, format!("[{entry}]"));
        let said = desk.run("build --format svg").success().stderr;
        assert!(said.contains("Took 1 "), "{said}");
    }

    let sheet = &desk.svgs()[0];
    assert!(sheet.says("Here") && !sheet.source.contains(KITCHEN_TAG));
}
