//! The title, the contents, and the lists of figures and of tables.

use bimpub_bimml::Result;
use bimpub_infodoc::content::{BlockId, BlockKind, Inline, InlineKind, words_of};
use bimpub_infodoc::docx::byline;
use bimpub_infodoc::{Listing, Part};

use super::blocks::Opening;
use super::inline::leading_to;
use super::{LISTED, Writer, bookmark, depth_of};
use crate::docx::equation::equation;
use crate::docx::markup::{Tag, field, field_end, field_start, tab, value, words};
use crate::docx::styles::{Purpose, spacing};
use bimpub_infodoc::formula::mathml;

impl Writer<'_> {
    fn open_usual(&mut self, purpose: Purpose) -> Opening {
        let properties = vec![self.styles.apply_usual(purpose)];
        Opening { look: purpose.usual_look(self.handover), properties, width: self.section.rest.width }
    }

    /// A line of the title, with its formulas.
    fn line_runs(&self, purpose: Purpose, text: &str) -> Result<Vec<Tag>> {
        let content = self.handover.content;
        let field = match purpose {
            Purpose::Title => content.formula_fields.get("title"),
            Purpose::Subtitle => content.formula_fields.get("subtitle"),
            _ => None,
        };
        let Some(field) = field else { return Ok(vec![words(&[], text)]) };

        let run = |inline: &Inline| match &inline.kind {
            InlineKind::Formula(formula) => equation(&mathml(formula, self.handover.numbering), &content.head.place),
            _ => Ok(words(&[], &words_of(std::slice::from_ref(inline)))),
        };
        field.text.iter().map(run).collect()
    }

    pub(super) fn title(&mut self) -> Result<()> {
        let content = self.handover.content;
        let Some(title) = content.field("title") else { return Ok(()) };
        if Purpose::Title.usual_look(self.handover).new_page {
            return self.title_page(title);
        }

        let byline = byline(|name| content.field(name));
        let subtitle = content.field("subtitle").unwrap_or_default();
        let lines = [(Purpose::Title, title), (Purpose::Subtitle, subtitle), (Purpose::Author, &byline)];
        for (purpose, text) in lines.into_iter().filter(|(_, text)| !text.is_empty()) {
            let opening = self.open_usual(purpose);
            let runs = self.line_runs(purpose, text)?;
            self.add(opening, runs);
        }
        Ok(())
    }

    /// The same groups of lines as our title page has, spread over a page of their own.
    fn title_page(&mut self, title: &str) -> Result<()> {
        /// The space above each group, in heights of the page's text. What is left is for the lines.
        const SHARES: [f64; 4] = [0.0, 0.27, 0.18, 0.25];

        let handover = self.handover;
        let field = |name| handover.content.field(name).unwrap_or_default().to_owned();
        let signed = |key, name| match field(name) {
            signer if signer.is_empty() => Ok(signer),
            signer => handover.captions.phrase(key, &signer),
        };
        let organisation = handover.content.field("organization").map_or_else(|| field("organisation"), String::from);
        let groups = [
            vec![(Purpose::Cover, organisation), (Purpose::Cover, field("code"))],
            vec![(Purpose::Title, title.into()), (Purpose::Subtitle, field("subtitle"))],
            vec![
                (Purpose::Cover, signed("reportAuthor", "author")?),
                (Purpose::Cover, signed("reportApprover", "approver")?),
            ],
            vec![(Purpose::Cover, [field("city"), field("date")].join(" ").trim().into())],
        ];

        let mut space = 0.0;
        for (lines, share) in groups.into_iter().zip(SHARES) {
            space += share * self.section.rest.area.height();
            for (purpose, text) in lines.into_iter().filter(|(_, text)| !text.is_empty()) {
                let mut opening = self.open_usual(purpose);
                opening
                    .properties
                    .extend([value("w:pageBreakBefore", 0), spacing(std::mem::take(&mut space), opening.look.after)]);
                let runs = self.line_runs(purpose, &text)?;
                self.add(opening, runs);
            }
        }
        self.owed.new_page = true;
        Ok(())
    }

    /// A field that Word can renew. Until it does, the entries have the numbers of our pages.
    pub(super) fn contents(&mut self, block: Option<BlockId>) -> Result<()> {
        let handover = self.handover;
        let Listing { heading, entries } = handover.numbering.listing(block)?;
        if let Some(heading) = heading {
            let opening = self.open_usual(Purpose::ContentsHeading);
            self.add(opening, vec![words(&[], &heading)]);
        }
        let Some(&first) = entries.first() else { return Ok(()) };
        self.cites_pages = true;

        let depths = Vec::from_iter(entries.iter().map(|&entry| depth_of(handover.content.block(entry))));
        let top = depths.iter().flatten().copied().min().unwrap_or(1);
        let deepest = depths.iter().flatten().copied().max().unwrap_or(1);
        let listed = match handover.content.block(first).kind {
            BlockKind::Table(_) => format!("\\t \"{}\" \\c", Purpose::TableCaption.name()),
            BlockKind::Figure(_) => format!("\\t \"{}\" \\c", Purpose::FigureCaption.name()),
            _ if self.first_listed().is_some() => format!("\\o \"{top}-{deepest}\" \\u \\b {LISTED}"),
            _ => format!("\\o \"{top}-{deepest}\" \\u"),
        };

        let mut start = field_start(&[], &format!("TOC \\h \\z {listed}"));
        for (at, (&entry, depth)) in entries.iter().zip(depths).enumerate() {
            let name = bookmark("Toc", entry.0);
            let page = field(&[], &format!("PAGEREF {name} \\h"), &handover.page_of(entry).to_string());
            let line = [vec![words(&[], &handover.numbering.full_title(entry)?), tab()], page].concat();

            let mut runs = std::mem::take(&mut start);
            runs.push(leading_to(&name, line));
            runs.extend((at + 1 == entries.len()).then(|| field_end(&[])));
            let opening = self.open_entry(depth, top);
            self.add(opening, runs);
        }
        Ok(())
    }

    /// The first heading of the contents, if they leave out any before it.
    pub(super) fn first_listed(&self) -> Option<usize> {
        let first = self.handover.numbering.entries.first()?.0 as usize;
        self.handover.content.blocks[..first].iter().any(|block| depth_of(block).is_some()).then_some(first)
    }

    /// The entry of a table or a figure has no depth.
    fn open_entry(&mut self, depth: Option<u8>, top: u8) -> Opening {
        let Some(depth) = depth else { return self.open_usual(Purpose::CaptionEntry) };
        let parts: &[Part] = if depth == top { &[Part::Entry, Part::TopEntry] } else { &[Part::Entry] };
        let mut look = self.handover.cascade.element(None, parts);
        look.indent += f64::from(depth - top) * look.padding;
        let properties = vec![self.styles.apply(Purpose::Entry(depth), "", &look)];
        Opening { look, properties, width: self.section.rest.width }
    }
}
