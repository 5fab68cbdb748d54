//! What typesetting knows of a document, for a program that breaks its lines and pages itself.

use std::sync::Arc;

use bimpub_bimml::{Class2, Diagnostics, Element2, Guid, Head, Lod, Model2, Primitive2, Result, Text2};
use bimpub_page::frame::Filling;
use bimpub_page::frame::captions::{Captions, Fields};
use bimpub_page::{Identity, Item, Page};
use kurbo::{Rect, Size};

use super::blocks::Task;
use super::columns::{columns, parts, widths};
use super::paginate::{self, Leaf};
use super::slice::Measure;
use super::styles::Styles;
use super::table::with_columns;
use super::{Setter, Workshop, emit};
use crate::content::{Block, BlockId, Content, Picture, Table};
use crate::layout::{Layouts, PageStyle};
use crate::{Cascade, Numbering, Part, TextAlign};

/// A document with its styles and numbers, and the sizes that its things have on our pages.
pub struct Handover<'a> {
    pub content: &'a Content,
    pub cascade: &'a Cascade<'a>,
    pub numbering: &'a Numbering<'a>,
    pub captions: &'a Captions,
    /// There is at least one.
    pub sections: Vec<Section>,
    pub page_count: usize,
    setter: Setter<'a>,
    /// For each block, its page and its height there.
    spots: Vec<(usize, f64)>,
}

/// A run of pages of one size.
pub struct Section {
    /// The position of its first block.
    pub start: usize,
    /// Its first page, if that differs from the others.
    pub first: Option<Stationery>,
    pub rest: Stationery,
    measure: Measure,
}

/// A page without its text.
pub struct Stationery {
    pub size: Size,
    /// The area inside the margins.
    pub area: Rect,
    pub columns: usize,
    /// The width of one column.
    pub width: f64,
    /// The frame's lines and pictures.
    pub graphics: Vec<Item>,
    /// The frame's lines of text. Where they differ from page to page, they hold a [`Running`] sign.
    pub texts: Vec<Text2>,
}

/// Some or all of the columns of a table.
pub struct TablePart {
    pub table: Table,
    /// The width and the alignment of each.
    pub columns: Vec<(f64, TextAlign)>,
}

/// What a frame says that depends on where the pages break.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Running {
    Page,
    Pages,
    Section,
}

impl Running {
    /// Each with its field of a frame, and with the noncharacter that stands for it.
    pub const ALL: [(Self, &str, char); 3] = [
        (Self::Page, "Sheet", '\u{FDD0}'),
        (Self::Pages, "Sheets", '\u{FDD1}'),
        (Self::Section, "Section", '\u{FDD2}'),
    ];

    /// The one that this sign stands for.
    pub fn of(letter: char) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.2 == letter).map(|known| known.0)
    }
}

/// Sets a document, and lets `take` look at it. Its warnings are those of [`super::typeset`], and are not repeated.
pub fn hand_over<T>(content: &Content, workshop: &Workshop, take: impl FnOnce(&Handover) -> Result<T>) -> Result<T> {
    let said = &mut Diagnostics::default();
    let cascade = Cascade::new(content, workshop.theme, said)?;
    let numbering = Numbering::new(content, &cascade, workshop.theme, said)?;
    let layouts = Layouts::read(content, workshop.theme, said)?;
    let setter = Setter::new(content, workshop, &numbering, Styles::new(content, &cascade, workshop.fonts));
    let leaves = paginate::paginate(&setter, &layouts)?;

    take(&Handover {
        content,
        cascade: &cascade,
        numbering: &numbering,
        captions: &workshop.theme.captions,
        sections: sections(&setter, &layouts, &leaves)?,
        page_count: leaves.len(),
        spots: emit::spots(&setter, &leaves),
        setter,
    })
}

/// A page starts a section if its layout is new, unless it is the second page of one that it has the shape of.
fn sections(setter: &Setter, layouts: &Layouts, leaves: &[Leaf]) -> Result<Vec<Section>> {
    let has_same_shape = |a: &PageStyle, b: &PageStyle| {
        a.size == b.size && a.columns == b.columns && [a.area.x0, a.area.x1] == [b.area.x0, b.area.x1]
    };
    let is_same = |a: &PageStyle, b: &PageStyle| {
        a.size == b.size && a.area == b.area && Arc::ptr_eq(&a.decorations, &b.decorations)
    };
    let first_block = |leaf: &Leaf| leaf.slices.iter().find_map(|(_, slice)| slice.opens).map(|block| block.0 as usize);

    // A first section of one page may grow.
    let content = setter.content;
    let paper = content.blocks.first().and_then(|block| content.papers.get(&block.id));
    let second = layouts.starting_at(2).map(|second| second.on(paper));
    let second = second.filter(|second| has_same_shape(second, &leaves[0].style));
    let mut pages = Vec::from_iter(leaves.iter().map(|leaf| (&leaf.style, first_block(leaf))));
    pages.splice(1..1, second.iter().map(|style| (style, None)));

    let mut runs = Vec::<(usize, Vec<&Arc<PageStyle>>)>::new();
    for (style, block) in pages {
        match (runs.last_mut(), block) {
            (None, _) => runs.push((0, vec![style])),
            (Some((_, styles)), _) if styles.len() == 1 && has_same_shape(styles[0], style) => styles.push(style),
            (Some((_, styles)), Some(block)) if !is_same(styles[styles.len() - 1], style) => {
                runs.push((block, vec![style]));
            }
            _ => {}
        }
    }

    let section = |(start, styles): (usize, Vec<&Arc<PageStyle>>)| {
        let rest = styles[styles.len() - 1];
        let first = Some(styles[0]).filter(|first| !is_same(first, rest));
        Ok(Section {
            start,
            first: first.map(|first| stationery(setter, first)).transpose()?,
            rest: stationery(setter, rest)?,
            measure: Measure {
                room: Size::new(rest.width(), rest.area.height()),
                field: rest.field,
                enlarges: rest.enlarges,
            },
        })
    };
    runs.into_iter().map(section).collect()
}

fn stationery(setter: &Setter, style: &PageStyle) -> Result<Stationery> {
    let workshop = setter.workshop;
    let mut fields: Fields = emit::fields(setter, 0);
    fields.values_mut().for_each(|value| value.retain(|letter| Running::of(letter).is_none()));
    fields.extend(Running::ALL.map(|(_, field, sign)| (field, sign.to_string())));
    fields.insert("Format", style.format.clone());
    fields.remove("VolumePage");

    let said = &mut Diagnostics::default();
    let captions = &workshop.theme.captions;
    let filling = Filling { size: style.size, area: style.area, fields: &fields, captions, fonts: workshop.fonts };
    let mut elements: Vec<Element2> =
        style.decorations.iter().flat_map(|frame| filling.elements(frame, said)).collect();

    let mut texts = Vec::new();
    for detail in elements.iter_mut().flat_map(|element| &mut element.details) {
        let taken = detail.primitives.extract_if(.., |primitive| matches!(primitive, Primitive2::Text(_)));
        texts.extend(taken.filter_map(|text| if let Primitive2::Text(text) = text { Some(text) } else { None }));
    }

    let drawing = Model2 { size: Some(style.size), elements, ..Model2::new(Head::default(), Class2::Pd2D) };
    let graphics = bimpub_page::draw(&drawing, workshop.fonts, workshop.files, said)?.items;
    Ok(Stationery { size: style.size, area: style.area, columns: style.columns, width: style.width(), graphics, texts })
}

impl Handover<'_> {
    /// The page that a block starts on, from 1.
    pub fn page_of(&self, block: BlockId) -> usize {
        self.spots[block.0 as usize].0
    }

    /// Where each of a block's lists and quotations starts, and then where its text does.
    pub fn edges(&self, block: &Block, section: &Section) -> Vec<f64> {
        self.setter.edges(block, section.rest.width)
    }

    /// A picture at the size that it gets in so much of a section's width, as a page of its own.
    pub fn picture(&self, picture: &Picture, section: &Section, width: f64) -> Result<Page> {
        let room = Size::new(width, section.measure.room.height * super::picture::TALLEST);
        let (items, size) =
            self.setter.picture(picture, Measure { room, ..section.measure }, &self.content.head.place)?;
        let identity = Identity {
            id: self.content.head.id.clone(),
            guid: Guid::ROOT,
            title: picture.description.clone(),
            label: None,
            groups: Vec::new(),
            lod: Lod::default(),
            units_per_mm: 1.0,
            leaf: None,
            bound: None,
        };
        Ok(Page { size, identity, items })
    }

    /// A block's table. One that is too wide to keep its numbers whole is in several parts, as on our pages.
    pub fn table_parts(&self, table: &Table, block: &Block, section: &Section) -> Result<Vec<TablePart>> {
        let left = self.edges(block, section).pop().unwrap_or_default();
        let task = Task { block, id: None, measure: section.measure, left, from: 0, note: None };
        let of_header = self.setter.block_style(block, vec![Part::Cell, Part::HeaderCell]);
        let of_body = self.setter.block_style(block, vec![Part::Cell]);
        let padding = 2.0 * of_body.style.padding;
        let width = section.rest.width - left;

        let measured = |table: &Table| {
            let rows = self.setter.measure_cells(table, [&of_header, &of_body], task)?;
            let columns = columns(table, &rows[table.header_rows..], of_body.style.align);
            Result::<_>::Ok((rows, columns))
        };
        let part = |table: Table| {
            let (rows, columns) = measured(&table)?;
            let widths = widths(&rows, &columns, padding, width);
            Ok(TablePart { table, columns: widths.into_iter().zip(columns.iter().map(|one| one.align)).collect() })
        };

        let (rows, columns) = measured(table)?;
        match parts(&rows, &columns, padding, width) {
            parts if parts.is_empty() => Ok(vec![part(table.clone())?]),
            parts => parts.iter().map(|kept| part(with_columns(table, kept))).collect(),
        }
    }
}
