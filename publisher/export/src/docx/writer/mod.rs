//! Goes through a document's blocks, and puts the parts of its file together.

mod blocks;
mod front;
mod inline;
mod sections;
mod tables;

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::{Diagnostic, Diagnostics, Result};
use bimpub_infodoc::content::{Block, BlockId, BlockKind, FootnoteId, InlineKind, Link, Shown};
use bimpub_infodoc::{Handover, Section};

use super::lists::Lists;
use super::markup::{Tag, paragraph, root, run, spacer, tag, value, words};
use super::package::{Package, Relationships};
use super::styles::{NOTE_MARK, Purpose, Styles, WordFonts};

/// The notes that Word keeps its separators in.
const SEPARATORS: [(&str, &str); 2] =
    [("separator", "w:separator"), ("continuationSeparator", "w:continuationSeparator")];

/// The bookmark around the part of the text whose headings the contents list. It has the id 0.
const LISTED: &str = "_Listed";

/// The state of writing one document.
pub struct Writer<'a> {
    handover: &'a Handover<'a>,
    section: &'a Section,
    styles: Styles<'a>,
    lists: Lists,
    package: Package,
    /// The paragraphs and tables of the body or the note under way.
    out: Vec<Tag>,
    /// What the next paragraph owes to the blocks before it.
    owed: Owed,
    /// The positions of the blocks that something leads to.
    targets: BTreeSet<u32>,
    /// The footnotes that have had their marks, in Word's order.
    notes: Vec<FootnoteId>,
    /// The notes under way, from the outermost.
    open_notes: Vec<FootnoteId>,
    /// How far each sequence of captions has counted.
    sequences: BTreeMap<String, u32>,
    /// Whether the text has numbers of pages, which only Word can know.
    cites_pages: bool,
    /// The causes of the warnings, each with its hint.
    losses: BTreeSet<(&'static str, &'static str)>,
}

#[derive(Default)]
struct Owed {
    new_page: bool,
    /// The space under a table, which Word's tables cannot have.
    space: f64,
    /// What it starts with: the mark of its note, or the bookmarks of blocks that show nothing.
    runs: Vec<Tag>,
}

impl<'a> Writer<'a> {
    pub fn new(handover: &'a Handover<'a>, fonts: WordFonts) -> Self {
        let inlines = handover.content.all_blocks().flat_map(Block::texts).flatten();
        let targets = inlines.filter_map(|inline| match (&inline.kind, &inline.link) {
            (InlineKind::Reference(block, Shown::Number | Shown::Page), _) | (_, Some(Link::Block(block))) => {
                Some(block.0)
            }
            _ => None,
        });

        Self {
            handover,
            section: &handover.sections[0],
            styles: Styles::new(handover, fonts),
            lists: Lists::default(),
            package: Package::default(),
            out: Vec::new(),
            owed: Owed::default(),
            targets: targets.collect(),
            notes: Vec::new(),
            open_notes: Vec::new(),
            sequences: BTreeMap::new(),
            cites_pages: false,
            losses: BTreeSet::new(),
        }
    }

    pub fn file(mut self, diagnostics: &mut Diagnostics) -> Result<Vec<u8>> {
        let content = self.handover.content;
        let body = self.body()?;
        self.add_footnotes()?;

        let counted = (self.top_depth().unwrap_or(1)..=6).map(Purpose::Heading);
        let counted = Vec::from_iter(counted.take_while(|&heading| self.styles.look(heading).numbering));
        let numbered = self.lists.tie_styles(&counted, &self.styles);
        let settings = self.settings();
        let parts = [
            ("styles", self.styles.into_part(&numbered)),
            ("numbering", self.lists.into_part()),
            ("settings", settings),
        ];
        for (name, part) in parts {
            self.package.add_part(name, name, part, Relationships::default());
        }

        for (cause, hint) in self.losses {
            diagnostics.push(Diagnostic::warning(&content.head.place, cause).hint(hint));
        }
        self.package.finish(root("w:document").with(body), content)
    }

    fn body(&mut self) -> Result<Tag> {
        let handover = self.handover;
        self.title()?;
        if handover.numbering.adds_contents {
            self.contents(None)?;
        }

        let first_listed = self.first_listed();
        let mut later_sections = handover.sections[1..].iter().peekable();
        for (at, block) in handover.content.blocks.iter().enumerate() {
            if let Some(next) = later_sections.next_if(|next| next.start <= at) {
                let properties = self.section_properties();
                self.out.push(spacer(0.0, vec![properties], Vec::new()));
                self.owed.new_page = false;
                self.section = next;
            }
            if first_listed == Some(at) {
                self.owed.runs.push(tag("w:bookmarkStart").set("w:id", 0).set("w:name", LISTED));
            }
            self.block(block, Some(BlockId(at as u32)))?;
        }

        self.end_story();
        self.out.extend(first_listed.map(|_| tag("w:bookmarkEnd").set("w:id", 0)));
        let properties = self.section_properties();
        Ok(tag("w:body").with_all(std::mem::take(&mut self.out)).with(properties))
    }

    /// A body or a note must end in a paragraph.
    fn end_story(&mut self) {
        let Owed { runs, .. } = std::mem::take(&mut self.owed);
        if !runs.is_empty() || !self.out.last().is_some_and(|last| last.is("w:p")) {
            self.out.push(paragraph(Vec::new(), runs));
        }
    }

    fn add_footnotes(&mut self) -> Result<()> {
        let separators = SEPARATORS.into_iter().zip(-1..).map(|((kind, sign), id): (_, i32)| {
            tag("w:footnote")
                .set("w:type", kind)
                .set("w:id", id)
                .with(paragraph(Vec::new(), vec![run(&[], [tag(sign)])]))
        });
        let mut part = root("w:footnotes").with_all(separators);
        let of_document = std::mem::take(&mut self.package.relationships);

        for (at, note) in self.notes.clone().into_iter().enumerate() {
            let mark = run(&[value("w:rStyle", NOTE_MARK)], [tag("w:footnoteRef")]);
            self.owed.runs = vec![mark, words(&[], " ")];
            self.open_notes = vec![note];
            for block in &self.handover.content.footnotes[note.0 as usize].blocks {
                self.block(block, None)?;
            }
            self.end_story();
            part = part.with(tag("w:footnote").set("w:id", at + 1).with_all(std::mem::take(&mut self.out)));
        }

        let own = std::mem::replace(&mut self.package.relationships, of_document);
        self.package.add_part("footnotes", "footnotes", part, own);
        Ok(())
    }

    fn settings(&self) -> Tag {
        const WORD_2013: u8 = 15;

        let mode = tag("w:compatSetting").set("w:name", "compatibilityMode");
        let mode = mode.set("w:uri", "http://schemas.microsoft.com/office/word").set("w:val", WORD_2013);
        root("w:settings")
            .with(tag("w:autoHyphenation"))
            .with(tag("w:doNotHyphenateCaps"))
            .with_all(self.cites_pages.then(|| value("w:updateFields", "true")))
            .with(tag("w:footnotePr").with_all([-1, 0].map(|id| tag("w:footnote").set("w:id", id))))
            .with(tag("w:compat").with(tag("w:doNotExpandShiftReturn")).with(mode))
            .with(tag("m:mathPr").with(value("m:mathFont", "Cambria Math")))
    }

    /// The depth of the highest headings, if there are any.
    fn top_depth(&self) -> Option<u8> {
        self.handover.content.blocks.iter().filter_map(depth_of).min()
    }

    /// Puts a bookmark around some runs.
    fn bookmarked(&mut self, name: &str, runs: Vec<Tag>) -> Vec<Tag> {
        let id = self.package.next_id();
        let start = tag("w:bookmarkStart").set("w:id", id).set("w:name", name);
        [start].into_iter().chain(runs).chain([tag("w:bookmarkEnd").set("w:id", id)]).collect()
    }

    /// The same for the runs that stand for a block, if anything leads to it.
    fn as_target(&mut self, block: Option<BlockId>, runs: Vec<Tag>) -> Vec<Tag> {
        match block.filter(|block| self.targets.contains(&block.0)) {
            Some(block) => self.bookmarked(&bookmark("Ref", block.0), runs),
            None => runs,
        }
    }
}

/// A name that starts with `_` is hidden from Word's list of bookmarks.
fn bookmark(kind: &str, number: u32) -> String {
    format!("_{kind}{:09}", number + 1)
}

/// The depth of a heading that is in no list or quotation.
fn depth_of(block: &Block) -> Option<u8> {
    match block.kind {
        BlockKind::Heading { depth, .. } if block.nesting.is_empty() => Some(depth.clamp(1, 6)),
        _ => None,
    }
}
