//! Addresses that are sent to others, and the browser's history.

use serde_json::json;

use super::browser::Browser;
use super::{DESKTOP, INDEX, site_file};
use crate::support::{BLOCKS, Desk, HOUSE};

const SNOW: &str = "Snow lies on the roof.";

impl Browser {
    /// A block that says this is at the top of the window.
    #[track_caller]
    fn shows_block(&mut self, words: &str) {
        self.wait(&format!(
            "all('article > *').some(block => block.textContent.endsWith({}) &&
                (top => top > 40 && top < innerHeight * 0.6)(block.getBoundingClientRect().top))",
            json!(words)
        ));
    }

    #[track_caller]
    fn warns(&mut self, words: &str) {
        self.wait(&format!("one('.banner').textContent.includes({})", json!(words)));
    }

    fn address(&mut self) -> String {
        let address = self.wait("'out/html/' + location.href.split('/out/html/')[1]");
        address.as_str().unwrap().into()
    }
}

/// A heading over more than a window of text.
fn section(heading: &str, first: &str) -> String {
    let filling = String::from_iter((0..40).map(|count| format!("Line {count} under {heading}.\n\n")));
    format!("{heading}\n\n{first}\n\n{}", filling.replace('#', ""))
}

fn project(documents: &str) -> Desk {
    let desk = Desk::with("yard.bimml", BLOCKS);
    desk.write("first.md", "# Preface\n\nSee [the snow](loads.md#snow-load).\n");
    desk.write("loads.md", section("# Loads", "All loads.") + &section("## Snow load", SNOW));
    desk.write("bimpub.json5", format!("{{ documents: [{{ file: 'first.md' }}, {documents}] }}"));
    desk
}

#[test]
fn a_link_to_a_text_outlasts_edits_and_says_what_is_gone() {
    let desk = project("{ file: 'loads.md' }");
    desk.run("build --format html").success();
    let page = site_file(&desk, "text-loads.html");
    let paragraph = page.lines().find(|line| line.contains(SNOW)).unwrap().split('"').nth(1).unwrap();
    let reworded = page.lines().find(|line| line.contains("All loads.")).unwrap().split('"').nth(1).unwrap();
    assert!(page.contains("<h2 id=\"snow-load\""), "{page}");

    // The file is renamed, a section comes first, and a paragraph moves to it.
    std::fs::remove_file(desk.path("loads.md")).unwrap();
    let sections = [("# Loads", "Every load."), ("## Wind", SNOW), ("## Snow load", "None."), ("## Ice", "None.")];
    desk.write("actions.md", sections.map(|(heading, first)| section(heading, first)).concat());
    desk.write("bimpub.json5", "{ documents: [{ file: 'first.md' }, { file: 'actions.md' }] }");
    desk.run("build --format html").success();

    Browser::in_each(&desk, DESKTOP, |browser| {
        for (name, words) in [("snow-load", "Snow load"), (paragraph, SNOW)] {
            browser.open(&desk, &format!("out/html/text-loads.html#{name}"));
            browser.shows_block(words);
            assert_eq!(browser.value("all('.banner').length"), 0);
        }
        browser.open(&desk, &format!("out/html/text-loads.html#{reworded}"));
        browser.warns("has been changed or removed");
        browser.shows_block("Loads");

        for gone in ["text-loads.html#rain", "index.html#sheet-GONE", "index.html#?element=GONE"] {
            browser.open(&desk, &format!("out/html/{gone}"));
            browser.warns("not in the set");
        }

        // It was sent when the set opened with that document.
        browser.open(&desk, &format!("{INDEX}#snow-load"));
        browser.shows_block("Snow load");
    });
}

#[test]
fn a_page_keeps_its_name_when_its_parts_are_merged_in_another_order() {
    let names = ["'loads.md', 'soil.md'", "'soil.md', 'loads.md'"].map(|parts| {
        let desk = project(&format!("{{ merge: [{parts}] }}"));
        desk.write("soil.md", "# Soil\n\nClay.\n");
        desk.run("build --format html").success();
        let mut pages = desk.list("out/html").into_iter().filter(|name| name.starts_with("text-"));
        pages.find(|name| site_file(&desk, name).contains("id=\"snow-load\"")).unwrap()
    });
    assert_eq!(names[0], names[1]);
}

#[test]
fn an_address_by_prime_and_position_still_leads_there_with_a_warning() {
    let desk = project("{ file: 'loads.md', id: 'calc' }");
    desk.run("build --format html").success();
    let page = site_file(&desk, "text-calc.html");
    let prime = page.split("data-prime=\"").nth(1).unwrap().split('"').next().unwrap();

    Browser::in_each(&desk, DESKTOP, |browser| {
        // The heading follows another, a paragraph and forty lines.
        browser.open(&desk, &format!("out/html/text-{prime}.html#43"));
        browser.warns("counts paragraphs");
        browser.shows_block("Snow load");

        browser.open(&desk, &format!("{INDEX}#text-{prime}?at=44"));
        browser.shows_block(SNOW);
    });
}

#[test]
fn a_link_to_a_row_follows_its_element() {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.run("build house.ifc --format html").success();
    let Some(mut browser) = Browser::start(&desk, DESKTOP) else { return };
    browser.open_ground_floor(&desk);
    browser.click_on("one('[data-kind=row]:has([aria-label=Kitchen])')");
    browser.shows_element("103 Kitchen");
    let address = browser.address();

    desk.write("house.ifc", HOUSE.replace("'103'", "'100'"));
    desk.run("build house.ifc --format html").success();
    browser.open(&desk, &address);
    browser.shows_element("100 Kitchen");
    assert_eq!(browser.value("all('.row dd').slice(0, 2).map(dd => dd.textContent)"), json!(["100", "Kitchen"]));
    browser.finish();
}

#[test]
fn back_and_the_address_keep_the_zoom_and_the_scroll() {
    let desk = project("{ file: 'loads.md' }");
    desk.run("build --format html").success();
    let is_at = |[x, y, width]: [f64; 3]| {
        let near = format!("Math.hypot(box.x - ({x}), box.y - ({y}), box.width - {width}) < 3");
        format!("(box => box && {near})(one('.paper')?.getBoundingClientRect())")
    };

    Browser::in_each(&desk, DESKTOP, |browser| {
        browser.open(&desk, &format!("{INDEX}#sheet-1"));
        browser.paper();
        for key in ["+", "+", "ArrowLeft"] {
            browser.press(key);
        }
        let before = browser.paper();

        browser.click_on("all('.tree a').find(a => a.textContent.includes('Loads'))");
        browser.wait("location.pathname.endsWith('text-loads.html') && one('.outline a')");
        browser.value("scrollTo(0, 700)");
        browser.click_on("all('.tree a').find(a => a.textContent.includes('Preface'))");
        browser.wait("one('#ui-heading').textContent == 'Preface'");
        browser.value("history.back()");
        browser.wait("one('#ui-heading').textContent == 'Loads' && Math.round(scrollY) == 700");

        // A step back that starts while the page is still loading may be dropped.
        browser.wait("document.readyState == 'complete' && Math.round(history.state?.scroll) == 700");
        browser.value("history.back()");
        browser.wait(&is_at(before));

        // Within one page too.
        browser.press("]");
        browser.wait(&format!("!{}", is_at(before)));
        browser.value("history.back()");
        browser.wait(&is_at(before));

        let address = browser.address();
        browser.open(&desk, &address);
        let after = browser.paper();
        assert!(before.iter().zip(after).all(|(one, other)| (one - other).abs() < 3.0), "{address}: {after:?}");
    });
}

#[test]
fn back_from_a_sheet_returns_to_the_place_in_the_text() {
    let desk = Desk::with("yard.bimml", BLOCKS);
    desk.write("note.md", section("# Note", "Words.") + "See [the sheet](sheet:1).\n\n" + &section("# More", "Words."));
    desk.run("build note.md yard.bimml --format html --standard gost").success();
    Browser::in_each(&desk, DESKTOP, |browser| {
        browser.open(&desk, &format!("{INDEX}#note"));
        let link = "one('article a[href*=sheet-]')";
        browser.wait(&format!("one('.outline a') && {link}"));

        // ГОСТ prints a reference as plain text.
        let look = format!("(style => [style.textDecorationLine, style.color])(getComputedStyle({link}))");
        assert_eq!(browser.value(&look), json!(["underline", "rgb(33, 89, 214)"]));

        browser.value(&format!("{link}.scrollIntoView({{ block: 'center' }})"));
        let scroll = browser.wait("scrollY");
        browser.click_on(link);
        browser.paper();
        browser.value("history.back()");
        browser.wait(&format!("!one('.paper') && scrollY == {scroll}"));
    });
}
