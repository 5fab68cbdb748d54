//! What the fuzzers have found. Each file in `tests/findings/` has a fault that once led to a panic, a hang or a full memory.
#![cfg(unix)]

use crate::support::{Desk, names_in, repository};

#[test]
fn each_finding_is_read_or_refused_by_name() {
    let desk = Desk::empty();
    desk.copy("tests/findings", ".");
    for name in names_in(&repository("tests/findings")) {
        let outcome = desk.run_capped(&format!("check {name}"));
        assert!(
            outcome.status == 0 || (outcome.status == 1 && outcome.stderr.contains(&name)),
            "{name}: {}",
            outcome.stderr
        );
    }
}

#[test]
fn an_absurd_unit_of_angles_is_taken_for_degrees() {
    let outcome = Desk::empty().run_on("check", &[repository("tests/findings/angle-unit.ifc")]).success();
    assert!(outcome.stderr.contains("1e30 radians, so degrees are assumed"), "{}", outcome.stderr);
}
