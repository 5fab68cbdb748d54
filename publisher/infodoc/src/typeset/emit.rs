//! Turns dealt slices into pages: groups them by element, fills in page numbers and links, and draws the frames.

use std::collections::BTreeMap;

use bimpub_bimml::{Class2, Colour, Diagnostics, ElementId, Lod, Mm, Model2, Origin, Pen, Result};
use bimpub_page::frame::captions::Fields;
use bimpub_page::frame::{Filling, MODEL_FIELDS, PAGE_FIELDS};
use bimpub_page::{Bookmark, GroupKind, Identity, Item, Link, Meaning, Page, Shape, Target};
use kurbo::{BezPath, Line, Point, Rect, Shape as _, TranslateScale};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Setter;
use super::paginate::Leaf;
use super::slice::{Mark, Owner, PageNumber, SLACK, Slice};
use crate::content::{self, BlockId};
use crate::layout::PageStyle;

/// From one dot of a leader to the next, in ems.
const LEADER_PITCH: f64 = 0.5;
const LEADER_DOT: f64 = 0.1;

struct Printer<'a> {
    setter: &'a Setter<'a>,
    /// For each block, the number of its page and the height of its top.
    spots: Vec<(usize, f64)>,
    pages: usize,
    fields: Fields,
}

/// What one element has on a page.
#[derive(Default)]
struct Layers {
    bands: Vec<(Rect, Colour)>,
    items: Vec<Item>,
    rules: Vec<(Line, f64)>,
}

pub(super) fn pages(setter: &Setter, leaves: Vec<Leaf>) -> Result<Vec<Page>> {
    let printer =
        Printer { setter, spots: spots(setter, &leaves), pages: leaves.len(), fields: fields(setter, leaves.len()) };
    let top = setter.numbering.entries.iter().map(|&entry| setter.depth(entry)).min().unwrap_or(1);
    let mut current = None;
    let sections: Vec<Option<BlockId>> = (leaves.iter())
        .map(|leaf| {
            let opened = leaf.slices.iter().map(|(_, slice)| slice.opens.filter(|&block| setter.depth(block) == top));
            let at_top = if opened.clone().next().flatten().is_some() { None } else { current };
            current = opened.flatten().next_back().or(current);
            at_top
        })
        .collect();
    let pages = leaves.into_par_iter().zip(sections).enumerate();
    let pages: Vec<Result<Page>> =
        pages.map(|(index, (leaf, section))| printer.page(leaf, index + 1, section)).collect();
    pages.into_iter().collect()
}

/// The element groups of a column on a sheet, which has no pages for its own links to lead to.
pub(super) fn column(setter: &Setter, slices: Vec<(Point, Slice)>) -> Vec<Item> {
    let printer = Printer { setter, spots: Vec::new(), pages: 1, fields: Fields::new() };
    let content = setter.content;
    let origin = |block: &content::Block| Origin { prime: content.head.id.clone(), element: block.element.clone() };
    let origins = content.all_blocks().map(|block| (block.id.clone(), origin(block))).collect();
    let runs = group(printer.elements(slices), &origins).into_iter();
    runs.flat_map(|run| if let Item::Group(run) = run { run.items } else { Vec::new() }).collect()
}

/// Finds the page and the height of each block. A block that takes no room stands where the next one does.
pub(super) fn spots(setter: &Setter, leaves: &[Leaf]) -> Vec<(usize, f64)> {
    let mut spots = Vec::with_capacity(setter.content.blocks.len());
    for (number, leaf) in (1..).zip(leaves) {
        for (block, corner) in leaf.slices.iter().filter_map(|(corner, slice)| Some((slice.opens?, corner))) {
            spots.resize(spots.len().max(block.0 as usize + 1), (number, corner.y));
        }
    }
    spots.resize(setter.content.blocks.len(), (leaves.len(), 0.0));
    spots
}

pub(super) fn fields(setter: &Setter, pages: usize) -> Fields {
    let content = setter.content;
    let workshop = setter.workshop;
    let mut fields = Fields::from([("Name", workshop.name.to_owned())]);
    fields.extend(content.title.clone().map(|title| ("Title", title)));
    fields.extend(content.field("organization").map(|name| ("Organisation", name.into())));
    fields.extend(content.field("stage").map(|name| ("Phase", name.into())));
    let names = MODEL_FIELDS.into_iter().chain(PAGE_FIELDS);
    fields.extend(names.filter_map(|name| Some((name, content.field(name)?.to_owned()))));
    fields.extend((!workshop.date.is_empty()).then(|| ("Date", workshop.date.to_owned())));
    fields.insert("Sheets", pages.to_string());
    fields
}

impl Printer<'_> {
    /// Makes one page with its frame. `section` is the one that is under way at the top of the page.
    fn page(&self, leaf: Leaf, number: usize, section: Option<BlockId>) -> Result<Page> {
        let Setter { content, numbering, .. } = self.setter;
        let mut bookmarks = Vec::new();
        for (corner, slice) in &leaf.slices {
            if let Some(block) = slice.opens.filter(|&block| self.setter.depth(block) > 0) {
                let depth = self.setter.depth(block);
                let title = numbering.full_title(block)?;
                bookmarks.push(Bookmark { depth, title, height: corner.y });
            }
        }
        let mut items = self.frame(&leaf.style, number, section)?;
        items.extend(group(self.elements(leaf.slices), &content.origins));
        name_uniquely(&mut items);

        let head = &content.head;
        let identity = Identity {
            bound: None,
            id: head.id.clone(),
            guid: head.guid_or_derived(),
            title: content.title.clone().unwrap_or_else(|| head.title().into()),
            label: None,
            groups: Vec::new(),
            lod: Lod::default(),
            units_per_mm: 1.0,
            leaf: Some(bimpub_page::Leaf { number, bookmarks }),
        };
        Ok(Page { size: leaf.style.size, identity, items })
    }

    fn elements(&self, slices: Vec<(Point, Slice)>) -> Vec<(Owner, Layers)> {
        let mut elements: Vec<(Owner, Layers)> = Vec::new();
        for (corner, mut slice) in slices {
            slice.shift(corner.to_vec2());
            if elements.last().is_none_or(|(owner, _)| *owner != slice.owner) {
                elements.push((slice.owner, Layers::default()));
            }
            let last = elements.len() - 1;
            slice.marks.into_iter().for_each(|mark| self.add(mark, &mut elements[last].1));
        }
        elements
    }

    fn add(&self, mark: Mark, layers: &mut Layers) {
        match mark {
            Mark::Item(item) => layers.items.push(item),
            Mark::Rule(line, width) => layers.rules.push((line, width)),
            Mark::Band(area, colour) => layers.add_band(area, colour),
            Mark::Page(number) => layers.items.extend(self.page_number(&number)),
            Mark::Link(area, content::Link::Web(address)) => {
                layers.items.push(Item::Link(Link { area, target: Target::Url(address.to_string()) }));
            }
            Mark::Link(area, content::Link::Block(block)) => {
                let target = self.spots.get(block.0 as usize).map(|&(page, height)| Target::Spot { page, height });
                layers.items.extend(target.map(|target| Item::Link(Link { area, target })));
            }
            Mark::Link(area, content::Link::Set(citation)) => {
                let target = self.setter.content.citation(citation).target.clone();
                layers.items.extend(target.map(|target| Item::Link(Link { area, target })));
            }
        }
    }

    fn page_number(&self, room: &PageNumber) -> Vec<Item> {
        let PageNumber { inline_style, start, width, .. } = room;
        let digits = self.spots.get(room.block.0 as usize).map_or(self.pages, |spot| spot.0).to_string();
        let taken = inline_style.width(&digits);
        let left = start.x + (width - taken) * if room.has_leaders { 1.0 } else { 0.5 };
        let mut number = Item::Text(inline_style.lettering(&digits, |_| left, start.y));
        if !room.has_leaders {
            // A number with more digits than were foreseen shrinks rather than run into its neighbours.
            let factor = ((width + inline_style.space()) / taken).min(1.0);
            number.transform(TranslateScale::from_scale_about(factor, *start + (width / 2.0, 0.0)));
            return vec![number];
        }
        // The dots are drawn, so that they do not clutter the text that is copied.
        let pitch = LEADER_PITCH * self.setter.styles.part(&[crate::Part::Entry]).style.em();
        let ends = [(start.x / pitch + 0.5).ceil(), (left / pitch - 0.5).floor() + 0.1];
        let line = Line::new((ends[0] * pitch, start.y), (ends[1] * pitch, start.y))
            + kurbo::Vec2::new(0.0, pitch * LEADER_DOT);
        let pen = Pen { colour: inline_style.style.colour, ..Pen::solid(Mm(2.0 * pitch * LEADER_DOT)) };
        let stroke = Some(bimpub_page::Stroke { pen, dashes: vec![0.01, pitch - 0.01] });
        let dots = Item::Shape(Shape { path: line.to_path(0.0), fill: None, stroke, class: None });
        (ends[0] < ends[1]).then_some(dots).into_iter().chain([number]).collect()
    }

    fn frame(&self, style: &PageStyle, number: usize, section: Option<BlockId>) -> Result<Vec<Item>> {
        let workshop = self.setter.workshop;
        let mut said = Diagnostics::default();
        let mut fields = self.fields.clone();
        let section = section.map(|block| self.setter.numbering.full_title(block)).transpose()?;
        fields.extend([
            ("Sheet", number.to_string()),
            ("Format", style.format.clone()),
            ("Section", section.unwrap_or_default()),
        ]);
        fields.extend((workshop.page_fields)(number));
        // The document gives the volume's number of its first page.
        let first = fields.get("VolumePage").and_then(|first| first.trim().parse::<u32>().ok());
        fields.extend(first.map(|first| ("VolumePage", (first as usize + number - 1).to_string())));
        let captions = &workshop.theme.captions;
        let fonts = workshop.fonts;
        let filling = Filling { size: style.size, area: style.area, fields: &fields, captions, fonts };
        let elements = style.decorations.iter().flat_map(|frame| filling.elements(frame, &mut said)).collect();
        let head = bimpub_bimml::Head { place: self.setter.content.head.place.clone(), ..Default::default() };
        let drawing = Model2 { size: Some(style.size), elements, ..Model2::new(head, Class2::Pd2D) };
        let page = bimpub_page::draw(&drawing, fonts, workshop.files, &mut said);
        self.setter.say(said.into_vec());
        Ok(page?.items)
    }
}

impl Layers {
    /// Grounds that touch become one, since a viewer would show a seam between them.
    fn add_band(&mut self, area: Rect, colour: Colour) {
        let near = |a: f64, b: f64| (a - b).abs() < SLACK;
        let touches = |other: &Rect| {
            (near(other.x0, area.x0) && near(other.x1, area.x1) && near(other.y0, area.y1))
                || (near(other.y0, area.y0) && near(other.y1, area.y1) && near(other.x1, area.x0))
        };
        match self.bands.iter_mut().rev().take(64).find(|(other, own)| *own == colour && touches(other)) {
            Some((other, _)) => *other = other.union(area),
            None => self.bands.push((area, colour)),
        }
    }

    fn into_items(self) -> Vec<Item> {
        let band = |(area, colour): (Rect, Colour)| Item::Shape(Shape::filled(area.to_path(0.0), colour, None));
        let rules = self.rules.chunk_by(|a, b| a.1 == b.1).filter(|rules| rules[0].1 > 0.0).map(|rules| {
            Item::Shape(Shape::stroked(joined(rules.iter().map(|&(line, _)| line)), Pen::solid(Mm(rules[0].1)), None))
        });
        self.bands.into_iter().map(band).chain(self.items).chain(rules).collect()
    }
}

/// A path in which level and upright lines that carry on from each other are one.
fn joined(lines: impl Iterator<Item = Line>) -> BezPath {
    let key = |point: Point, line: Line| {
        ((point.x * 100.0).round() as i64, (point.y * 100.0).round() as i64, line.p0.x == line.p1.x)
    };
    let mut whole = Vec::<Line>::new();
    let mut by_end = FxHashMap::default();
    for line in lines {
        let index = by_end.remove(&key(line.p0, line)).unwrap_or_else(|| {
            whole.push(line);
            whole.len() - 1
        });
        whole[index].p1 = line.p1;
        by_end.insert(key(line.p1, line), index);
    }
    whole.iter().flat_map(|line| line.path_elements(0.0)).collect()
}

/// Wraps elements in their groups, and runs of those in model and special groups.
fn group(elements: Vec<(Owner, Layers)>, origins: &BTreeMap<ElementId, Origin>) -> Vec<Item> {
    let mut runs: Vec<(bool, Vec<Item>)> = Vec::new();
    for (owner, layers) in elements {
        let (is_special, id, origin) = match owner {
            Owner::Element(id) => (false, id.to_string(), origins.get(&id).cloned()),
            Owner::Special(id) => (true, id.to_owned(), None),
        };
        let meaning = if is_special { Meaning::Frame } else { Meaning::Prose };
        let element = Item::group(GroupKind::Element { id, lasting_id: None, meaning, origin }, layers.into_items());
        match runs.last_mut() {
            Some((special, run)) if *special == is_special => run.push(element),
            _ => runs.push((is_special, vec![element])),
        }
    }
    let wrap = |(is_special, run)| Item::group(if is_special { GroupKind::Special } else { GroupKind::Model }, run);
    runs.into_iter().map(wrap).collect()
}

/// The document's own elements keep their ids, and later images and those in drawings become `12_1`, `12_2`.
fn name_uniquely(items: &mut [Item]) {
    let mut taken = FxHashSet::default();
    let mut level: Vec<&mut Item> = items.iter_mut().collect();
    while !level.is_empty() {
        let mut deeper = Vec::new();
        for item in level {
            let Item::Group(group) = item else { continue };
            if let GroupKind::Element { id, .. } = &mut group.kind {
                let source = ElementId::new(id);
                let mut images = (0..).map(|earlier| source.image(earlier));
                *id = images.find(|image| taken.insert(image.clone())).unwrap_or_default().to_string();
            }
            deeper.extend(&mut group.items);
        }
        level = deeper;
    }
}
