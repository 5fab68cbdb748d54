//! What running text may hold besides words: pandoc's references and dashes, counts, and bare addresses.

use std::cell::LazyCell;
use std::ops::Range;

use bimpub_bimml::infotext_argument;

use super::builder::Builder;
use super::shield::unshield;
use crate::content::Tally;

/// What each kind of label starts with, the caption of a reference to it, and pandoc's field that replaces that.
pub const KINDS: [[&str; 3]; 5] = [
    ["fig:", "figureReference", "figPrefix"],
    ["tbl:", "tableReference", "tblPrefix"],
    ["sec:", "sectionReference", "secPrefix"],
    ["eq:", "formulaReference", "eqnPrefix"],
    ["lst:", "listingReference", "lstPrefix"],
];

enum Found<'a> {
    Dash(&'static str),
    Address(&'a str),
    Count(Tally),
    References(Vec<Reference<'a>>),
}

struct Reference<'a> {
    label: &'a str,
    /// A position in [`KINDS`].
    kind: usize,
    /// Whether it is written `-@fig:a`, for the number alone.
    is_bare: bool,
}

/// Adds the words of a text, which stands in the file as `written`. An address in a link is not a further link.
pub fn add(out: &mut Builder, words: &str, written: &str, is_in_link: bool) {
    let bytes = words.as_bytes();
    let mut signs = memchr::memchr3_iter(b'@', b'%', b'-', bytes).peekable();
    let mut colons = memchr::memchr_iter(b':', bytes).filter(|_| !is_in_link).peekable();
    let in_order = std::iter::from_fn(|| {
        let colon = colons.peek().copied().unwrap_or(usize::MAX);
        signs.next_if(|&sign| sign < colon).or_else(|| colons.next())
    });

    let has_escaped_at = LazyCell::new(|| written.contains("\\@"));
    let has_escaped_hyphen = LazyCell::new(|| written.contains("\\-"));
    let mut done = 0;
    for at in in_order {
        let found = match &bytes[at..] {
            _ if at < done => None,
            [b'@', ..] if !*has_escaped_at => references(words, at),
            [b'%', ..] => count(words, at),
            [b'-', b'-', ..] if !words[..at].ends_with('-') && !*has_escaped_hyphen => dash(words, at),
            [b':', b'/', b'/', ..] => web_address(words, at),
            _ => None,
        };
        if let Some((range, found)) = found.filter(|(range, _)| range.start >= done) {
            out.words(&words[done..range.start]);
            write(out, &found);
            done = range.end;
        }
    }
    out.words(&words[done..]);
}

fn write(out: &mut Builder, found: &Found) {
    match found {
        Found::Dash(dash) => out.words(dash),
        Found::Address(address) => {
            out.line().open("[", Some("xlink"), Some(address));
            out.line.words(address);
            out.line.close("[");
        }
        Found::Count(tally) => out.line().command("xref", &[tally.name().into(), "-count".into()]),
        Found::References(references) => {
            for (index, reference) in references.iter().enumerate() {
                out.words(if index > 0 { ", " } else { "" });
                let is_further = index > 0 && references[index - 1].kind == reference.kind;
                let alike = references[index..].iter().take_while(|next| next.kind == reference.kind).count();
                write_reference(out, reference, if is_further { 0 } else { alike });
            }
        }
    }
}

/// `named` is how many references the word before this one stands for.
fn write_reference(out: &mut Builder, reference: &Reference, named: usize) {
    let [start, key, field] = KINDS[reference.kind];
    let words = out.context.field(field).or_else(|| out.context.phrase(key, "")).unwrap_or_default();
    let forms = Vec::from_iter(words.split(", "));
    let word = forms[usize::from(named > 1).min(forms.len() - 1)];

    // An author who has written «на рисунке» before it wants only the number.
    let before =
        out.line.plain.split_whitespace().next_back().unwrap_or_default().trim_start_matches('(').to_lowercase();
    let stems = out.context.phrase(&format!("{key}Stems"), "").unwrap_or_default();
    let is_named = stems.split_whitespace().any(|stem| before.starts_with(stem));
    if named > 0 && !reference.is_bare && !is_named && !word.is_empty() {
        let is_capital = reference.label.starts_with(char::is_uppercase);
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        out.words(&[&if is_capital { first.to_uppercase() } else { first.into() }, rest, "\u{A0}"].concat());
    }

    let has_brackets = start == "eq:" && !reference.is_bare && !out.line.plain.ends_with('(');
    let label = out.label(&[start, &reference.label[start.len()..]].concat());
    out.words(if has_brackets { "(" } else { "" });
    out.line().command("xref", &[infotext_argument(&label)]);
    out.words(if has_brackets { ")" } else { "" });
}

/// The reference that a text starts with, and the rest of the text.
fn reference(text: &str) -> Option<(Reference<'_>, &str)> {
    let label = text.strip_prefix(['-', '+', '!']).unwrap_or(text).strip_prefix('@')?;
    let starts = |[start, ..]: &[&str; 3]| label.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    let kind = KINDS.iter().position(starts)?;

    let end = label.find(|letter: char| !letter.is_alphanumeric() && !":_-.".contains(letter)).unwrap_or(label.len());
    let (label, rest) = label.split_at(label[..end].trim_end_matches([':', '-', '.']).len());
    (label.len() > KINDS[kind][0].len())
        .then_some((Reference { label, kind, is_bare: text.starts_with(['-', '!']) }, rest))
}

/// `@fig:a`, or the `[@fig:a; -@fig:b]` whose first `@` is at this byte.
fn references(words: &str, at: usize) -> Option<(Range<usize>, Found<'_>)> {
    let before = &words[..at];
    let unsigned = before.strip_suffix(['-', '+', '!']).filter(|rest| !rest.ends_with(char::is_alphanumeric));
    let start = unsigned.unwrap_or(before).len();
    let (first, rest) = reference(&words[start..]).filter(|_| !before.ends_with(char::is_alphanumeric))?;

    let mut all = vec![first];
    let mut after = rest;
    while let Some((next, rest)) = after.strip_prefix([';', ',']).and_then(|rest| reference(rest.trim_start())) {
        all.push(next);
        after = rest;
    }
    let end = words.len() - after.len();
    let is_enclosed = [('[', ']'), ('{', '}')]
        .iter()
        .any(|&(opening, closing)| words[..start].ends_with(opening) && after.starts_with(closing));
    Some((if is_enclosed { start - 1..end + 1 } else { start..end }, Found::References(all)))
}

/// `%NPAGES%` and its like, which the abstract of a ГОСТ 7.32 report needs.
fn count(words: &str, at: usize) -> Option<(Range<usize>, Found<'_>)> {
    let rest = words[at..].strip_prefix("%N")?;
    let name = &rest[..rest.bytes().take_while(u8::is_ascii_uppercase).count()];
    let tally = Tally::named(name).filter(|_| rest[name.len()..].starts_with('%'))?;
    Some((at..at + name.len() + 3, Found::Count(tally)))
}

/// `---` among words, and `--` between numbers. Any other hyphens may be a flag of a command, and stay.
fn dash(words: &str, at: usize) -> Option<(Range<usize>, Found<'_>)> {
    let before = &words[..at];
    let after = words[at..].trim_start_matches('-');
    let end = words.len() - after.len();
    let is_range =
        before.ends_with(|last: char| last.is_ascii_digit()) && after.starts_with(|next: char| next.is_ascii_digit());
    let is_drawing = before.ends_with(['<', '+', '|']) || after.starts_with(['>', '+', '|']);
    match end - at {
        3 if !is_drawing => Some((at..end, Found::Dash("—"))),
        2 if is_range => Some((at..end, Found::Dash("–"))),
        _ => None,
    }
}

/// The address whose `://` is at this byte, without the punctuation of its sentence.
fn web_address(words: &str, at: usize) -> Option<(Range<usize>, Found<'_>)> {
    let start = ["http", "https"].iter().find_map(|scheme| words[..at].strip_suffix(scheme))?.len();
    let whole = words[start..].split(|letter: char| letter.is_whitespace() || "<>\"»".contains(letter)).next()?;
    let is_trailing =
        |letter: char| ".,:;!?'".contains(letter) || (letter == ')' && !whole.contains('(')) || letter == ']';
    let address = whole.trim_end_matches(is_trailing);

    // A value or a formula in it is not a part of the address for certain.
    let is_whole = address.len() > at + 3 - start && unshield(address) == address;
    is_whole.then_some((start..start + address.len(), Found::Address(address)))
}
