//! A formula's TeX as an author could have written it.

use super::tex::{escaped, group, rewritten};
use crate::Numbering;
use crate::content::Formula;

/// The TeX on one line, without comments and links, and with the words of its references in their places.
pub fn standalone(formula: &Formula, numbering: &Numbering) -> String {
    let said = numbering.said_in(formula);
    let tex = rewritten(&formula.tex, |command| {
        let (slot, end) = (command.name == "\\href").then(|| group(&formula.tex, command.end))??;
        let words = said.get(slot.parse::<usize>().ok()?)?;
        Some((end, if words.is_empty() { String::new() } else { format!("\\text{{{}}}", escaped(words)) }))
    });
    Vec::from_iter(tex.lines().map(without_comment)).join(" ").trim().into()
}

fn without_comment(line: &str) -> &str {
    let is_escaped = |at: usize| line[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    let start = line.match_indices('%').map(|(at, _)| at).find(|&at| !is_escaped(at));
    line[..start.unwrap_or(line.len())].trim_start()
}
