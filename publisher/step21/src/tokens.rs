//! Keywords and references in the text of a record.

use std::ops::Range;

use ifc_lite_core::parser::skip_step_trivia;
use ifc_lite_core::skip_step_comment;
use ifc_lite_core::step_encoding::step_string_literal_end;

use crate::Id;

/// The `IFCWALL` of `#1=IFCWALL(…`.
#[inline]
pub fn keyword_of(record: &str) -> Option<&str> {
    let after_number = record.bytes().position(|byte| byte == b'=')? + 1;
    let start = skip_step_trivia(record.as_bytes(), after_number)?;
    let length = record[start..].bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_')?;
    Some(&record[start..start + length])
}

/// Each keyword of a record with its list of attributes: one for `#1=A(…)`, and two for `#1=(A(…) B(…))`.
pub fn parts(record: &str) -> impl Iterator<Item = (&str, &[u8])> {
    let bytes = record.as_bytes();
    let after_trivia = |at: usize| skip_step_trivia(bytes, at).unwrap_or(bytes.len());
    let start = after_trivia(record.find('=').map_or(0, |at| at + 1));
    let is_complex = bytes.get(start) == Some(&b'(');

    let mut at = start + usize::from(is_complex);
    std::iter::from_fn(move || {
        let start = after_trivia(at);
        let length = bytes[start..].iter().position(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_')?;
        let open = Some(after_trivia(start + length)).filter(|&open| length > 0 && bytes.get(open) == Some(&b'('))?;
        at = list_end(bytes, open)?;
        Some((&record[start..start + length], &bytes[open..at]))
    })
}

/// The offset past the bracket that closes the one at `at`.
fn list_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 0_usize;
    loop {
        at += bytes.get(at..)?.iter().position(|byte| b"()'/".contains(byte))?;
        match bytes[at] {
            b'\'' => at = step_string_literal_end(bytes, at)? - 1,
            b'/' => at = skip_step_comment(bytes, at).map_or(at, |end| end - 1),
            b'(' => depth += 1,
            _ => depth -= 1,
        }
        at += 1;
        if depth == 0 {
            return Some(at);
        }
    }
}

/// Where the digits of each `#` of a record are, its own first, and the number if they make one.
#[inline]
pub fn references(record: &[u8]) -> impl Iterator<Item = (Range<usize>, Option<Id>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            at += memchr::memchr3(b'#', b'\'', b'/', &record[at..])?;
            at = match record[at] {
                b'\'' => step_string_literal_end(record, at)?,
                b'/' => skip_step_comment(record, at).unwrap_or(at + 1),
                _ => {
                    let (digits, id) = number_at(record, at + 1);
                    at = digits.end;
                    return Some((digits, id));
                }
            };
        }
    })
}

/// Where the digits that start at an offset are, and the number if they make one.
#[inline]
pub fn number_at(text: &[u8], start: usize) -> (Range<usize>, Option<Id>) {
    const TOO_LARGE: u64 = Id::MAX as u64 + 1;

    let mut end = start;
    let mut number = 0;
    while let Some(digit) = text.get(end).filter(|byte| byte.is_ascii_digit()) {
        number = (number * 10 + u64::from(digit - b'0')).min(TOO_LARGE);
        end += 1;
    }
    (start..end, Id::try_from(number).ok().filter(|_| end > start))
}

#[inline]
pub(crate) fn id_of(digits: &[u8]) -> Option<Id> {
    digits.first()?;
    digits.iter().try_fold(0u32, |id, &digit| id.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?))
}
