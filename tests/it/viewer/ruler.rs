//! The ruler. The lengths are those of `examples/make_house.py` and `examples/make_frame.py`.

use super::browser::{Browser, Point};
use super::{DESKTOP, INDEX, site_file};
use crate::support::{Desk, HOUSE};

impl Browser {
    /// Clicks two points with the ruler, and gives what it says.
    fn measure(&mut self, from: Point, to: Point) -> String {
        self.press("m");
        self.click(from);
        self.click(to);
        let reading = self.wait("[...one('.rulers output').childNodes].map(part => part.textContent).join(' | ')");
        self.press("m");
        reading.as_str().unwrap().into()
    }

    /// A point of the box of a node, by parts of its width and its height.
    fn within(&mut self, node: &str, [x, y]: Point) -> Point {
        self.point(&format!(
            "(box => [box.x + box.width * {x}, box.y + box.height * {y}])(({node}).getBoundingClientRect())"
        ))
    }

    /// Near the two ticks of the first dimension that a selector finds.
    fn near_ticks(&mut self, selector: &str) -> [Point; 2] {
        [(0, -2), (2, 2)].map(|(at, miss)| {
            self.point(&format!(
                "(group => {{
                    const tick = new DOMPoint(...group.dataset.ticks.split(' ').slice({at}, {at} + 2).map(Number));
                    const {{ x, y }} = tick.matrixTransform(group.getScreenCTM());
                    return [x + {miss}, y + 1];
                }})(one('.film [data-kind=dimension]{selector}'))"
            ))
        })
    }
}

#[test]
fn it_snaps_to_ticks_faces_and_axes_and_owns_up_to_a_loose_end() {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.run("build house.ifc --format html").success();
    Browser::in_each(&desk, DESKTOP, |browser| {
        browser.open_ground_floor(&desk);
        let [from, to] = browser.near_ticks(":has([aria-label=\"12000\"])");
        assert_eq!(browser.measure(from, to), "12000 mm");

        // The outer faces of the west and the east wall, at places that are not opposite each other.
        let west = browser.on_plan(-0.34, 3.3);
        let east = browser.on_plan(11.74, 0.75);
        assert_eq!(browser.measure(west, east), "12000 mm");

        // Axes 1 and 4, south of the house.
        let [first, second] = [[0.03, -1.4], [11.37, -1.6]].map(|[x, y]| browser.on_plan(x, y));
        assert_eq!(browser.measure(first, second), "11400 mm");

        // The kitchen's floor has nothing to snap to.
        let floor = browser.on_plan(8.3, 3.0);
        let corner = browser.on_plan(11.7, -0.3);
        let reading = browser.measure(floor, corner);
        assert!(reading.starts_with("≈ 4") && reading.ends_with("00 mm | an end is not snapped"), "{reading}");

        let [from, to] = [[0.1, 0.5], [0.9, 0.5]].map(|at| browser.within("one('#__titleBlock')", at));
        let reading = browser.measure(from, to);
        assert!(reading.starts_with("≈ 14") && reading.contains(" mm | on paper"), "{reading}");

        browser.open_sheet(&desk, "Axonometry");
        let [from, to] =
            [[0.3, 0.5], [0.7, 0.5]].map(|at| browser.within("one('[data-view=axonometry][data-world]')", at));
        assert_eq!(browser.measure(from, to), "No true length | this view is not to scale");
    });
}

#[test]
fn it_measures_a_slab_that_a_detail_crops() {
    let desk = Desk::with("house.ifc", HOUSE);
    let detail = "{ detail: '1s1HcsGuiJF8Vj0rXGvjGD left', view: 'section', radius: 0.7, scale: '1:10' }";
    desk.write("bimpub.json5", format!("{{ notes: [{detail}], sheets: [['section:1', 'detail:*']] }}"));
    desk.run("build --format html").success();
    let Some(mut browser) = Browser::start(&desk, DESKTOP) else { return };
    browser.open_sheet(&desk, "Section");

    // The slab's faces are at 3.0 and 2.75 m, and the detail ends 0.7 m from the wall.
    let [top, bottom] = [[0.45, 3.006], [0.55, 2.744]].map(|[y, z]| {
        browser.point(&format!(
            "(view => {{
                const [, oy, oz, , xy, , , , yz] = view.dataset.world.split(/ +/).map(Number);
                const at = new DOMPoint(({y} - oy) / xy, ({z} - oz) / yz).matrixTransform(view.getScreenCTM());
                return [at.x, at.y];
            }})(one('[data-world][data-scale=\"1:10\"]'))"
        ))
    });
    assert_eq!(browser.measure(top, bottom), "250 mm");
    browser.finish();
}

#[test]
fn a_shortened_member_has_only_the_length_of_its_dimension() {
    let desk = Desk::empty();
    desk.copy("examples/frame.ifc", "frame.ifc");
    desk.write("styles/structure.json5", "{ assemblies: ['*'] }");
    desk.write("bimpub.json5", "{ sheets: [{ show: 'assembly:*', each: true }] }");
    desk.run("build --format html").success();
    let Some(mut browser) = Browser::start(&desk, DESKTOP) else { return };
    let sheets = desk.list("out/html/sheets").into_iter();
    let mut broken = sheets.filter(|name| site_file(&desk, &format!("sheets/{name}")).contains("__break"));
    browser.open(&desk, &format!("{INDEX}#sheet-{}", broken.next().unwrap().split('.').next().unwrap()));

    let overall = "[data-key*=overall]";
    let printed = browser.wait(&format!("one('.film {overall} [aria-label]').ariaLabel"));
    let [from, to] = browser.near_ticks(overall);
    assert_eq!(browser.measure(from, to), format!("{} mm", printed.as_str().unwrap()));

    let view = format!("all('[data-world]').find(view => view.dataset.view == one('.film {overall}').dataset.view)");
    let [from, to] = [[0.2, 0.5], [0.8, 0.5]].map(|at| browser.within(&view, at));
    assert_eq!(browser.measure(from, to), "No true length | this view is shortened");
    browser.finish();
}
