//! Makes elements from what Markdown and its HTML say.

mod formulas;
mod lists;
mod notes;
mod pages;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use bimpub_bimml::container::{path_beside, percent_decoded};
use bimpub_bimml::{
    ClassRef, Container, Diagnostic, Diagnostics, ElementId, Form, FormKind, HeadingKind, Nest, Paper, Place, Result,
    SetAddress, TextElement, infotext_argument,
};

use super::Class;
use super::attributes::{Braces, millimetres, slug};
use super::context::Context;
use super::filled::Filled;
use super::line::Line;
use super::shield::{unshield, unshield_infotext};
use super::table::{TableBuilder, take_captions};
use crate::numbering::own_letter;

/// The state of reading one Markdown file: the elements so far, and whatever is still open.
pub struct Builder<'a> {
    key: &'a str,
    pub filled: &'a Filled,
    pub context: Context<'a>,
    pub diagnostics: &'a mut Diagnostics,
    elements: Vec<TextElement>,
    /// Where the present event starts.
    pub offset: usize,
    /// Where the text of the present element starts.
    start: Option<usize>,
    pub line: Line,
    pub class: Class,
    /// The depth of the heading being read.
    pub heading: Option<u8>,
    /// A picture waits to see whether braces follow it, and whether it stands alone.
    picture: Option<Picture>,
    pub code: Option<(Option<Arc<str>>, String)>,
    pub table: Option<TableBuilder>,
    pub nesting: Vec<Nest>,
    /// The next item of each open list.
    pub lists: Vec<Container>,
    /// The labels of the next element.
    anchors: Vec<Arc<str>>,
    pub note: Option<Arc<str>>,
    notes: notes::Notes,
    /// What the next element asks of its pages.
    pub paper: Option<Paper>,
    /// The depth of each open section that has paper of its own, and the paper around it.
    sections: Vec<(u8, Option<Paper>)>,
    /// Whether `\appendix` has made appendices of all further headings of the first level.
    pub is_in_appendices: bool,
    slugs: HashMap<String, usize>,
    /// The labels that the words of headings give, each with the position of its heading.
    automatic: Vec<(usize, Arc<str>)>,
    failure: Option<Diagnostic>,
}

/// A picture as Markdown or HTML writes it, before it becomes an `\image`.
#[derive(Default)]
pub struct Picture {
    pub address: String,
    pub description: String,
    /// The caption, as infotext.
    pub caption: String,
    /// `width` and `height`, as they are written.
    pub sizes: Vec<(String, String)>,
    pub is_followed_by_space: bool,
}

impl<'a> Builder<'a> {
    /// Starts on a file. `key` is what labels call it, and its first element gets the label `KEY#`.
    pub fn new(key: &'a str, filled: &'a Filled, context: Context<'a>, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            key,
            filled,
            context,
            diagnostics,
            elements: Vec::new(),
            offset: 0,
            start: None,
            line: Line::default(),
            class: Class::default(),
            heading: None,
            picture: None,
            code: None,
            table: None,
            nesting: Vec::new(),
            lists: Vec::new(),
            anchors: vec![format!("{key}#").into()],
            note: None,
            notes: notes::Notes::default(),
            paper: None,
            sections: Vec::new(),
            is_in_appendices: false,
            slugs: HashMap::new(),
            automatic: Vec::new(),
            failure: None,
        }
    }

    /// Closes what is open, and gives the elements with ids from 1. Fails if quotes and lists were nested too deep.
    pub fn finish(mut self) -> Result<Vec<TextElement>> {
        self.end_code();
        self.end_table();
        self.end_block();
        self.label_headings();
        let mut elements = take_captions(self.elements);
        elements.append(&mut self.notes.inline);
        (1..)
            .zip(&mut elements)
            .for_each(|(number, element): (usize, _)| element.id = ElementId::new(&number.to_string()));
        self.failure.map_or(Ok(elements), Err)
    }

    /// A label that the author has given wins over a heading's words.
    fn label_headings(&mut self) {
        let anchors = self.elements.iter().flat_map(|element| &element.form).flat_map(|form| &form.anchors);
        let given: HashSet<_> =
            self.elements.iter().flat_map(|element| &element.label).chain(anchors).cloned().collect();
        for (at, label) in self.automatic.drain(..).filter(|(_, label)| !given.contains(label)) {
            match self.elements.get_mut(at) {
                Some(TextElement { label: own @ None, .. }) => *own = Some(label),
                Some(heading) => heading.form.get_or_insert_default().anchors.push(label),
                None => {}
            }
        }
    }

    /// The place in the Markdown file that the present event comes from.
    pub fn place(&self) -> Place {
        self.filled.place(self.offset)
    }

    /// Adds a warning at the present event.
    pub fn warn(&mut self, cause: String, hint: &str) {
        self.diagnostics.push(Diagnostic::warning(&self.place(), cause).hint(hint));
    }

    /// Makes the whole label `FILE#NAME` for a name in this file.
    pub fn label(&self, name: &str) -> Arc<str> {
        format!("{}#{}", self.key, unshield(name)).into()
    }

    /// Makes `name` a label of the next element that is added outside a footnote.
    pub fn anchor(&mut self, name: &str) {
        self.anchors.push(self.label(name));
    }

    /// Gives an address on the web as it is, and any other as the label that it leads to.
    pub fn target(&self, address: &str) -> String {
        let address = unshield(address);
        if SetAddress::parse(&address).is_some() {
            return percent_decoded(&address).to_string();
        }
        if address.split_once(':').is_some_and(|(scheme, _)| scheme.bytes().all(|byte| byte.is_ascii_alphabetic())) {
            return address;
        }
        let (path, name) = address.split_once('#').unwrap_or((&address, ""));
        let stem = [".md", ".markdown", ".html"].iter().find_map(|end| path.strip_suffix(end)).unwrap_or(path);
        let file = if stem.is_empty() { Ok(self.key.into()) } else { path_beside(self.key, &percent_decoded(stem)) };
        format!("{}#{}", file.unwrap_or_else(|_| path.into()), percent_decoded(name))
    }

    /// Gives the present line so that something can be added to it. A picture that waits is written into it first.
    pub fn line(&mut self) -> &mut Line {
        self.start.get_or_insert(self.offset);
        if self.table.is_some() {
            self.mark_items_in_cell();
        }
        if let Some(picture) = self.picture.take() {
            self.write_picture(&picture);
            self.line.words(if picture.is_followed_by_space { " " } else { "" });
        }
        &mut self.line
    }

    /// Adds text to the open listing or else to the line. Braces right after a picture give it a label and a size.
    pub fn words(&mut self, mut words: &str) {
        if let Some((_, code)) = &mut self.code {
            return code.push_str(words);
        }
        if self.words_with_formulas(words) {
            return;
        }
        while let Some((braces, rest)) = self.picture.as_ref().and(Braces::leading(words)) {
            braces.label.into_iter().for_each(|label| self.anchor(label));
            let sizes = braces.pairs.iter().filter(|(key, _)| matches!(*key, "width" | "height"));
            let sizes = sizes.map(|&(key, value)| (key.into(), value.into()));
            self.picture.get_or_insert_default().sizes.extend(sizes);
            words = rest;
        }
        match (&mut self.picture, words.trim_ascii().is_empty()) {
            (Some(picture), true) => picture.is_followed_by_space |= !words.is_empty(),
            (None, true) if self.line.is_fresh() => {}
            _ => self.line().words(words),
        }
    }

    /// Adds a picture, which waits to see whether it becomes a figure or a part of the line.
    pub fn picture(&mut self, picture: Picture) {
        self.line();
        self.picture = Some(picture);
    }

    /// The picture that stands alone so far, if there is one.
    pub fn take_picture(&mut self) -> Option<Picture> {
        self.picture.take_if(|_| self.line.is_untouched())
    }

    /// Makes a figure of a picture that stands alone so far, where a caption follows it with no blank line between.
    pub fn end_block_if_picture(&mut self) {
        if self.picture.is_some() && self.line.is_untouched() {
            self.end_block();
        }
    }

    /// Gives the present line, and goes on with `outer`.
    pub fn end_line(&mut self, outer: Line) -> Line {
        self.line();
        std::mem::replace(&mut self.line, outer)
    }

    fn write_picture(&mut self, picture: &Picture) {
        let address = unshield(&picture.address);
        let is_file = !address.contains("://") && !address.starts_with("data:");
        let mut arguments = vec![infotext_argument(&if is_file { percent_decoded(&address) } else { address })];
        for (key, size) in &picture.sizes {
            match millimetres(&unshield(size)) {
                Some(size) => arguments.push(format!("-{} {size}", &key[..1])),
                None => {
                    self.warn(format!("the {key} `{size}` is passed over"), "write a length such as `80mm` or `50%`")
                }
            }
        }
        if !picture.description.is_empty() {
            arguments.push(format!("-xalt {}", infotext_argument(&unshield(&picture.description))));
        }
        self.line.command("image", &arguments);
    }

    /// Ends the paragraph or heading that is being read, if there is one. In a cell, only the line ends.
    pub fn end_block(&mut self) {
        if self.is_in_cell() {
            if self.picture.is_some() || !self.line.is_fresh() {
                self.line().line_break();
            }
            return;
        }
        let heading = self.heading.take();
        let class = std::mem::take(&mut self.class);
        if let Some(picture) = self.picture.take_if(|_| self.line.is_untouched() && heading.is_none()) {
            self.write_picture(&picture);
            let text = format!("{} {}", std::mem::take(&mut self.line).finish(), picture.caption);
            return self.add(Class::Figure as usize, FormKind::Figure, text.trim_end().into());
        }
        let mut line = self.end_line(Line::default());
        if line.is_blank() {
            self.start = None;
            return;
        }
        let plain = std::mem::take(&mut line.plain);
        let text = line.finish();
        let (braces, text) = Braces::trailing(&text).unwrap_or((Braces::default(), &text));
        braces.label.into_iter().for_each(|label| self.anchors.insert(0, self.label(label)));
        let kind = match (heading, &*text.to_ascii_lowercase()) {
            (Some(depth), _) => return self.add_heading(depth, &braces, text, &plain),
            (None, "[toc]" | "[[toc]]" | "[[\\em toc\\^]]" | "%toc%") => FormKind::Contents,
            // To pandoc a lone backslash is an empty line.
            (None, "\\\\") => return self.add(Class::Text as usize, FormKind::Paragraph, "\u{A0}".into()),
            (None, _) => {
                let class = if self.note.is_some() { Class::Footnote } else { class };
                return self.add(class as usize, FormKind::Paragraph, text.into());
            }
        };
        self.add(Class::Text as usize, kind, String::new());
    }

    fn add_heading(&mut self, depth: u8, braces: &Braces, text: &str, plain: &str) {
        let plain = unshield(Braces::trailing(plain).map_or(plain, |(_, rest)| rest));
        let name = slug(&plain);
        let earlier = *self.slugs.entry(name.clone()).and_modify(|count| *count += 1).or_default();
        let label = self.label(&if earlier == 0 { name } else { format!("{name}-{earlier}") });
        self.automatic.push((self.elements.len(), label));
        let kind = match braces.classes.iter().find(|class| matches!(**class, "appendix" | "unnumbered")) {
            Some(&"appendix") => HeadingKind::Appendix,
            Some(_) => HeadingKind::Unnumbered,
            None if own_letter(&plain).is_some() => HeadingKind::Unnumbered,
            None if self.is_in_appendices && depth == 1 => HeadingKind::Appendix,
            None => HeadingKind::Ordinary,
        };
        // A heading in a quote or a list does not end the section that those stand in.
        let class = if self.nesting.is_empty() && self.note.is_none() { depth.into() } else { Class::Text as usize };
        if class != Class::Text as usize {
            self.start_section(depth, braces);
        }
        self.add(class, FormKind::Heading(depth, kind), text.into());
    }

    /// Adds a block that has no text, such as a rule. Contents of the class of figures or of tables list those.
    pub fn add_mark(&mut self, kind: FormKind, class: Class) {
        self.end_block();
        if !self.is_in_cell() {
            self.add(class as usize, kind, String::new());
        }
    }

    /// Starts a listing in the language that the first word of `syntax` names.
    pub fn start_code(&mut self, syntax: &str) {
        self.end_block();
        let braces = syntax.find('{').and_then(|at| Braces::leading(&syntax[at..])).unwrap_or_default().0;
        braces.label.into_iter().for_each(|label| self.anchor(label));

        let word = syntax.split([' ', ',', '{']).next().filter(|word| !word.is_empty());
        self.code = Some((word.or(braces.classes.first().copied()).map(Arc::from), String::new()));
        self.start = Some(self.offset);
    }

    /// Adds the open listing as an element, if there is one.
    pub fn end_code(&mut self) {
        if let Some((syntax, text)) = self.code.take() {
            if syntax.as_deref() == Some("math") {
                return self.fenced_formula(&unshield(&text));
            }
            if self.is_in_cell() {
                return self.code_in_cell(&text);
            }
            // A calculation is shown as prose.
            let is_calculation = syntax.as_deref() == Some("calc");
            let class = if is_calculation { Class::Text } else { Class::Code };
            if is_calculation {
                self.anchor_lines(&unshield(&text));
            }
            self.add(class as usize, FormKind::Code { syntax, text: unshield(text.trim_matches('\n')) }, String::new());
        }
    }

    /// Gives the present line to the open cell, if there is one.
    pub fn end_cell(&mut self) {
        if self.is_in_cell() {
            let text = unshield_infotext(self.end_line(Line::default()).finish());
            self.table.get_or_insert_default().end_cell(text);
        }
    }

    /// Adds the open table as an element. One with no cells is dropped, and so is a lone header row that is blank.
    pub fn end_table(&mut self) {
        self.end_cell();
        let Some(mut table) = self.table.take() else { return };
        self.end_block();
        if table.form.rows.iter().all(Vec::is_empty) {
            return;
        }
        table.form.rows[table.foot.start..].rotate_left(table.foot.len());

        // Pipes need a header even where a table has none.
        if table.form.header_rows == 1
            && table.form.rows.len() > 1
            && table.form.rows[0].iter().all(|cell| cell.text.is_empty())
        {
            table.form.rows.remove(0);
            table.form.header_rows = 0;
        }
        self.add(Class::Table as usize, FormKind::Table(table.form), table.caption);
        self.elements.last_mut().into_iter().for_each(|last| last.place = table.place.clone());
    }

    fn add(&mut self, class: usize, kind: FormKind, text: String) {
        let place = self.filled.place(self.start.take().unwrap_or(self.offset));
        if self.failure.is_some() {
            return;
        }
        let mut anchors = if self.note.is_some() { Vec::new() } else { std::mem::take(&mut self.anchors) };
        let label = anchors.iter().position(|anchor| !anchor.ends_with('#')).map(|at| anchors.remove(at));
        let paper = self.paper.clone().filter(|_| self.note.is_none());
        let form =
            Form { kind, nesting: self.nesting.clone(), anchors, note: self.note.clone(), paper, language: None };
        self.nesting.iter_mut().for_each(|nest| nest.opens = false);
        self.elements.push(TextElement {
            class: ClassRef::Number(class),
            label,
            text: unshield_infotext(text),
            form: (form != Form::default()).then(|| Box::new(form)),
            place,
            ..TextElement::default()
        });
    }
}
