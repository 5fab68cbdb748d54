//! Walks the text of a Word document or of one of its notes, and gives what it says.

mod drawings;
mod fields;
mod runs;
mod tables;

use std::collections::BTreeMap;

use bimpub_bimml::CellAlign;

use self::fields::Fields;
use super::flow::{Flow, Paragraph, Piece, Role};
use super::lists::{Level, Lists};
use super::losses::{Loss, Losses};
use super::package::{Package, Relationships};
use super::styles::{Look, Styles};
use super::xml::{Element, Node};

/// The state of reading one file.
pub struct Walker<'a> {
    package: &'a Package<'a>,
    styles: Styles<'a>,
    lists: Lists<'a>,
    /// Those of the part under way.
    relationships: &'a Relationships,
    pub losses: Losses,
    fields: Fields,
    /// The paragraph under way. Bookmarks wait here for the next one.
    paragraph: Paragraph,
    /// What is to follow that paragraph, such as the text of its boxes.
    followers: Vec<Flow>,
    /// The notes that have marks, in the order of those.
    pub notes: Vec<String>,
    /// The bookmarks that stand around the marks of notes, with those notes.
    note_bookmarks: BTreeMap<String, String>,
    /// Where the section under way starts among the flows.
    section_start: usize,
    is_landscape: bool,
}

impl<'a> Walker<'a> {
    pub fn new(package: &'a Package, styles: Styles<'a>, lists: Lists<'a>, relationships: &'a Relationships) -> Self {
        Self {
            package,
            styles,
            lists,
            relationships,
            losses: Losses::default(),
            fields: Fields::default(),
            paragraph: Paragraph::default(),
            followers: Vec::new(),
            notes: Vec::new(),
            note_bookmarks: BTreeMap::new(),
            section_start: 0,
            is_landscape: false,
        }
    }

    /// Reads the body, or one note.
    pub fn story(&mut self, root: Node<'a, 'a>, relationships: &'a Relationships) -> Vec<Flow> {
        self.relationships = relationships;
        self.fields = Fields::of(root);
        self.section_start = 0;
        self.inner_flows(root)
    }

    /// Reads blocks that stand apart from the paragraph under way, as those of a cell or a text box do.
    fn inner_flows(&mut self, parent: Node<'a, 'a>) -> Vec<Flow> {
        let outer = std::mem::take(&mut self.paragraph);
        let followers = std::mem::take(&mut self.followers);
        let mut flows = Vec::new();
        self.blocks(parent, &mut flows);
        self.end_paragraph(&mut flows);
        self.paragraph = outer;
        self.followers = followers;
        flows
    }

    fn blocks(&mut self, parent: Node<'a, 'a>, out: &mut Vec<Flow>) {
        for node in parent.elements() {
            match node.name() {
                "p" => self.read_paragraph(node, out),
                "tbl" => {
                    self.end_paragraph(out);
                    let table = self.table(node);
                    out.extend((!table.rows.is_empty()).then_some(Flow::Table(table)));
                }
                "sectPr" => self.end_section(node, out),
                "altChunk" => self.losses.add(Loss::Chunk),
                "del" | "moveFrom" => self.losses.add(Loss::Changes),
                "bookmarkStart" => self.inline(node, Look::default()),
                "oMathPara" | "oMath" => {
                    self.inline(node, Look::default());
                    self.end_paragraph(out);
                }
                "AlternateContent" => node.elements().take(1).for_each(|choice| self.blocks(choice, out)),
                name if name.ends_with("Pr") => {}
                _ => self.blocks(node, out),
            }
        }
    }

    fn read_paragraph(&mut self, node: Node<'a, 'a>, out: &mut Vec<Flow>) {
        let properties = node.child("pPr");
        let style = self.styles.id_of(properties);
        let role = self.styles.role(properties);
        let mut look = self.styles.styled(style, Look::default());
        if role != Role::Text {
            look.marks = Default::default();
        }

        self.paragraph.role = role;
        self.fields.start_paragraph();
        node.elements().for_each(|child| self.inline(child, look));

        // Without its mark, a paragraph runs on into the next.
        let mark = properties.and_then(|properties| properties.child("rPr"));
        if mark.is_some_and(|mark| mark.child("del").or(mark.child("moveFrom")).is_some()) {
            return self.losses.add(Loss::Changes);
        }
        if self.paragraph.is_blank() && self.styles.of_run(mark, look).is_hidden {
            return self.end_paragraph(out);
        }

        self.place_paragraph(properties, style);
        let is_ruled = properties.and_then(|own| own.child("pBdr")).is_some_and(|borders| borders.is_on("bottom"));
        if is_ruled && self.paragraph.is_blank() {
            out.push(Flow::Rule);
        }
        if properties.is_some_and(|properties| properties.is_on("pageBreakBefore")) {
            out.push(Flow::PageBreak);
        }

        self.end_paragraph(out);
        self.losses.pass(" ");
        properties.and_then(|own| own.child("sectPr")).into_iter().for_each(|section| self.end_section(section, out));
    }

    /// Gives the paragraph under way its list, its indent and its alignment.
    fn place_paragraph(&mut self, properties: Option<Node<'a, 'a>>, style: Option<&str>) {
        let chain = self.styles.chain(style);
        let inherited = Vec::from_iter(chain.iter().filter_map(|style| style.child("pPr")));
        let level = self.level(properties, &chain);
        self.paragraph.item = level.as_ref().and_then(|level| self.lists.count(level, &mut self.losses));

        let layers =
            || properties.into_iter().chain(level.as_ref().and_then(Level::paragraph)).chain(inherited.clone());
        let indents = layers().filter_map(|layer| layer.child("ind"));
        let mut lefts = indents.filter_map(|indents| indents.get("left").or(indents.get("start")));
        self.paragraph.indent = lefts.next().and_then(|left| left.parse().ok()).unwrap_or(0);

        // A style's alignment is the look of the text, and the set has its own.
        self.paragraph.align = match properties.and_then(|properties| properties.value("jc")) {
            Some("center") => CellAlign::Centre,
            Some("right" | "end") => CellAlign::Right,
            Some("left" | "start") => CellAlign::Left,
            _ => CellAlign::Auto,
        };
    }

    /// The level of the list that a paragraph is in, by its own word or by that of a style.
    fn level(&self, properties: Option<Node<'a, 'a>>, chain: &[Node<'a, 'a>]) -> Option<Level<'a>> {
        let own = properties.and_then(|properties| properties.child("numPr"));
        let of_styles = || chain.iter().filter_map(|style| style.child("pPr")?.child("numPr"));
        let instance = own.into_iter().chain(of_styles()).find_map(|numbering| numbering.number("numId"))?;
        let at = |index: i32| self.lists.level(instance, usize::try_from(index).ok()?);

        if let Some(index) = own.and_then(|own| own.number("ilvl")) {
            return at(index);
        }
        let linked = chain.iter().find_map(|style| self.lists.level_of_style(instance, style.get("styleId")?));
        linked.or_else(|| at(of_styles().find_map(|numbering| numbering.number("ilvl")).unwrap_or(0)))
    }

    /// Adds the paragraph under way, cut at its page breaks.
    fn end_paragraph(&mut self, out: &mut Vec<Flow>) {
        let mut rest = std::mem::take(&mut self.paragraph);
        let spans = std::mem::take(&mut rest.spans);
        let is_kept_blank = (rest.role == Role::Code || rest.item.is_some()) && !self.fields.is_skipping();
        let mut has_added = false;

        let is_page_break = |piece: &Piece| matches!(piece, Piece::PageBreak);
        for part in spans.split_inclusive(|span| is_page_break(&span.piece)) {
            if part.iter().any(|span| !span.is_blank()) {
                let next = Paragraph { item: None, bookmarks: Vec::new(), ..rest.clone() };
                out.push(Flow::Paragraph(Paragraph { spans: part.to_vec(), ..std::mem::replace(&mut rest, next) }));
                has_added = true;
            }
            out.extend(part.last().filter(|last| is_page_break(&last.piece)).map(|_| Flow::PageBreak));
        }

        match is_kept_blank && !has_added {
            true => out.push(Flow::Paragraph(rest)),
            false => self.paragraph.bookmarks = rest.bookmarks,
        }
        out.append(&mut self.followers);
    }

    /// A section's properties stand at its end, and say how it has started.
    fn end_section(&mut self, section: Node, out: &mut Vec<Flow>) {
        let side = |name| section.child("pgSz")?.get(name)?.parse::<f64>().ok();
        let is_landscape = side("w") > side("h");
        let start = self.section_start.min(out.len());

        if std::mem::replace(&mut self.is_landscape, is_landscape) != is_landscape {
            out.insert(start, Flow::Turn { is_landscape });
        } else if start > 0 && !matches!(section.value("type"), Some("continuous" | "nextColumn")) {
            out.insert(start, Flow::PageBreak);
        }
        self.section_start = out.len();
    }
}
