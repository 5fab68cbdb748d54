//! Cuts a text into pieces, each of one style, with what may happen between them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bimpub_bimml::memo::Key;
use bimpub_bimml::{Place, Result};
use bimpub_page::{Directions, Item};
use kurbo::Size;
use unicode_linebreak::{BreakOpportunity, linebreaks};

use super::Setter;
use super::drawn::Drawn;
use super::slice::Measure;
use super::styles::{BlockStyle, InlineStyle, Word};
use crate::content::{BlockId, FootnoteId, Inline, InlineKind, Link, MarkingId, Shown, Tally};

const SOFT_HYPHEN: char = '\u{AD}';
/// Stands for a block on the last page.
const PAST_THE_END: BlockId = BlockId(u32::MAX);
const OBJECT: &str = "\u{FFFC}";

/// A text before it is broken into lines.
#[derive(Default)]
pub(super) struct Prose {
    text: String,
    pub spans: Vec<Span>,
    directions: OnceLock<Option<Box<Directions>>>,
}

/// A stretch of one style.
pub(super) struct Span {
    /// Where it ends, in bytes of the text.
    end: usize,
    pub inline_style: Arc<InlineStyle>,
    pub link: Option<Link>,
    pub role: Role,
}

pub(super) enum Role {
    Words,
    Note(FootnoteId),
    /// Its text only holds the place of a page's number.
    Page(BlockId),
    /// Items whose origin is their lower left corner.
    Picture(Vec<Item>, Size),
    Formula(Arc<Drawn>),
}

#[derive(Clone)]
pub(super) struct Piece {
    pub word: Arc<Word>,
    pub glyphs: Range<usize>,
    pub span: usize,
    /// Where its word starts in the text.
    pub at: usize,
    pub width: f64,
    /// The spaces after it, and their width in all.
    pub spaces: usize,
    pub glue: f64,
    pub seam: Seam,
}

/// What may happen after a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Seam {
    Glued,
    Free,
    /// A break inside a word, with a hyphen or without one.
    Hyphen,
    Split,
    /// A break in something that is wider than the line.
    Desperate,
    Forced,
}

impl Piece {
    /// Whether the next piece belongs to the same word.
    pub fn runs_on(&self) -> bool {
        self.spaces == 0 && !matches!(self.seam, Seam::Free | Seam::Forced)
    }

    /// The part of this piece that has these glyphs, where a break after it would be `seam`.
    pub fn part(&self, glyphs: Range<usize>, seam: Seam, inline_style: &InlineStyle) -> Self {
        let width = (self.word.shaped.offset(glyphs.end) - self.word.shaped.offset(glyphs.start)) * inline_style.em;
        match glyphs.end == self.glyphs.end {
            true => Self { glyphs, width, ..self.clone() },
            false => Self { glyphs, width, spaces: 0, glue: 0.0, seam, ..self.clone() },
        }
    }
}

impl Prose {
    /// Appends words as a span of their own, unless they are empty.
    pub fn push(&mut self, words: &str, inline_style: Arc<InlineStyle>, link: Option<Link>, role: Role) {
        if !words.is_empty() {
            self.text.push_str(words);
            self.spans.push(Span { end: self.text.len(), inline_style, link, role });
        }
    }

    /// The text of all the spans, in which U+FFFC stands for a picture.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Which way each part of the finished text runs, if any runs from right to left.
    pub fn directions(&self) -> Option<&Directions> {
        self.directions.get_or_init(|| Directions::of(&self.text).map(Box::new)).as_deref()
    }

    /// Gives a digest of all that its lines depend on, or `None` if it has a picture or a formula.
    pub fn digest(&self) -> Option<Key> {
        let spans = self.spans.iter().map(|span| {
            let role = match span.role {
                Role::Words => (0, 0),
                Role::Note(note) => (1, note.0),
                Role::Page(block) => (2, block.0),
                Role::Picture(..) | Role::Formula(_) => return None,
            };
            Some((span.end, span.inline_style.digest(), span.link.as_ref().map(|link| format!("{link:?}")), role))
        });
        Some(Key::of(&(&self.text, spans.collect::<Option<Vec<_>>>()?)))
    }

    /// The words, which are not yet divided into syllables.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::with_capacity(self.text.len() / 8 + 1);
        let mut start = 0;
        let mut span = 0;
        let directions = self.directions();
        for (end, opportunity) in linebreaks(&self.text).filter(|_| !self.text.is_empty()) {
            let seam = seam(&self.text[start..end], &self.text[end..], opportunity);
            while start < end {
                span += self.spans[span..].iter().take_while(|span| span.end <= start).count();
                let rest = &self.text[start..end.min(self.spans[span].end)];
                let word = rest.find(' ').unwrap_or(rest.len());
                let word = directions.map_or(word, |directions| directions.run(start, start + word));
                let spaces = rest[word..].bytes().take_while(|&byte| byte == b' ').count();
                pieces.push(self.piece(start..start + word, spaces, span));
                start += word + spaces;
            }
            if let Some(last) = pieces.last_mut() {
                last.seam = seam;
            }
        }
        pieces
    }

    fn piece(&self, bytes: Range<usize>, spaces: usize, span: usize) -> Piece {
        let Span { inline_style, role, .. } = &self.spans[span];
        let words =
            self.text[bytes.clone()].trim_end_matches(['\n', '\r', '\u{2028}', '\u{2029}', '\u{200B}', SOFT_HYPHEN]);
        let arranged = self.directions().and_then(|directions| arranged(words, bytes.start, directions));
        let words = arranged.as_deref().unwrap_or(words);
        let word = inline_style.case.word(if let Role::Picture(..) | Role::Formula(_) = role { "" } else { words });
        let width = match role {
            Role::Picture(_, size) => size.width,
            Role::Formula(formula) => formula.width,
            _ => word.shaped.width * inline_style.em,
        };
        let glyphs = 0..word.shaped.glyphs.len();
        let glue = spaces as f64 * inline_style.space();
        Piece { word, glyphs, span, at: bytes.start, width, spaces, glue, seam: Seam::Glued }
    }
}

/// Digits and punctuation among right-to-left words, as they have to be shaped. `at` is where they start in the text.
fn arranged(words: &str, at: usize, directions: &Directions) -> Option<String> {
    let mut characters = Vec::from_iter(words.char_indices().map(|(offset, letter)| (at + offset, letter)));
    let has_letters = words.contains(char::is_alphabetic);
    (!has_letters).then(|| {
        directions.arrange(&mut characters);
        characters.into_iter().map(|(_, letter)| letter).collect()
    })
}

/// Whether a space parts the thousands of a number, as in `12 500`.
fn parts_thousands(before: &str, after: &str) -> bool {
    matches!(before.as_bytes(), [.., b'0'..=b'9', b' ']) && after.bytes().take_while(u8::is_ascii_digit).count() == 3
}

/// No line starts with a dash, ends with a sign such as `№`, or ends inside a number.
fn seam(before: &str, after: &str, opportunity: BreakOpportunity) -> Seam {
    match before.chars().next_back() {
        _ if opportunity == BreakOpportunity::Mandatory => Seam::Forced,
        _ if after.starts_with('—') || matches!(before, "№ " | "§ ") => Seam::Glued,
        _ if parts_thousands(before, after) => Seam::Glued,
        Some(SOFT_HYPHEN) => Seam::Hyphen,
        Some(last) if last.is_ascii_graphic() => Seam::Split,
        _ => Seam::Free,
    }
}

impl Setter<'_> {
    /// Words of our own, such as a caption's label.
    pub(super) fn plain_prose(&self, words: &str, block_style: &BlockStyle) -> Prose {
        let mut prose = Prose::default();
        prose.push(words, self.styles.plain(block_style), None, Role::Words);
        prose
    }

    pub(super) fn add_text(
        &self,
        prose: &mut Prose,
        text: &[Inline],
        block_style: &BlockStyle,
        measure: Measure,
        place: &Place,
    ) -> Result<()> {
        for inline in text {
            let tag = matches!(inline.link, Some(Link::Web(_))).then_some("link");
            let inline_style = self.styles.inline_style(block_style, inline.marking, tag);
            let link = inline.link.clone();
            match &inline.kind {
                InlineKind::Words(words) => prose.push(words, inline_style, link, Role::Words),
                InlineKind::Break => prose.push("\n", inline_style, None, Role::Words),
                InlineKind::Reference(block, Shown::Number) => {
                    prose.push(&self.numbering.reference(*block), inline_style, Some(Link::Block(*block)), Role::Words);
                }
                InlineKind::Reference(block, Shown::Page) => {
                    let room = "0".repeat(self.likely_pages[block.0 as usize].to_string().len());
                    prose.push(&room, inline_style, Some(Link::Block(*block)), Role::Page(*block));
                }
                InlineKind::Reference(_, Shown::Count(Tally::Pages)) => {
                    let room = "0".repeat(self.likely_pages.last().map_or(1, |pages| pages.to_string().len()));
                    prose.push(&room, inline_style, None, Role::Page(PAST_THE_END));
                }
                InlineKind::Reference(_, Shown::Count(tally)) => {
                    prose.push(&self.numbering.count(*tally).to_string(), inline_style, None, Role::Words);
                }
                InlineKind::Footnote(note) => {
                    // Two marks side by side would read as one number.
                    let follows_mark = prose.spans.last().is_some_and(|span| matches!(span.role, Role::Note(_)));
                    let mark = [if follows_mark { "," } else { "" }, &self.numbering.footnote(*note)].concat();
                    prose.push(&mark, self.mark_style(block_style), None, Role::Note(*note));
                }
                InlineKind::Formula(formula) => {
                    self.add_formula(prose, formula, &inline_style, link.as_ref(), measure, place)?
                }
                InlineKind::Picture(picture) => {
                    let (items, size) = self.picture(picture, measure, place)?;
                    prose.push(OBJECT, inline_style, link, Role::Picture(items, size));
                }
            }
        }
        Ok(())
    }

    pub(super) fn mark_style(&self, block_style: &BlockStyle) -> Arc<InlineStyle> {
        self.styles.inline_style(block_style, MarkingId::default(), Some("sup"))
    }

    /// The pieces of a text, with a warning if some of it cannot be shown.
    pub(super) fn checked_pieces(&self, prose: &Prose, place: &Place) -> Vec<Piece> {
        let pieces = prose.pieces();
        self.tell_missing(missing(&pieces), place);
        pieces
    }

    pub(super) fn tell_missing(&self, missing: BTreeSet<char>, place: &Place) {
        if !missing.is_empty() {
            self.say([bimpub_page::missing_characters(missing).or_at(place)]);
        }
    }
}

/// The characters that no font has.
pub(super) fn missing(pieces: &[Piece]) -> BTreeSet<char> {
    pieces.iter().flat_map(|piece| &piece.word.shaped.missing).copied().collect()
}
