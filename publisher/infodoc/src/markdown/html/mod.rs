//! The HTML that people write in Markdown. A tag that is not known here, such as the `<T>` of `Vec<T>`, is text.

mod divisions;
mod scan;

use std::collections::HashSet;

use bimpub_bimml::{CellAlign, Container, FormKind};

use super::builder::{Builder, Picture};
use super::line::Line;
use super::numerals::Numerals;
use super::table::{CellStart, INNER_BORDER, TableBuilder};
use super::{Class, running};
use divisions::Division;
use scan::{HtmlTag, Piece, pieces};

/// Elements, and the tags of infotext that they are.
const MARKS: [(&[&str], &str); 10] = [
    (&["b", "strong"], "strong"),
    (&["i", "em", "cite", "dfn", "var"], "em"),
    (&["code", "tt", "samp"], "code"),
    (&["kbd"], "kbd"),
    (&["s", "del", "strike"], "del"),
    (&["u", "ins"], "u"),
    (&["sub"], "sub"),
    (&["sup"], "sup"),
    (&["mark"], "mark"),
    (&["small"], "small"),
];
const SPANS: [&str; 7] = ["span", "abbr", "font", "big", "time", "nobr", "wbr"];
const BLOCKS: [&str; 9] = ["p", "center", "section", "article", "aside", "header", "footer", "figure", "details"];
const MOST_SPANNED: u16 = 1000;
/// The elements that need no closing tag.
const UNCLOSED: [&str; 15] =
    ["br", "hr", "wbr", "col", "colgroup", "p", "li", "dt", "dd", "tr", "td", "th", "thead", "tbody", "tfoot"];
/// The attributes that need no value.
const FLAGS: [&str; 9] =
    ["open", "hidden", "nowrap", "reversed", "markdown", "border", "noshade", "compact", "download"];
const TABLE_PARTS: [&str; 10] = ["table", "caption", "colgroup", "col", "thead", "tbody", "tfoot", "tr", "td", "th"];

/// The HTML elements that are open, which are remembered from one piece of HTML in a file to the next.
#[derive(Default)]
pub struct Html {
    /// The open lists, items, definitions and quotes, each with the numerals that its `type` asks for.
    containers: Vec<(String, Option<Numerals>)>,
    divisions: Vec<Division>,
    /// The elements that the rest of the file has no closing tag of.
    never_closed: HashSet<String>,
    /// Whether a caption is being read, which is one line whatever blocks it has.
    pub is_in_caption: bool,
    is_in_head: bool,
    /// The picture of a `figure`, while its `figcaption` is read.
    figure: Option<Picture>,
    has_warned: bool,
}

impl Html {
    /// Passes a piece of HTML on to the builder. Its elements may be closed in a later piece.
    pub fn read(&mut self, html: &str, out: &mut Builder) {
        for piece in pieces(html) {
            match piece {
                Piece::Text(text) if out.code.is_some() || !text.contains('@') => out.words(&text),
                Piece::Text(text) => running::add(out, &text, &text, true),
                Piece::Comment(comment) => match &*comment.trim().to_ascii_lowercase() {
                    "toc" => out.add_mark(FormKind::Contents, Class::Text),
                    "lof" => out.add_mark(FormKind::Contents, Class::Figure),
                    "lot" => out.add_mark(FormKind::Contents, Class::Table),
                    "pagebreak" | "newpage" => out.add_mark(FormKind::PageBreak, Class::Text),
                    "appendix" => out.is_in_appendices = true,
                    _ => {}
                },
                Piece::Tag(tag) if !self.is_real(&tag, out) => out.words(tag.written),
                Piece::Tag(tag) => self.tag(&tag, out),
            }
        }
    }

    /// `a<b and c>d` has no tag, and a bare `<b>` or `<table>` is one only in a file that goes on to close it.
    fn is_real(&mut self, tag: &HtmlTag, out: &Builder) -> bool {
        let text = out.filled.text();
        if is_type_name(tag, text) {
            return false;
        }
        if tag.is_closing || tag.written.contains("=\"") || tag.written.contains("='") || tag.written.ends_with("/>") {
            return true;
        }
        if tag.attributes().any(|(name, value)| value.is_empty() && !FLAGS.contains(&name)) {
            return false;
        }
        if tag.attributes().next().is_none() && self.is_comparison(tag, out) {
            return false;
        }
        if tag.attributes().next().is_some() || UNCLOSED.contains(&&*tag.name) {
            return true;
        }

        let closes = |rest: &str| {
            let name = rest.get(..tag.name.len()).filter(|name| name.eq_ignore_ascii_case(&tag.name));
            name.is_some_and(|name| rest[name.len()..].starts_with(['>', ' ', '\n']))
        };
        let rest = &text[text.floor_char_boundary(out.offset)..];
        let is_closed = !self.never_closed.contains(&tag.name) && rest.split("</").skip(1).any(closes);
        self.never_closed.extend((!is_closed).then(|| tag.name.clone()));
        is_closed
    }

    /// Whether a tag is that of `a<b>c` or `a <p> b`: within a line, and not closed in its paragraph.
    fn is_comparison(&self, tag: &HtmlTag, out: &Builder) -> bool {
        const REACH: usize = 4096;

        let text = out.filled.text();
        let (before, rest) = text.split_at(text.floor_char_boundary(out.offset));
        let Some(after) = rest.strip_prefix(tag.written).filter(|_| tag.name.len() == 1) else { return false };
        let is_doubtful = match &*tag.name {
            "p" => out.table.is_none() && self.containers.is_empty() && !out.line.is_fresh(),
            _ => before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric),
        };

        let paragraph = after[..after.floor_char_boundary(REACH)].split("\n\n").next().unwrap_or_default();
        let own = paragraph.split(tag.written).next().unwrap_or_default();
        is_doubtful && !own.to_ascii_lowercase().contains(&format!("</{}", tag.name))
    }

    fn tag(&mut self, tag: &HtmlTag, out: &mut Builder) {
        let name = tag.name.as_str();
        let mark = MARKS.iter().find(|(names, _)| names.contains(&name)).map(|&(_, mark)| mark);
        match name {
            "pre" if tag.is_closing => out.end_code(),
            "pre" => out.start_code(""),
            "br" if out.code.is_some() => out.words("\n"),
            _ if out.code.is_some() && (mark.is_some() || name == "a" || SPANS.contains(&name)) => {}
            "br" => out.line().line_break(),
            "hr" => out.add_mark(FormKind::Rule, Class::Text),
            "img" | "embed" => picture(tag, out),
            "p" | "div" if self.is_in_caption => out.words(" "),
            "div" if tag.is_closing => match self.divisions.pop() {
                Some(division) => division.close(out),
                None => out.end_block(),
            },
            "div" => {
                break_page_or_line(tag, out);
                self.divisions.push(Division::open(tag, out));
            }
            "x-notice" => divisions::title(tag, out).into_iter().for_each(|title| divisions::add_title(&title, out)),
            "x-note" if tag.is_closing => out.end_inline_note(),
            "x-note" => out.start_inline_note(),
            "x-item" => out.mark_item(number(tag, "value"), |_| tag.get("marker").unwrap_or_default().into()),
            "dt" | "summary" => self.term(tag, out),
            "q" => out.words(if tag.is_closing { "”" } else { "“" }),
            "figcaption" => self.figure_caption(tag, out),
            "ul" | "ol" | "dl" | "li" | "dd" | "blockquote" => self.container(tag, out),
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                out.end_block();
                out.heading = name[1..].parse().ok().filter(|_| !tag.is_closing && out.table.is_none());
            }
            _ if TABLE_PARTS.contains(&name) => self.table_part(tag, out),
            _ if BLOCKS.contains(&name) => break_page_or_line(tag, out),
            _ if mark.is_some() || name == "a" || SPANS.contains(&name) => span(tag, mark, out),
            _ => return self.unknown(tag, out),
        }
        if let Some(label) = tag.get("id").or(tag.get("name")) {
            out.anchor(label);
        }
    }

    fn unknown(&mut self, tag: &HtmlTag, out: &mut Builder) {
        if tag.is_closing && !std::mem::replace(&mut self.has_warned, true) {
            out.warn(format!("the HTML element `{}` is shown as text", tag.name), "use Markdown, or a simpler element");
        }
        out.words(tag.written);
    }

    fn figure_caption(&mut self, tag: &HtmlTag, out: &mut Builder) {
        self.is_in_caption = !tag.is_closing;
        if !tag.is_closing {
            self.figure = out.take_picture();
            out.class = Class::Caption;
        } else if let Some(picture) = self.figure.take() {
            let caption = out.end_line(Line::default()).finish();
            out.picture(Picture { caption, ..picture });
        } else {
            out.end_block();
        }
    }

    /// A term or a summary is a paragraph in bold.
    fn term(&mut self, tag: &HtmlTag, out: &mut Builder) {
        if tag.is_closing {
            out.line().close("*");
            return out.end_block();
        }
        if tag.name == "dt" && self.containers.last().is_some_and(|(last, _)| last == "dd") {
            self.close_container("dd", out);
        }
        out.end_block();
        out.line().open("*", Some("strong"), None);
    }

    /// Closes the innermost element of this name, and all that are open inside it.
    fn close_container(&mut self, name: &str, out: &mut Builder) {
        let at = self.containers.iter().rposition(|(open, _)| open == name).unwrap_or(self.containers.len());
        for (open, _) in self.containers.drain(at..).rev() {
            match &*open {
                "ul" | "ol" | "dl" => _ = out.lists.pop(),
                _ => out.close_container(),
            }
        }
    }

    fn container(&mut self, tag: &HtmlTag, out: &mut Builder) {
        let name = &*tag.name;
        let ends_item = matches!(name, "li" | "dd") && self.containers.last().is_some_and(|(last, _)| last == name);
        if tag.is_closing || ends_item {
            self.close_container(name, out);
        }
        match name {
            _ if tag.is_closing => return,
            "ul" | "dl" => out.open_list(None),
            "ol" => out.open_list(Some(number(tag, "start").unwrap_or(1))),
            "dd" => out.open_definition(),
            "li" => {
                out.open_item(number(tag, "value"));
                if let Some(&(_, Some(numerals))) = self.containers.last() {
                    out.mark_item(None, |number| numerals.write(number) + ".");
                }
            }
            _ => out.open_container(Container::Quote),
        }
        let is_asked =
            |numerals: &Numerals| *numerals != Numerals::Digits && tag.get("type") == Some(&numerals.write(1));
        self.containers.push((tag.name.clone(), Numerals::ALL.into_iter().find(is_asked)));
    }

    fn table_part(&mut self, tag: &HtmlTag, out: &mut Builder) {
        let Some(table) = &mut out.table else {
            out.end_block();
            let opens = tag.name == "table" && !tag.is_closing;
            out.table = opens.then(|| TableBuilder::new(Vec::new(), out.place(), out.nesting.len()));
            self.is_in_head = false;
            return;
        };
        match (&*tag.name, tag.is_closing) {
            ("table", false) => table.inner_tables += 1,
            ("table", true) if table.inner_tables > 0 => {
                table.inner_tables -= 1;
                out.end_block();
            }
            ("td" | "th", false) if table.inner_tables > 0 => {
                out.words(if out.line.is_fresh() { "" } else { INNER_BORDER })
            }
            ("tr" | "caption", false) if table.inner_tables > 0 => out.end_block(),
            _ if table.inner_tables > 0 => {}
            ("table", true) => {
                self.is_in_caption = false;
                out.end_table();
            }
            ("col", false) => {
                let count = number(tag, "span").unwrap_or(1).min(MOST_SPANNED.into()) as usize;
                table.form.columns.extend(std::iter::repeat_n(align(tag).unwrap_or_default(), count));
            }
            ("caption", false) => self.is_in_caption = true,
            ("caption", true) => {
                self.is_in_caption = false;
                let caption = out.end_line(Line::default()).finish();
                out.table.get_or_insert_default().caption = caption;
            }
            (name, is_closing) => {
                self.is_in_caption = false;
                out.end_cell();
                let table = out.table.get_or_insert_default();
                let rows = table.form.rows.len();
                match (name, is_closing) {
                    ("thead", _) => self.is_in_head = !is_closing,
                    ("tbody", false) => self.is_in_head = false,
                    ("tfoot", false) => {
                        table.end_head();
                        table.foot = rows..rows;
                    }
                    ("tfoot", true) => table.foot.end = rows,
                    ("tr", false) => table.start_row(),
                    ("td" | "th", false) => start_cell(tag, self.is_in_head || name == "th", table),
                    _ => {}
                }
            }
        }
    }
}

fn number(tag: &HtmlTag, name: &str) -> Option<u32> {
    tag.get(name)?.parse().ok()
}

fn break_page_or_line(tag: &HtmlTag, out: &mut Builder) {
    match tag.get("style").is_some_and(|style| style.contains("page-break")) {
        true => out.add_mark(FormKind::PageBreak, Class::Text),
        false => out.end_block(),
    }
}

fn align(tag: &HtmlTag) -> Option<CellAlign> {
    match tag.styled("text-align").or(tag.get("align"))? {
        "left" => Some(CellAlign::Left),
        "center" => Some(CellAlign::Centre),
        "right" => Some(CellAlign::Right),
        _ => None,
    }
}

fn start_cell(tag: &HtmlTag, is_header: bool, table: &mut TableBuilder) {
    let span = |name| tag.get(name).and_then(|count| count.parse().ok()).unwrap_or(1).clamp(1, MOST_SPANNED);
    table.cell = Some(CellStart::Own { columns: span("colspan"), rows: span("rowspan").into(), is_header });
    if let Some(align) = align(tag).filter(|_| !is_header && span("colspan") == 1) {
        table.align(align);
    }
}

fn picture(tag: &HtmlTag, out: &mut Builder) {
    let size = |key: &str| Some((key.into(), tag.styled(key).filter(|size| *size != "auto")?.into()));
    if let Some(address) = tag.get("src") {
        let description = tag.get("alt").unwrap_or_default().replace("<br>", " ");
        let sizes = ["width", "height"].into_iter().filter_map(size).collect();
        out.picture(Picture { address: address.into(), description, sizes, ..Picture::default() });
    }
}

fn span(tag: &HtmlTag, mark: Option<&'static str>, out: &mut Builder) {
    if tag.is_closing {
        out.line().close(&tag.name);
        return;
    }
    let classes = [("caption", Class::Caption), ("filename", Class::Filename)];
    if let Some(&(_, class)) = classes.iter().find(|(name, _)| tag.has_class(name)) {
        out.end_block_if_picture();
        out.class = if out.line.is_untouched() { class } else { out.class };
    }
    let (mark, argument) = match (tag.get("href"), tag.get("lang"), tag.get("translate")) {
        (Some(address), ..) => (Some("xlink"), Some(out.target(address))),
        (_, Some(language), _) if mark.is_none() => (Some("xlang"), Some(language.into())),
        (.., Some("no")) if mark.is_none() => (Some("xlang"), Some("-".into())),
        _ => (mark.or(tag.has_class("keystroke").then_some("kbd")), None),
    };
    out.line().open(&tag.name, mark, argument.as_deref());
}

/// `<U>` and `<B>` are elements only in a file that closes them.
fn is_type_name(tag: &HtmlTag, text: &str) -> bool {
    let is_capital = tag.written.len() == 3 && tag.written.as_bytes()[1].is_ascii_uppercase();
    is_capital && !text.contains(&format!("</{}", &tag.written[1..]))
}
