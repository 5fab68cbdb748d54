//! Sets of readings and of events (BimML §11.6–11.7).

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Diagnostic, Diagnostics, Head, Result};

use crate::Context;
use crate::calendar::{parse_date, parse_time};
use crate::delimited::{NUMBER_HINT, no_number, parse_number};
use crate::rows::{Row, member, read_rows, read_table, word};
use crate::series::{DataFile, Storage};

/// By ascending time.
#[derive(Clone, Default)]
pub struct Readings {
    /// In seconds, since 1970 if there are dates.
    pub times: Vec<f64>,
    pub has_dates: bool,
    /// One for each quantity. A reading that is missing is no number.
    pub columns: Vec<Vec<f64>>,
}

pub struct Event {
    pub range: [f64; 2],
    pub has_date: bool,
    pub code: String,
    pub symbol: String,
    pub element: String,
    pub description: String,
}

/// One table or file of a set.
enum Part {
    Table(Node),
    File(DataFile),
}

/// `NAME_1`, `NAME_2` and so on, which may also start at 0, or be `NAME` alone.
fn parts(head: &Head, context: &Context, row: &Row, name: &str, storage: Storage) -> Result<Vec<(String, Part)>> {
    let path = |name: &str| format!("{}_{name}.{}", head.id, storage.extension());
    let open = |name: String| {
        let part = match storage {
            Storage::Inline => Part::Table(member(head, &name)?.clone()),
            _ => Part::File(DataFile::open(context, &path(&name)).ok()?),
        };
        Some((name, part))
    };
    let mut parts = Vec::from_iter(open(name.into()).into_iter().chain(open(format!("{name}_0"))));
    parts.extend((1..).map_while(|index: u32| open(format!("{name}_{index}"))));
    let first = format!("{name}_1");
    let wanted = if storage == Storage::Inline {
        format!("the table `{first}`")
    } else {
        format!("the file `{}`", path(&first))
    };
    if parts.is_empty() { Err(row.error(format!("needs {wanted}")).hint("put it with the model")) } else { Ok(parts) }
}

/// What is wrong with a row, and a hint.
type Fault = (String, &'static str);

impl Part {
    fn each(
        &self,
        name: &str,
        width: Option<usize>,
        said: &mut Diagnostics,
        mut visit: impl FnMut(&[&str]) -> Result<(), Fault>,
    ) -> Result<()> {
        match self {
            Self::Table(table) => read_rows(Some(table), name, |row| {
                let cells = Vec::from_iter(row.cells.iter().map(|cell| word(Some(cell))));
                visit(&Vec::from_iter(cells.iter().map(String::as_str)))
                    .map_err(|(cause, hint)| row.error(cause).hint(hint))
            })
            .map(drop),
            Self::File(file) => {
                let file = file.delimited(width)?;
                file.doubt().into_iter().for_each(|doubt| said.push(doubt));
                file.each(|row| {
                    visit(&Vec::from_iter(row.cells.iter().map(|cell| &**cell)))
                        .map_err(|(cause, hint)| row.error(name, &cause).hint(hint))
                })
            }
        }
    }
}

fn date(cell: &str) -> Result<f64, Fault> {
    parse_date(cell)
        .ok_or_else(|| (format!("has `{cell}` where a date should be"), "write 2025-03-01, 01.03.2025 or 20250301"))
}

fn time(cell: &str) -> Result<f64, Fault> {
    parse_time(cell).ok_or_else(|| (format!("has `{cell}` where a time should be"), "write seconds, or 14:30:05"))
}

impl Readings {
    /// `row` is of `SetBase`.
    pub fn read(head: &Head, context: &Context, row: &Row, said: &mut Diagnostics) -> Result<Self> {
        let (storage, quantities) = (Storage::of(row, 2)?, row.cells.len() - 4);
        let has_dates = row
            .index(3, 2, "form of time")
            .map_err(|error| error.hint("1 is a date and seconds, and 2 seconds alone"))?
            == 0;
        let (mut readings, width) = (
            Self { times: Vec::new(), has_dates, columns: vec![Vec::new(); quantities] },
            quantities + 1 + usize::from(has_dates),
        );
        for (name, part) in parts(head, context, row, &format!("ValueSet_{}", row.number), storage)? {
            match &part {
                Part::File(file) if storage == Storage::Binary => readings.add_binary(file, &name, width)?,
                part => readings.add_rows(part, &name, width, said)?,
            }
        }
        Ok(readings.sorted())
    }

    fn add_rows(&mut self, part: &Part, name: &str, width: usize, said: &mut Diagnostics) -> Result<()> {
        // Rows in a run share their date, which is slow to read.
        let mut day = (String::new(), 0.0);
        part.each(name, Some(width), said, |cells| {
            if cells.len() < width || cells[width..].iter().any(|cell| !cell.is_empty()) {
                return Err((
                    format!("has {} values, but should have {width}", cells.len()),
                    "give the time, and then one value for each quantity",
                ));
            }
            if self.has_dates && (day.0 != cells[0] || day.0.is_empty()) {
                day = (cells[0].into(), date(cells[0])?);
            }
            let cells = &cells[usize::from(self.has_dates)..];
            self.times.push(day.1 + time(cells[0])?);
            for (column, cell) in self.columns.iter_mut().zip(&cells[1..]) {
                let gap = || (cell.is_empty() || cell.eq_ignore_ascii_case("nan")).then_some(f64::NAN);
                column.push(parse_number(cell).or_else(gap).ok_or_else(|| (no_number(cell), NUMBER_HINT))?);
            }
            Ok(())
        })
    }

    fn add_binary(&mut self, file: &DataFile, name: &str, width: usize) -> Result<()> {
        for (row, number) in file.floats(|count| count.is_multiple_of(width))?.chunks(width).zip(1..) {
            let fault = |(cause, hint): Fault| {
                Diagnostic::error(&file.place(), format!("row {number} of `{name}` {cause}")).hint(hint)
            };
            let (day, row) =
                if self.has_dates { (date(&row[0].to_string()).map_err(fault)?, &row[1..]) } else { (0.0, row) };
            self.times.push(
                day + Some(row[0])
                    .filter(|time| time.is_finite())
                    .ok_or_else(|| fault(("has no time".into(), "write seconds")))?,
            );
            self.columns.iter_mut().zip(&row[1..]).for_each(|(column, value)| column.push(*value));
        }
        Ok(())
    }

    fn sorted(self) -> Self {
        if self.times.is_sorted() {
            return self;
        }
        let mut order = Vec::from_iter(0..self.times.len());
        order.sort_by(|&a, &b| self.times[a].total_cmp(&self.times[b]));
        let in_order = |values: &Vec<f64>| order.iter().map(|&at| values[at]).collect();
        Self {
            times: in_order(&self.times),
            columns: self.columns.iter().map(in_order).collect(),
            has_dates: self.has_dates,
        }
    }
}

/// By their starts.
pub fn read_events(head: &Head, context: &Context, said: &mut Diagnostics) -> Result<Vec<Event>> {
    let mut events = Vec::new();
    read_table(head, "EventBase", |row| {
        row.require(3, "[symbol, type, format, description]")?;
        let storage = Storage::of(&row, 2)?;
        if storage == Storage::Binary {
            let cause = format!(
                "the events of row {} of `EventBase` are left out: the standard gives no binary form for their texts",
                row.number
            );
            said.push(Diagnostic::warning(&row.node.place(), cause).hint("write them as CSV"));
            return Ok(());
        }
        let parts = parts(head, context, &row, &format!("EventSet_{}", row.number), storage)?;
        parts.iter().try_for_each(|(name, part)| {
            part.each(name, None, said, |cells| Event::read(cells).map(|event| events.push(event)))
        })
    })?;
    events.sort_by(|a, b| a.range[0].total_cmp(&b.range[0]));
    Ok(events)
}

impl Event {
    fn read(cells: &[&str]) -> Result<Self, Fault> {
        let cell = |at: usize| cells.get(at).copied().unwrap_or_default();
        let or = |at: usize, read: fn(&str) -> Result<f64, Fault>, usual: f64| {
            if cell(at).is_empty() { Ok(usual) } else { read(cell(at)) }
        };
        let (day, start) = (or(0, date, 0.0)?, or(1, time, 0.0)?);
        let description = Vec::from_iter([cell(7), cell(8)].into_iter().filter(|text| !text.is_empty())).join(". ");
        let (range, [code, symbol, element]) =
            ([day + start, or(2, date, day)? + or(3, time, start)?], [4, 5, 6].map(|at| cell(at).to_owned()));
        Ok(Self { range, has_date: !cell(0).is_empty(), code, symbol, element, description })
    }
}
