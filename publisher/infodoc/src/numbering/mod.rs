//! The numbers of headings, clauses, tables, figures, appendices and list items, and what the contents list.

mod listings;
mod typed;

use bimpub_bimml::settings::{Settings, field_readers, filled, merged, text};
use bimpub_bimml::{Diagnostics, Result};
use bimpub_page::frame::captions::Captions;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use crate::content::{
    Block, BlockId, BlockKind, Container, Content, FootnoteId, Formula, FormulaNumber, HeadingKind, InlineKind, Shown,
    words_of,
};
use crate::{Cascade, DocumentTheme, Part};
pub use listings::Listing;
use typed::TypedHeadings;
pub(crate) use typed::own_letter;

/// The numbers that a document's blocks get in its styles. Pages and HTML both take theirs from here.
pub struct Numbering<'a> {
    content: &'a Content,
    captions: &'a Captions,
    scheme: Scheme,
    /// The number of each block, if it has one.
    numbers: Vec<Option<String>>,
    /// The blocks whose own words start with their number.
    typed: FxHashSet<usize>,
    /// The headings that the contents list.
    pub entries: Vec<BlockId>,
    /// Whether the document starts with contents that it has no block for.
    pub adds_contents: bool,
    /// Whether the document is so long that its headings of the first level are chapters.
    pub has_chapters: bool,
}

/// `xNumbers`, and the letters of the language.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Scheme {
    #[serde(deserialize_with = "markers")]
    bullets: Vec<String>,
    #[serde(deserialize_with = "markers")]
    items: Vec<String>,
    by_section: bool,
    contents_depth: usize,
    contents_from: usize,
    chapters_from: usize,
    /// The titles of the headings of the first level that have no number, such as «Введение».
    #[serde(default)]
    unnumbered: Vec<String>,
    /// Whether the contents leave out the headings before them.
    #[serde(default)]
    contents_ahead: bool,
    /// Whether a table that has no caption, and that nothing refers to, has no number either.
    #[serde(default)]
    bare_tables: bool,
    #[serde(skip)]
    appendix_letters: Vec<char>,
    #[serde(skip)]
    item_letters: Vec<char>,
}

field_readers! {
    markers: Vec<String> = |node| filled(node, "at least one marker", text);
}

#[derive(Default)]
struct Counters {
    /// The rank and the count of each open level.
    open: Vec<(i64, usize)>,
    /// The rank and the letter of the open appendix, whose sections count in `open`.
    appendix: Option<(i64, String)>,
    /// What `open` was before the appendices.
    put_aside: Vec<(i64, usize)>,
    appendices: usize,
    /// The rank of an open heading that has no number, so that its subsections have none.
    unnumbered: Option<i64>,
    /// How many tables and figures there have been, by their kind and by what stands before the number.
    floats: FxHashMap<(Part, String), usize>,
}

impl<'a> Numbering<'a> {
    /// Numbers all the blocks, and decides whether the document gets contents and chapters.
    pub fn new(
        content: &'a Content,
        cascade: &Cascade,
        theme: &'a DocumentTheme,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let scheme = Scheme::read(content, theme, diagnostics)?;
        let referred = referred(content);
        let all_formulas = ["number-formulas", "autoEqnLabels"].into_iter().find_map(|name| content.field(name));
        let numbers_all_formulas =
            all_formulas.is_some_and(|value| matches!(&*value.to_lowercase(), "true" | "yes" | "1" | "да"));
        let headings = TypedHeadings::of(content);
        let listings = FxHashSet::from_iter(content.labels.starting("lst:"));
        let [table_word, figure_word] =
            ["table", "figure"].map(|key| theme.captions.phrase(key, "").unwrap_or_default());
        let mut typed = FxHashSet::default();
        let skips_bare_tables = scheme.bare_tables || content.field("number-tables") == Some("captioned");
        let mut counters = Counters::default();
        let mut known = FxHashMap::default();
        let mut number = |(index, block): (usize, &Block)| {
            let mut is_numbered = |parts: Vec<Part>| {
                let key = (block.class, parts);
                *known
                    .entry(key)
                    .or_insert_with_key(|key| cascade.element(Some(content.class(key.0)), &key.1).numbering)
            };
            match &block.kind {
                BlockKind::Heading { .. } | BlockKind::Paragraph(_) if !block.nesting.is_empty() => None,
                BlockKind::Heading { depth, kind, .. } if let Some(own) = headings.number(index) => {
                    typed.insert(index);
                    counters.typed_heading((*depth).into(), *kind, own, &scheme);
                    Some(own.into())
                }
                BlockKind::Heading { depth, kind, .. } => {
                    let has_none = *kind == HeadingKind::Ordinary
                        && (headings.are_typed(*depth) || scheme.leaves_unnumbered(block));
                    let kind = if has_none { HeadingKind::Unnumbered } else { *kind };
                    counters.heading((*depth).into(), kind, is_numbered(Part::of(block)), &scheme)
                }
                BlockKind::Paragraph(_) | BlockKind::Code { .. } if listings.contains(&index) => {
                    Some(counters.float(Part::Code, &scheme))
                }
                BlockKind::Table(_) if let Some(own) = typed::of_caption(&block.title(), &table_word, true) => {
                    typed.insert(index);
                    Some(counters.typed_float(Part::TableCaption, own))
                }
                BlockKind::Figure(_) if let Some(own) = typed::of_caption(&block.title(), &figure_word, false) => {
                    typed.insert(index);
                    Some(counters.typed_float(Part::FigureCaption, own))
                }
                BlockKind::Table(table)
                    if skips_bare_tables && table.caption.is_empty() && !referred.contains(&index) =>
                {
                    None
                }
                BlockKind::Paragraph(_) if is_numbered(Part::of(block)) => {
                    Some(counters.count(content.class(block.class).level.max(0).saturating_add(256)))
                }
                BlockKind::Table(_) if is_numbered(vec![Part::TableCaption]) => {
                    Some(counters.float(Part::TableCaption, &scheme))
                }
                BlockKind::Figure(figure) if !figure.caption.is_empty() || referred.contains(&index) => {
                    is_numbered(vec![Part::FigureCaption]).then(|| counters.float(Part::FigureCaption, &scheme))
                }
                BlockKind::Formula { number: FormulaNumber::Given { text, .. }, .. } => Some(text.clone()),
                BlockKind::Formula { number, .. } => {
                    let is_counted = *number == FormulaNumber::Counted || numbers_all_formulas;
                    is_counted.then(|| counters.float(Part::Formula, &scheme))
                }
                _ => None,
            }
        };
        let numbers = content.blocks.iter().enumerate().map(&mut number).collect();
        let entries = listings::headings(content, &scheme, &theme.captions);
        let has_own = content.blocks.iter().any(|block| listings::is_contents(content, block));
        let is_wanted = match content.field("toc").map(str::to_lowercase).as_deref() {
            Some("false" | "no" | "0" | "нет") => false,
            Some(_) => true,
            None => entries.len() > 2 && content.blocks.len() >= scheme.contents_from,
        };
        let adds_contents = is_wanted && !has_own && !entries.is_empty();
        let has_chapters = content.blocks.len() >= scheme.chapters_from;
        Ok(Self { content, captions: &theme.captions, scheme, numbers, typed, entries, adds_contents, has_chapters })
    }

    /// Gives a block's bare number, such as `2.1` or `А`, or `None` if it is not numbered.
    pub fn number(&self, block: BlockId) -> Option<&str> {
        self.numbers[block.0 as usize].as_deref()
    }

    /// What stands before a block's words: `2.1`, `Приложение А` or `Таблица 3`.
    pub fn label(&self, block: BlockId) -> Result<Option<String>> {
        let Some(number) = self.number(block).filter(|_| !self.typed.contains(&(block.0 as usize))) else {
            return Ok(None);
        };
        let key = match self.content.block(block).kind {
            BlockKind::Heading { kind: HeadingKind::Appendix, .. } => "appendix",
            BlockKind::Table(_) => "table",
            BlockKind::Figure(_) => "figure",
            BlockKind::Paragraph(_) if *self.content.class(self.content.block(block).class).name == *"Caption" => {
                "listing"
            }
            BlockKind::Formula { number: FormulaNumber::Given { is_bare: true, .. }, .. } => {
                return Ok(Some(number.into()));
            }
            BlockKind::Formula { .. } => "formula",
            _ => return Ok(Some(number.into())),
        };
        self.captions.phrase(key, number).map(Some)
    }

    /// The parts that a block's main text plays. A heading that the style leaves unnumbered looks like any such.
    pub fn parts(&self, block: &Block) -> Vec<Part> {
        let mut parts = Part::of(block);
        if self.scheme.leaves_unnumbered(block) && !parts.contains(&Part::Unnumbered) {
            parts.push(Part::Unnumbered);
        }
        parts
    }

    /// The label and the words of a heading, as one line.
    pub fn full_title(&self, block: BlockId) -> Result<String> {
        let title = self.content.block(block).title();
        Ok(self.label(block)?.map(|label| format!("{label} {title}")).unwrap_or(title).trim().into())
    }

    /// What a cross-reference says.
    pub fn reference(&self, block: BlockId) -> String {
        self.number(block).map_or_else(|| self.content.block(block).title(), String::from)
    }

    /// What stands beside a formula of a footnote, which is not counted.
    pub fn own_label(&self, number: &FormulaNumber) -> Result<Option<String>> {
        match number {
            FormulaNumber::Given { text, is_bare: true } => Ok(Some(text.clone())),
            FormulaNumber::Given { text, .. } => self.captions.phrase("formula", text).map(Some),
            FormulaNumber::None | FormulaNumber::Counted => Ok(None),
        }
    }

    /// What each reference inside a formula says.
    pub fn said_in(&self, formula: &Formula) -> Vec<String> {
        let said = formula.references.iter().map(|inline| match inline.kind {
            InlineKind::Reference(block, _) => self.reference(block),
            _ => words_of(std::slice::from_ref(inline)),
        });
        said.collect()
    }

    /// The mark of a footnote. They count from 1 through the whole document.
    pub fn footnote(&self, note: FootnoteId) -> String {
        (note.0 + 1).to_string()
    }

    /// The marker of the list item that is `block.nesting[at]`.
    pub fn marker(&self, block: &Block, at: usize) -> Option<String> {
        let Container::Item { number, marker, .. } = block.nesting[at].container else { return None };
        if let Some(typed) = marker {
            return Some(typed.as_str().into());
        }
        let is_alike =
            |container| matches!(container, Container::Item { number: n, .. } if n.is_some() == number.is_some());
        let depth = block.nesting[..at].iter().filter(|nest| is_alike(nest.container)).count();
        let Some(number) = number else { return Some(self.scheme.bullets[depth % self.scheme.bullets.len()].clone()) };
        let pattern = &self.scheme.items[depth % self.scheme.items.len()];
        let letters = lettered(number as usize, &self.scheme.item_letters);
        Some(pattern.replace("{1}", &number.to_string()).replace("{a}", &letters))
    }
}

impl Scheme {
    /// The document's own `xNumbers`, over those of the ready style.
    fn read(content: &Content, theme: &DocumentTheme, diagnostics: &mut Diagnostics) -> Result<Self> {
        let own = content.styles().rev().find_map(|style| style.get("xNumbers"));
        let keys = own.iter().fold(theme.style.require("xNumbers")?, |ready, own| merged(&ready, own));
        let scheme: Self = Settings::of(&keys).read(diagnostics)?;

        let letters = |key| theme.captions.phrase(key, "").map(|letters| letters.chars().collect());
        let asked_depth = content.field("toc-depth").and_then(|depth| depth.parse().ok());
        Ok(Self {
            by_section: scheme.by_section || content.field("chapters") == Some("true"),
            contents_depth: asked_depth.unwrap_or(scheme.contents_depth),
            appendix_letters: letters("appendixLetters")?,
            item_letters: letters("itemLetters")?,
            ..scheme
        })
    }

    fn leaves_unnumbered(&self, block: &Block) -> bool {
        let is_top = matches!(block.kind, BlockKind::Heading { depth: 1, .. });
        is_top && self.unnumbered.iter().any(|title| title.to_lowercase() == block.title().to_lowercase())
    }
}

impl Counters {
    fn heading(&mut self, rank: i64, kind: HeadingKind, is_wanted: bool, scheme: &Scheme) -> Option<String> {
        self.unnumbered.take_if(|open| rank <= *open);
        if self.appendix.take_if(|(open, _)| rank <= *open || kind == HeadingKind::Appendix).is_some() {
            self.open = std::mem::take(&mut self.put_aside);
        }
        match kind {
            HeadingKind::Appendix => {
                self.appendices += 1;
                (self.put_aside, self.unnumbered) = (std::mem::take(&mut self.open), None);
                Some(self.appendix.insert((rank, lettered(self.appendices, &scheme.appendix_letters))).1.clone())
            }
            HeadingKind::Unnumbered => {
                self.unnumbered.get_or_insert(rank);
                None
            }
            HeadingKind::Ordinary => (is_wanted && self.unnumbered.is_none()).then(|| self.count(rank)),
        }
    }

    /// Takes the author's number or letter of a heading, for its sections, tables and figures to count from.
    fn typed_heading(&mut self, rank: i64, kind: HeadingKind, typed: &str, scheme: &Scheme) {
        self.heading(rank, kind, false, scheme);
        if kind == HeadingKind::Unnumbered {
            self.put_aside = std::mem::take(&mut self.open);
            self.appendix = Some((rank, typed.into()));
            return;
        }

        self.unnumbered = None;
        let counts = Vec::from_iter(typed.split('.').filter_map(|count| count.parse().ok()));
        let kept = self.open.partition_point(|&(open, _)| open < rank);
        let ranks = self.open[..kept].iter().map(|&(open, _)| open).chain([rank]).rev().chain((i64::MIN..0).rev());
        self.open = ranks.zip(counts.into_iter().rev()).collect();
        self.open.reverse();
    }

    /// Takes the author's number of a table or a figure, for the next to count from.
    fn typed_float(&mut self, kind: Part, typed: String) -> String {
        let (prefix, count) = typed.split_at(typed.rfind('.').map_or(0, |at| at + 1));
        self.floats.extend(count.parse().map(|count| ((kind, prefix.into()), count)));
        typed
    }

    /// Counts one more at this rank, and gives its number. A rank that was skipped leaves no zero in the number.
    fn count(&mut self, rank: i64) -> String {
        let kept = self.open.partition_point(|&(open, _)| open < rank);
        let count = self.open.get(kept).map_or(0, |&(_, count)| count) + 1;
        self.open.truncate(kept);
        self.open.push((rank, count));
        let letter = self.appendix.iter().map(|(_, letter)| letter.clone());
        letter.chain(self.open.iter().map(|(_, count)| count.to_string())).collect::<Vec<_>>().join(".")
    }

    fn float(&mut self, kind: Part, scheme: &Scheme) -> String {
        let prefix = match (&self.appendix, self.open.first()) {
            (Some((_, letter)), _) => format!("{letter}."),
            (None, Some((_, section))) if scheme.by_section => format!("{section}."),
            _ => String::new(),
        };
        let count = self.floats.entry((kind, prefix.clone())).or_default();
        *count += 1;
        format!("{prefix}{count}")
    }
}

/// Writes a number from 1 as a letter. After the last letter come pairs of letters.
fn lettered(number: usize, alphabet: &[char]) -> String {
    if number == 0 || alphabet.len() < 2 {
        return number.to_string();
    }
    let places = std::iter::successors(Some(number - 1), |rest| (rest / alphabet.len()).checked_sub(1));
    places.map(|rest| alphabet[rest % alphabet.len()]).collect::<Vec<_>>().into_iter().rev().collect()
}

/// The blocks whose numbers are cited.
fn referred(content: &Content) -> FxHashSet<usize> {
    let cited = content.all_blocks().flat_map(Block::texts).flatten().filter_map(|inline| match inline.kind {
        InlineKind::Reference(block, Shown::Number) => Some(block.0 as usize),
        _ => None,
    });
    cited.collect()
}
