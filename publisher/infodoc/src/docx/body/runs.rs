//! What a paragraph holds.

use super::Walker;
use crate::docx::equations::tex_of;
use crate::docx::flow::{Link, Piece, Span};
use crate::docx::losses::Loss;
use crate::docx::styles::Look;
use crate::docx::symbols::decoded;
use crate::docx::xml::{Element, Node, text_in};
use crate::formula::tree;

const WEB_SCHEMES: [&str; 5] = ["http:", "https:", "ftp:", "mailto:", "tel:"];

impl<'a> Walker<'a> {
    /// Reads one child of a paragraph, whose letters have `look` unless a run says otherwise.
    pub(super) fn inline(&mut self, node: Node<'a, 'a>, look: Look<'a>) {
        match node.name() {
            "r" => {
                let look = self.styles.of_run(node.child("rPr"), look);
                match look.is_hidden {
                    true => self.hidden_run(node, look),
                    false => node.elements().for_each(|child| self.run_part(child, look)),
                }
            }
            "hyperlink" => self.hyperlink(node, look),
            "fldSimple" => {
                self.begin_field(node);
                self.fields.instruct(node.get("instr").unwrap_or_default());
                self.separate_field();
                self.inlines(node, look);
                self.end_field(look);
            }
            "oMathPara" => node.named("oMath").for_each(|equation| self.equation(equation, true)),
            "oMath" => self.equation(node, false),
            "bookmarkStart" => self.paragraph.bookmarks.extend(node.get("name").map(String::from)),
            "del" | "moveFrom" => self.losses.add(Loss::Changes),
            "ins" | "moveTo" => {
                self.losses.add(Loss::Changes);
                self.inlines(node, look);
            }
            "AlternateContent" => node.elements().take(1).for_each(|choice| self.inlines(choice, look)),
            "subDoc" | "contentPart" => self.losses.add(Loss::Chunk),
            name if name.ends_with("Pr") => {}
            _ => self.inlines(node, look),
        }
    }

    fn inlines(&mut self, parent: Node<'a, 'a>, look: Look<'a>) {
        parent.elements().for_each(|child| self.inline(child, look));
    }

    /// Its fields still start and end.
    fn hidden_run(&mut self, run: Node<'a, 'a>, look: Look<'a>) {
        for child in run.elements() {
            match child.name() {
                "fldChar" | "instrText" => self.run_part(child, look),
                "t" | "drawing" | "pict" if !self.fields.is_skipping() => self.losses.add(Loss::Hidden),
                _ => {}
            }
        }
    }

    pub(super) fn run_part(&mut self, node: Node<'a, 'a>, look: Look<'a>) {
        match node.name() {
            "t" => self.words(node.text().unwrap_or_default(), look),
            "tab" | "ptab" => self.words("\t", look),
            "noBreakHyphen" => self.words("\u{2011}", look),
            "br" if node.get("type") == Some("page") => self.add(Piece::PageBreak, look),
            "br" | "cr" => self.add(Piece::Break, look),
            "sym" => {
                let code = node.get("char").and_then(|code| u32::from_str_radix(code, 16).ok());
                self.words(&String::from_iter(code.and_then(char::from_u32)), Look { font: node.get("font"), ..look });
            }
            "instrText" => self.fields.instruct(node.text().unwrap_or_default()),
            "fldChar" => match node.get("fldCharType") {
                Some("begin") => self.begin_field(node),
                Some("separate") => self.separate_field(),
                _ => self.end_field(look),
            },
            "footnoteReference" => self.note_mark("footnote", node),
            "endnoteReference" => self.note_mark("endnote", node),
            "commentReference" => self.losses.add(Loss::Comments),
            "drawing" | "pict" | "object" => self.drawing(node, look),
            "AlternateContent" => self.alternative(node, look),
            "ruby" => self.words(&node.child("rubyBase").map(text_in).unwrap_or_default(), look),
            _ => {}
        }
    }

    pub(super) fn words(&mut self, words: &str, look: Look) {
        if self.fields.is_in_instruction() {
            return self.fields.instruct(words);
        }

        let mut shown = String::with_capacity(words.len());
        for letter in words.chars() {
            shown.push(decoded(letter, look.font.unwrap_or_default()).unwrap_or_else(|| {
                self.losses.add(Loss::Symbol);
                char::REPLACEMENT_CHARACTER
            }));
        }
        self.losses.pass(&shown);
        self.add(Piece::Words(shown), look);
    }

    pub(super) fn add(&mut self, piece: Piece, look: Look) {
        if !self.fields.is_skipping() && !self.fields.is_in_instruction() {
            self.paragraph.spans.push(Span { piece, marks: look.marks, link: None });
        }
    }

    /// Makes a link of the spans from `start` on.
    pub(super) fn link_from(&mut self, start: usize, link: &Link) {
        for span in self.paragraph.spans.iter_mut().skip(start) {
            // The underline is Word's way to show a link.
            if matches!(link, Link::Web(_) | Link::Bookmark(_)) {
                span.marks.set("u", false);
            }
            span.link.get_or_insert_with(|| link.clone());
        }
    }

    /// The link to an address, to a bookmark, or to a bookmark at an address.
    pub(super) fn link(&mut self, address: Option<&str>, bookmark: Option<&str>) -> Option<Link> {
        let Some(address) = address.filter(|address| !address.is_empty()) else {
            return bookmark.map(|name| Link::Bookmark(name.into()));
        };
        if let Some(name) = address.strip_prefix('#') {
            return Some(Link::Bookmark(name.into()));
        }
        if !WEB_SCHEMES.iter().any(|scheme| address.to_ascii_lowercase().starts_with(scheme)) {
            self.losses.add(Loss::FileLink);
            return None;
        }
        Some(Link::Web(bookmark.map_or_else(|| address.into(), |name| format!("{address}#{name}").into())))
    }

    fn hyperlink(&mut self, node: Node<'a, 'a>, look: Look<'a>) {
        let start = self.paragraph.spans.len();
        self.inlines(node, look);
        let address = node.get("id").and_then(|id| self.relationships.get(id)).map(|to| to.target.as_str());
        self.link(address, node.get("anchor")).into_iter().for_each(|link| self.link_from(start, &link));
    }

    fn equation(&mut self, node: Node, is_display: bool) {
        if node.within("ins").or(node.within("del")).is_some() {
            self.losses.add(Loss::Changes);
        }

        let (tex, number) = tex_of(node);
        if tex.trim_matches('~').is_empty() {
            return;
        }

        // Its author has written no TeX, and so could not correct any.
        if tree::parse(&tex, &[]).is_ok() {
            self.add(Piece::Formula { tex, is_display }, Look::default());
        } else {
            self.losses.add(Loss::Equation);
            let mut look = Look::default();
            look.marks.set("code", true);
            self.words(&tex, look);
        }
        number.into_iter().for_each(|number| self.words(&format!("({number})"), Look::default()));
    }

    fn note_mark(&mut self, kind: &str, node: Node) {
        let name = format!("{kind}-{}", node.get("id").unwrap_or_default());
        let around = self.paragraph.bookmarks.last().map(|bookmark| (bookmark.clone(), name.clone()));
        self.note_bookmarks.extend(around.filter(|(bookmark, _)| !self.note_bookmarks.contains_key(bookmark)));
        self.notes.push(name.clone());
        self.add(Piece::Note(name), Look::default());
    }
}
