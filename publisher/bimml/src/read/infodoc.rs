//! Infodocuments (BimML §14.5, §14.9, §14.10.5), with our `x$forms` and `x$origins`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Reader;
use super::fields::{Fields, Row, one_or_many, rows, word, word_or_none, words};
use super::head::{Parts, prime_id};
use crate::json5::{Extra, Kind, Node};
use crate::prime::{SHARED_MEMBERS, shared_member};
use crate::{
    Attributes, CellAlign, CellForm, ClassRef, Container, Document, ElementId, Form, FormKind, HeadingKind, Infodoc,
    InfodocClass, ItemMarker, Nest, Paper, Prime, Result, Schema, TableForm, Tables, TextClass, TextElement, TextTag,
    named_sheet_size,
};

type Positions = FxHashMap<ElementId, usize>;

impl Reader<'_> {
    pub(super) fn infodoc(&mut self, mut parts: Parts<'_>, class: &str, tables: Tables) -> Prime {
        let class = InfodocClass::ALL.into_iter().find(|known| known.name() == class).unwrap_or_default();
        let mut elements = Vec::new();
        parts.members.members.retain(|(key, value)| {
            let id = key.strip_prefix('_').filter(|_| value.kind() == Kind::List);
            elements.extend(id.and_then(|id| self.keep(text_element(id, value))));
            id.is_none()
        });
        elements.sort_by(TextElement::by_id);
        let positions = elements.iter().enumerate().map(|(at, element)| (element.id.clone(), at)).collect();
        let members = &mut parts.members;
        self.annotate(members.take("x$forms"), &mut elements, &positions, |element, node| {
            element.form = Some(Box::new(form(node)?));
            Ok(())
        });
        self.annotate(members.take("x$origins"), &mut elements, &positions, |element, node| {
            let row = Row::of(node, 2, "[document, element]")?;
            element.origin = Some((prime_id(&row.word(0)?), ElementId::new(&row.word(1)?)));
            Ok(())
        });
        if let Some(order) = members.take("s$order") {
            elements = self.ordered(elements, &order, &positions);
        }
        let properties = self.optional(members.take("s$prop"), |reader, sets| reader.document_sets(sets, members));
        let [schema, style, layout, languages, data_schema] = SHARED_MEMBERS.map(|key| members.take(key));
        Prime::Infodoc(Arc::new(Infodoc {
            schema: self.optional(schema, |_, schema| Schema::read(schema)),
            properties: properties.unwrap_or_default(),
            head: parts.into_head(),
            class,
            tables,
            style,
            layout,
            languages,
            data_schema,
            elements,
        }))
    }

    /// Gives the file's schema, style and the like to the documents that have none, nor a template with one.
    pub(super) fn share_members(&mut self, document: &mut Document) {
        let [schema, style, layout, languages, data] =
            SHARED_MEMBERS.map(|key| shared_member(&document.extra, key).cloned());
        if [&schema, &style, &layout, &languages, &data].iter().all(|shared| shared.is_none()) {
            return;
        }
        let schema = self.optional(schema, |_, schema| Schema::read(schema));

        let as_written = document.clone();
        for prime in &mut document.primes {
            let Prime::Infodoc(doc) = prime else { continue };
            let templates = doc.templates(&as_written);
            let doc = Arc::make_mut(doc);
            if templates.iter().all(|template| template.schema.is_none()) {
                doc.schema = doc.schema.take().or_else(|| schema.clone());
            }

            let own = [&mut doc.style, &mut doc.layout, &mut doc.languages, &mut doc.data_schema];
            for (at, (own, shared)) in own.into_iter().zip([&style, &layout, &languages, &data]).enumerate() {
                let has_it = |one: &&Infodoc| [&one.style, &one.layout, &one.languages, &one.data_schema][at].is_some();
                if !templates.iter().any(has_it) {
                    *own = own.take().or_else(|| shared.clone());
                }
            }
        }
    }

    /// Reads an object that says something about elements, by their names.
    fn annotate(
        &mut self,
        object: Option<Node>,
        elements: &mut [TextElement],
        positions: &Positions,
        read: impl Fn(&mut TextElement, &Node) -> Result<()>,
    ) {
        for (name, value) in self.optional(object, |_, object| object.members()).unwrap_or_default() {
            match position(positions, &name) {
                Some(at) => drop(self.keep(read(&mut elements[at], &value))),
                None => self.warn(&value, format!("there is no element `{name}`"), "what is said of it is left out"),
            }
        }
    }

    fn ordered(&mut self, elements: Vec<TextElement>, order: &Node, positions: &Positions) -> Vec<TextElement> {
        let mut waiting: Vec<_> = elements.into_iter().map(Some).collect();
        let mut ordered = Vec::with_capacity(waiting.len());
        for entry in one_or_many(order) {
            let Some(name) = self.keep(word(&entry)) else { continue };
            match position(positions, &name).map(|at| waiting[at].take()) {
                Some(Some(element)) => ordered.push(element),
                Some(None) => self.warn(&entry, format!("`s$order` lists `{name}` twice"), "the first place is used"),
                None => self.faults.push(
                    entry.error(format!("`s$order` lists `{name}`, but there is no such element")).hint("remove it"),
                ),
            }
        }
        let unlisted: Vec<_> = waiting.into_iter().flatten().collect();
        if !unlisted.is_empty() {
            let names = crate::list_some(unlisted.iter().map(|element| format!("`{}`", element.id)));
            self.warn(order, format!("`s$order` does not list {names}"), "unlisted elements come last");
        }
        ordered.extend(unlisted);
        ordered
    }

    /// `s$prop`. What is no property set goes back among the members.
    fn document_sets(&mut self, sets: &Node, members: &mut Fields<'_>) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        let mut fields = Fields::of(sets)?;
        fields.members.retain(|(key, value)| {
            let known = self.property_member(&mut attributes, key, value);
            self.keep(known) == Some(false)
        });
        members.put_back("s$prop", fields);
        attributes.sets.iter_mut().for_each(|set| drop(set.parent.take_if(|parent| &**parent == "0")));
        let mut holder = [crate::Element3 { attributes: Arc::new(attributes), ..Default::default() }];
        let scripts = self.scripts_of(members);
        self.extract(&mut holder, &[], &scripts, crate::Units::METRES);
        Ok((*holder[0].attributes).clone())
    }
}

fn position(positions: &Positions, name: &str) -> Option<usize> {
    let find = |id: &str| positions.get(&ElementId::new(id)).copied();
    name.strip_prefix('_').and_then(find).or_else(|| find(name))
}

fn text_element(id: &str, node: &Node) -> Result<TextElement> {
    let row = Row::of(node, 1, "[class, label, text…]")?;
    let class = match row[0].kind() {
        _ if word_or_none(&row[0])?.is_none() => ClassRef::Default,
        Kind::Number => ClassRef::Number(row[0].as_usize()?),
        _ => ClassRef::Name(row[0].as_str()?.into()),
    };
    let strings = row.from(2).iter().map(words).collect::<Result<Vec<_>>>()?;
    Ok(TextElement {
        id: ElementId::new(id),
        class,
        label: row.get(1).map(word_or_none).transpose()?.flatten().map(Arc::from),
        text: strings.concat().join(" "),
        place: node.place(),
        ..TextElement::default()
    })
}

impl Schema {
    pub(crate) fn read(node: &Node) -> Result<Self> {
        let mut fields = Fields::of(node)?;
        let mut table = |key: &str| fields.take(key).map_or(Ok(Vec::new()), |table| rows(&table));
        let classes: Vec<_> = table("ClassList")?.iter().map(text_class).collect::<Result<_>>()?;
        let tags = table("TagList")?.iter().map(text_tag).collect::<Result<_>>()?;
        let default_class = fields.take("ClassDef").and_then(|class| match class.as_str() {
            Ok(name) => classes.iter().position(|known| *known.name == *name).map(|at| at + 1),
            Err(_) => class.as_usize().ok(),
        });
        Ok(Self { classes, default_class, tags, extra: fields.into_extra() })
    }
}

fn text_class(node: &Node) -> Result<TextClass> {
    let mut row = Row::of(node, 1, "[name, description, group, level, index, least, most, filling, nesting]")?;
    // The standard's own examples leave the description out.
    let is = |at: usize, kind: Kind| row.get(at).is_some_and(|column| column.kind() == kind);
    if is(1, Kind::Number) && (is(8, Kind::Text) || row.columns.len() == 8) {
        row.columns.insert(1, Node::null());
    }
    let optional = |at: usize| Ok(row.get(at).map(word_or_none).transpose()?.flatten());
    let count = |at: usize| row.get(at).map_or(Ok(0), Node::as_usize);
    Ok(TextClass {
        name: row.word(0)?.into(),
        description: optional(1)?.unwrap_or_default(),
        group: optional(2)?,
        level: row.get(3).map_or(Ok(1), Node::as_i64)?,
        index: row.get(4).map_or(Ok(0), Node::as_i64)?,
        least: count(5)?,
        most: count(6)?,
        filling: count(7)?,
        nesting: count(8)?,
        constant: optional(9)?,
        rest: row.from(10).to_vec(),
        place: node.place(),
    })
}

fn text_tag(node: &Node) -> Result<TextTag> {
    let row = Row::of(node, 1, "[name, XML code, description]")?;
    Ok(TextTag { name: row.word(0)?.into(), code: row.word(1)?, description: row.word(2)?, rest: row.from(3).to_vec() })
}

fn form(node: &Node) -> Result<Form> {
    let mut fields = Fields::of(node)?;
    let mut name = |key: &str| fields.take(key).map(|name| word(&name).map(Arc::from)).transpose();
    let note = name("Note")?;
    let language = name("Lang")?;
    let syntax = name("Syntax")?;
    let kind = fields.take("Kind").unwrap_or_else(|| Node::new("paragraph"));
    let mut heading = |kind| {
        let depth = fields.take("Depth").map_or(Ok(1), |depth| depth.as_usize())?;
        Ok(FormKind::Heading(depth.clamp(1, 9) as u8, kind))
    };
    let kind = match &*kind.as_str()? {
        "paragraph" => FormKind::Paragraph,
        "heading" => heading(HeadingKind::Ordinary)?,
        "unnumbered" => heading(HeadingKind::Unnumbered)?,
        "appendix" => heading(HeadingKind::Appendix)?,
        "code" => FormKind::Code { syntax, text: words(&fields.require("Lines")?)?.join("\n") },
        "table" => FormKind::Table(table(&mut fields)?),
        "figure" => FormKind::Figure,
        "rule" => FormKind::Rule,
        "contents" => FormKind::Contents,
        "pagebreak" => FormKind::PageBreak,
        _ => {
            let kinds = "paragraph, heading, unnumbered, appendix, code, table, figure, rule, contents and pagebreak";
            return Err(kind.expected("a kind of block").hint(format!("the kinds are {kinds}")));
        }
    };
    let nesting = list(&mut fields, "In", nest)?;
    let anchors = list(&mut fields, "Anchors", |anchor| word(anchor).map(Arc::from))?;
    let paper = paper(&mut fields)?;
    let unknown: Extra = fields.into_extra();
    match unknown.first() {
        Some((key, value)) => Err(value.error(format!("this kind of block has no key `{key}`"))),
        None => Ok(Form { kind, nesting, anchors, note, language, paper }),
    }
}

fn paper(fields: &mut Fields<'_>) -> Result<Option<Paper>> {
    let format = |node: Node| {
        let name = word(&node)?;
        named_sheet_size(&name).map(|_| Arc::from(name)).ok_or_else(|| node.expected("a format such as \"A3\""))
    };
    let paper = Paper {
        format: fields.take("Paper").map(format).transpose()?,
        is_landscape: fields.take("Landscape").map(|flag| flag.as_bool()).transpose()?,
    };
    Ok((paper != Paper::default()).then_some(paper))
}

fn list<T>(fields: &mut Fields<'_>, key: &str, read: impl Fn(&Node) -> Result<T>) -> Result<Vec<T>> {
    fields.take(key).iter().flat_map(one_or_many).map(|item| read(&item)).collect()
}

/// `>`, `-` or `3.`; then `*` for the first item of a list, and `+` where an earlier block has opened it.
/// After a space comes the item's own marker.
fn nest(node: &Node) -> Result<Nest> {
    let whole = node.as_str()?;
    let (text, marker) = match whole.split_once(' ') {
        Some((text, typed)) => (text, Some(ItemMarker::new(typed).ok_or_else(|| node.expected("a shorter marker"))?)),
        None => (&*whole, None),
    };
    let container = match text.trim_end_matches(['+', '*']) {
        ">" => Container::Quote,
        "-" => Container::Item { number: None, is_first: text.contains('*'), marker },
        number => {
            let number = number.trim_end_matches('.').parse().map_err(|_| node.expected("`>`, `-` or a number"))?;
            Container::Item { number: Some(number), is_first: text.contains('*'), marker }
        }
    };
    Ok(Nest { container, opens: !text.contains('+') })
}

fn table(fields: &mut Fields<'_>) -> Result<TableForm> {
    let align = |node: &Node| {
        let name = node.as_str()?;
        let known = CellAlign::NAMES.iter().find(|(known, _)| *known == name);
        known.map(|&(_, align)| align).ok_or_else(|| node.expected("auto, left, centre or right"))
    };
    Ok(TableForm {
        columns: list(fields, "Align", align)?,
        header_rows: fields.take("Header").map_or(Ok(0), |count| count.as_usize())?,
        rows: list(fields, "Rows", |row| row.items()?.iter().map(cell).collect())?,
    })
}

/// A text, or `[text, columns, rows]`.
fn cell(node: &Node) -> Result<CellForm> {
    let row = Row { columns: one_or_many(node) };
    let span = |at: usize| row.get(at).map_or(Ok(1), Node::as_usize).map(|span| span.clamp(1, u16::MAX.into()));
    Ok(CellForm { text: row.word(0)?, columns: span(1)? as u16, rows: span(2)? as u32 })
}
