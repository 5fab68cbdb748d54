//! CommonMark, with tables, footnotes, struck text and task lists.

use bimpub_bimml::{CellAlign, Container, FormKind, Nest, infotext_argument};
use pulldown_cmark::{Alignment, CodeBlockKind, Event, LinkType, Parser, Tag, TagEnd, TextMergeWithOffset};

use super::builder::{Builder, Picture};
use super::formulas::{Masked, code_ranges};
use super::html::Html;
use super::line::Line;
use super::products::typed_signs;
use super::table::{CellStart, INNER_BORDER, TableBuilder};
use super::{Class, OPTIONS, running};

/// What is open, and matters only to Markdown's own events.
#[derive(Default)]
struct Reading {
    html: Html,
    html_block: String,
    is_in_header: bool,
    /// How many tables of pipes are open inside a cell.
    inner_tables: usize,
    /// The number that was typed before the last item of each open list.
    typed_numbers: Vec<Option<u32>>,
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
            let signs = match event {
                Event::Start(Tag::Emphasis) | Event::End(TagEnd::Emphasis) => typed_signs(text, range.clone(), 1),
                Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) => typed_signs(text, range.clone(), 2),
                _ => None,
            };
            if let Some(signs) = signs {
                self.words(signs);
                continue;
            }

            match event {
                Event::Start(tag) => self.start(tag, &text[range], &mut reading),
                Event::End(tag) => self.end(tag, &mut reading),
                Event::Text(words) if self.code.is_some() => self.words(&words),
                Event::Text(words) => {
                    self.warn_of_lost_note(&words, &text[range.clone()]);
                    let is_bound = !reading.links.is_empty() || !reading.pictures.is_empty();
                    // The range leaves out a backslash that escapes its first sign.
                    let start = range.start - usize::from(text[..range.start].ends_with('\\'));
                    running::add(self, &words, &text[start..range.end], is_bound || self.line.is_in(&["a", "code"]));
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
                Event::Rule => self.add_mark(FormKind::Rule, Class::Text),
                Event::TaskListMarker(is_done) => self.words(if is_done { "☑ " } else { "☐ " }),
            }
        }
    }

    fn warn_of_lost_note(&mut self, words: &str, written: &str) {
        let mark = words.split_once("[^").and_then(|(_, rest)| rest.split_once(']')).map(|(name, _)| name);
        let is_meant = |name: &&str| name.chars().all(char::is_alphanumeric) && written.contains(&format!("[^{name}]"));
        if let Some(name) = mark.filter(is_meant) {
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
            Tag::List(first) => {
                self.open_list(first.map(|first| first as u32));
                reading.typed_numbers.push(None);
            }
            Tag::Item => self.start_item(written.trim_start(), reading),
            Tag::DefinitionListTitle => {
                self.end_block();
                self.line().open("*", Some("strong"), None);
            }
            Tag::DefinitionListDefinition => self.open_definition(),
            Tag::FootnoteDefinition(name) => {
                self.start_note(&name);
                reading.around_notes.push(std::mem::take(&mut self.nesting));
            }
            Tag::Table(_) if self.is_in_cell() => reading.inner_tables += 1,
            Tag::TableHead | Tag::TableRow if reading.inner_tables > 0 => self.end_block(),
            Tag::TableCell if reading.inner_tables > 0 => {
                self.words(if self.line.is_fresh() { "" } else { INNER_BORDER })
            }
            Tag::Table(columns) => {
                self.end_table();
                self.end_block();
                let columns = columns.into_iter().map(align).collect();
                self.table = Some(TableBuilder::new(columns, self.place(), self.nesting.len()));
            }
            Tag::TableHead | Tag::TableRow => {
                // A row that a cell of the header reaches into is a part of the header.
                let table = self.table.get_or_insert_default();
                let reaches_up = written.contains("^^") && written.split('|').any(|cell| cell.trim() == "^^");
                reading.is_in_header = tag == Tag::TableHead || (reaches_up && table.extend_head());
                table.start_row();
            }
            Tag::TableCell => {
                self.table.get_or_insert_default().cell = Some(match written.trim() {
                    "<<" => CellStart::PartOfLeft,
                    "^^" => CellStart::PartOfAbove,
                    _ => CellStart::Own { columns: 1, rows: 1, is_header: reading.is_in_header },
                });
            }
            Tag::Paragraph | Tag::HtmlBlock if reading.html.is_in_caption => self.words(" "),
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

    /// An item keeps the number and the bracket that it is typed with. Numbers that are all the same count up.
    fn start_item(&mut self, written: &str, reading: &mut Reading) {
        let (digits, rest) = written.split_at(written.bytes().take_while(u8::is_ascii_digit).count());
        let typed = digits.parse().ok();
        let earlier = reading.typed_numbers.last_mut().and_then(|last| std::mem::replace(last, typed));
        self.open_item(typed.filter(|_| typed > earlier));
        if rest.starts_with(')') {
            self.mark_item(None, |number| format!("{number})"));
        }
    }

    fn end(&mut self, tag: TagEnd, reading: &mut Reading) {
        match tag {
            TagEnd::BlockQuote(_) | TagEnd::Item | TagEnd::DefinitionListDefinition => self.close_container(),
            TagEnd::CodeBlock => self.end_code(),
            TagEnd::List(_) => {
                self.lists.pop();
                reading.typed_numbers.pop();
            }
            TagEnd::DefinitionListTitle => {
                self.line().close("*");
                self.end_block();
            }
            TagEnd::HtmlBlock => {
                reading.html.read(&std::mem::take(&mut reading.html_block), self);
                if self.table.is_none() && !reading.html.is_in_caption {
                    self.end_block();
                }
            }
            TagEnd::FootnoteDefinition => {
                self.end_block();
                (self.note, self.nesting) = (None, reading.around_notes.pop().unwrap_or_default());
            }
            TagEnd::Table if reading.inner_tables > 0 => {
                reading.inner_tables -= 1;
                self.end_block();
            }
            TagEnd::TableHead | TagEnd::TableRow | TagEnd::TableCell if reading.inner_tables > 0 => {}
            TagEnd::Table => self.end_table(),
            TagEnd::TableHead | TagEnd::TableRow => self.table.get_or_insert_default().end_head(),
            TagEnd::TableCell => self.end_cell(),
            TagEnd::Paragraph if reading.html.is_in_caption => {}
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
