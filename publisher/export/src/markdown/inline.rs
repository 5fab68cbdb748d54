//! Running text, formulas and pictures.

use std::sync::Arc;

use bimpub_bimml::Result;
use bimpub_infodoc::content::{
    Block, BlockId, BlockKind, Formula, Inline, InlineKind, Link, Picture, PictureSource, Shown,
};

use super::escape::{address, attribute, escaped, fence};
use super::{LISTING, Writer};
use crate::{SvgOptions, svg};

/// The tags that Markdown has signs for.
const SIGNS: [(&str, &str); 3] = [("strong", "**"), ("em", "*"), ("del", "~~")];
/// Those that HTML has, and that are read back.
const HTML_TAGS: [&str; 10] = ["strong", "em", "del", "code", "kbd", "u", "sub", "sup", "mark", "small"];

/// What all pieces of one text share.
#[derive(Clone, Copy)]
struct Setting<'a> {
    block: &'a Block,
    line_break: &'a str,
    is_in_link: bool,
}

impl Writer<'_> {
    pub(super) fn text(
        &mut self,
        text: &[Inline],
        block: &Block,
        line_break: &str,
        is_in_link: bool,
    ) -> Result<String> {
        let mut written = String::new();
        for linked in text.chunk_by(|a, b| a.link == b.link) {
            let target = match &linked[0].link {
                Some(Link::Web(web)) => Some(address(web)),
                Some(Link::Block(block)) => self.labels.get(&block.0).map(|label| format!("#{label}")),
                Some(Link::Set(_)) => {
                    self.losses.insert("references to the rest of the set keep only their words");
                    None
                }
                None => None,
            };
            let inner =
                self.marked(linked, 0, Setting { block, line_break, is_in_link: is_in_link || target.is_some() })?;
            written += &target.map_or(inner.clone(), |target| format!("[{inner}]({target})"));
        }
        Ok(written)
    }

    /// Pieces whose tags are the same down to `depth`.
    fn marked(&mut self, text: &[Inline], depth: usize, setting: Setting) -> Result<String> {
        let content = self.handover.content;
        let tag = |inline: &Inline| content.marking(inline.marking).tags.get(depth).map(|tag| &*tag.code);

        let mut parts = Vec::new();
        for alike in text.chunk_by(|a, b| tag(a) == tag(b)) {
            parts.push(match (tag(&alike[0]), alike) {
                (Some("code"), [only @ Inline { kind: InlineKind::Words(code), .. }])
                    if content.marking(only.marking).tags.len() == depth + 1 && !code.contains('|') =>
                {
                    (None, code_span(code))
                }
                (Some(code), _) => (Some(code), self.marked(alike, depth + 1, setting)?),
                (None, _) => (None, self.pieces(alike, setting)?),
            });
        }

        let mut written = String::new();
        for (at, (tag, inner)) in parts.iter().enumerate() {
            let next = parts.get(at + 1).map(|(tag, next)| if tag.is_some() { "<" } else { next.as_str() });
            written += &match tag {
                Some(tag) => self.tagged(tag, inner, &written, next.unwrap_or_default()),
                None => inner.clone(),
            };
        }
        Ok(written)
    }

    /// Markdown's own signs count only at the edges of words, so elsewhere HTML stands for them.
    fn tagged(&mut self, tag: &str, inner: &str, before: &str, after: &str) -> String {
        let tag = [("b", "strong"), ("i", "em")].into_iter().find(|alias| alias.0 == tag).map_or(tag, |alias| alias.1);
        let is_edge = |letter: char| letter.is_whitespace() || "*~\\".contains(letter);
        let opens =
            before.chars().next_back().is_none_or(|letter| " («".contains(letter)) && !inner.starts_with(is_edge);
        let closes = after.chars().next().is_none_or(|letter| " .,;:?)»".contains(letter)) && !inner.ends_with(is_edge);

        match SIGNS.iter().find(|known| known.0 == tag) {
            Some((_, sign)) if opens && closes => format!("{sign}{inner}{sign}"),
            _ if HTML_TAGS.contains(&tag) => format!("<{tag}>{inner}</{tag}>"),
            _ => {
                self.losses.insert("Markdown has no tags of a document's own, so their words are plain");
                inner.into()
            }
        }
    }

    fn pieces(&mut self, text: &[Inline], setting: Setting) -> Result<String> {
        let mut written = String::new();
        let mut follows_object = false;
        for (at, inline) in text.iter().enumerate() {
            let mut piece = self.piece(inline, setting, at + 1 == text.len())?;
            let marking = self.handover.content.marking(inline.marking);
            if let Some(code) = &marking.language {
                piece = format!("<span lang=\"{}\">{piece}</span>", attribute(code));
            }
            if !marking.translate {
                piece = format!("<span translate=\"no\">{piece}</span>");
            }

            // What follows a formula or a note's mark at once could be taken for a part of it.
            match piece.chars().next().filter(|_| follows_object) {
                Some(first @ ('0'..='9' | '(' | ':'))
                    if written.ends_with(['$', ']']) && (first.is_ascii_digit() == written.ends_with('$')) =>
                {
                    piece.replace_range(..1, &format!("&#{};", u32::from(first)));
                }
                Some('$') if written.ends_with('$') => written += "<wbr>",
                _ => {}
            }
            follows_object = !matches!(inline.kind, InlineKind::Words(_));
            written += &piece;
        }
        Ok(written)
    }

    fn piece(&mut self, inline: &Inline, setting: Setting, is_last: bool) -> Result<String> {
        Ok(match &inline.kind {
            InlineKind::Words(words) => escaped(words, setting.is_in_link),
            InlineKind::Break if is_last => "<br>".into(),
            InlineKind::Break => setting.line_break.into(),
            InlineKind::Reference(target, shown) => self.reference(*target, *shown),
            InlineKind::Footnote(note) => format!("[^{}]", self.handover.numbering.footnote(*note)),
            InlineKind::Picture(picture) => self.picture(picture, &escaped(&picture.description, true), None, None)?,
            InlineKind::Formula(formula) => {
                let is_in_cell = matches!(setting.block.kind, BlockKind::Table(_));
                let dollars = if formula.is_display && is_in_cell { "$$" } else { "$" };
                format!("{dollars}{}{dollars}", self.tex(formula))
            }
        })
    }

    fn reference(&self, target: BlockId, shown: Shown) -> String {
        let label = self.labels.get(&target.0).map_or("", String::as_str);
        let is_paragraph = || {
            matches!(self.handover.content.block(target).kind, BlockKind::Paragraph(_)) && !label.starts_with(LISTING)
        };
        match shown {
            Shown::Page => format!("[](#{label} \"page\")"),
            Shown::Count(tally) => format!("%N{}%", tally.name().to_uppercase()),
            _ if is_paragraph() => format!("[{}](#{label})", escaped(&self.handover.numbering.reference(target), true)),
            _ => format!("[](#{label})"),
        }
    }

    /// A formula's TeX on one line, with the words of its references in their places.
    pub(super) fn tex(&self, formula: &Formula) -> String {
        let mut tex = bimpub_infodoc::formula::standalone(formula, self.handover.numbering);
        if tex.ends_with('\\') {
            tex += " {}";
        }
        tex
    }

    /// `![caption](path){…}`.
    pub(super) fn picture(
        &mut self,
        picture: &Picture,
        caption: &str,
        label: Option<&str>,
        id: Option<BlockId>,
    ) -> Result<String> {
        let (path, sizes) = self.stored(picture, id)?;
        let sizes = sizes.into_iter().map(|(name, size)| format!("{name}={size}"));
        let settings = Vec::from_iter(label.map(|label| format!("#{label}")).into_iter().chain(sizes)).join(" ");
        let braces = if settings.is_empty() { settings } else { format!("{{{settings}}}") };
        Ok(format!("![{caption}]({}){braces}", address(&path)))
    }

    /// Only HTML can describe a figure without giving it a caption.
    pub(super) fn html_picture(&mut self, picture: &Picture, id: Option<BlockId>) -> Result<String> {
        let (path, sizes) = self.stored(picture, id)?;
        let sizes = String::from_iter(sizes.into_iter().map(|(name, size)| format!(" {name}=\"{size}\"")));
        Ok(format!("<img src=\"{}\" alt=\"{}\"{sizes}>", attribute(&path), attribute(&picture.description)))
    }

    /// Keeps a picture's file, and gives its address and its sizes. A drawing keeps the size that it has on our pages.
    fn stored(&mut self, picture: &Picture, id: Option<BlockId>) -> Result<(String, Vec<(&'static str, String)>)> {
        let mut sides = [picture.width, picture.height].map(|side| side.map(|side| side.0));
        let (bytes, extension): (Arc<[u8]>, _) = match &picture.source {
            PictureSource::Placeholder(web) if web.contains("//") => return Ok((web.clone(), sizes(sides))),
            PictureSource::Raster(raster) => (raster.bytes.clone(), raster.format.subtype()),
            _ => {
                let sections = &self.handover.sections;
                let section = sections
                    .iter()
                    .rfind(|one| id.is_some_and(|id| one.start <= id.0 as usize))
                    .unwrap_or(&sections[0]);
                let page = self.handover.picture(picture, section, section.rest.width)?;
                sides = [Some(page.size.width), None];
                (svg(&page, &SvgOptions::default()).into_bytes().into(), "svg")
            }
        };

        let pictures = &mut self.out.pictures;
        let at = pictures.iter().position(|known| known.1 == bytes).unwrap_or_else(|| {
            pictures.push((format!("{}/{}.{extension}", self.folder, pictures.len() + 1), bytes));
            pictures.len() - 1
        });
        Ok((pictures[at].0.replace('%', "%25"), sizes(sides)))
    }
}

fn sizes(sides: [Option<f64>; 2]) -> Vec<(&'static str, String)> {
    let named = ["width", "height"].into_iter().zip(sides);
    named.filter_map(|(name, side)| Some((name, format!("{}mm", (side? * 100.0).round() / 100.0)))).collect()
}

fn code_span(code: &str) -> String {
    let fence = fence(code, 1);
    let is_padded =
        code.starts_with('`') || code.ends_with('`') || (code.starts_with(' ') && code.ends_with(' ') && code != " ");
    let padding = if is_padded { " " } else { "" };
    format!("{fence}{padding}{code}{padding}{fence}")
}
