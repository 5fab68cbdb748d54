//! Search, properties, layers, the keyboard and a small screen.

use serde_json::{Value, json};

use super::browser::Browser;
use super::{DESKTOP, INDEX};
use crate::support::{Desk, HOUSE};

const SMALL_PHONE: [u32; 2] = [320, 568];
/// The GlobalId of the front door, whose mark is `D1`.
const DOOR: &str = "3c9m7kKWnyOufUUKcAKYbP";

fn house(text: &str) -> Desk {
    let desk = Desk::with("house.ifc", text);
    desk.run("build house.ifc --format html").success();
    desk
}

impl Browser {
    /// The titles of what the search lists for these words, once it has the first of them.
    fn found(&mut self, words: &str, first: &str) -> Value {
        self.type_in_search(words);
        let list = "all('#ui-results :is(a, p)').map(node => node.textContent)";
        let found = self.wait(&format!("!one('#ui-results').hidden && {list}[0].includes('{first}') && {list}"));
        self.press("Escape");
        found
    }

    fn focused(&mut self) -> Value {
        self.value("document.activeElement.id")
    }
}

#[test]
fn search_leads_to_the_plan_and_knows_marks_from_ids() {
    let desk = house(&HOUSE.replace("'D1',2300.", "'\\X2\\0414\\X0\\-7',2300."));
    Browser::in_each(&desk, DESKTOP, |browser| {
        browser.open(&desk, INDEX);
        browser.wait("one('.stage').ariaLabel.includes('General data')");
        assert_eq!(browser.value("one('.bar .name').textContent"), "Family house");
        browser.search("porch");
        browser.wait("one('.stage').ariaLabel.startsWith('Plan')");
        browser.shows_highlight();

        for mark in ["Д7", "д-7", "Д 7"] {
            browser.found(mark, "Д-7");
            browser.found(&DOOR[5..11], "Nothing is found");
        }
        assert_eq!(browser.found(DOOR, "Д-7").as_array().unwrap().len(), 1);
    });
}

#[test]
fn properties_have_units_and_the_host_is_a_link() {
    let desk = house(HOUSE);
    let Some(mut browser) = Browser::start(&desk, DESKTOP) else { return };
    browser.open(&desk, &format!("{INDEX}#{DOOR}"));
    browser.shows_element("Door D1");
    assert_eq!([browser.property("OverallHeight"), browser.property("OverallWidth")], ["2300 mm", "1100 mm"]);

    browser.wait("one('#ui-details dd a')");
    assert_eq!(browser.property("Host"), "South wall");
    browser.value("one('#ui-details dd a').scrollIntoView()");
    browser.click_on("one('#ui-details dd a')");
    browser.shows_element("South wall");
    // It stands between two walls of 400 mm, in a house of 12 m.
    assert_eq!(browser.property("Length"), "11200 mm");
    browser.finish();
}

#[test]
fn hidden_annotation_is_told_of_leaves_the_tables_and_is_printed() {
    let desk = house(HOUSE);
    let shown = "['dimension', 'row', 'table'].map(kind => getComputedStyle(one(`.film [data-kind=${kind}]`)).display != 'none')";
    Browser::in_each(&desk, DESKTOP, |browser| {
        browser.open_ground_floor(&desk);
        browser.press("l");
        browser.click_on("one('input[name=annotation]')");
        browser.press("Escape");
        assert_eq!(browser.value(shown), json!([false, true, true]));
        assert_eq!(browser.value("one('.banner span').textContent"), "Hidden on screen, but printed: annotation");

        if browser.is_chromium() {
            browser.call("Emulation.setEmulatedMedia", json!({ "media": "print" }));
            assert_eq!(browser.value(shown), json!([true, true, true]));
            browser.call("Emulation.setEmulatedMedia", json!({ "media": "screen" }));
        }
        browser.click_on("one('.banner button')");
        assert_eq!(browser.value(shown), json!([true, true, true]));
        assert_eq!(browser.value("all('.banner').length"), 0);
    });
}

#[test]
fn the_keyboard_has_a_ring_an_order_and_never_loses_the_focus() {
    let desk = house(HOUSE);
    Browser::in_each(&desk, DESKTOP, |browser| {
        browser.open_ground_floor(&desk);
        browser.press("ArrowLeft");
        assert_eq!(browser.value("getComputedStyle(one('.stage'), '::after').borderTopWidth"), "2px");

        // Each is to the right of the last or lower, and on the first plan.
        let mut places = Vec::new();
        for number in 1..=12 {
            browser.press("n");
            browser.wait(&format!("one('#ui-notice').textContent.startsWith('{number} of')"));
            places.push(browser.point(
                "(box => [box.x + box.width / 2, box.y + box.height / 2])(one(`[data-view='plan:Ground floor'] >
                    [data-element='${new URLSearchParams(location.hash.split('?')[1]).get('element')}']`).getBBox())",
            ));
        }
        let reads_on =
            |pair: &[[f64; 2]]| pair[1][1] > pair[0][1] - 20.0 && (pair[1][0] >= pair[0][0] || pair[1][1] > pair[0][1]);
        assert!(places.windows(2).all(reads_on), "{places:?}");

        browser.value("one('#ui-copy').focus()");
        browser.press("Escape");
        browser.wait("one('#ui-inspector').hidden");
        assert_eq!(browser.focused(), "ui-stage");
        for (key, after) in [("/", "ui-stage"), ("l", "ui-layers")] {
            browser.press(key);
            browser.press("Escape");
            assert_eq!(browser.focused(), after);
        }
    });
}

#[test]
fn a_small_phone_has_every_button_and_reads_a_row_under_its_heads() {
    let desk = house(HOUSE);
    let Some(mut browser) = Browser::start(&desk, SMALL_PHONE) else { return };
    browser.call("Emulation.setTouchEmulationEnabled", json!({ "enabled": true, "maxTouchPoints": 2 }));
    browser.open_ground_floor(&desk);
    let astray = "all('.tools, :is(.bar, .tools) button').filter(node =>
        (({ x, right, width }) => x < 0 || right > 320 || width < 30)(node.getBoundingClientRect())).map(node => node.id)";
    assert_eq!(browser.value(astray), json!([]));

    browser.open(&desk, &format!("{INDEX}#{DOOR}"));
    browser.wait("all('.chips a').find(a => a.textContent.startsWith('Row')).click() ?? true");
    let cells = browser.wait(
        "one('.row') && Object.fromEntries(all('.row dt').map(dt => [dt.textContent, dt.nextSibling.textContent]))",
    );
    assert_eq!([&cells["Mark"], &cells["Qty Ground floor"]], ["D1", "1"], "{cells}");
    let height = browser.wait("one('[data-kind=row][data-about*=\"3c9m7k\"]').getBoundingClientRect().height");
    assert!(height.as_f64().unwrap() > 18.0, "{height}");

    // The heads stay when the rows have moved up under the bar.
    browser.value("(camera => camera.pan({ x: 0, y: 60 - one('.overlay .selected rect').getBoundingClientRect().y }))(bimpub.viewer.camera)");
    browser.wait("one('.pinned[visibility=visible] [aria-label=Mark]').getBoundingClientRect().y > 52");
    browser.finish();
}

#[test]
fn a_project_with_a_whole_copy_of_the_released_viewer_still_has_a_viewer() {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.copy("tests/released/0.1.0/office/templates/site", "templates/site");
    desk.run("build --format html").success();
    let Some(mut browser) = Browser::start(&desk, DESKTOP) else { return };
    browser.open(&desk, &format!("{INDEX}#{DOOR}"));
    browser.shows_element("Door D1");
    browser.click_on("all('.chips a').find(a => a.textContent.startsWith('Row'))");
    browser.wait("location.hash.includes('&at=')");
    browser.shows_highlight();
    browser.finish();
}
