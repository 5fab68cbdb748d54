//! The order in which people expect names with numbers in them.

use std::cmp::Ordering;

/// Puts `D2` before `D10`, whatever the letter case.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            if run[0].is_ascii_digit() { (false, digits.len(), digits) } else { (true, 0, run) }
        })
    }
    if a == b {
        return Ordering::Equal;
    }
    runs(&a.to_lowercase()).cmp(runs(&b.to_lowercase())).then_with(|| a.cmp(b))
}
