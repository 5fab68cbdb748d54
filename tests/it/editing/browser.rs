//! The editor in Chromium, with real pointer and key events.

use serde_json::json;

use super::{
    CHIMNEY, KITCHEN_TAG, PLAN, PROJECT, STUDY_TAG, WALL_2, WALL_3, between, house, move_wall, on_sheet, own_figures,
    text_of,
};
use crate::support::{Desk, HOUSE};
use crate::viewer::browser::{Browser, Point};
use crate::watch::Watcher;

const AT_REST: &str = "one('.paper') && one('#editor-switch') && !one('.is-editor-waiting')";

struct Page<'a> {
    desk: &'a Desk,
    browser: Browser,
    _watcher: Watcher,
}

impl<'a> Page<'a> {
    fn open(desk: &'a Desk) -> Option<Self> {
        let mut browser = Browser::start(desk, [1600, 1100])?;
        let watcher = Watcher::start(desk);
        watcher.serves("/html/index.html", "<title>");
        browser.call("Page.navigate", json!({ "url": format!("http://{}/", watcher.host) }));
        browser.wait(AT_REST);
        Some(Self { desk, browser, _watcher: watcher })
    }

    fn editing(desk: &'a Desk) -> Option<Self> {
        let mut page = Self::open(desk)?;
        page.press(&["e"]);
        page.browser.wait("one('.is-editor-on') && !one('#editor-dimension').disabled");
        Some(page)
    }

    /// Waits for what each key has asked of `watch`.
    fn press(&mut self, keys: &[&str]) {
        for key in keys {
            self.browser.press(key);
            self.browser.wait(AT_REST);
        }
    }

    fn press_with_control(&mut self, key: &str) {
        self.browser.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key, "modifiers": 2 }));
        self.browser.wait(AT_REST);
    }

    fn type_in_dialog(&mut self, text: &str) {
        self.browser.wait("document.activeElement == one('dialog textarea')");
        self.browser.call("Input.insertText", json!({ "text": text }));
        self.press(&["Enter"]);
    }

    /// Where a point of the model's plan is in the window.
    fn in_window(&mut self, point: [f64; 2]) -> Point {
        let sheet = &self.desk.svgs()[0];
        let [x, y] = on_sheet(sheet, point);
        let zoom = self.zoom();
        let [left, bottom] =
            self.browser.point("(box => [box.left, box.bottom])(one('.paper').getBoundingClientRect())");
        [left + x * zoom, bottom - y * zoom]
    }

    /// Pixels in a millimetre.
    fn zoom(&mut self) -> f64 {
        let zoom = "one('.paper').getBoundingClientRect().width / one('.paper').width.baseVal.value";
        self.browser.value(zoom).as_f64().unwrap()
    }

    fn click_at(&mut self, points: &[[f64; 2]]) {
        for &point in points {
            let point = self.in_window(point);
            self.browser.click(point);
            self.browser.wait(AT_REST);
        }
    }

    fn drag(&mut self, from: Point, to: Point) {
        self.browser.mouse("mousePressed", from);
        self.browser.mouse("mouseMoved", [from[0].midpoint(to[0]), from[1].midpoint(to[1])]);
        self.browser.mouse("mouseMoved", to);
        self.browser.mouse("mouseReleased", to);
    }

    /// Drags an annotation by millimetres on paper.
    fn drag_label(&mut self, key: &str, [right, up]: [f64; 2]) {
        let [x, y] = self.label(key);
        let zoom = self.zoom();
        self.drag([x, y], [x + right * zoom, y - up * zoom]);
        self.browser.wait(AT_REST);
    }

    /// The middle of an annotation's first text in the window.
    fn label(&mut self, key: &str) -> Point {
        self.browser.point(&format!("middle(one('[data-key=\"{key}\"] [aria-label]'))"))
    }

    fn shows(&mut self, words: &str) -> bool {
        self.browser.value(&format!("Boolean(one('.film > svg:first-child [aria-label=\"{words}\"]'))")) == true
    }

    /// Steps on until the hint or the reading says these words.
    #[track_caller]
    fn step_to(&mut self, key: &str, words: &str) {
        let is_there =
            format!("(one('#editor-hint').textContent + one('.editor-reading').textContent).includes('{words}')");
        let found = (0..400).any(|_| {
            self.browser.press(key);
            self.browser.value(&is_there) == true
        });
        assert!(found, "{words}");
    }
}

/// Where a word stands on the PDF's plan, which is left of its tables. It is in millimetres, as poppler reads it.
fn in_pdf(desk: &Desk, word: &str) -> Option<[f64; 2]> {
    let output = desk.program("pdftotext").args(["-bbox", "-l", "1", "out/p.pdf", "-"]).output().unwrap();
    let words = String::from_utf8(output.stdout).unwrap();
    let lines = words.lines().filter(|line| line.ends_with(&format!(">{word}</word>")));
    let place = |line| ["xMin=\"", "yMin=\""].map(|key| between(line, key, "\"").parse::<f64>().unwrap() * 25.4 / 72.0);
    lines.map(place).min_by(|a, b| a[0].total_cmp(&b[0]))
}

#[test]
fn a_dragged_tag_and_a_new_dimension_are_right_in_the_pdf_after_a_wall_has_moved() {
    let desk = house();
    let Some(mut page) = Page::editing(&desk) else { return };
    page.browser.value("window.isSamePage = true");

    page.drag_label(STUDY_TAG, [10.0, -20.0]);
    page.browser.click_on("one('#editor-dimension')");
    page.browser.wait(AT_REST);
    page.click_at(&[[4.64, 6.6], [7.06, 6.6], [6.0, 7.0]]);
    assert!(page.shows("2500"));
    assert_eq!(page.browser.value("window.isSamePage"), true);
    let notes = text_of(&desk, "notes.json5");
    assert!(notes.contains(&format!(r#"["{WALL_2} right", "{WALL_3} left"]"#)), "{notes}");
    drop(page);

    move_wall(&desk);
    let said = desk.run("build").success().stderr;
    assert!(!said.contains("warning"), "{said}");
    let tag = in_pdf(&desk, "Study").unwrap();
    let figure = in_pdf(&desk, "2630").unwrap();

    // The figure stands over its line, between the faces as they are now.
    let sheet = &desk.svgs()[0];
    let [[left, line], [right, _]] = [[4.6, 7.0], [7.23, 7.0]].map(|end| on_sheet(sheet, end));
    let over_line = sheet.size.height - figure[1] - line;
    assert!((left..right).contains(&figure[0]) && (0.0..7.0).contains(&over_line), "{figure:?}");
    assert_eq!(own_figures(&desk.svgs()), ["2630"]);

    desk.write("edits.json5", "[]");
    desk.run("build").success();
    let home = in_pdf(&desk, "Study").unwrap();
    assert!((tag[0] - home[0] - 10.0).abs() < 0.4 && (tag[1] - home[1] - 20.0).abs() < 0.4, "{tag:?} from {home:?}");
}

#[test]
fn every_kind_of_edit_is_made_with_the_pointer() {
    let desk = house();
    let Some(mut page) = Page::editing(&desk) else { return };
    let choose = |page: &mut Page, command: &str| {
        page.browser.wait(&format!("!one('#editor-{command}').disabled"));
        page.browser.click_on(&format!("one('#editor-{command}')"));
        page.browser.wait(AT_REST);
    };

    let kitchen = page.label(KITCHEN_TAG);
    page.browser.click(kitchen);
    choose(&mut page, "reword");
    assert_eq!(page.browser.value("one('dialog textarea').value"), "Kitchen");
    page.type_in_dialog("Galley");
    assert!(page.shows("Galley"));
    choose(&mut page, "reset");
    assert!(!page.shows("Galley"));
    choose(&mut page, "hide");
    assert!(page.browser.value(&format!("one('[data-key=\"{KITCHEN_TAG}\"]')")).is_null());
    choose(&mut page, "undo");
    page.label(KITCHEN_TAG);

    choose(&mut page, "note");
    page.click_at(&[[3.88, 5.0]]);
    page.type_in_dialog("Sweep yearly");
    assert!(page.shows("Sweep yearly") && text_of(&desk, "notes.json5").contains(CHIMNEY));

    choose(&mut page, "view");
    let [from, to] = [[2.0, 2.0], [1.0, 2.0]].map(|point| page.in_window(point));
    page.drag(from, to);
    page.browser.wait(AT_REST);
    assert!(text_of(&desk, "edits.json5").contains(&format!(r#"{{ key: "{PLAN}", move: [-20, 0] }}"#)));

    // A new sheet makes the page load again, and editing goes on. The line snaps to its axis.
    choose(&mut page, "section");
    page.click_at(&[[-1.0, 4.23], [12.0, 4.6]]);
    assert!(text_of(&desk, "bimpub.json5").contains(r#"along: "B", look: "north""#));
    assert_eq!(desk.svgs().len(), 3);

    choose(&mut page, "crop");
    let [from, to] = [[6.9, -0.6], [12.2, 9.0]].map(|point| page.in_window(point));
    page.drag(from, to);
    page.browser.wait(AT_REST);
    assert!(text_of(&desk, "bimpub.json5").contains("margins") && !page.shows("20.50 m²"));

    // The cropped sheet has another address, and the page has followed it.
    let sheet = between(&desk.svgs()[0].source, "LKID=\"", "\"").to_owned();
    page.browser.wait(&format!("location.hash.includes('{sheet}')"));
}

#[test]
fn every_kind_of_edit_is_made_with_the_keyboard() {
    let desk = house();
    let Some(mut page) = Page::editing(&desk) else { return };
    page.step_to("n", "103 Kitchen 16.20 m²:");
    page.press(&["ArrowDown", "ArrowDown", "ArrowRight"]);
    page.browser.wait(&format!("one('.editor-edited rect') && !one('.editor-moved *') && {AT_REST}"));
    assert!(text_of(&desk, "edits.json5").contains(&format!(r#""{KITCHEN_TAG}", move: [1, -2]"#)));

    page.press(&["Enter"]);
    page.type_in_dialog("Galley");
    assert!(page.shows("Galley"));
    page.press_with_control("z");
    assert!(!page.shows("Galley"));
    page.press_with_control("y");
    assert!(page.shows("Galley"));
    page.press(&["r"]);
    assert_eq!(text_of(&desk, "edits.json5"), "[\n]\n");
    page.press(&["Delete"]);
    assert!(text_of(&desk, "edits.json5").contains("hide: true"));

    page.press(&["d"]);
    page.step_to("n", "Axis 2");
    page.press(&["Enter"]);
    page.step_to("n", "2700 mm · Axis 3");
    page.press(&["Enter", "ArrowUp", "Enter"]);
    assert_eq!(own_figures(&desk.svgs()), ["2700"]);

    page.press(&["t"]);
    page.step_to("p", "Chimney");
    page.press(&["Enter"]);
    page.type_in_dialog("Sweep");
    assert!(text_of(&desk, "notes.json5").contains(CHIMNEY));

    // The cursor starts at what is selected, which is the note.
    page.press(&["s", "Enter", "ArrowRight", "ArrowRight", "Enter"]);
    assert!(text_of(&desk, "bimpub.json5").contains(r#"look: "north""#));

    page.step_to("n", "104 Study 16.20 m²:");
    page.press(&["x", "Enter", "ArrowRight", "ArrowRight", "ArrowUp", "ArrowUp", "Enter"]);
    assert!(text_of(&desk, "bimpub.json5").contains(&format!(r#"name: "part-1", from: "{PLAN}""#)));

    page.press(&["v", "n", "ArrowLeft", "Enter"]);
    assert!(text_of(&desk, "edits.json5").contains(&format!(r#""{PLAN}", move: [-1, 0]"#)));
    page.press(&["Escape", "Escape", "Escape"]);
    assert!(page.browser.value("one('.is-editor-on')").is_null());
}

#[test]
fn a_file_that_is_saved_during_a_drag_wins() {
    let desk = house();
    let Some(mut page) = Page::editing(&desk) else { return };
    let [x, y] = page.label(KITCHEN_TAG);
    page.browser.mouse("mousePressed", [x, y]);
    page.browser.mouse("mouseMoved", [x + 20.0, y]);

    let by_hand = format!("[{{ key: '{KITCHEN_TAG}', text: 'Galley' }}]");
    desk.write("edits.json5", &by_hand);
    page.browser.mouse("mouseReleased", [x + 20.0, y]);
    page.browser.wait("one('#ui-notice').textContent.includes('changed meanwhile')");
    assert!(page.shows("Galley"));
    assert_eq!(text_of(&desk, "edits.json5"), by_hand);
}

#[test]
fn the_panel_leads_to_the_place_of_each_warning_and_guess() {
    let desk = house();
    desk.write("bimpub.json5", PROJECT.replace("  sheets:", "  titel: '<img src=x>',\n  sheets:"));
    desk.write("edits.json5", "[\n  { key: 'section:1/tag/gone', hide: true },\n]\n");
    let Some(mut page) = Page::open(&desk) else { return };
    page.browser.wait("one('.editor-count.is-fault')");
    page.press(&["w"]);

    let item = |words: &str| format!("all('#editor-panel li').find(item => item.textContent.includes('{words}'))");
    page.browser.click_on(&format!("{}.querySelector('summary')", item("titel")));
    let marked = page.browser.wait(&format!("{}.querySelector('[open] mark').textContent", item("bimpub.json5:4")));
    assert_eq!(marked, "4    titel: '<img src=x>',\n");

    page.browser.click_on(&format!("{}.querySelector('.editor-place')", item("is not used")));
    page.browser.wait(&format!("one('.film [data-view=\"section:1\"]') && one('.found *') && {AT_REST}"));
    page.browser.click_on(&format!("{}.querySelector('.editor-remove')", item("is not used")));
    page.browser.wait("all('#editor-warnings li').length == 1");
    assert_eq!(text_of(&desk, "edits.json5"), "[\n]\n");

    // The list follows the files.
    desk.write("bimpub.json5", PROJECT.replace("section:1", "elevation:south"));
    page.browser.wait("one('#editor-warnings .editor-none') && one('#editor-guesses .editor-place')");
}

#[test]
fn loose_models_are_offered_a_project() {
    let desk = Desk::with("house.ifc", HOUSE);
    let Some(mut page) = Page::open(&desk) else { return };
    page.browser.click_on("one('#editor-switch')");
    page.browser.wait("one('#editor-offer[open]')");
    page.press(&["Escape"]);
    assert!(page.browser.value("one('.is-editor-on')").is_null() && !desk.path("bimpub.json5").exists());

    page.press(&["e"]);
    page.browser.click_on("one('#editor-offer .is-main')");
    page.browser.wait(&format!("one('.is-editor-on') && {AT_REST}"));
    assert!(text_of(&desk, "bimpub.json5").contains("\"house.ifc\""));
    page.press(&["n", "Delete"]);
    assert!(text_of(&desk, "edits.json5").contains("hide: true"));
}
