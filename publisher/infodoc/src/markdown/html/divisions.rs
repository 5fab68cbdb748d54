//! What a `div` may stand for: a notice, or pages that lie or are larger.

use bimpub_bimml::{Container, Paper};

use super::scan::HtmlTag;
use crate::markdown::builder::Builder;

/// A `div` that is open.
pub struct Division {
    /// For a notice, how many quotes and items it stands in.
    depth: Option<usize>,
    outer_paper: Option<Paper>,
}

impl Division {
    pub fn open(tag: &HtmlTag, out: &mut Builder) -> Self {
        out.end_block();
        let outer_paper = out.paper.clone();
        out.ask_for_paper(tag.attributes().chain(tag.classes().map(|class| ("orientation", class))));

        let title = title(tag, out);
        let depth = title.is_some().then_some(out.nesting.len());
        if let Some(title) = title {
            out.open_container(Container::Quote);
            add_title(&title, out);
        }
        Self { depth, outer_paper }
    }

    pub fn close(self, out: &mut Builder) {
        out.end_block();
        if self.depth.is_some_and(|depth| out.nesting.len() > depth) {
            out.close_container();
        }
        out.paper = self.outer_paper;
    }
}

/// The title of the notice that a tag opens, if it opens one.
pub fn title(tag: &HtmlTag, out: &Builder) -> Option<String> {
    const KINDS: [&str; 10] =
        ["note", "tip", "important", "warning", "caution", "danger", "info", "hint", "attention", "example"];

    let mut kinds = tag.classes().map(|class| class.trim_start_matches("callout-"));
    let is_notice = tag.has_class("admonition") || tag.name == "x-notice";
    let kind = kinds
        .clone()
        .find(|kind| KINDS.contains(kind))
        .or_else(|| kinds.find(|kind| is_notice && *kind != "admonition"))?;

    let own = tag.get("title").filter(|title| !title.is_empty()).map(String::from);
    let (first, rest) = kind.split_at(kind.ceil_char_boundary(1));
    own.or_else(|| out.context.phrase(&format!("notice {kind}"), "")).or_else(|| Some(first.to_uppercase() + rest))
}

pub fn add_title(title: &str, out: &mut Builder) {
    out.line().open("*", Some("strong"), None);
    out.line.words(title);
    out.line.close("*");
    out.end_block();
}
