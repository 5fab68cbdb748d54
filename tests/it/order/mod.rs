//! The order of the crates, and of the modules in each, as the architecture page states it.

mod imports;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use self::imports::{Modules, tokens};
use crate::support::{names_in, repository};

/// The crates that are in layers. Each layer is a module that uses only those before it.
const LAYERS: [(&str, &[&str]); 2] = [
    ("app", &["options", "report", "disk", "project", "store", "commands"]),
    (
        "sheet",
        &[
            "standard",
            "view",
            "facts",
            "drafting",
            "draw",
            "group",
            "disciplines",
            "compose",
            "exhibit",
            "amounts",
            "set",
            "own_views",
            "handles",
            "room_list",
            "pinned",
            "figure",
            "front",
            "revision",
            "load",
        ],
    ),
];

/// The text of each source file of a crate, by its path from the crate's root folder.
fn sources(name: &str) -> BTreeMap<String, String> {
    fn add(folder: &Path, prefix: &str, files: &mut BTreeMap<String, String>) {
        for name in names_in(folder) {
            let path = folder.join(&name);
            if path.is_dir() {
                add(&path, &format!("{prefix}{name}/"), files);
            } else if name.ends_with(".rs") {
                files.insert(format!("{prefix}{name}"), fs::read_to_string(path).unwrap().replace('\r', ""));
            }
        }
    }

    let folder = repository(&format!("publisher/{name}"));
    let mut files = BTreeMap::new();
    add(&if name.starts_with("app") { folder } else { folder.join("src") }, "", &mut files);

    // The command line lies in the library's folder, but is a crate of its own.
    files.retain(|path, _| name != "app" || !path.starts_with("cli/"));
    assert!(!files.is_empty(), "`{name}` has no sources");
    files
}

fn modules(name: &str) -> Modules {
    Modules::new(sources(name).iter().map(|(path, text)| (path.as_str(), text.as_str())))
}

fn crates() -> Vec<String> {
    names_in(&repository("publisher"))
}

/// A line for each pair of modules that import each other.
fn mutual_imports(modules: &Modules) -> Vec<String> {
    let uses = modules.uses();
    let pairs = uses.iter().filter(|([one, other], _)| one < other);
    let both_ways = pairs.filter_map(|([one, other], there)| Some((there, uses.get(&[other.clone(), one.clone()])?)));
    both_ways.map(|(there, back)| format!("{there}, and {back}")).collect()
}

#[test]
fn a_crate_depends_only_on_those_above_it_in_the_table() {
    let page = fs::read_to_string(repository("docs/contributing/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Crate |")).take_while(|line| line.starts_with('|'));
    let order = Vec::from_iter(table.filter_map(|row| row.split('`').nth(1)));

    let mut listed = order.clone();
    listed.sort();
    assert_eq!(listed, crates(), "the table has a row for each folder of `publisher/`");
    assert_eq!(order.last(), Some(&"app"));

    for (at, name) in order[..order.len() - 1].iter().enumerate() {
        let manifest = fs::read_to_string(repository(&format!("publisher/{name}/Cargo.toml"))).unwrap();
        let section = manifest.lines().skip_while(|line| *line != "[dependencies]").skip(1);
        let dependencies = section.take_while(|line| !line.starts_with('['));
        for ours in dependencies.filter_map(|line| line.strip_prefix("bimpub-")?.split(['.', ' ']).next()) {
            assert!(order[..at].contains(&ours), "`{name}` depends on `{ours}`, which is not above it");
        }
    }
}

#[test]
fn a_layer_uses_only_those_before_it() {
    let mut faults = Vec::new();
    for (name, layers) in LAYERS {
        for ([user, used], example) in modules(name).uses().iter().filter(|([user, _], _)| user.len() == 1) {
            let [user, used] = [&user[0], &used[0]].map(|module| {
                let layer = layers.iter().position(|layer| layer == module);
                layer.unwrap_or_else(|| panic!("`{module}` is in no layer of `{name}`"))
            });
            if user < used {
                faults.push(format!("{name}: {example}"));
            }
        }
    }
    assert!(faults.is_empty(), "these reach into a later layer:\n{}", faults.join("\n"));
}

#[test]
fn no_two_modules_import_each_other() {
    let mut faults = Vec::new();
    for name in crates().iter().map(String::as_str).chain(["app/cli"]) {
        faults.extend(mutual_imports(&modules(name)).iter().map(|pair| format!("{name}: {pair}")));
    }
    assert!(faults.is_empty(), "move what they share into a module of its own:\n{}", faults.join("\n"));
}

#[test]
fn only_the_app_touches_the_file_system() {
    let mut faults = Vec::new();
    for name in crates().iter().filter(|name| *name != "app") {
        let files = sources(name).into_iter().filter(|(_, text)| tokens(text).contains(&"fs"));
        faults.extend(files.map(|(path, _)| format!("{name}: {path}")));
    }
    assert!(faults.is_empty(), "stages get their files through `Files`:\n{}", faults.join("\n"));
}

#[test]
fn an_import_is_found_however_it_is_spelt() {
    let pairs = |of_plan: &str| {
        mutual_imports(&Modules::new([
            ("lib.rs", "mod plan; mod sheet; pub use sheet::{Frame as Border, Sheet}; pub use self::sheet::frame::*;"),
            ("plan.rs", of_plan),
            ("sheet/mod.rs", "mod frame; pub use frame::Frame; pub struct Sheet;"),
            ("sheet/frame.rs", "use super::Sheet; use crate::plan::Plan; pub struct Frame; pub fn draw() {}"),
        ]))
    };

    for import in [
        "use crate::sheet::Sheet;",
        "use super::{Other, sheet::{self}};",
        "use crate::Border;",
        "use crate::draw;",
        r#"fn quote<'a>() -> char { '"' } fn new() { crate::Sheet::new() }"#,
    ] {
        assert_eq!(pairs(import).len(), 1, "{import}");
    }
    for other in ["use kurbo::sheet::Sheet;", "// crate::Sheet\n", r##"const A: &str = r#"" crate::Sheet"#;"##] {
        assert_eq!(pairs(other), [""; 0], "{other}");
    }
}
