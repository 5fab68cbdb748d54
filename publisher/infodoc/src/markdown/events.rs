//! CommonMark, with tables, footnotes, struck text and task lists.

use bimpub_bimml::{CellAlign, Container, FormKind, Nest, infotext_argument};
use pulldown_cmark::{Alignment, CodeBlockKind, Event, LinkType, Parser, Tag, TagEnd, TextMergeWithOffset};

use super::OPTIONS;
use super::builder::{Builder, Picture};
use super::formulas::{Masked, code_ranges};
use super::html::Html;
use super::line::Line;
use super::table::{CellStart, TableBuilder};

/// What is open, and matters only to Markdown's own events.
#[derive(Default)]
struct Reading {
    html: Html,
    html_block: String,
    is_in_header: bool,
    /// The target and the title of each link.
    links: Vec<(String, String)>,
    /// The line that each picture stands in, its address and its title.
    pictures: Vec<(Line, String, String)>,
    /// What each footnote stands in.
    around_notes: Vec<Vec<Nest>>,
}

impl Builder<'_> {
    /// Reads the filled text as Markdown from byte `start` on, which is where its front matter ends.
    pub fn markdown(&mut self, start: usize) {
        let masked = Masked::new(&self.filled.text()[start..], code_ranges);
        let text = &*masked.text;
        let mut reading = Reading::default();
        for (event, range) in TextMergeWithOffset::new(Parser::new_ext(text, OPTIONS).into_offset_iter()) {
            self.offset = start + masked.original(range.start);
            match event {
                Event::Start(tag) => self.start(tag, &text[range], &mut reading),
                Event::End(tag) => self.end(tag, &mut reading),
                Event::Text(words) => {
                    self.warn_of_lost_note(&words, &text[range]);
                    self.words(&words);
                }
                Event::Code(code) | Event::InlineMath(code) | Event::DisplayMath(code) => {
                    self.line().open("`", Some("code"), None);
                    self.line.words(&code);
                    self.line.close("`");
                }
                Event::Html(html) => reading.html_block.push_str(&html),
                Event::InlineHtml(html) => reading.html.read(&html, self),
                Event::FootnoteReference(name) => {
                    let label = infotext_argument(&self.label(&format!("^{}", name.to_lowercase())));
                    self.line().command("xnote", &[label]);
                }
                Event::SoftBreak => self.words(" "),
                Event::HardBreak => self.line().line_break(),
                Event::Rule => self.add_mark(FormKind::Rule),
                Event::TaskListMarker(is_done) => self.words(if is_done { "☑ " } else { "☐ " }),
            }
        }
    }

    fn warn_of_lost_note(&mut self, words: &str, written: &str) {
        let mark = words.split_once("[^").and_then(|(_, rest)| rest.split_once(']')).map(|(name, _)| name);
        let is_meant = |name: &&str| name.chars().all(char::is_alphanumeric) && written.contains(&format!("[^{name}]"));
        if let Some(name) = mark.filter(is_meant).filter(|_| self.code.is_none()) {
            self.warn(format!("there is no footnote `{name}`"), "write it as `[^name]: text`");
        }
    }

    fn start(&mut self, tag: Tag, written: &str, reading: &mut Reading) {
        match tag {
            Tag::Heading { level, .. } => {
                self.end_block();
                self.heading = Some(level as u8);
            }
            Tag::BlockQuote(_) => self.open_container(Container::Quote),
            Tag::CodeBlock(CodeBlockKind::Fenced(syntax)) => self.start_code(&syntax),
            Tag::CodeBlock(CodeBlockKind::Indented) => self.start_code(""),
            Tag::List(first) => self.open_list(first.map(|first| first as u32)),
            Tag::Item => self.open_item(),
            Tag::FootnoteDefinition(name) => {
                self.end_block();
                self.note = Some(self.label(&format!("^{}", name.to_lowercase())));
                reading.around_notes.push(std::mem::take(&mut self.nesting));
            }
            Tag::Table(columns) => {
                self.end_table();
                self.end_block();
                self.table = Some(TableBuilder::new(columns.into_iter().map(align).collect(), self.place()));
            }
            Tag::TableHead | Tag::TableRow => {
                reading.is_in_header = tag == Tag::TableHead;
                self.table.get_or_insert_default().start_row();
            }
            Tag::TableCell => {
                self.table.get_or_insert_default().cell = Some(match written.trim() {
                    "<<" => CellStart::PartOfLeft,
                    "^^" => CellStart::PartOfAbove,
                    _ => CellStart::Own { columns: 1, rows: 1, is_header: reading.is_in_header },
                });
            }
            Tag::Emphasis => self.line().open("_", Some("em"), None),
            Tag::Strong => self.line().open("*", Some("strong"), None),
            Tag::Strikethrough => self.line().open("~", Some("del"), None),
            Tag::Link { link_type, dest_url, title, .. } => {
                let target =
                    if link_type == LinkType::Email { format!("mailto:{dest_url}") } else { self.target(&dest_url) };
                self.line().open("[", Some("xlink"), Some(&target));
                reading.links.push((target, title.into_string()));
            }
            Tag::Image { dest_url, title, .. } => {
                let outer = self.end_line(Line::default());
                reading.pictures.push((outer, dest_url.into_string(), title.into_string()));
            }
            _ => self.end_block(),
        }
    }

    fn end(&mut self, tag: TagEnd, reading: &mut Reading) {
        match tag {
            TagEnd::BlockQuote(_) | TagEnd::Item => self.close_container(),
            TagEnd::CodeBlock => self.end_code(),
            TagEnd::List(_) => drop(self.lists.pop()),
            TagEnd::HtmlBlock => {
                reading.html.read(&std::mem::take(&mut reading.html_block), self);
                if self.table.is_none() {
                    self.end_block();
                }
            }
            TagEnd::FootnoteDefinition => {
                self.end_block();
                (self.note, self.nesting) = (None, reading.around_notes.pop().unwrap_or_default());
            }
            TagEnd::Table => self.end_table(),
            TagEnd::TableHead => self.table.get_or_insert_default().end_head(),
            TagEnd::TableRow => {}
            TagEnd::TableCell => self.end_cell(),
            TagEnd::Emphasis => drop(self.line().close("_")),
            TagEnd::Strong => drop(self.line().close("*")),
            TagEnd::Strikethrough => drop(self.line().close("~")),
            TagEnd::Link => reading.links.pop().into_iter().for_each(|(target, title)| self.end_link(&target, &title)),
            TagEnd::Image => {
                let Some((outer, address, title)) = reading.pictures.pop() else { return };
                let inner = self.end_line(outer);
                let description = inner.plain.clone();
                let caption = if title.is_empty() { inner.finish() } else { bimpub_bimml::escape_infotext(&title) };
                self.picture(Picture { address, description, caption, ..Picture::default() });
            }
            _ => self.end_block(),
        }
    }

    /// A link with no words shows the number of what it leads to, or its page or title.
    fn end_link(&mut self, target: &str, title: &str) {
        if self.line().close("[") {
            return;
        }
        if target.contains("://") {
            self.line.open("[", Some("xlink"), Some(target));
            self.line.words(target);
            self.line.close("[");
        } else {
            let asked = ["page", "sheet", "title"].into_iter().find(|key| key.eq_ignore_ascii_case(title));
            let key = asked.map(|key| format!("-{key}"));
            self.line.command("xref", &[infotext_argument(target)].into_iter().chain(key).collect::<Vec<_>>());
        }
    }
}

fn align(alignment: Alignment) -> CellAlign {
    match alignment {
        Alignment::None => CellAlign::Auto,
        Alignment::Left => CellAlign::Left,
        Alignment::Center => CellAlign::Centre,
        Alignment::Right => CellAlign::Right,
    }
}
