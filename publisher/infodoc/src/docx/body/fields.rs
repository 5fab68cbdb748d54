//! Fields (ECMA-376 part 1, §17.16). None is worked out: each gives what Word last showed for it.

use super::Walker;
use crate::caption_label::names_table;
use crate::docx::flow::{Flow, Link, Piece};
use crate::docx::losses::Loss;
use crate::docx::styles::Look;
use crate::docx::xml::{Element, Node};

/// The fields that are open.
#[derive(Default)]
pub struct Fields {
    open: Vec<Field>,
    /// How many of them are still in their instructions, and how many are lists that we make anew or leave out.
    instructing: usize,
    skipping: usize,
    /// A list that never ends would take the rest of the text with it.
    are_all_closed: bool,
    /// Counts the paragraphs.
    paragraph: usize,
}

#[derive(Default)]
struct Field {
    instruction: String,
    /// The paragraph and the span where its result starts, once it has.
    result: Option<(usize, usize)>,
    is_skipped: bool,
    /// For a check box of a form.
    is_checked: Option<bool>,
}

impl Fields {
    /// Prepares for the fields in this element.
    pub fn of(root: Node) -> Self {
        let count = |kind| root.descendants().filter(|node| node.get("fldCharType") == Some(kind)).count();
        Self { are_all_closed: count("begin") <= count("end"), ..Self::default() }
    }

    pub fn start_paragraph(&mut self) {
        self.paragraph += 1;
        if !self.are_all_closed {
            self.open.clear();
            self.instructing = 0;
            self.skipping = 0;
        }
    }

    pub fn is_skipping(&self) -> bool {
        self.skipping > 0
    }

    pub fn is_in_instruction(&self) -> bool {
        self.instructing > 0
    }

    pub fn instruct(&mut self, text: &str) {
        if let Some(field) = self.open.last_mut().filter(|field| field.result.is_none()) {
            field.instruction.push_str(text);
        }
    }
}

/// The words of an instruction. One in quotes may have spaces.
struct Instruction(Vec<String>);

impl Instruction {
    fn new(text: &str) -> Self {
        let words = text.split('"').enumerate().flat_map(|(at, part)| match at % 2 {
            0 => part.split_whitespace().map(String::from).collect(),
            _ => vec![part.to_owned()],
        });
        Self(words.collect())
    }

    fn name(&self) -> String {
        self.0.first().map(|name| name.to_uppercase()).unwrap_or_default()
    }

    fn argument(&self) -> Option<&str> {
        self.0.get(1).map(String::as_str).filter(|word| !word.starts_with('\\'))
    }

    /// How many levels a table of contents lists.
    fn depth(&self) -> Option<u8> {
        let (top, deepest) = self.switch("\\o")?.split_once('-')?;
        deepest.parse::<u8>().ok()?.checked_sub(top.parse().ok()?)?.checked_add(1)
    }

    /// What follows a switch, which is empty at the end.
    fn switch(&self, name: &str) -> Option<&str> {
        let at = self.0.iter().position(|word| word.eq_ignore_ascii_case(name))?;
        Some(self.0.get(at + 1).map_or("", String::as_str))
    }
}

impl Walker<'_> {
    pub(super) fn begin_field(&mut self, mark: Node) {
        let check_box = mark.child("ffData").and_then(|data| data.child("checkBox"));
        let is_checked = check_box.map(|state| state.flag("checked").unwrap_or_else(|| state.is_on("default")));
        self.fields.open.push(Field { is_checked, ..Field::default() });
        self.fields.instructing += 1;
    }

    pub(super) fn separate_field(&mut self) {
        let fields = &mut self.fields;
        let Some(field) = fields.open.last_mut().filter(|field| field.result.is_none()) else { return };
        field.result = Some((fields.paragraph, self.paragraph.spans.len()));
        fields.instructing -= 1;

        let instruction = Instruction::new(&field.instruction);
        let captions = instruction.switch("\\c").or(instruction.switch("\\a"));
        // A list of captions names their label, or else their style.
        let of_style = || Some(instruction.switch("\\t")?.starts_with("Table"));
        match (&*instruction.name(), captions.map(|label| names_table(label).or_else(of_style))) {
            ("TOC", None) => self.followers.push(Flow::Contents(instruction.depth())),
            ("TOC", Some(Some(are_of_tables))) => self.followers.push(Flow::Captions { are_of_tables }),
            ("TOC" | "INDEX" | "TOA", _) => self.losses.add(Loss::OtherList),
            _ => return,
        }
        field.is_skipped = true;
        fields.skipping += 1;
    }

    pub(super) fn end_field(&mut self, look: Look) {
        self.separate_field();
        let Some(field) = self.fields.open.pop() else { return };
        self.fields.skipping -= usize::from(field.is_skipped);
        let start = field.result.filter(|result| result.0 == self.fields.paragraph).map_or(0, |result| result.1);
        let is_empty = start >= self.paragraph.spans.len();

        let instruction = Instruction::new(&field.instruction);
        let argument = instruction.argument();
        let link = match (&*instruction.name(), argument) {
            ("HYPERLINK", _) => self.link(argument, instruction.switch("\\l")),
            ("REF", Some(bookmark)) => Some(Link::Reference(bookmark.into())),
            ("PAGEREF", Some(bookmark)) => Some(Link::Page(bookmark.into())),
            ("NOTEREF", Some(bookmark)) => return self.repeat_note(bookmark, start),
            ("SEQ", _) => {
                self.paragraph.is_counted = true;
                None
            }
            _ if is_empty => return self.show_without_result(&field, &instruction, look),
            _ => None,
        };
        link.into_iter().for_each(|link| self.link_from(start, &link));
    }

    /// Notes are numbered anew, so a second mark must name its note and not its number.
    fn repeat_note(&mut self, bookmark: &str, start: usize) {
        if let Some(note) = self.note_bookmarks.get(bookmark).cloned() {
            self.paragraph.spans.truncate(start);
            self.add(Piece::Note(note), Look::default());
        }
    }

    /// Word draws these fields itself, and stores no result.
    fn show_without_result(&mut self, field: &Field, instruction: &Instruction, look: Look) {
        match (&*instruction.name(), field.is_checked) {
            (_, Some(is_checked)) => self.words(if is_checked { "☒" } else { "☐" }, Look { font: None, ..look }),
            ("SYMBOL", _) => {
                let code = instruction.argument().and_then(|code| match code.strip_prefix("0x") {
                    Some(digits) => u32::from_str_radix(digits, 16).ok(),
                    None => code.parse().ok(),
                });
                let look = Look { font: instruction.switch("\\f"), ..look };
                self.words(&String::from_iter(code.and_then(char::from_u32)), look);
            }
            ("EQ", _) => {
                self.losses.add(Loss::OldEquation);
                self.words(field.instruction.trim(), look);
            }
            _ => {}
        }
    }
}
