//! How the project's files are written: what they keep, their history, and when they are left alone.

use serde_json::json;

use super::{CHIMNEY, KITCHEN_TAG, PLAN, PROJECT, STUDY_TAG, Session, house, text_of};
use crate::support::{Desk, HOUSE};

#[test]
fn comments_order_and_layout_are_kept() {
    let desk = house();
    let mut session = Session::start(&desk);
    let [a, b] = [KITCHEN_TAG, STUDY_TAG];
    let hidden = format!("{{ key: \"{b}\", hide: true }}");
    let hide = json!({ "do": "hide", "key": b });
    let shift = json!({ "do": "move", "key": a, "by": [1, 0] });
    let reset = json!({ "do": "reset", "key": a });

    let cases = [
        (
            format!("\u{FEFF}// Head\r\n[\r\n\t{{key: '{a}', text: 'K'}} // Why ]\r\n\t// More\r\n]"),
            &hide,
            format!("\u{FEFF}// Head\r\n[\r\n\t{{key: '{a}', text: 'K'}}, // Why ]\r\n\t// More\r\n\t{hidden},\r\n]"),
        ),
        (format!("[{{key:'{a}',text:'K'}}]"), &hide, format!("[{{key:'{a}',text:'K'}}, {hidden}]")),
        ("[] // None yet".into(), &hide, format!("[\n  {hidden},\n] // None yet")),
        (
            format!("[{{ move /* mm */ : [2,3], // Off the sink\n  key: '{a}' }}]"),
            &shift,
            format!("[{{ move /* mm */ : [3, 3], // Off the sink\n  key: '{a}' }}]"),
        ),
        (
            format!("[\n  {{\n    key: '{a}',\n    text: 'K' // Short\n  }},\n]"),
            &shift,
            format!("[\n  {{\n    key: '{a}',\n    text: 'K', // Short\n    move: [1, 0],\n  }},\n]"),
        ),
        (format!("[{{ key: '{a}', move: [-1, 0], text: 'K' }}]"), &shift, format!("[{{ key: '{a}', text: 'K' }}]")),
        (format!("[{{ key: '{a}', text: 'K', move: [-1, 0] }}]"), &shift, format!("[{{ key: '{a}', text: 'K' }}]")),
        (
            format!(
                "[\n  // One\n  {{ key: '{a}', text: 'K' }}, // Two\n  {hidden},\n  {{ key: '{a}', move: [1, 1] }} /* , */ ,\n]"
            ),
            &reset,
            format!("[\n  // One\n  // Two\n  {hidden},\n  /* , */ \n]"),
        ),
    ];
    for (before, action, after) in cases {
        desk.write("edits.json5", &before);
        session.look();
        session.edit(action.clone());
        assert_eq!(text_of(&desk, "edits.json5"), after, "{before}");
    }
    assert_eq!(desk.list(""), ["bimpub.json5", "edits.json5", "house.ifc", "out"]);
}

#[test]
fn the_views_of_an_office_and_a_lone_view_stay() {
    let desk = house();
    desk.write("office/defaults.json5", "{ views: [{ name: 'section:1', title: 'Across' }] }");
    desk.write("bimpub.json5", PROJECT.replace("name:", "office: 'office', name:"));
    let mut session = Session::start(&desk);
    let retitle = json!({ "do": "reword", "key": PLAN, "text": "Below" });
    session.edit(retitle.clone());
    assert!(desk.svgs()[0].says("Below") && desk.svgs()[1].says("Across"));

    desk.write("bimpub.json5", PROJECT.replace("name:", "views: { name: 'section:1', title: 'Cut' }, name:"));
    session.look();
    session.edit(retitle);
    assert!(desk.svgs()[0].says("Below") && desk.svgs()[1].says("Cut"));
}

#[test]
fn undo_and_redo_give_back_the_very_bytes() {
    let desk = house();
    let mut session = Session::start(&desk);
    let state = || {
        let names = ["bimpub.json5", "edits.json5", "notes.json5", "out/p.pdf"];
        names.map(|name| std::fs::read(desk.path(name)).ok())
    };
    let [undo, redo] = ["undo", "redo"].map(|action| json!({ "do": action }));

    let mut states = vec![state()];
    let line = [[-1.0, 6.0], [12.0, 6.0]].map(|end| session.on_plan(end));
    for action in [
        json!({ "do": "note", "view": PLAN, "on": CHIMNEY, "text": "Sweep" }),
        json!({ "do": "section", "view": PLAN, "line": line }),
        json!({ "do": "move", "key": KITCHEN_TAG, "by": [0, -9] }),
    ] {
        session.edit(action);
        states.push(state());
    }
    session.edit(json!({ "do": "move", "key": KITCHEN_TAG, "by": [1, 0], "amends": true }));
    states[3] = state();

    for earlier in states[..3].iter().rev() {
        session.edit(undo.clone());
        assert!(state() == *earlier);
    }
    assert_eq!(session.last["canUndo"], false);
    assert!(session.refused(undo.clone()).contains("nothing to undo"));
    for later in &states[1..] {
        session.edit(redo.clone());
        assert!(state() == *later);
    }

    // A new edit ends what could be redone.
    session.edit(undo);
    session.edit(json!({ "do": "hide", "key": STUDY_TAG }));
    assert_eq!(session.last["canRedo"], false);
}

#[test]
fn a_file_that_was_changed_meanwhile_is_not_overwritten() {
    let desk = house();
    let mut session = Session::start(&desk);
    let shift = json!({ "do": "move", "key": KITCHEN_TAG, "by": [0, -9] });
    session.edit(shift.clone());

    let by_hand = text_of(&desk, "edits.json5") + "// Checked on site.\n";
    desk.write("edits.json5", &by_hand);
    for action in [shift.clone(), json!({ "do": "undo" })] {
        assert!(session.refused(action).contains("isConflict"));
        assert_eq!(text_of(&desk, "edits.json5"), by_hand);
    }

    // The page has now seen the file.
    session.edit(shift.clone());
    assert_eq!(text_of(&desk, "edits.json5"), by_hand.replace("-9", "-18"));

    desk.write("edits.json5", "[{ key: ");
    assert!(session.refused(shift).contains("while the build fails"));
    assert_eq!(text_of(&desk, "edits.json5"), "[{ key: ");
}

#[test]
fn an_edit_that_the_build_cannot_follow_is_taken_back() {
    let desk = house();
    let mut session = Session::start(&desk);
    for (action, words) in [
        (json!({ "do": "hide", "key": "plan:Ground floor/tag/nothing" }), "is not used"),
        (json!({ "do": "note", "view": PLAN, "on": CHIMNEY, "text": "{Colour}" }), "no property `Colour`"),
        (json!({ "do": "move", "key": KITCHEN_TAG, "by": [1e300, 0] }), "longer than any sheet"),
        (json!({ "do": "hide", "key": PLAN }), "no view or table"),
        (json!({ "do": "note", "view": "plan:Attic", "on": CHIMNEY, "text": "x" }), "no view `plan:Attic`"),
    ] {
        let refusal = session.refused(action);
        assert!(refusal.contains(words), "{refusal}");
        assert_eq!(desk.list(""), ["bimpub.json5", "house.ifc", "out"]);
        assert_eq!(text_of(&desk, "bimpub.json5"), PROJECT);
        assert_eq!(session.last["live"]["errors"], json!([]));
    }
    assert_eq!(session.last["canUndo"], false);
}

#[test]
fn loose_files_become_a_project_with_the_same_sheets() {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.copy("examples/frame.ifc", "other.ifc");
    desk.write("README.md", "# No part of the set\n");
    let mut session = Session::of(&desk, &["house.ifc", "--standard", "gost", "--date", "01.02.25", "--format", "svg"]);
    let texts = |desk: &Desk| Vec::from_iter(desk.svgs().into_iter().map(|sheet| sheet.texts));
    let loose = texts(&desk);
    assert_eq!(session.last["offer"]["file"], "bimpub.json5");
    assert!(session.refused(json!({ "do": "hide", "key": KITCHEN_TAG })).contains("no project"));

    session.edit(json!({ "do": "start" }));
    assert!(session.last["offer"].is_null());
    assert!(session.last["messages"].as_array().unwrap().iter().all(|one| one["severity"] == "guess"));
    session.edit(json!({ "do": "hide", "key": KITCHEN_TAG }));
    session.edit(json!({ "do": "undo" }));
    drop(session);

    desk.run("build --format svg").success();
    assert_eq!(texts(&desk), loose);

    // The project is not replaced for a file of its own.
    let project = text_of(&desk, "bimpub.json5");
    let mut session = Session::of(&desk, &["house.ifc", "--standard", "gost", "--format", "svg"]);
    assert!(session.refused(json!({ "do": "start" })).contains("lie in a project"));
    assert_eq!(text_of(&desk, "bimpub.json5"), project);
}
