//! A text document as Markdown that reads back the same. Values, citations and views stand as they are now.

mod escape;
mod inline;
mod nesting;
mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Result};
use bimpub_infodoc::Handover;
use bimpub_infodoc::content::{
    Block, BlockId, BlockKind, Content, FormulaNumber, HeadingKind, Inline, InlineKind, Link, Paper, Shown, words_of,
};
use bimpub_infodoc::markdown::slug;

use self::escape::{as_plain_line, fence, is_directive, yaml};
use self::nesting::{Nesting, prefixed};

/// What these have done is in the text now.
#[rustfmt::skip]
const SPENT_FIELDS: [&str; 10] = [
    "bibliography", "csl", "references", "nocite", "abstract", "paper", "papersize", "orientation", "geometry",
    "classoption",
];
/// What the label of a listing's caption starts with.
const LISTING: &str = "lst:";

/// A Markdown file, and the pictures that it shows.
pub struct Markdown {
    pub text: String,
    /// By their paths from the file's folder.
    pub pictures: Vec<(String, Arc<[u8]>)>,
}

/// The state of writing one document.
struct Writer<'a> {
    handover: &'a Handover<'a>,
    /// What the paths of pictures start with.
    folder: &'a str,
    out: Markdown,
    /// The label of each block that needs one.
    labels: BTreeMap<u32, String>,
    nesting: Nesting,
    /// Whether the last block could be the term of a definition.
    follows_term: bool,
    /// The causes of the warnings.
    losses: BTreeSet<&'static str>,
}

/// Writes a document, whose pictures are to lie in `folder` beside it.
pub fn markdown(handover: &Handover, folder: &str, diagnostics: &mut Diagnostics) -> Result<Markdown> {
    let content = handover.content;
    let out = Markdown { text: front_matter(content), pictures: Vec::new() };
    let mut writer = Writer {
        handover,
        folder,
        out,
        labels: labels(content),
        nesting: Nesting::default(),
        follows_term: false,
        losses: BTreeSet::new(),
    };
    let has_own_classes = content.classes.first().is_some_and(|first| *first.name != *"Heading1");
    if has_own_classes || content.styles().next().is_some() || content.layout.is_some() {
        writer.losses.insert("Markdown has no classes, styles or layout of its own, so these are left out");
    }

    writer.body()?;
    for (number, note) in (1..).zip(&content.footnotes) {
        writer.nesting = Nesting::default();
        for (at, block) in note.blocks.iter().enumerate() {
            let text = writer.nested(block, None)?;
            let start = if at == 0 { format!("[^{number}]: ") } else { "    ".into() };
            writer.add(&prefixed(&text, &start, "    "));
        }
    }

    for cause in writer.losses {
        diagnostics.push(Diagnostic::warning(&content.head.place, cause).hint("a `.bimjzip` keeps everything"));
    }
    Ok(writer.out)
}

fn front_matter(content: &Content) -> String {
    let fields = content.fields.iter().filter(|(name, _)| !SPENT_FIELDS.contains(&name.as_str()));
    let fields = fields.map(|(name, value)| (name, content.formula_fields.get(name).map_or(value, |own| &own.typed)));
    match String::from_iter(fields.map(|(name, value)| format!("{}: {}\n", yaml(name), yaml(value)))) {
        lines if lines.is_empty() => lines,
        lines => format!("---\n{lines}---\n"),
    }
}

/// The labels that the author has given, and one for each other block that something leads to.
fn labels(content: &Content) -> BTreeMap<u32, String> {
    let inlines = content.all_blocks().flat_map(Block::texts).flatten();
    let targets = BTreeSet::from_iter(inlines.filter_map(|inline| match (&inline.kind, &inline.link) {
        (InlineKind::Reference(block, Shown::Number | Shown::Page), _) | (_, Some(Link::Block(block))) => Some(block.0),
        _ => None,
    }));

    let names = content.labels.names();
    let is_plain = |name: &&&str| {
        name.ends_with(char::is_alphanumeric)
            && name.chars().all(|letter| letter.is_alphanumeric() || "-_:.".contains(letter))
    };
    let mut labels = BTreeMap::new();
    for name in names.iter().filter(is_plain) {
        let Some((block, _)) = content.labelled(name) else { continue };
        let is_automatic = matches!(content.block(block).kind, BlockKind::Heading { .. })
            && name.starts_with(&slug(&content.block(block).title()));
        if !is_automatic {
            labels.insert(block.0, name.to_string());
        } else if targets.contains(&block.0) {
            labels.entry(block.0).or_insert_with(|| name.to_string());
        }
    }

    for block in targets {
        let mut free = (block as usize + 1..).step_by(content.blocks.len()).map(|number| format!("block-{number}"));
        labels
            .entry(block)
            .or_insert_with(|| free.find(|name| names.binary_search(&&**name).is_err()).unwrap_or_default());
    }
    labels
}

/// What opens a division for pages of this paper.
fn division(paper: &Paper) -> String {
    let format = paper.format.iter().map(|format| format!("paper={}", format.replace('×', "x")));
    let lie = paper.is_landscape.map(|is_landscape| if is_landscape { ".landscape" } else { ".portrait" }.into());
    format!("::: {{{}}}", Vec::from_iter(format.chain(lie)).join(" "))
}

impl Writer<'_> {
    fn body(&mut self) -> Result<()> {
        let content = self.handover.content;
        let mut paper = None;
        for (at, block) in (0..).zip(&content.blocks) {
            let own = content.papers.get(&block.id);
            if own != paper && block.nesting.first().is_none_or(|nest| nest.opens) {
                paper.into_iter().for_each(|_| self.add(":::"));
                own.into_iter().for_each(|own| self.add(&division(own)));
                paper = own;
            }

            if !self.out.text.is_empty() {
                self.out.text += &self.nesting.gap(&block.nesting);
            }
            let text = self.nested(block, Some(BlockId(at)))?;
            self.out.text.extend([&text, "\n"]);
        }
        paper.into_iter().for_each(|_| self.add(":::"));
        Ok(())
    }

    fn add(&mut self, text: &str) {
        let gap = if self.out.text.is_empty() { "" } else { "\n" };
        self.out.text.extend([gap, text, "\n"]);
    }

    /// A block inside its items and quotations.
    fn nested(&mut self, block: &Block, id: Option<BlockId>) -> Result<String> {
        let text = self.block(block, id)?;
        let is_paragraph = matches!(block.kind, BlockKind::Paragraph(_));
        let is_term = is_paragraph && text.starts_with("**") && text.ends_with("**");
        let follows_term = std::mem::replace(&mut self.follows_term, is_term);
        Ok(self.nesting.enter(&block.nesting, text, is_paragraph, follows_term))
    }

    fn block(&mut self, block: &Block, id: Option<BlockId>) -> Result<String> {
        let label = id.and_then(|id| self.labels.get(&id.0)).cloned();
        let braces = label.as_ref().map(|label| format!(" {{#{label}}}")).unwrap_or_default();
        let anchor = label.as_ref().map(|label| format!("<a id=\"{label}\"></a>\n\n")).unwrap_or_default();

        Ok(match &block.kind {
            BlockKind::Heading { depth, kind, text } => {
                let class = match kind {
                    HeadingKind::Ordinary => None,
                    HeadingKind::Unnumbered => Some("-".into()),
                    HeadingKind::Appendix => Some(".appendix".into()),
                };
                let settings =
                    Vec::from_iter(label.map(|label| format!("#{label}")).into_iter().chain(class)).join(" ");
                let braces = if settings.is_empty() { settings } else { format!(" {{{settings}}}") };
                format!("{} {}{braces}", "#".repeat((*depth).clamp(1, 6).into()), self.guarded(text, block, "<br>")?)
            }
            BlockKind::Paragraph(text) if label.as_ref().is_some_and(|label| label.starts_with(LISTING)) => {
                format!(": {}{braces}", self.guarded(text, block, "<br>")?)
            }
            BlockKind::Paragraph(text) => self.paragraph(text, block, id)? + &braces,
            BlockKind::Code { syntax, text } => {
                let fence = fence(text, 3);
                let syntax = syntax.as_deref().filter(|syntax| !syntax.contains(['`', '\n'])).unwrap_or_default();
                format!("{anchor}{fence}{syntax}\n{text}\n{fence}")
            }
            BlockKind::Formula { text, number } => self.displayed(text, number, label, id),
            BlockKind::Table(table) => self.table(table, block, &braces)?,
            BlockKind::Figure(figure) => {
                let caption = self.text(&figure.caption, block, "<br>", true)?;
                match (&*caption, &*figure.picture.description) {
                    ("", description) if !description.is_empty() => anchor + &self.html_picture(&figure.picture, id)?,
                    _ => self.picture(&figure.picture, &caption, label.as_deref(), id)?,
                }
            }
            BlockKind::Rule => anchor + "***",
            BlockKind::Contents => match &*self.handover.content.class(block.class).name {
                "Figure" => anchor + "\\listoffigures",
                "Table" => anchor + "\\listoftables",
                _ => anchor + "[TOC]",
            },
            BlockKind::PageBreak => anchor + "\\newpage",
        })
    }

    fn paragraph(&mut self, text: &[Inline], block: &Block, id: Option<BlockId>) -> Result<String> {
        // Only a style numbers paragraphs.
        let number = id.map(|id| self.handover.numbering.label(id)).transpose()?.flatten();
        let written = number.map(|number| number + " ").unwrap_or_default() + &self.guarded(text, block, "\\\n")?;
        let written = Vec::from_iter(written.split('\n').map(as_plain_line)).join("\n");

        Ok(match &*self.handover.content.class(block.class).name {
            class @ ("Caption" | "Filename") => format!("<span class=\"{}\">{written}</span>", class.to_lowercase()),
            _ => written.replace('\u{A0}', if words_of(text).trim().is_empty() { "&nbsp;" } else { "\u{A0}" }),
        })
    }

    /// A block's own text. A tag around it keeps its words from being taken for a directive.
    fn guarded(&mut self, text: &[Inline], block: &Block, line_break: &str) -> Result<String> {
        let written = self.text(text, block, line_break, false)?;
        let is_plain = |end: Option<&Inline>| {
            end.is_some_and(|end| matches!(end.kind, InlineKind::Words(_)) && end.marking.0 == 0)
        };
        let words = words_of(text);
        let is_taken = is_directive(&words) && is_plain(if words.ends_with('}') { text.last() } else { text.first() });

        let language = block.language.as_deref().or(is_taken.then_some(&self.handover.content.language));
        Ok(language
            .map_or(written.clone(), |code| format!("<span lang=\"{}\">{written}</span>", escape::attribute(code))))
    }

    fn displayed(&self, text: &[Inline], number: &FormulaNumber, label: Option<String>, id: Option<BlockId>) -> String {
        let tex = String::from_iter(text.iter().map(|inline| match &inline.kind {
            InlineKind::Formula(formula) => self.tex(formula),
            _ => String::new(),
        }));

        // A label is what gives a formula a number.
        let (tag, label) = match number {
            FormulaNumber::None => (String::new(), None),
            FormulaNumber::Counted => (String::new(), label.or(id.map(|id| format!("eq:formula-{}", id.0 + 1)))),
            FormulaNumber::Given { text, is_bare } => {
                (format!(" \\tag{}{{{text}}}", if *is_bare { "*" } else { "" }), label)
            }
        };
        format!("$$\n{tex}{tag}\n$${}", label.map(|label| format!(" {{#{label}}}")).unwrap_or_default())
    }
}
