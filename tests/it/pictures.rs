//! Sheets and pages of the examples, against their pictures in `tests/pictures/`.
//!
//! With `BIMPUB_REDRAW` set, the pictures are written instead. A page that differs leaves a picture of the difference.

use std::fs;
use std::path::Path;

use resvg::tiny_skia::{Pixmap, PremultipliedColorU8};

use crate::support::{Desk, Outcome, repository};

const DOTS_PER_INCH: &str = "72";
/// Of 255. Anti-aliasing differs a little between processors.
const TOLERANCE: u8 = 48;

/// Builds an example, and compares the pages that have these numbers.
fn assert_as_pinned(example: &str, pages: &[(usize, &str)]) {
    let desk = Desk::with("no-fonts.conf", "<fontconfig><dir>/nonexistent</dir></fontconfig>");
    desk.copy("examples", "examples");
    let mut build = desk.command();
    build.args(["build", &format!("examples/{example}"), "--format", "png", "--dpi", DOTS_PER_INCH, "-o", "out"]);
    // Text is then set in the fonts that are built in.
    Outcome::of(build.env("FONTCONFIG_FILE", desk.path("no-fonts.conf"))).success();

    let files = desk.list("out/png");
    let faults = pages.iter().filter_map(|(number, name)| {
        compare(&desk.read(&format!("out/png/{}", files[number - 1])), &format!("{example}-{name}.png"))
    });
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{}\nIf that is meant, run `scripts/redraw`.", faults.join("\n"));
}

/// Says how a page differs from its picture, if it does.
fn compare(file: &[u8], name: &str) -> Option<String> {
    let pinned_path = repository("tests/pictures").join(name);
    if std::env::var_os("BIMPUB_REDRAW").is_some() {
        fs::write(&pinned_path, file).unwrap();
    }

    let found = Pixmap::decode_png(file).unwrap();
    let pinned = Pixmap::load_png(pinned_path).unwrap();
    if [found.width(), found.height()] != [pinned.width(), pinned.height()] {
        return Some(format!("{name} has another size"));
    }

    let picture = difference(&pinned, &found)?;
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    picture.save_png(&path).unwrap();
    Some(format!("{name} has changed: see {}", path.display()))
}

/// The page in pale grey, with red for the ink that has gone and green for any other change.
fn difference(old: &Pixmap, new: &Pixmap) -> Option<Pixmap> {
    let channels = |pixel: &PremultipliedColorU8| [pixel.red(), pixel.green(), pixel.blue()];
    let mut picture = old.clone();
    let mut differs = false;

    for (pixel, now) in picture.pixels_mut().iter_mut().zip(new.pixels()) {
        let is_same = channels(pixel).iter().zip(channels(now)).all(|(old, new)| old.abs_diff(new) <= TOLERANCE);
        let [red, green, blue] = match is_same {
            true => [192 + pixel.green() / 4; 3],
            false if now.green() > pixel.green() => [255, 0, 0],
            false => [0, 160, 0],
        };
        *pixel = PremultipliedColorU8::from_rgba(red, green, blue, 255).unwrap();
        differs |= !is_same;
    }
    differs.then_some(picture)
}

#[test]
fn the_gost_set() {
    let pages = [(1, "title"), (2, "contents"), (4, "note"), (8, "plan"), (11, "section"), (14, "schedules")];
    let disciplines = [(17, "footings"), (22, "heating")];
    assert_as_pinned("gost-set", &[&pages[..], &disciplines].concat());
}

#[test]
fn the_iso_set() {
    assert_as_pinned("iso-set", &[(4, "note"), (6, "axonometry"), (8, "plan"), (9, "elevations"), (10, "section")]);
}

#[test]
fn the_reports() {
    assert_as_pinned("calculation", &[(2, "figures")]);
    assert_as_pinned("monitoring", &[(2, "charts")]);
}

#[test]
fn a_line_that_has_moved_shows_in_red_and_green() {
    let with_dot = |at: usize| {
        let mut page = Pixmap::new(3, 1).unwrap();
        page.fill(resvg::tiny_skia::Color::WHITE);
        page.pixels_mut()[at] = PremultipliedColorU8::from_rgba(0, 0, 0, 255).unwrap();
        page
    };
    assert!(difference(&with_dot(0), &with_dot(0)).is_none());

    let picture = difference(&with_dot(0), &with_dot(1)).unwrap();
    assert_eq!(picture.data(), [255, 0, 0, 255, 0, 160, 0, 255, 255, 255, 255, 255]);
}
