//! Headless Chromium, through its DevTools pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};

use serde_json::{Value, json};

use super::PATIENCE;
use crate::support::Desk;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --force-prefers-reduced-motion";

pub struct Chromium {
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    /// What it has told unasked, since this was last emptied.
    pub events: Vec<Value>,
}

/// The arguments for a Chromium that keeps to itself, if one is installed.
pub fn chromium_arguments(desk: &Desk) -> Option<Vec<String>> {
    if Command::new("chromium").arg("--version").output().is_err() {
        crate::prerequisites::skip("chromium is not on PATH");
        return None;
    }
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0");
    let flags = FLAGS.split(' ').chain(is_root.then_some("--no-sandbox")).map(String::from);
    Some(flags.chain([format!("--user-data-dir={}", desk.path("profile").display())]).collect())
}

impl Chromium {
    pub fn start(desk: &Desk, [width, height]: [u32; 2]) -> Option<Self> {
        // Chromium reads descriptor 3 and writes descriptor 4.
        let line = "exec chromium --remote-debugging-pipe \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1";
        let mut shell = Command::new("sh");
        shell.args(["-c", line, "sh"]).args(chromium_arguments(desk)?);
        let mut process = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = channel();
        let output = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(move || {
            let mut texts = output.split(0).map_while(Result::ok);
            texts.try_for_each(|text| sender.send(serde_json::from_slice(&text).ok()?).ok())
        });

        let mut browser = Self { process, messages, session: None, calls: 0, events: Vec::new() };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Emulation.setFocusEmulationEnabled", json!({ "enabled": true }));
        let screen = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < height });
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        Some(browser)
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut message = json!({ "id": self.calls, "method": method, "params": params });
        self.session.iter().for_each(|session| message["sessionId"] = session.clone());
        self.process.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes()).unwrap();
        loop {
            let mut answer = self.messages.recv_timeout(PATIENCE).expect("Chromium answers");
            if answer["method"].is_null() {
                return answer["result"].take();
            }
            self.events.push(answer);
        }
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
