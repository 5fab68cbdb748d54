//! `watch`, as a real process.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::support::{BLOCKS, Desk};
use crate::viewer::browser::Browser;

pub struct Watcher {
    process: Child,
    /// Such as `127.0.0.1:3140`.
    pub host: String,
}

impl Watcher {
    pub fn start(desk: &Desk) -> Self {
        Self::of(desk, &[])
    }

    pub fn of(desk: &Desk, arguments: &[&str]) -> Self {
        let mut command = desk.program(crate::support::BIMPUB);
        command.args(["watch", "--port", "0"]).args(arguments);
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, host: address.trim_start_matches("http://").trim_end_matches('/').into() }
    }

    pub fn get_as(&self, host: &str, path: &str) -> String {
        self.exchange(&format!("GET {path} HTTP/1.0\r\nHost: {host}\r\n\r\n"))
    }

    /// The whole answer to a whole request.
    pub fn exchange(&self, request: &str) -> String {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let mut answer = String::new();
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        answer
    }

    #[track_caller]
    pub fn serves(&self, path: &str, words: &str) {
        let start = Instant::now();
        while !self.get_as(&self.host, path).contains(words) {
            assert!(start.elapsed() < Duration::from_secs(120), "{path} never has {words}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

#[test]
fn it_follows_every_way_of_saving() {
    let desk = Desk::with("note.md", "# Note\n\nFirst words.\n");
    let watcher = Watcher::start(&desk);
    watcher.serves("/html/index.html", "First words");

    desk.write(".note.md.tmp", "# Note\n\nOther words.\n");
    fs::rename(desk.path(".note.md.tmp"), desk.path("note.md")).unwrap();
    watcher.serves("/html/index.html", "Other words");

    let mut slow = fs::File::create(desk.path("note.md")).unwrap();
    for piece in ["# Note\n\n{{ 6", " * ", "7 }}", " slow words.\n"] {
        slow.write_all(piece.as_bytes()).unwrap();
        std::thread::sleep(Duration::from_millis(120));
    }
    watcher.serves("/html/index.html", "42 slow words");

    desk.write("note.md", "# Note\n\n{{ broken }}\n");
    watcher.serves("/.live", "note.md:");
    watcher.serves("/html/index.html", "42 slow words");
    desk.write("note.md", "# Note\n\nMended.\n");
    watcher.serves("/.live", "\"errors\":[]");
    watcher.serves("/html/index.html", "Mended");
}

#[test]
fn it_serves_only_the_set_and_only_to_this_machine() {
    let desk = Desk::with("мой чертёж.bimml", BLOCKS);
    desk.write("secret.txt", "private");
    let watcher = Watcher::start(&desk);
    assert!(watcher.host.starts_with("127.0.0.1:"));
    watcher.serves("/", "Location: /html/index.html");
    watcher.serves("/html/index.html", "<title>");
    let manifest = desk.list("out").into_iter().find(|name| name.ends_with(".manifest")).unwrap();
    for path in ["/../secret.txt", "/%2e%2e/secret.txt", "/html/..%5c..%5csecret.txt", &format!("/{manifest}")] {
        assert!(watcher.get_as("localhost", path).contains(" 404 "), "{path}");
    }
    assert!(watcher.get_as("elsewhere.example", "/html/index.html").contains(" 403 "));
    desk.run(&format!("watch --port {}", watcher.host.split(':').nth(1).unwrap()))
        .fails(1, &["cannot serve", "--port"]);
}

#[test]
fn idle_connections_hold_up_no_other_and_a_bad_request_is_answered() {
    let desk = Desk::with("note.md", "# Note\n");
    let watcher = Watcher::start(&desk);
    let _idle = Vec::from_iter((0..12).map(|_| TcpStream::connect(&watcher.host).unwrap()));
    watcher.serves("/html/index.html", "Note");

    for request in
        ["GET\r\n\r\n", "GET / HTTP/1.1\r\nHost\r\n\r\n", "POST /.edit HTTP/1.1\r\nContent-Length: 9999999999\r\n\r\n"]
    {
        assert!(watcher.exchange(request).starts_with("HTTP/1.1 400 "), "{request}");
    }
    let head = watcher.exchange("HEAD /html/index.html HTTP/1.1\r\nHost: localhost\r\n\r\n");
    assert!(head.starts_with("HTTP/1.1 200 ") && head.ends_with("\r\n\r\n"), "{head}");
}

#[test]
fn a_page_reloads_at_its_zoom_and_shows_errors_as_text() {
    let desk = Desk::with("m.bimml", BLOCKS);
    let Some(mut browser) = Browser::start(&desk, [1200, 800]) else { return };
    let watcher = Watcher::start(&desk);
    watcher.serves("/html/index.html", "<title>");
    browser.call("Page.navigate", json!({ "url": format!("http://{}/", watcher.host) }));
    let paper = "(({ x, y, width }) => [x, y, width].map(Math.round))(one('.paper').getBoundingClientRect())";

    // Keys are heard only once the scripts have run.
    browser.wait("location.protocol == 'http:' && document.readyState == 'complete'");
    let whole = browser.wait(paper);
    browser.call(
        "Emulation.setEmulatedMedia",
        json!({ "features": [{ "name": "prefers-reduced-motion", "value": "reduce" }] }),
    );
    browser.press("+");
    browser.wait(&format!("({paper})[2] > 1.1 * {}", whole[2]));
    let zoomed = browser.wait(paper);

    desk.write("m.bimml", "{ M$Me3D: '<b>' ");
    browser.wait("one('#live-errors')?.textContent.includes('m.bimml:1')");
    browser.value("window.isOld = true");
    desk.write("m.bimml", BLOCKS.replace("Titul: [\"", "Titul: [\"New "));
    browser.wait("!window.isOld && one('.film [aria-label^=New]') && !one('#live-errors')");
    assert_eq!(browser.wait(paper), zoomed);
}

#[test]
fn a_page_that_is_gone_says_so_and_opens_when_it_is_back() {
    let desk = Desk::with("a.md", "# First\n");
    desk.write("b.md", "# Second\n\nWords of its own.\n");
    desk.write("bimpub.json5", "{ documents: ['a.md', 'b.md'] }");
    let Some(mut browser) = Browser::start(&desk, [1200, 800]) else { return };
    let watcher = Watcher::start(&desk);
    watcher.serves("/html/index.html", "Second");
    let has_words = |name: &String| desk.read(&format!("out/html/{name}")).windows(8).any(|piece| piece == b"Words of");
    let page = desk.list("out/html").into_iter().filter(|name| name.starts_with("text-")).find(has_words).unwrap();
    browser.call("Page.navigate", json!({ "url": format!("http://{}/html/{page}", watcher.host) }));
    browser.wait("document.body?.textContent.includes('Words of its own') && document.readyState == 'complete'");

    desk.write("bimpub.json5", "{ documents: ['a.md'] }");
    browser.wait(
        "document.title == 'No such page' && one('a[href$=\"index.html\"]') && document.readyState == 'complete'",
    );
    desk.write("bimpub.json5", "{ documents: ['a.md', 'b.md'] }");
    browser.wait("document.body?.textContent.includes('Words of its own')");
}

#[test]
fn what_it_keeps_between_builds_changes_no_byte() {
    let first = "# Start {#start}\n\nWords that run on and on.[^a] See page [](#end \"page\"), or [the web](https://example.org).\n\n\
                 - Words that run on and on.\n\n> Words that run on and on.\n\n# End {#end}\n\n[^a]: A footnote.\n";
    let desk = Desk::with("note.md", first);
    let watcher = Watcher::start(&desk);
    let edits: [fn(&str) -> String; 5] = [
        |text| text.into(),
        |text| text.replace("# End", &format!("{}# End", "Жук walks by. ".repeat(900) + "\n\n")),
        |text| format!("A new one.[^b]\n\n{text}\n[^b]: Another.\n"),
        |text| text.replace("example.org", "example.com").replace("- Words that", "- Words *that*"),
        |text| format!("---\nstandard: gost\nlang: ru\n---\n\n{text}"),
    ];
    let mut text = first.to_owned();
    for (number, edit) in edits.iter().enumerate() {
        text = edit(&text);
        desk.write("note.md", format!("{text}\nRound {number}.\n"));
        watcher.serves("/html/index.html", &format!("Round {number}."));
        // The other files may take their names a moment after the page.
        let start = Instant::now();
        while desk.run("status --format pdf,svg,html").status != 0 {
            assert!(start.elapsed() < Duration::from_secs(60), "round {number}");
        }
        desk.run("build --force -o clean").success();
        let pages = desk.list("clean/svg").into_iter().map(|name| format!("svg/{name}"));
        for name in pages.chain(desk.list("clean").into_iter().filter(|name| name.ends_with(".pdf"))) {
            assert!(
                desk.read(&format!("out/{name}")) == desk.read(&format!("clean/{name}")),
                "{name} in round {number}"
            );
        }
    }
}
