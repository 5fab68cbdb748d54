//! The commands and samples of the manual. A block whose fence has `title="PATH"` is that file.

use std::fs;
use std::path::Path;

use assert_cmd::Command;

use crate::support::{Desk, Outcome, names_in, repository};

/// What stands for a file that a page only mentions, by the end of its name.
const STAND_INS: [(&str, &str); 12] = [
    ("steel.ifc", "fuzz/seeds/ifc/railing.ifc"),
    (".ifc", "examples/house.ifc"),
    (".igs", "fuzz/seeds/iges/turned.igs"),
    (".dwg", "fuzz/seeds/dxf/sheet.dwg"),
    (".dgn", "fuzz/seeds/dgn/spatial.dgn"),
    (".svg", "fuzz/seeds/svg/shapes.svg"),
    (".stl", "fuzz/seeds/stl/text.stl"),
    (".yagti", "tests/cases/plate.yagti"),
    ("mast.bimml", "tests/cases/mast.bimml"),
    ("specimen.bimml", "docs/specimen.bimml"),
    (".step", "tests/cases/bushes.step"),
    (".md", "tests/cases/note.md"),
];
/// These pages are one session from top to bottom, with no stand-ins.
const SESSIONS: [&str; 2] = ["docs/guide/tutorial.md", "README.ru.md"];

struct Block {
    language: String,
    title: Option<String>,
    text: String,
}

fn pages() -> Vec<String> {
    let pages_in = |folder: &'static str| {
        let names = names_in(&repository(folder)).into_iter().filter(|name| name.ends_with(".md"));
        names.map(move |name| format!("{folder}/{name}"))
    };

    let manual = ["docs", "docs/guide", "docs/reference", "docs/contributing"].into_iter().flat_map(pages_in);
    manual.chain(["README.md".into(), "README.ru.md".into()]).collect()
}

fn blocks(page: &str) -> Vec<Block> {
    let block = |fenced: &str| {
        let (fence, text) = fenced.split_once('\n').unwrap_or((fenced, ""));
        let language = fence.split(' ').next().unwrap().into();
        let title = fence.split('"').nth(1).map(String::from);
        Block { language, title, text: text.to_owned() + "\n" }
    };
    fs::read_to_string(repository(page)).unwrap().split("\n```").skip(1).step_by(2).map(block).collect()
}

fn desk() -> Desk {
    let desk = Desk::empty();
    desk.copy("examples", "examples");
    desk
}

/// `status` and `diff` may find a difference.
fn run(desk: &Desk, page: &str, line: &str) -> Outcome {
    let own = Path::new(env!("CARGO_BIN_EXE_bimpub")).parent().unwrap().to_owned();
    let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())));
    let outcome = Outcome::of(Command::from(desk.program("sh")).args(["-c", line]).env("PATH", path.unwrap()));
    let may_differ = line.starts_with("bimpub diff") || line.starts_with("bimpub status");
    assert!(outcome.status == 0 || (may_differ && outcome.status == 3), "{page}: {line}\n{}", outcome.stderr);
    outcome
}

fn session(page: &str) -> Desk {
    let desk = desk();
    for Block { language, title, text } in blocks(page) {
        match title {
            Some(path) => desk.write(&path, text),
            None if language == "sh" => {
                let is_set_up = |line: &&str| line.starts_with("cargo ") || line.starts_with("scripts/");
                text.lines()
                    .filter(|line| !is_set_up(line))
                    .for_each(|line| assert!(!run(&desk, page, line).stderr.contains("warning"), "{line}"));
            }
            None => {}
        }
    }
    desk
}

#[test]
#[cfg(unix)]
fn the_tutorial_ends_with_a_revised_set() {
    let desk = session(SESSIONS[0]);
    let sheets = desk.sheets("house -o out");

    // The renamed room shows on one sheet and in the note. The cover and the drawing list tell of them.
    let revised = Vec::from_iter(sheets.iter().filter(|sheet| sheet.says("2027-02-01")));
    let [_, list, plan] = revised[..] else { panic!("{}", revised.len()) };
    assert!(list.says("P02 replaced") && plan.says("Library") && plan.says("Plan: Ground floor"));
    assert_eq!(desk.list("house/issued").len(), 5);
}

#[test]
#[cfg(unix)]
fn the_russian_quick_start_gives_a_set() {
    assert!(session(SESSIONS[1]).sheets("дом -o out").iter().any(|sheet| sheet.says("2027-01-АР")));
}

#[test]
#[cfg(unix)]
fn every_command_runs() {
    let mut count = 0;
    for page in pages().iter().filter(|page| !SESSIONS.contains(&page.as_str())) {
        let desk = desk();
        let blocks = blocks(page);
        desk.copy("examples/house.ifc", "house.ifc");
        let lines = blocks.iter().filter(|block| block.language == "sh").flat_map(|block| block.text.lines());
        for line in lines.filter(|line| line.starts_with("bimpub ")) {
            let words = Vec::from_iter(line.split(" #").next().unwrap().split_whitespace());
            let inputs = &words[..words.len() - usize::from(words[1] == "convert")];
            for name in inputs.iter().take_while(|word| **word != "-o").filter(|name| !desk.path(name).exists()) {
                STAND_INS.iter().find(|(end, _)| name.ends_with(end)).inspect(|(_, file)| desk.copy(file, name));
            }
            run(&desk, page, line);
            count += 1;
        }
    }
    assert!(count > 30, "{count}");
}

/// One with a title is used in a project with the example house. The rest are parts of files, and must parse.
#[test]
fn every_json5_sample_is_right() {
    for page in pages().iter().filter(|page| !SESSIONS.contains(&page.as_str())) {
        for Block { title, text, .. } in blocks(page).into_iter().filter(|block| block.language == "json5") {
            let whole = if text.starts_with(['{', '[']) { text } else { format!("{{\n{text}}}\n") };
            let desk = Desk::with(title.as_deref().unwrap_or("part.bimml"), &whole);
            desk.copy("examples/house.ifc", "house.ifc");
            ["architecture.md", "structure.md"]
                .iter()
                .for_each(|name| desk.copy(&format!("examples/gost-set/{name}"), name));
            let outcome = desk.run(if title.is_some() { "build --format svg" } else { "fmt part.bimml" });
            assert_eq!(outcome.status, 0, "{page}:\n{whole}\n{}", outcome.stderr);
        }
    }
}

#[test]
fn the_sample_of_references_has_none_that_is_broken() {
    let desk = desk();
    desk.copy("examples/house.ifc", "house.ifc");
    for Block { title, text, language } in blocks("docs/reference/references.md") {
        title.inspect(|path| desk.write(path, if language == "json5" { format!("{{{text}}}") } else { text }));
    }
    assert_eq!(desk.run("build --format svg --json").json()["warnings"], serde_json::json!([]));
    assert!(desk.svgs().iter().any(|sheet| sheet.says("General notes")));
}

#[test]
fn every_key_of_a_project_file_is_described() {
    let schema = Desk::empty().run("schema").json();
    let page = fs::read_to_string(repository("docs/reference/project.md")).unwrap();
    let code = page.split("```").step_by(2).flat_map(|prose| prose.split('`').skip(1).step_by(2));
    let words = Vec::from_iter(code.flat_map(|code| code.split([' ', ',', ':'])));
    let mut waiting = vec![&schema];
    while let Some(part) = waiting.pop() {
        for key in part["properties"].as_object().into_iter().flat_map(|keys| keys.keys()) {
            assert!(words.contains(&key.as_str()), "{key}");
        }
        waiting.extend(part.as_object().into_iter().flat_map(|members| members.values()));
        waiting.extend(part.as_array().into_iter().flatten());
    }
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-').collect::<String>()
    };
    for page in pages().iter().map(|page| repository(page)) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        for link in
            prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()).filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_it = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_it()), "{}: {link}", page.display());
        }
    }
}
