//! Builds that are shared out by GNU parallel, Ninja, or several machines.

use std::fs;

use super::{assert_as_clean, count_after, views, with_cupboard};
use crate::mishaps::files_in;
use crate::support::{BIMPUB, BLOCKS, Desk};

/// What the tool has printed, if it is installed.
fn run(desk: &Desk, tool: &str, arguments: &[&str]) -> Option<String> {
    let output = desk.program(tool).args(arguments).env("HOME", desk.path("")).output();
    let output = output.inspect_err(|_| crate::prerequisites::skip(&format!("{tool} is not installed"))).ok()?;
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{said}");
    Some(said)
}

#[test]
fn the_caches_of_shards_merge_by_copying() {
    let desk = Desk::with("m.bimml", &with_cupboard(1.0));
    // Shards share out whole sheets, so there have to be enough of those.
    desk.write("bimpub.json5", "{ name: 'm', models: 'm.bimml', paper: 'A3', cover: false, contents: false }");
    let all = views(desk.run("build -o whole"));
    for number in 1..=3 {
        let share = views(desk.run(&format!("build --shard {number}/3 --cache {number}")));
        assert!((1..=all / 2).contains(&share), "{share} of {all}");
        for name in desk.list(&format!("{number}/entries")) {
            desk.write(&format!("merged/entries/{name}"), desk.read(&format!("{number}/entries/{name}")));
        }
    }
    assert!(!desk.path("out").exists());
    let last = desk.run("build --cache merged");
    assert!(!last.stderr.contains("Computed"), "{}", last.stderr);
    assert_eq!(count_after("Took ", last), desk.list("out/svg").len());
    assert_as_clean(&desk, "");
    desk.run("build --shard 4/3").fails(2, &["K from 1 to N"]);
}

#[test]
fn after_gnu_parallel_a_build_only_puts_the_files_in_place() {
    let desk = Desk::empty();
    desk.copy("examples/house.ifc", "m.ifc");
    let line = ["--jobs=4", "--quote", BIMPUB, "build", "m.ifc", "--shard", "{}/4", ":::", "1", "2", "3", "4"];
    if run(&desk, "parallel", &line).is_none() {
        return;
    }
    assert!(!desk.path("out").exists());

    // Every file lies in the cache, after its checksum.
    let entries = Vec::from_iter(files_in(&desk.user_cache()).into_values());
    let last = desk.run("build m.ifc --json").success();
    for (path, bytes) in files_in(&desk.path("out")).into_iter().filter(|(path, _)| !path.ends_with(".manifest")) {
        assert!(entries.iter().any(|entry| entry.get(32..) == Some(&bytes[..])), "{path}");
    }

    assert_as_clean(&desk, "m.ifc");
    let clean = desk.run("build m.ifc --json -o other --force").success();
    assert_eq!([last.stdout, last.stderr], [clean.stdout, clean.stderr]);
    desk.run("status m.ifc").success();
}

#[test]
fn files_that_shards_have_left_serve_only_the_same_inputs_and_options() {
    let desk = Desk::with("m.bimml", &with_cupboard(1.0));
    let shards = || (1..=2).for_each(|number| drop(desk.run(&format!("build m.bimml --shard {number}/2")).success()));
    shards();
    desk.run("build m.bimml --standard gost").success();
    assert_as_clean(&desk, "m.bimml --standard gost");

    shards();
    desk.write("m.bimml", with_cupboard(1.2));
    assert!(views(desk.run("build m.bimml")) > 0);
    assert_as_clean(&desk, "m.bimml");

    // One of the files is lost.
    desk.write("m.bimml", with_cupboard(1.4));
    shards();
    let is_pdf = |bytes: &[u8]| bytes.get(32..).is_some_and(|file| file.starts_with(b"%PDF"));
    let (path, _) = files_in(&desk.user_cache()).into_iter().find(|(_, bytes)| is_pdf(bytes)).unwrap();
    fs::remove_file(desk.user_cache().join(path)).unwrap();
    assert_eq!(views(desk.run("build m.bimml")), 0);
    assert_as_clean(&desk, "m.bimml");
}

#[test]
fn ninja_learns_what_a_sheet_has_read() {
    let desk = Desk::with("мой двор/m.bimml", BLOCKS);
    desk.write("мой двор/styles/en.json5", include_str!("../../../styles/en.json5"));
    let command = format!("'{BIMPUB}' build 'мой двор/m.bimml' --only SHEET --format svg --depfile sheet.d");
    let rules =
        format!("rule sheet\n command = {command}\n depfile = sheet.d\n restat = 1\nbuild out/svg/m-01.svg: sheet\n");
    desk.write("build.ninja", rules);
    let works = || run(&desk, "ninja", &[]).map(|said| !said.contains("no work to do"));
    let Some(has_worked) = works() else { return };
    assert!(has_worked && desk.path("out/svg/m-01.svg").exists());
    assert_eq!(works(), Some(false));
    for path in ["мой двор/m.bimml", "мой двор/styles/en.json5"] {
        // Past the grain of any file system's clock.
        std::thread::sleep(std::time::Duration::from_millis(50));
        fs::write(desk.path(path), [desk.read(path), b"\n".to_vec()].concat()).unwrap();
        assert_eq!([works(), works()], [Some(true), Some(false)], "{path}");
    }
}
