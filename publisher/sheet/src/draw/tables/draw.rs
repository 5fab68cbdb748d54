//! Cuts a table into parts that fit a height, and draws them.

use std::ops::Range;
use std::sync::Arc;

use bimpub_bimml::{Brush, Document, Element2, Figure, Outline, Pen, PrimeId, Primitive2, Text2};
use bimpub_page::{Mention, Remark, RemarkKind};
use kurbo::{Affine, Line, Point, Rect, Shape, Size};
use rustc_hash::FxHashMap;

use super::content::{Row, RowKind};
use super::strips::Strip;
use super::{Schedules, Table};
use crate::drafting::Drafting;
use crate::draw::annotation::annotation_element;
use crate::draw::annotation::keys::{Keys, nth_key};
use crate::draw::ink::{rectangle, stroked};
use crate::facts::chain::sheets;

/// A run of rows under a title and the header.
#[derive(Clone, Debug)]
pub struct TablePart {
    /// In millimetres.
    pub size: Size,
    rows: Range<usize>,
    /// Drawn in the place of a table that says what is known only once its set is laid out. The rows are of this one.
    completed: Option<Arc<Table>>,
}

impl TablePart {
    /// The same rows, to be drawn from this table, which they were cut from.
    pub(crate) fn of_completed(self, table: &Arc<Table>) -> Self {
        Self { completed: Some(Arc::clone(table)), ..self }
    }
}

/// An element for the title with the header and the frame, and one for each row. Their keys start with `scope`.
pub fn draw_table(drafting: &Drafting, table: &Table, part: &TablePart, top_left: Point, scope: &str) -> Vec<Element2> {
    let table = part.completed.as_deref().unwrap_or(table);
    let look = &drafting.settings::<Schedules>().look;
    let lettered = &table.lettered;
    let name = |what: &str, at: usize| format!("{}{}", part_name(&table.key, what), at + 1);
    let title = table.title_over(&part.rows);
    let corner = top_left - (0.0, title.height);
    let body = corner - (0.0, lettered.header.height);
    let right = top_left.x + part.size.width;
    let bottom = top_left.y - part.size.height;
    let inner = lettered.edges.iter().skip(1).take(lettered.edges.len().saturating_sub(2));
    let uprights = inner.map(|edge| Line::new((body.x + edge, body.y), (body.x + edge, bottom)));
    let in_header = lettered.header.rules.iter().map(|&rule| Affine::translate(corner.to_vec2()) * rule);
    let rules = in_header.chain([Line::new(body, (right, body.y))]).chain(uprights);
    let mut frame: Vec<_> = texts(&title.texts, top_left).chain(texts(&lettered.header.texts, corner)).collect();
    frame.push(rectangle(look.frame_pen, None, Rect::new(corner.x, bottom, right, corner.y)));
    frame.push(ruled(rules, look.frame_pen));

    let key = match part.rows.start {
        0 => format!("{scope}/head"),
        first => format!("{scope}/head/{}", table.strip_key(first)),
    };

    let head = Remark { key, ..Remark::new(RemarkKind::Table) };
    let mut elements = vec![annotation_element(&name("head", part.rows.start), &head, frame)];
    let mut top = body;
    for at in part.rows.clone() {
        let strip = &lettered.rows[at];
        let row = table.row(at);
        let is_item = row.is_some_and(|row| row.kind == RowKind::Item);
        let is_total = row.is_none_or(|row| matches!(row.kind, RowKind::Total(_)));
        let pen = if is_total { look.frame_pen } else { look.row_pen };
        let area = Outline::Rect(Rect::new(top.x, top.y - strip.height, right, top.y));
        let area = Figure { pen: None, brush: Some(Brush::INVISIBLE), outline: area, class: None };
        let mut primitives = Vec::from_iter(is_item.then_some(Primitive2::Figure(area)));
        let starts_row = strip.earlier_strips == 0;
        primitives.extend((starts_row && at > part.rows.start).then(|| ruled(table.rules_over(at, top), pen)));
        primitives.extend(texts(&strip.texts, top));
        primitives.extend(table.merged_texts(at, &part.rows, top));
        primitives.extend(strip.sketches.iter().map(|sketch| sketch.transformed(Affine::translate(top.to_vec2()))));
        let remark = match row.filter(|_| is_item) {
            Some(row) => Remark { about: row.about.clone(), sheet: row.sheet.clone(), ..Remark::new(RemarkKind::Row) },
            None => Remark::new(RemarkKind::Table),
        };
        let remark = Remark { key: format!("{scope}/{}", table.strip_key(at)), ..remark };
        let id = match strip.row {
            Some(row) if starts_row => name("row", row),
            _ => name("more", at),
        };
        elements.push(annotation_element(&id, &remark, primitives));
        top.y -= strip.height;
    }
    elements
}

impl Table {
    /// The fewest parts that are no higher than `most_height`, as even as they can be. Each has at least one row.
    pub fn columns(&self, most_height: f64) -> Vec<TablePart> {
        let runs = self.runs();
        let mut best = self.filled(&runs, |_| most_height);
        let mut low = 0.0;
        let mut high = best.iter().map(|part| part.size.height).fold(0.0, f64::max).min(most_height);
        while best.len() > 1 && high - low > 0.5 {
            let middle = (low + high) / 2.0;
            match self.filled(&runs, |_| middle) {
                parts if parts.len() <= best.len() => (best, high) = (parts, middle),
                _ => low = middle,
            }
        }
        best
    }

    /// Whether the two have the same rows, whatever they are about.
    pub fn says_the_same(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|table| table.content.rows.iter().map(|row| (&row.kind, &row.cells)));
        own.eq(others)
    }

    /// A part for each page, as full as it can be. Pages are counted from 0.
    pub fn pages(&self, height_on_page: impl Fn(usize) -> f64) -> Vec<TablePart> {
        self.filled(&self.runs(), height_on_page)
    }

    /// The row that a strip shows. None for the line that tells of rows left out.
    fn row(&self, at: usize) -> Option<&Row> {
        self.content.rows.get(self.lettered.rows[at].row?)
    }

    /// The line over a strip, which leaves out the cells that come down from the strip before.
    fn rules_over(&self, at: usize, top: Point) -> Vec<Line> {
        let edges = &self.lettered.edges;
        let merged = self.lettered.rows[at].spans.iter().filter(|span| span.goes_on);
        let gaps = merged.flat_map(|span| [edges[span.column], edges[span.column + 1]]);

        let ends = Vec::from_iter([0.0].into_iter().chain(gaps).chain([self.lettered.width()]));
        let stretches = ends.chunks_exact(2).filter(|ends| ends[0] < ends[1]);
        stretches.map(|ends| Line::new(top + (ends[0], 0.0), top + (ends[1], 0.0))).collect()
    }

    /// The texts of the merged cells that start in a strip, or that come into its part there, midway down each.
    fn merged_texts(&self, at: usize, part: &Range<usize>, top: Point) -> Vec<Primitive2> {
        let strips = &self.lettered.rows[..part.end];
        let mut primitives = Vec::new();
        for (index, span) in strips[at].spans.iter().enumerate().filter(|(_, span)| !span.goes_on || at == part.start) {
            let further = strips[at + 1..].iter().take_while(|strip| strip.spans[index].goes_on);
            let height: f64 = further.map(|strip| strip.height).sum();
            primitives.extend(texts(&span.texts, top - (0.0, height / 2.0)));
        }
        primitives
    }

    /// What a strip is known by within the table.
    fn strip_key(&self, at: usize) -> String {
        let strip = &self.lettered.rows[at];
        let row = strip.row.map_or("rest", |row| &self.row_keys[row]);
        if strip.earlier_strips == 0 { row.to_owned() } else { format!("{row}/{}", strip.earlier_strips + 1) }
    }

    fn title_over(&self, rows: &Range<usize>) -> &Strip {
        let [first, middle, last] = &self.lettered.titles;
        match rows {
            Range { start: 0, .. } => first,
            _ if rows.end == self.lettered.rows.len() => last,
            _ => middle,
        }
    }

    /// Rows that stay together, with their height: a heading keeps to the next row, and a total to the one before.
    fn runs(&self) -> Vec<(Range<usize>, f64)> {
        let mut runs: Vec<(Range<usize>, f64)> = Vec::new();
        for (at, strip) in self.lettered.rows.iter().enumerate() {
            let kind = |at| self.row(at).map(|row| &row.kind);
            let is_tied = || {
                matches!(kind(at), None | Some(RowKind::Total(_))) || matches!(kind(at - 1), Some(RowKind::Heading(_)))
            };
            match runs.last_mut() {
                Some((rows, height)) if strip.earlier_strips == 0 && is_tied() => {
                    (rows.end, *height) = (at + 1, *height + strip.height)
                }
                _ => runs.push((at..at + 1, strip.height)),
            }
        }
        runs
    }

    /// Fills each part before starting the next.
    fn filled(&self, runs: &[(Range<usize>, f64)], most_height: impl Fn(usize) -> f64) -> Vec<TablePart> {
        let whole = |rows: &Range<usize>, body: f64| self.title_over(rows).height + self.lettered.header.height + body;
        let mut parts: Vec<(Range<usize>, f64)> = Vec::new();
        for (run, height) in runs {
            let room = most_height(parts.len().saturating_sub(1));
            match parts.last_mut() {
                Some((rows, body)) if whole(&(rows.start..run.end), *body + height) <= room => {
                    (rows.end, *body) = (run.end, *body + height);
                }
                _ => parts.push((run.clone(), *height)),
            }
        }

        let part = |(rows, body)| TablePart {
            size: Size::new(self.lettered.width(), whole(&rows, body)),
            rows,
            completed: None,
        };
        parts.into_iter().map(part).collect()
    }
}

/// A row is known by an element or a sheet that it lists, and a total by the heading above it.
pub fn row_keys(rows: &[Row]) -> Arc<[String]> {
    let mut keys = Keys::default();
    let mut heading = "";
    let keyed = rows.iter().map(|Row { kind, about, sheet, .. }| {
        keys.free(match kind {
            RowKind::Heading(words) => {
                heading = words;
                format!("heading/{words}")
            }
            RowKind::Total(words) => format!("total/{heading}/{words}"),
            RowKind::Item => {
                let subject = about.iter().map(Mention::lasting).min().or(sheet.as_ref().map(PrimeId::as_str));
                format!("row/{}", subject.unwrap_or_default())
            }
        })
    });
    keyed.collect()
}

/// Gives each showing of a table in a document the start of its keys.
pub struct TableScopes(FxHashMap<String, usize>);

impl TableScopes {
    /// Counts the tables that the document's sheets show already.
    pub fn after(document: &Document) -> Self {
        let mut counts = FxHashMap::default();
        for element in sheets(document).flat_map(|sheet| &sheet.elements) {
            if let Some(head) = element.id.as_str().strip_suffix('1').filter(|id| id.ends_with("_head")) {
                *counts.entry(head.to_owned()).or_default() += 1;
            }
        }
        Self(counts)
    }

    /// The scope of the part with this index. Parts are asked for in the set's order.
    pub fn of(&mut self, table: &Table, index: usize) -> String {
        let count = self.0.entry(part_name(&table.key, "head")).or_default();
        *count += usize::from(index == 0);
        nth_key(format!("table:{}", table.key), *count)
    }
}

/// The id of a head or a row of a table, without its number.
pub fn part_name(key: &str, what: &str) -> String {
    format!("table_{}_{what}", key.replace('-', "_"))
}

fn texts(texts: &[Text2], corner: Point) -> impl Iterator<Item = Primitive2> {
    texts.iter().map(move |text| Primitive2::Text(Text2 { start: text.start + corner.to_vec2(), ..text.clone() }))
}

fn ruled(lines: impl IntoIterator<Item = Line>, pen: Pen) -> Primitive2 {
    stroked(lines.into_iter().flat_map(|line| line.path_elements(0.0)).collect(), pen)
}
