//! Bad input, bad usage and closed pipes.

use std::process::{Command, Stdio};

use crate::support::{BLOCKS, Desk, HOUSE};

#[test]
fn a_file_that_is_no_model_is_named_with_the_cause_and_nothing_is_written() {
    let truncated = &HOUSE[..HOUSE.len() / 2];
    for (name, text, cause) in [
        ("a.ifc", "", "empty"),
        ("b.ifc", truncated, "truncated"),
        ("c.IFC", "Dear Sir", "IFC"),
        ("d.txt", "Dear Sir", "format"),
        ("e.bimml", "{}", "no model or sheet"),
        ("f.bimml", "{ M$Me3D: {} }", "no geometry"),
    ] {
        let desk = Desk::with(name, text);
        desk.run(&format!("build {name}")).fails(1, &[name, cause]);
        assert_eq!(desk.list(""), [name]);
    }
    let desk = Desk::with("notes.txt", "");
    desk.run("build gone.ifc").fails(1, &["gone.ifc", "no such file"]);
    desk.run("build").fails(1, &["holds no model"]);
}

#[test]
fn formats_are_told_by_content() {
    for (name, text) in [("house.dat", HOUSE), ("blocks.ifc", BLOCKS)] {
        assert_eq!(Desk::with(name, text).run(&format!("info {name} --json")).json()["primes"][0]["type"], "Me3D");
    }
}

#[test]
fn a_fault_in_a_very_long_line_gets_a_short_plain_excerpt() {
    let filler = "1, ".repeat(300_000);
    let desk = Desk::with("m.bimml", &format!("{{\n x$a: [{filler} @oops, {filler}] }}"));
    let outcome = desk.run("build m.bimml");
    assert!(outcome.stderr.len() < 1000 && !outcome.stderr.contains('\x1b'));
    outcome.fails(1, &["m.bimml:2:900009", "1, 1,  @oops, 1"]);
}

#[test]
fn bad_usage_is_status_2() {
    let desk = Desk::with("m.bimml", BLOCKS);
    desk.run("build m.bimml --format pdf,dwf").fails(2, &["does not write `dwf`"]);
    desk.run("build m.bimml --standard din").fails(2, &["iso, gost"]);
    for arguments in [
        "-o v.svg",
        "-o v.doc --axonometry",
        "-o v.svg --normal 0,0,0",
        "-o v.svg --normal 1,nan,0",
        "-o v.svg --normal 1,0",
        "-o v.svg --normal 1,0,0 --depth -1",
        "-o v.svg --plan 1 --elevation south",
        "-o v.svg --plan 1 --raster 10x10",
        "-o v.svg --elevation south --origin 0,0,0",
    ] {
        desk.run(&format!("view m.bimml {arguments}")).fails(2, &["error"]);
    }
    assert_eq!(desk.list(""), ["m.bimml"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let desk = Desk::with("m.bimml", BLOCKS);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_bimpub"));
    let output = command.arg("info").arg(desk.path("m.bimml")).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
