//! Finds what belongs together but is apart in Word: a caption and what it names, a formula and its number.

use std::sync::LazyLock;

use regex::Regex;

use super::flow::{Caption, Flow, Label, Paragraph, Piece, Role, Span, Table, words_of};
use crate::caption_label::CaptionLabel;

const CONTENTS_WORDS: [&str; 4] = ["contents", "table of contents", "содержание", "оглавление"];
/// A paragraph between a lone label and its table is the table's title, unless it has more characters.
const LONGEST_TITLE: usize = 200;

/// What may follow a displayed formula on its line: a stop, and a number.
static FORMULA_TAIL: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^\s*([,.;]?)\s*(?:\(\s*((?:\p{Lu}[.\-]?)?\d[\d.\-]*\p{Ll}?)\s*\))?\s*$").expect("the pattern is valid")
});

/// A displayed formula, with the stop after it.
pub struct Display {
    pub tex: String,
    pub number: Option<String>,
}

/// Gives each table and picture its caption, and each displayed formula a paragraph of its own.
pub fn arranged(flows: Vec<Flow>) -> Vec<Flow> {
    let flows = flows.into_iter().flat_map(without_formula_table).flat_map(parted);
    let mut rest = Vec::from_iter(flows);
    rest.reverse();

    let mut done = Vec::new();
    while let Some(flow) = rest.pop() {
        let Flow::Paragraph(paragraph) = flow else {
            done.push(flow);
            continue;
        };
        let is_over_contents =
            matches!(rest.last(), Some(Flow::Contents(_) | Flow::Captions { .. })) && is_contents_heading(&paragraph);
        if !is_over_contents {
            let left = attach(paragraph, done.last_mut(), &mut rest);
            done.extend(left.map(Flow::Paragraph));
        }
    }
    done
}

fn is_contents_heading(paragraph: &Paragraph) -> bool {
    paragraph.role == Role::ContentsHeading
        || CONTENTS_WORDS.contains(&words_of(&paragraph.spans).to_lowercase().trim())
}

/// The formula that a paragraph displays, if that is all it has.
pub fn display(paragraph: &Paragraph) -> Option<Display> {
    let mut objects = paragraph.shown().filter(|span| !matches!(span.piece, Piece::Words(_)));
    let Piece::Formula { tex, is_display } = &paragraph.shown().next()?.piece else { return None };
    let tail = words_of(&paragraph.spans);
    let tail = FORMULA_TAIL.captures(&tail).filter(|_| objects.nth(1).is_none())?;

    let number = tail.get(2).map(|number| number.as_str().to_owned());
    (*is_display || number.is_some()).then(|| Display { tex: format!("{tex}{}", &tail[1]), number })
}

/// Authors set a formula and its number in a table that has no lines.
fn without_formula_table(flow: Flow) -> Vec<Flow> {
    let Flow::Table(table) = &flow else { return vec![flow] };
    let lines = table.rows.iter().map(|cells| {
        let paragraphs = || cells.iter().flat_map(|cell| &cell.paragraphs);
        let line = Paragraph {
            spans: paragraphs().flat_map(|paragraph| paragraph.spans.clone()).collect(),
            bookmarks: paragraphs().flat_map(|paragraph| paragraph.bookmarks.clone()).collect(),
            is_counted: paragraphs().any(|paragraph| paragraph.is_counted),
            ..Paragraph::default()
        };
        display(&line)?.number.map(|_| line)
    });

    let Some(mut lines) = lines.collect::<Option<Vec<_>>>() else { return vec![flow] };
    lines.first_mut().into_iter().for_each(|first| first.bookmarks.extend(table.bookmarks.clone()));
    lines.into_iter().map(Flow::Paragraph).collect()
}

/// Cuts a paragraph around its displayed formulas, and between a picture and its caption.
fn parted(flow: Flow) -> Vec<Flow> {
    let Flow::Paragraph(mut paragraph) = flow else { return vec![flow] };
    let spans = std::mem::take(&mut paragraph.spans);
    let is_displayed = |span: &Span| matches!(span.piece, Piece::Formula { is_display: true, .. });

    let mut parts = Vec::new();
    for stretch in spans.chunk_by(|_, next| !is_displayed(next)) {
        let whole = Paragraph {
            spans: stretch.to_vec(),
            role: paragraph.role,
            is_counted: paragraph.is_counted,
            ..Paragraph::default()
        };
        let first = stretch.iter().position(|span| !span.is_blank()).unwrap_or(0);
        let is_cut = match stretch[first].piece {
            _ if matches!(paragraph.role, Role::Heading(_)) => false,
            Piece::Formula { is_display: true, .. } => display(&whole).is_none(),
            Piece::Picture(_) => caption_of(&whole).is_some_and(|caption| caption.label.is_some()),
            _ => false,
        };
        let (start, end) = stretch.split_at(if is_cut { first + 1 } else { 0 });
        parts.extend(
            [start, end].into_iter().filter(|part| part.iter().any(|span| !span.is_blank())).map(<[Span]>::to_vec),
        );
    }
    if parts.len() < 2 || matches!(paragraph.role, Role::Heading(_)) {
        return vec![Flow::Paragraph(Paragraph { spans, ..paragraph })];
    }

    let later = Paragraph { item: None, bookmarks: Vec::new(), ..paragraph.clone() };
    let starts = [paragraph].into_iter().chain(std::iter::repeat(later));
    starts.zip(parts).map(|(start, spans)| Flow::Paragraph(Paragraph { spans, ..start })).collect()
}

/// The caption that a paragraph would be, by its style or by its label.
pub fn caption_of(paragraph: &Paragraph) -> Option<Caption> {
    let mut spans = paragraph.spans.clone();
    if let Some(item) = paragraph.item.as_ref().filter(|item| item.number.is_some()) {
        spans.insert(0, Span::plain(Piece::Words(format!("{} ", item.marker))));
    }

    let words = words_of(&spans);
    let is_styled = paragraph.role == Role::Caption;
    let is_label = |found: &CaptionLabel| {
        paragraph.is_counted || (found.is_of_table.is_some() && (is_styled || !found.starts_sentence))
    };
    let label =
        CaptionLabel::of(&words).filter(is_label).map(|CaptionLabel { number, length, is_of_table, .. }| Label {
            number: number.into(),
            length,
            is_counted: paragraph.is_counted || paragraph.item.is_some(),
            is_of_table,
        });

    let may_be_one = is_styled || (paragraph.role == Role::Text && label.is_some());
    (may_be_one && !words.trim().is_empty()).then_some(Caption { spans, label })
}

/// Gives a caption to what it names, or the paragraph back. `rest` has the flows after it, from the last.
fn attach(paragraph: Paragraph, before: Option<&mut Flow>, rest: &mut Vec<Flow>) -> Option<Paragraph> {
    let Some(mut caption) = caption_of(&paragraph) else { return Some(paragraph) };
    let is_of_table = caption.label.as_ref().and_then(|label| label.is_of_table);
    let mut bookmarks = paragraph.bookmarks.clone();

    // Diagrams and the like have a count of their own, which we do not keep.
    if caption.label.is_some() && is_of_table.is_none() {
        return Some(paragraph);
    }

    // The older ГОСТ has the label on a line of its own, over the title.
    if let [.., Flow::Table(Table { caption: None, .. }), Flow::Paragraph(title)] = &mut rest[..]
        && is_of_table == Some(true)
        && caption.label.as_ref().is_some_and(|label| label.length == words_of(&caption.spans).len())
        && matches!(title.role, Role::Text | Role::Caption)
        && title.item.is_none()
        && words_of(&title.spans).chars().count() <= LONGEST_TITLE
    {
        caption.spans.push(Span::plain(Piece::Words(" ".into())));
        caption.spans.append(&mut title.spans);
        bookmarks.append(&mut title.bookmarks);
        rest.pop();
    }

    // A picture's caption usually follows it, and a table's leads.
    let suits = |flow: &&mut Flow, wants_table: bool| {
        is_of_table != Some(!wants_table)
            && match flow {
                Flow::Table(table) => wants_table && table.caption.is_none(),
                Flow::Paragraph(one) => {
                    !wants_table && one.caption.is_none() && one.has_only_pictures() && one.shown().count() == 1
                }
                _ => false,
            }
    };
    let mut neighbours = [before, rest.last_mut()];
    let choices = [(0, false), (1, true), (0, true), (1, false)];
    let found =
        choices.into_iter().find_map(|(side, wants_table)| neighbours[side].take_if(|flow| suits(flow, wants_table)));

    match found {
        Some(
            Flow::Table(Table { caption: own, bookmarks: its, .. })
            | Flow::Paragraph(Paragraph { caption: own, bookmarks: its, .. }),
        ) => {
            *own = Some(caption);
            its.extend(bookmarks);
            None
        }
        _ => Some(paragraph),
    }
}
