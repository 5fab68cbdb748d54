//! What the fuzzers have found. Each file in `tests/findings/` once made a parser panic, hang or fill the memory.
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
