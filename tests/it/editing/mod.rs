//! Editing in `watch`, through its requests and in a browser.
//!
//! In `examples/house.ifc` the axes 1 to 4 lie at X = 0, 4.5, 7.2 and 11.4, and A to C at Y = 0, 4.2 and 8.4. The walls
//! on the axes 2 and 3 are 200 thick, and centred on them.

mod browser;
mod changes;
mod entries;
mod files;
mod refusals;

use std::collections::BTreeMap;

use glam::DVec3;
use serde_json::{Value, json};

use crate::office::{Annotation, annotations};
use crate::support::{Desk, HOUSE};
use crate::svg::Svg;
use crate::watch::Watcher;

const PLAN: &str = "plan:Ground floor";
const KITCHEN: &str = "3woV64TUmFgL0DjbySYOhM";
const KITCHEN_TAG: &str = "plan:Ground floor/tag/3woV64TUmFgL0DjbySYOhM";
const STUDY_TAG: &str = "plan:Ground floor/tag/3oRRxrSgoFFmy8Dcyq2eEq";
const WALL_2: &str = "1iH78A1vRdzNsMU03kv1Cp";
const WALL_3: &str = "3B29lwZCvaOeYZviQp4oGh";
/// It is 1600 wide, in the west wall.
const DOUBLE_DOOR: &str = "0UJg5KbDaKr_vysjyEQS_2";
const CHIMNEY: &str = "0wWjQVTXSl_eV$4Alv5xWR";

const PROJECT: &str = r#"// The house.
{
  name: "p", cover: false, contents: false, drawingList: false,
  sheets: [
    { show: "plan:Ground floor", size: "A1", scale: "1:50" }, // With room to spare.
    "section:1",
  ],
}
"#;

fn house() -> Desk {
    let desk = Desk::with("house.ifc", HOUSE);
    desk.write("bimpub.json5", PROJECT);
    desk
}

/// Moves the wall on axis 3 by 130 mm to the east.
fn move_wall(desk: &Desk) {
    let moved = HOUSE.replace("#671=IFCCARTESIANPOINT((7300.,", "#671=IFCCARTESIANPOINT((7430.,");
    assert_ne!(moved, HOUSE);
    desk.write("house.ifc", moved);
}

fn text_of(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

/// Where a point of the model is on a sheet, with Y up.
fn on_sheet(sheet: &Svg, [x, y]: [f64; 2]) -> [f64; 2] {
    let [origin, right, down] = sheet.worlds[0];
    let along = |way: DVec3| (DVec3::new(x, y, 0.0) - origin).dot(way) / way.length_squared();
    [along(right), sheet.size.height - along(down)]
}

/// The figures of the user's own dimensions.
fn own_figures(sheets: &[Svg]) -> Vec<String> {
    let own = annotations(sheets).into_iter().filter(|(key, _)| key.contains("/dimension/note/"));
    let mut figures = Vec::from_iter(own.flat_map(|(_, figure)| figure.words));
    figures.sort();
    figures
}

/// Speaks to `watch` as its page does.
struct Session<'a> {
    desk: &'a Desk,
    watcher: Watcher,
    token: String,
    /// The id of the page that is shown.
    sheet: String,
    last: Value,
}

impl<'a> Session<'a> {
    fn start(desk: &'a Desk) -> Self {
        Self::of(desk, &[])
    }

    /// It shows the first sheet.
    fn of(desk: &'a Desk, arguments: &[&str]) -> Self {
        let watcher = Watcher::of(desk, arguments);
        let page = watcher.get_as(&watcher.host, "/html/index.html");
        let token = between(&page, "data-token=\"", "\"").to_owned();
        let mut session = Self { desk, watcher, token, sheet: String::new(), last: json!({ "basis": "" }) };
        session.look();
        session.turn_to(&desk.svgs()[0]);
        session
    }

    fn turn_to(&mut self, sheet: &Svg) {
        self.sheet = between(&sheet.source, "LKID=\"", "\"").to_owned();
        self.look();
    }

    fn look(&mut self) -> &Value {
        self.ask(json!({ "do": "look" }))
    }

    /// The headers of a page's own request.
    fn headers(&self) -> [String; 3] {
        let host = &self.watcher.host;
        [format!("Host: {host}"), format!("Origin: http://{host}"), format!("X-Bimpub-Token: {}", self.token)]
    }

    /// The status and the body of the answer.
    fn post(&self, headers: &[String], action: &Value) -> (u16, String) {
        let body = json!({ "sheet": self.sheet, "basis": self.last["basis"], "action": action }).to_string();
        let head = format!("POST /.edit HTTP/1.0\r\n{}\r\nContent-Length: {}", headers.join("\r\n"), body.len());
        let answer = self.watcher.exchange(&format!("{head}\r\n\r\n{body}"));
        (between(&answer, " ", " ").parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    #[track_caller]
    #[expect(clippy::needless_pass_by_value, reason = "callers write the action in place")]
    fn ask(&mut self, action: Value) -> &Value {
        let (status, body) = self.post(&self.headers(), &action);
        assert_eq!(status, 200, "{action}");
        self.last = serde_json::from_str(&body).unwrap();
        &self.last
    }

    #[track_caller]
    fn edit(&mut self, action: Value) {
        assert_eq!(self.ask(action)["refusal"], Value::Null);
    }

    /// Why it is refused.
    #[track_caller]
    fn refused(&mut self, action: Value) -> String {
        let refusal = &self.ask(action)["refusal"];
        assert!(refusal.is_object(), "it is not refused");
        refusal.to_string()
    }

    fn annotations(&self) -> BTreeMap<String, Annotation> {
        annotations(&self.desk.svgs())
    }

    fn on_plan(&self, point: [f64; 2]) -> [f64; 2] {
        on_sheet(&self.desk.svgs()[0], point)
    }

    /// The key of the one annotation on the sheet that comes from the user's notes.
    #[track_caller]
    fn own_key(&self) -> String {
        let all = self.last["layout"]["annotations"].as_array().unwrap();
        let [own] = Vec::from_iter(all.iter().filter(|one| one["isOwn"] == true))[..] else { panic!("not one") };
        own["key"].as_str().unwrap().to_owned()
    }
}

#[track_caller]
fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    text.split_once(start).and_then(|(_, rest)| rest.split_once(end)).unwrap().0
}
