//! Deals slices out to columns and pages, with their footnotes.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;

use bimpub_bimml::limit::PAGES;
use bimpub_bimml::{Diagnostic, Result};
use kurbo::{Point, Rect, Size, Vec2};

use super::slice::{Join, Mark, Measure, Owner, SLACK, Slice, total_height};
use super::{Setter, Unit};
use crate::content::{BlockKind, FootnoteId, Paper};
use crate::layout::{Layouts, PageStyle};

/// The space between the text and its footnotes, with a short rule in the middle.
const NOTE_GAP: f64 = 5.0;
const NOTE_RULE: (f64, f64) = (40.0, 0.2);
/// The share of a column above which the footnotes of a line may run on to the next.
const LONG_NOTES: f64 = 0.25;

/// A page's slices, each with its top left corner.
pub(super) struct Leaf {
    pub style: Arc<PageStyle>,
    pub slices: Vec<(Point, Slice)>,
}

struct Paginator<'a> {
    setter: &'a Setter<'a>,
    layouts: &'a Layouts,
    /// What the queue was set in.
    measure: Measure,
    queue: VecDeque<Slice>,
    /// The first unit that is not in the queue.
    next_unit: usize,
    /// Lines of footnotes that wait for room.
    notes: VecDeque<Slice>,
    is_noted: Vec<bool>,
}

/// The lines of a footnote, and the index of the slice that calls for it.
type Call = (usize, FootnoteId, Vec<Slice>);

pub(super) fn paginate(setter: &Setter, layouts: &Layouts) -> Result<Vec<Leaf>> {
    // The guess is too rough for a low limit, but spares setting a text that is far too long.
    if setter.likely_pages.last().is_some_and(|&pages| pages > PAGES.get().max(PAGES.usual)) {
        return Err(too_long(setter));
    }
    let mut style = layouts.first();
    let measure = measure(layouts, style, None);
    let mut paper = None;
    let is_noted = vec![false; setter.content.footnotes.len()];
    let mut paginator =
        Paginator { setter, layouts, measure, queue: VecDeque::new(), next_unit: 0, notes: VecDeque::new(), is_noted };
    let mut leaves = Vec::new();
    while leaves.is_empty() || !paginator.is_idle() || paginator.next_unit < setter.units.len() {
        let number = leaves.len() + 1;
        if number > PAGES.get() {
            return Err(too_long(setter));
        }
        style = layouts.starting_at(number).unwrap_or(style);
        if paginator.is_idle() {
            style = paginator.started_by(paginator.next_unit).unwrap_or(style);
            paper = paginator.paper_from(paginator.next_unit);
            paginator.start_section(style, paper)?;
        } else {
            paginator.adapt(style, paper)?;
        }
        let is_last_of_width = layouts.starting_at(number + 1).is_some_and(|next| next.width() != style.width());
        let style = style.on(paper);
        let mut leaf = Leaf { style: style.clone(), slices: Vec::new() };
        for index in 0..style.columns {
            if index > 0 && paginator.queue.front().is_some_and(|next| next.join == Join::NewPage) {
                break;
            }
            paginator.fill(style.column(index), is_last_of_width && index + 1 == style.columns, &mut leaf.slices)?;
        }
        leaves.push(leaf);
    }
    Ok(leaves)
}

fn too_long(setter: &Setter) -> Diagnostic {
    Diagnostic::error(&setter.content.head.place, format!("the document comes to more than the limit of {PAGES} pages"))
        .hint(PAGES.hint("split it into several"))
}

fn measure(layouts: &Layouts, style: &Arc<PageStyle>, paper: Option<&Paper>) -> Measure {
    let page = style.on(paper);
    let height = layouts.least_height(style) + (page.size.height - style.size.height);
    Measure { room: Size::new(page.width(), height), field: page.field, enlarges: page.enlarges }
}

impl<'a> Paginator<'a> {
    fn is_idle(&self) -> bool {
        self.queue.is_empty() && self.notes.is_empty()
    }

    fn started_by(&self, unit: usize) -> Option<&'a Arc<PageStyle>> {
        let &Unit::Block(block) = self.setter.units.get(unit)? else { return None };
        self.layouts.started_by(self.setter.content.class(self.setter.content.block(block).class))
    }

    /// The paper of a unit that prints something. The title and the contents have none of their own.
    fn own_paper(&self, unit: usize) -> ControlFlow<Option<&'a Paper>> {
        let content = self.setter.content;
        match self.setter.units[unit] {
            Unit::Block(id) if !matches!(content.block(id).kind, BlockKind::PageBreak) => {
                ControlFlow::Break(content.papers.get(&content.block(id).id))
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// The paper of the section that starts at this unit.
    fn paper_from(&self, unit: usize) -> Option<&'a Paper> {
        (unit..self.setter.units.len()).try_for_each(|unit| self.own_paper(unit)).break_value().flatten()
    }

    /// Sets the units up to the next that starts a layout, or asks for other paper.
    fn start_section(&mut self, style: &Arc<PageStyle>, paper: Option<&Paper>) -> Result<()> {
        let start = self.next_unit;
        let count = self.setter.units.len();
        let changes_paper = |unit| self.own_paper(unit).break_value().is_some_and(|own| own != paper);
        let next = (start + 1..count).find(|&unit| self.started_by(unit).is_some() || changes_paper(unit));
        self.next_unit = next.unwrap_or(count);
        self.measure = measure(self.layouts, style, paper);
        self.queue = self.setter.lay_units(start..self.next_unit, 0, self.measure)?.into();
        Ok(())
    }

    /// Sets the rest of the queue again if this page's columns differ from the last one's.
    fn adapt(&mut self, style: &Arc<PageStyle>, paper: Option<&Paper>) -> Result<()> {
        let measure = measure(self.layouts, style, paper);
        if std::mem::replace(&mut self.measure, measure) == measure {
            return Ok(());
        }
        let mut starts = self.queue.iter().enumerate();
        if let Some((index, unit, from)) = starts.find_map(|(index, slice)| Some((index, slice.unit, slice.resume?))) {
            self.queue.truncate(index);
            self.queue.extend(self.setter.lay_units(unit..self.next_unit, from, measure)?);
        }
        Ok(())
    }

    /// Fills one column from the queue. `must_resume` says that what follows this column will be set again.
    fn fill(&mut self, column: Rect, must_resume: bool, placed: &mut Vec<(Point, Slice)>) -> Result<()> {
        let sequel = self.queue.front().and_then(|first| first.sequel.clone());
        let head = sequel.as_ref().map_or(&[][..], |sequel| &sequel.head);
        let (count, calls) = self.choose(column.height() - total_height(head), must_resume)?;
        for (_, note, lines) in calls.into_iter().filter(|&(slice, ..)| slice < count) {
            self.is_noted[note.0 as usize] = true;
            self.notes.extend(lines);
        }
        let mut top = column.y1;
        let head = head.iter().filter(|_| count > 0).cloned();
        for (index, mut slice) in head.chain(self.queue.drain(..count)).enumerate() {
            if index == 0 {
                slice.marks.retain(|mark| !matches!(mark, Mark::Band(area, _) if area.y0 >= 0.0));
            } else {
                top -= slice.gap;
            }
            let corner = Point::new(column.x0, top);
            top -= slice.height;
            placed.push((corner, slice));
        }
        if top < column.y0 - SLACK {
            let warning = Diagnostic::warning(&self.setter.content.head.place, "some text is too tall for its page");
            self.setter.say([warning.hint("use a smaller font or a larger page")]);
        }
        let cut_row = self.queue.front().filter(|next| next.resume.is_none() && count > 0);
        if let Some((sequel, (_, last))) = cut_row.and_then(|next| next.sequel.as_ref()).zip(placed.last_mut()) {
            let mut closing = sequel.closing.clone();
            closing.shift(Vec2::new(0.0, -last.height));
            last.marks.push(closing);
        }
        self.place_notes(Rect { y1: top, ..column }, count == 0, placed);
        Ok(())
    }

    /// How many slices go in a column of this height, and the footnotes that those and a few more call for.
    fn choose(&self, height: f64, must_resume: bool) -> Result<(usize, Vec<Call>)> {
        let mut waiting = 0.0;
        for line in &self.notes {
            waiting += line.gap + line.height;
            if waiting > height * (1.0 - LONG_NOTES) {
                return Ok((0, Vec::new()));
            }
        }
        let mut used = 0.0;
        let mut calls = Vec::<Call>::new();
        let mut allowed = 0;
        let mut notes = if self.notes.is_empty() { 0.0 } else { NOTE_GAP + waiting };
        for (index, slice) in self.queue.iter().enumerate() {
            if index > 0 && slice.join == Join::NewPage {
                return Ok((index, calls));
            }
            if index > 0 && slice.join == Join::Free && (!must_resume || slice.resume.is_some()) {
                allowed = index;
            }
            used += slice.height + if index > 0 { slice.gap } else { 0.0 };
            let earlier = calls.len();
            self.call(&slice.notes, index, &mut calls)?;
            let own = &calls[earlier..];
            let whole: f64 = own.iter().map(|(.., lines)| total_height(lines)).sum();
            let needed = match own.first() {
                Some((.., lines)) if whole > height * LONG_NOTES => total_height(&lines[..lines.len().min(2)]),
                _ => whole,
            };
            // Lines after a long footnote may stay on the page, and it then gives way to the next.
            notes += if notes == 0.0 && !own.is_empty() { NOTE_GAP } else { 0.0 };
            let is_over = used + notes + needed > height + SLACK;
            if is_over {
                let least = usize::from(self.notes.is_empty());
                return Ok((if allowed > 0 { allowed } else { index.max(least) }, calls));
            }
            notes += whole.min((height - used - notes - 2.0 * slice.height).max(needed));
        }
        Ok((self.queue.len(), calls))
    }

    /// Sets the footnotes that have not been called yet, and those that they call in turn.
    fn call(&self, notes: &[FootnoteId], slice: usize, calls: &mut Vec<Call>) -> Result<()> {
        let mut wanted = VecDeque::from_iter(notes.iter().copied());
        while let Some(note) = wanted.pop_front() {
            if !self.is_noted[note.0 as usize] && calls.iter().all(|(_, called, _)| *called != note) {
                let lines = self.setter.footnote(note, self.measure)?;
                wanted.extend(lines.iter().flat_map(|line| &line.notes));
                calls.push((slice, note, lines));
            }
        }
        Ok(())
    }

    /// Puts as many waiting lines as fit at the foot of `free`, and at least one in a column that has nothing else.
    fn place_notes(&mut self, free: Rect, is_empty: bool, placed: &mut Vec<(Point, Slice)>) {
        let depths = self.notes.iter().scan(NOTE_GAP, |depth, line| {
            *depth += line.gap + line.height;
            Some(*depth)
        });
        let fits = |&(index, depth): &(usize, f64)| depth <= free.height() + SLACK || (index == 0 && is_empty);
        let Some((last, depth)) = depths.enumerate().take_while(fits).last() else { return };
        let rule = Mark::across(0.0, NOTE_RULE.0.min(free.width()), -NOTE_GAP * 0.7, NOTE_RULE.1);
        let rule = Slice { owner: Owner::Special("__notes"), ..Slice::of(NOTE_GAP, vec![rule]) };
        let mut top = free.y0 + depth;
        for line in [rule].into_iter().chain(self.notes.drain(..=last)) {
            let corner = Point::new(free.x0, top - line.gap);
            top = corner.y - line.height;
            placed.push((corner, line));
        }
    }
}
