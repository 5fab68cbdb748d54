//! Tells the stars of products and the underscores of indices from emphasis, once CommonMark has paired them.

use std::ops::Range;

/// The scripts from here on put no spaces between words, so their emphasis always touches letters.
const UNSPACED_SCRIPTS: char = '\u{2E80}';
/// How many bytes around a pair are looked at.
const REACH: usize = 120;

/// The signs around a stretch of emphasis, if they are those of `phi*gamma*R`, `q'*l*2` or `A'_s and f_(ck)`.
/// `length` is the number of signs at each end.
pub fn typed_signs(text: &str, range: Range<usize>, length: usize) -> Option<&str> {
    let signs = text.get(range.start..range.start + length)?;
    let inner = text.get(range.start + length..range.end - length)?;
    let before = &text[text.ceil_char_boundary(range.start.saturating_sub(REACH))..range.start];
    let after = &text[range.end..text.floor_char_boundary(range.end + REACH)];
    if !ends_operand(before) {
        return None;
    }

    let has_further_factor = after.starts_with(|next: char| next.is_alphanumeric() || "([{√".contains(next));
    let spans_words = inner.contains(char::is_whitespace);
    let is_text = match length {
        1 => spans_words || (has_further_factor && !is_within_word(before, inner, after)),
        _ => has_further_factor && inner.contains(['+', '-', '/', '*']),
    };
    is_text.then_some(signs)
}

fn ends_operand(text: &str) -> bool {
    let unprimed = text.trim_end_matches(['\'', '′', '%', '°']);
    unprimed.ends_with(|last: char| (last.is_alphanumeric() && last < UNSPACED_SCRIPTS) || ")]}".contains(last))
}

/// Whether they make one word such as `un*believ*able`, in a line with no equation and after no number.
fn is_within_word(before: &str, inner: &str, after: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let mut words = line.rsplit(' ');
    let start = words.next().unwrap_or_default();
    let follows_number = words.next().is_some_and(|word| word.ends_with(|last: char| last.is_ascii_digit()));
    let end = after.split_whitespace().next().unwrap_or_default().trim_end_matches(['.', ',', ';', ':', '!', '?']);

    let is_word = start.chars().all(char::is_alphabetic) && inner.chars().chain(end.chars()).all(char::is_lowercase);
    is_word && !follows_number && !line.contains('=')
}
