//! Drives a headless browser with real pointer and key events.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::PATIENCE;
use super::chromium::Chromium;
pub use super::chromium::chromium_arguments;
use super::firefox::Firefox;
use crate::support::Desk;

/// Firefox tells of no errors by itself.
const COLLECT_ERRORS: &str = "['error', 'unhandledrejection'].forEach(type => window.addEventListener(type, event =>
    document.documentElement.dataset.errors += event.message ?? event.reason))";

pub type Point = [f64; 2];

pub struct Browser {
    engine: Engine,
    /// Every address that the page has asked for. Only Chromium tells.
    pub requests: Vec<String>,
    /// Exceptions, dialogues and messages to the console.
    complaints: Vec<Value>,
}

enum Engine {
    Chromium(Chromium),
    Firefox(Firefox),
}

impl Browser {
    /// Starts Chromium.
    pub fn start(desk: &Desk, size: [u32; 2]) -> Option<Self> {
        Chromium::start(desk, size).map(Engine::Chromium).map(Self::of)
    }

    /// Does the same in Chromium and then in Firefox, and finishes each.
    pub fn in_each(desk: &Desk, size: [u32; 2], steps: impl Fn(&mut Self)) {
        let firefox = std::iter::once_with(|| Firefox::start(desk, size).map(Engine::Firefox).map(Self::of));
        for mut browser in [Self::start(desk, size)].into_iter().chain(firefox).flatten() {
            println!("In {}", if browser.is_chromium() { "Chromium" } else { "Firefox" });
            steps(&mut browser);
            browser.finish();
        }
    }

    fn of(engine: Engine) -> Self {
        Self { engine, requests: Vec::new(), complaints: Vec::new() }
    }

    pub fn is_chromium(&self) -> bool {
        matches!(self.engine, Engine::Chromium(_))
    }

    /// Calls a method of Chromium's DevTools.
    #[track_caller]
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let Engine::Chromium(chromium) = &mut self.engine else { panic!("only Chromium has {method}") };
        let result = chromium.call(method, params);
        for event in chromium.events.drain(..) {
            match event["method"].as_str().unwrap() {
                "Network.requestWillBeSent" => {
                    self.requests.push(event["params"]["request"]["url"].as_str().unwrap().into());
                }
                "Runtime.exceptionThrown"
                | "Runtime.consoleAPICalled"
                | "Log.entryAdded"
                | "Page.javascriptDialogOpening" => self.complaints.push(event),
                _ => {}
            }
        }
        result
    }

    /// Loads a file of the desk afresh. Its name may end in a fragment.
    pub fn open(&mut self, desk: &Desk, name: &str) {
        self.take_errors();
        for url in ["about:blank".into(), format!("file://{}", desk.path(name).display())] {
            match &mut self.engine {
                Engine::Chromium(_) => self.call("Page.navigate", json!({ "url": url })),
                Engine::Firefox(firefox) => firefox.call("Navigate", json!({ "url": url })).unwrap(),
            };
        }
        self.wait("location.protocol == 'file:' && document.readyState == 'complete'");
        if !self.is_chromium() {
            self.value(COLLECT_ERRORS);
        }
    }

    fn take_errors(&mut self) {
        let errors = self.value("document.documentElement.dataset.errors");
        self.complaints.extend(Some(errors).filter(|errors| !errors.is_null()));
    }

    /// In `expression`, `one(selector)` and `all(selector)` find nodes, and `middle(node)` is a point of the window.
    pub fn value(&mut self, expression: &str) -> Value {
        let expression = format!(
            "((one, all, middle) => {expression})(s => document.querySelector(s), s => [...document.querySelectorAll(s)],
              node => (box => [box.x + box.width / 2, box.y + box.height / 2])(node.getBoundingClientRect()))"
        );
        if let Engine::Firefox(firefox) = &mut self.engine {
            let asked = json!({ "script": format!("return {expression}"), "args": [] });
            return firefox.call("ExecuteScript", asked).unwrap_or_default();
        }
        let asked = json!({ "expression": expression, "returnByValue": true });
        self.call("Runtime.evaluate", asked)["result"]["value"].take()
    }

    /// The value of the expression, once that is true or holds something.
    #[track_caller]
    pub fn wait(&mut self, expression: &str) -> Value {
        let start = Instant::now();
        loop {
            let value = self.value(&format!("({expression}) || null"));
            if !value.is_null() {
                return value;
            }
            assert!(start.elapsed() < PATIENCE, "never true: {expression}\n{:#?}", self.complaints);
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    #[track_caller]
    pub fn point(&mut self, expression: &str) -> Point {
        serde_json::from_value(self.wait(expression)).unwrap()
    }

    pub fn mouse(&mut self, kind: &str, [x, y]: Point) {
        if let Engine::Firefox(firefox) = &mut self.engine {
            let moved = json!({ "type": "pointerMove", "x": x.round(), "y": y.round() });
            return match kind {
                "mousePressed" => firefox.act("pointer", &[moved, json!({ "type": "pointerDown", "button": 0 })]),
                "mouseReleased" => firefox.act("pointer", &[moved, json!({ "type": "pointerUp", "button": 0 })]),
                _ => firefox.act("pointer", &[moved]),
            };
        }
        let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
        self.call("Input.dispatchMouseEvent", event);
    }

    pub fn click(&mut self, point: Point) {
        ["mousePressed", "mouseReleased"].into_iter().for_each(|kind| self.mouse(kind, point));
    }

    /// Clicks the middle of the node that the expression gives.
    #[track_caller]
    pub fn click_on(&mut self, node: &str) {
        let point = self.point(&format!("middle({node})"));
        self.click(point);
    }

    /// Turns the wheel by so many pixels, down being positive.
    pub fn wheel(&mut self, [x, y]: [u32; 2], down: i32) {
        let turn = |kind| json!({ "type": kind, "x": x, "y": y, "deltaX": 0, "deltaY": down });
        match &mut self.engine {
            Engine::Chromium(_) => drop(self.call("Input.dispatchMouseEvent", turn("mouseWheel"))),
            Engine::Firefox(firefox) => firefox.act("wheel", &[turn("scroll")]),
        }
    }

    pub fn type_text(&mut self, text: &str) {
        match &mut self.engine {
            Engine::Chromium(_) => drop(self.call("Input.insertText", json!({ "text": text }))),
            Engine::Firefox(firefox) => text.chars().for_each(|letter| firefox.press(&letter.to_string())),
        }
    }

    pub fn touch(&mut self, kind: &str, fingers: &[Point]) {
        let fingers = Value::from_iter(fingers.iter().zip(0..).map(|([x, y], id)| json!({ "x": x, "y": y, "id": id })));
        self.call("Input.dispatchTouchEvent", json!({ "type": kind, "touchPoints": fingers }));
    }

    pub fn press(&mut self, key: &str) {
        if let Engine::Firefox(firefox) = &mut self.engine {
            return firefox.press(key);
        }
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key }));
        }
    }

    /// Nothing has gone wrong in the page, and it has asked for nothing but files.
    #[track_caller]
    pub fn finish(mut self) {
        self.take_errors();
        assert!(self.complaints.is_empty(), "{:#?}", self.complaints);
        let is_local = |address: &String| ["file:", "data:", "about:"].iter().any(|start| address.starts_with(start));
        assert!(self.requests.iter().all(is_local), "{:?}", self.requests);
    }
}
