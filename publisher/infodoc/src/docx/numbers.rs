//! Decides which of Word's numbers are left to our own counting, and which stay as they are.
//!
//! A counted number changes when documents are merged, and references follow it. So numbers are counted wherever that
//! gives what Word shows, for all things of their kind.

use std::collections::BTreeMap;

use bimpub_bimml::HeadingKind;

use super::captions::{caption_of, display};
use super::flow::{Caption, Flow, Paragraph, Role, words_of};

/// The ready styles all number headings down to this depth.
const DEEPEST_NUMBERED: u8 = 3;
const APPENDIX_WORDS: [&str; 3] = ["appendix", "annex", "приложение"];
/// The first letters of appendices, which Word and we agree on.
const APPENDIX_LETTERS: [&str; 2] = ["ABCDEFGH", "АБВГДЕЖ"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Table,
    Figure,
    Formula,
}

/// How one flow is numbered.
#[derive(Clone, Default)]
pub struct Number {
    /// What Word shows, if we count to the same.
    pub counted: Option<String>,
    pub heading: HeadingKind,
}

/// A number for each flow.
pub fn numbers(flows: &[Flow]) -> Vec<Number> {
    let mut numbers = vec![Number::default(); flows.len()];
    let headings = flows.iter().enumerate().filter_map(|(at, flow)| match flow {
        Flow::Paragraph(paragraph @ Paragraph { role: Role::Heading(depth), .. }) => Some((at, *depth, paragraph)),
        _ => None,
    });
    let headings = Vec::from_iter(headings);

    // Where Word has no numbers of its own, the style decides, as it does for Markdown.
    if headings.iter().any(|(.., heading)| marker(heading).is_some()) {
        let counted = counted_headings(&headings);
        let unnumbered = Number { counted: None, heading: HeadingKind::Unnumbered };
        for (index, (at, _, heading)) in headings.iter().enumerate() {
            // One such as `IV.` is only a part of the heading's words.
            let typed = if marker(heading).is_some_and(is_in_digits) { Number::default() } else { unnumbered.clone() };
            numbers[*at] = counted.as_ref().and_then(|counted| counted[index].clone()).unwrap_or(typed);
        }
    }

    count_floats(flows, &mut numbers);
    numbers
}

/// The number that Word prints before a heading.
pub fn marker(heading: &Paragraph) -> Option<&str> {
    heading.item.as_ref().filter(|item| item.number.is_some()).map(|item| item.marker.as_str())
}

/// Whether a number is such as `2.1`, which a heading keeps if its words start with it.
fn is_in_digits(marker: &str) -> bool {
    marker.split_terminator('.').all(|part| (1..=2).contains(&part.len()) && part.parse::<u8>().is_ok())
}

/// Our numbers for the headings, or nothing if any differs from Word's.
fn counted_headings(headings: &[(usize, u8, &Paragraph)]) -> Option<Vec<Option<Number>>> {
    // The depth and the count of each open level.
    let mut open = Vec::<(u8, usize)>::new();
    let mut letters = Vec::<&str>::new();
    let mut unnumbered = None;

    let mut numbers = Vec::new();
    for &(_, depth, heading) in headings {
        unnumbered.take_if(|open| depth <= *open);
        let Some(marker) = marker(heading).filter(|_| depth <= DEEPEST_NUMBERED) else {
            // A deeper level may be numbered in one style, and not in another.
            if marker(heading).is_none() {
                unnumbered.get_or_insert(depth);
            }
            numbers.push(None);
            continue;
        };

        if let Some(letter) = appendix_letter(marker, letters.len()).filter(|_| depth == 1) {
            letters.push(letter);
            open.clear();
            numbers.push(Some(Number { counted: Some(letter.into()), heading: HeadingKind::Appendix }));
            continue;
        }

        let kept = open.partition_point(|level| level.0 < depth);
        let count = open.get(kept).map_or(0, |level| level.1) + 1;
        open.truncate(kept);
        open.push((depth, count));
        let parts = letters
            .last()
            .map(|letter| letter.to_string())
            .into_iter()
            .chain(open.iter().map(|level| level.1.to_string()));
        let number = Vec::from_iter(parts).join(".");
        if unnumbered.is_some() || number != marker.trim_end_matches('.') {
            return None;
        }
        numbers.push(Some(Number { counted: Some(number), heading: HeadingKind::Ordinary }));
    }
    Some(numbers)
}

/// The letter in `Appendix B`, if it is the one that follows so many appendices.
fn appendix_letter(marker: &str, earlier: usize) -> Option<&str> {
    let (word, letter) = marker.split_once(char::is_whitespace)?;
    let is_next = APPENDIX_LETTERS.iter().any(|letters| letters.chars().nth(earlier).into_iter().eq(letter.chars()));
    (is_next && APPENDIX_WORDS.contains(&&*word.to_lowercase())).then_some(letter)
}

/// Whether any table has no caption, and so no number in Word.
pub fn has_bare_tables(flows: &[Flow]) -> bool {
    flows.iter().any(|flow| matches!(flow, Flow::Table(table) if table.caption.is_none()))
}

/// Counts tables, figures and formulas, which start anew in each appendix.
fn count_floats(flows: &[Flow], numbers: &mut [Number]) {
    let has_bare_tables = has_bare_tables(flows);
    let mut prefix = String::new();
    let mut counts = BTreeMap::<(Kind, String), usize>::new();
    let mut counted = Vec::new();
    let mut differing = Vec::new();

    for (at, flow) in flows.iter().enumerate() {
        if matches!(flow, Flow::Paragraph(Paragraph { role: Role::Heading(1), .. })) {
            let letter = numbers[at].counted.as_ref().filter(|_| numbers[at].heading == HeadingKind::Appendix);
            prefix = letter.map(|letter| format!("{letter}.")).unwrap_or_default();
        }
        let Some((kind, shown)) = float(flow, has_bare_tables) else { continue };

        let count = counts.entry((kind, prefix.clone())).or_default();
        *count += 1;
        match shown {
            Shown::Nothing => {}
            Shown::Counted(number) if number == format!("{prefix}{count}") => counted.push((at, kind, number)),
            _ => differing.push(kind),
        }
    }

    differing.sort();
    differing.dedup();
    for (at, _, number) in counted.into_iter().filter(|(_, kind, _)| !differing.contains(kind)) {
        numbers[at].counted = Some(number);
    }
}

/// The number that Word shows for something that we would count.
enum Shown {
    Nothing,
    Counted(String),
    /// One that the text may cite in plain words, or that we would not count.
    Fixed,
}

fn float(flow: &Flow, has_bare_tables: bool) -> Option<(Kind, Shown)> {
    let shown = |caption: &Caption, needs_title: bool| match &caption.label {
        None => Shown::Nothing,
        Some(label) if needs_title && label.length == words_of(&caption.spans).len() => Shown::Fixed,
        Some(label) if label.is_counted => Shown::Counted(label.number.clone()),
        Some(_) => Shown::Fixed,
    };

    match flow {
        Flow::Table(table) => Some((Kind::Table, shown(table.caption.as_ref()?, has_bare_tables))),
        Flow::Paragraph(Paragraph { caption: Some(caption), .. }) => Some((Kind::Figure, shown(caption, true))),
        Flow::Paragraph(paragraph) => match display(paragraph) {
            Some(formula) if paragraph.is_counted => Some((Kind::Formula, Shown::Counted(formula.number?))),
            Some(formula) => formula.number.map(|_| (Kind::Formula, Shown::Fixed)),
            // A caption that stays a paragraph has taken a number.
            None => {
                let is_of_table = caption_of(paragraph)?.label.filter(|label| label.is_counted)?.is_of_table?;
                Some((if is_of_table { Kind::Table } else { Kind::Figure }, Shown::Fixed))
            }
        },
        _ => None,
    }
}
