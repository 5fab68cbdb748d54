//! The release archive and the `.deb`, made of the program under test.
#![cfg(target_os = "linux")]

use assert_cmd::Command;

use crate::support::{Desk, Outcome, repository};

#[test]
fn each_builds_a_set_away_from_the_checkout() {
    let desk = Desk::empty();
    let run = |program: &str, arguments: &[&str]| {
        Outcome::of(Command::new(program).args(arguments).current_dir(desk.path(""))).success().stdout
    };
    let made = run(repository("scripts/dist").to_str().unwrap(), &[env!("CARGO_BIN_EXE_bimpub"), "dist"]);
    assert!(made.contains(".tar.gz"));
    for package in made.lines() {
        let root = if package.ends_with(".deb") {
            run("dpkg-deb", &["--extract", package, "deb"]);
            "deb/usr"
        } else {
            desk.write("tar/.keep", "");
            run("tar", &["-xf", package, "-C", "tar", "--strip-components=1"]);
            "tar"
        };
        let program = desk.path(&format!("{root}/bin/bimpub"));
        run(
            program.to_str().unwrap(),
            &["build", &format!("{root}/share/doc/bimpub/examples/house.ifc"), "-o", &format!("{root}/out")],
        );
        assert!(desk.read(&format!("{root}/out/house.pdf")).starts_with(b"%PDF"));
        assert!(run("zcat", &[&format!("{root}/share/man/man1/bimpub-build.1.gz")]).contains("depfile"));
        assert!(!desk.read(&format!("{root}/share/bash-completion/completions/bimpub")).is_empty());
        let licences = String::from_utf8(desk.read(&format!("{root}/share/doc/bimpub/THIRD-PARTY-LICENSES"))).unwrap();
        for holder in ["ifc-lite-core", "Libertinus", "Bitstream", "Fabrice Bellard"] {
            assert!(licences.contains(holder), "{holder}");
        }
    }
}
