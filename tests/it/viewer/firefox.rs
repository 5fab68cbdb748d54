//! Headless Firefox, through Marionette, which takes the commands of `WebDriver` over a socket.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::PATIENCE;
use crate::support::Desk;

/// Debian's name for it, and everyone else's.
const PROGRAMS: [&str; 2] = ["firefox-esr", "firefox"];
/// With port 0 it takes any that is free, and writes that into its profile.
const PREFERENCES: &str = r#"
user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("ui.prefersReducedMotion", 1);
"#;
/// The characters that stand for named keys in `WebDriver`.
const KEYS: [(&str, &str); 8] = [
    ("Tab", "\u{E004}"),
    ("Enter", "\u{E006}"),
    ("Escape", "\u{E00C}"),
    ("ArrowLeft", "\u{E012}"),
    ("ArrowUp", "\u{E013}"),
    ("ArrowRight", "\u{E014}"),
    ("ArrowDown", "\u{E015}"),
    ("Delete", "\u{E017}"),
];

pub struct Firefox {
    socket: BufReader<TcpStream>,
    calls: u64,
    _process: Process,
}

/// Ends with its owner, also where that fails to start.
struct Process(Child);

impl Firefox {
    pub fn start(desk: &Desk, [width, height]: [u32; 2]) -> Option<Self> {
        let Some(program) = PROGRAMS.into_iter().find(|name| Command::new(name).arg("--version").output().is_ok())
        else {
            crate::prerequisites::skip("firefox-esr is not on PATH");
            return None;
        };
        desk.write(".firefox/user.js", PREFERENCES);
        let profile = desk.path(".firefox");
        let mut command = Command::new(program);
        command.args(["--headless", "--marionette", "--no-remote", "--profile"]).arg(&profile).env("HOME", &profile);
        let process = Process(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());

        let start = Instant::now();
        let port = loop {
            let written = std::fs::read_to_string(profile.join("MarionetteActivePort")).unwrap_or_default();
            if let Ok(port) = written.trim().parse::<u16>() {
                break port;
            }
            assert!(start.elapsed() < PATIENCE, "Firefox does not start");
            std::thread::sleep(Duration::from_millis(50));
        };
        let socket = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();

        let mut firefox = Self { socket: BufReader::new(socket), calls: 0, _process: process };
        // It speaks first.
        firefox.read();
        firefox.call("NewSession", json!({})).unwrap();
        firefox.call("SetWindowRect", json!({ "width": width, "height": height })).unwrap();
        Some(firefox)
    }

    pub fn call(&mut self, command: &str, params: Value) -> Result<Value, Value> {
        self.calls += 1;
        let message = json!([0, self.calls, format!("WebDriver:{command}"), params]).to_string();
        self.socket.get_mut().write_all(format!("{}:{message}", message.len()).as_bytes()).unwrap();
        let mut answer = self.read();
        if answer[2].is_null() { Ok(answer[3]["value"].take()) } else { Err(answer[2].take()) }
    }

    /// `device` is `pointer`, `key` or `wheel`.
    #[track_caller]
    pub fn act(&mut self, device: &str, actions: &[Value]) {
        let source = json!({ "type": device, "id": device, "actions": actions });
        self.call("PerformActions", json!({ "actions": [source] })).unwrap();
    }

    pub fn press(&mut self, key: &str) {
        let value = KEYS.iter().find(|(name, _)| *name == key).map_or(key, |(_, value)| value);
        self.act("key", &["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": value })));
    }

    /// A message is its length, a colon and JSON.
    fn read(&mut self) -> Value {
        let mut length = Vec::new();
        self.socket.read_until(b':', &mut length).expect("Firefox answers");
        let mut text = vec![0; String::from_utf8_lossy(&length).trim_end_matches(':').parse().unwrap()];
        self.socket.read_exact(&mut text).unwrap();
        serde_json::from_slice(&text).unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
