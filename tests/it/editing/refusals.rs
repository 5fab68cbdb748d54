//! Who may write, and where. Every request goes to the test's own `watch`.

use serde_json::json;

use super::{KITCHEN_TAG, Session, house, text_of};
use crate::mishaps::files_in;

#[test]
fn only_the_page_of_this_run_can_edit() {
    let desk = house();
    let earlier_token = Session::start(&desk).headers()[2].clone();
    let session = Session::start(&desk);
    let [host, origin, token] = session.headers();
    let port = session.watcher.host.split_once(':').unwrap().1;
    let hide = json!({ "do": "hide", "key": KITCHEN_TAG });

    let foreign = [format!("Host: elsewhere.example:{port}"), format!("Origin: http://elsewhere.example:{port}")];
    let refused: [&[&str]; 9] = [
        &[&host, &origin],
        &[&host, &origin, "X-Bimpub-Token: "],
        &[&host, &origin, &earlier_token],
        &[&host, &token],
        &[&host, "Origin: null", &token],
        &[&host, "Origin: http://elsewhere.example", &token],
        &[&host, "Origin: http://127.0.0.1:1", &token],
        &[&foreign[0], &foreign[1], &token],
        &[&origin, &token],
    ];
    for headers in refused {
        let headers = Vec::from_iter(headers.iter().map(ToString::to_string));
        assert_eq!(session.post(&headers, &hide), (403, String::new()), "{headers:?}");
    }

    for method in ["GET", "OPTIONS"] {
        let answer =
            session.watcher.exchange(&format!("{method} /.edit HTTP/1.0\r\n{host}\r\n{origin}\r\n{token}\r\n\r\n"));
        assert!(answer.contains(" 403 ") && !answer.contains("Access-Control"), "{answer}");
    }
    for action in [json!({ "do": "write", "file": "x" }), json!({ "do": "remove", "list": "../x", "index": 0 })] {
        assert_eq!(session.post(&session.headers(), &action).0, 400);
    }
    assert_eq!(desk.list(""), ["bimpub.json5", "house.ifc", "out"]);

    // Another site may load a script, though it cannot read a page.
    for path in ["/.editor.js", "/.editor.css", "/.live.js", "/.live"] {
        let answer = session.watcher.get_as(&session.watcher.host, path);
        assert!(answer.contains(" 200 ") && !answer.contains(&session.token), "{path}");
    }

    assert_eq!(session.post(&session.headers(), &hide).0, 200);
    assert!(text_of(&desk, "edits.json5").contains(KITCHEN_TAG));
}

#[cfg(unix)]
#[test]
fn a_file_outside_the_project_or_one_that_is_read_only_is_not_written() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = house();
    let outside = crate::support::Desk::with("shared.json5", "[]");
    let mut session = Session::start(&desk);
    let hide = json!({ "do": "hide", "key": KITCHEN_TAG });

    symlink(outside.path("shared.json5"), desk.path("edits.json5")).unwrap();
    session.look();
    session.refused(hide.clone());
    assert_eq!(text_of(&outside, "shared.json5"), "[]");

    // A link within the project stays one.
    fs::remove_file(desk.path("edits.json5")).unwrap();
    desk.write("own/edits.json5", "[]");
    symlink("own/edits.json5", desk.path("edits.json5")).unwrap();
    session.look();
    session.edit(hide);
    assert!(desk.path("edits.json5").is_symlink() && text_of(&desk, "own/edits.json5").contains(KITCHEN_TAG));

    fs::set_permissions(desk.path("own/edits.json5"), fs::Permissions::from_mode(0o444)).unwrap();
    assert!(session.refused(json!({ "do": "reset", "key": KITCHEN_TAG })).contains("read-only"));
}

#[test]
fn the_published_site_has_no_editing_code() {
    let desk = house();
    let mut session = Session::start(&desk);
    session.edit(json!({ "do": "hide", "key": KITCHEN_TAG }));
    let served = ["/html/index.html", "/.editor.js"].map(|path| session.watcher.get_as("localhost", path)).concat();

    let signs = ["/.edit", "/.live", "X-Bimpub-Token", "editor-", &session.token];
    assert!(signs.iter().all(|sign| served.contains(sign)));
    let site = files_in(&desk.path("out/html"));
    assert!(site.len() > 3);
    for (name, bytes) in &site {
        let text = String::from_utf8_lossy(bytes);
        assert!(signs.iter().all(|sign| !text.contains(sign)), "{name:?}");
    }
}
