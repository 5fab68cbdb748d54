//! Parts a displayed formula into the rows that have numbers of their own, and takes out its labels and tags.

use super::dialect::{inner_environment, with_inner_environments};
use super::tex::{environment, group, labels, rewritten, split};
use super::tree;
use crate::content::FormulaNumber;

/// More rows than this may go on on another page, even if they share one number.
const MOST_KEPT_ROWS: usize = 12;

/// A formula, or one of its rows, that is a block.
pub struct Row {
    pub tex: String,
    pub labels: Vec<String>,
    pub number: FormulaNumber,
    /// See [`crate::content::Formula::gauge`].
    pub gauge: Option<String>,
    refuses_number: bool,
}

/// The blocks of a displayed formula, of which there is at least one. `is_numbered` asks for a number.
pub fn rows(tex: &str, is_numbered: bool) -> Vec<Row> {
    let (tex, is_equation) = match environment(tex) {
        Some((name @ ("equation" | "equation*" | "displaymath"), body)) => (body, name == "equation"),
        _ => (tex, false),
    };
    let tex = in_environment(tex);
    let stack = Stack::read(&tex);
    let counts_rows = stack.as_ref().is_some_and(|stack| stack.counts_rows);
    let is_multline = environment(&tex).is_some_and(|(name, _)| name == "multline");

    let mut rows = match stack.filter(Stack::is_parted) {
        Some(stack) => stack.rows(),
        None => vec![Row::read(&tex)],
    };
    let asks_for_one = is_numbered || is_equation || is_multline;
    let last = rows.len() - 1;
    for (at, row) in rows.iter_mut().enumerate() {
        let is_wanted = counts_rows || !row.labels.is_empty() || (asks_for_one && at == last);
        if is_wanted && !row.refuses_number && row.number == FormulaNumber::None {
            row.number = FormulaNumber::Counted;
        }
    }
    rows
}

/// A formula in a line of text, where nothing has a number.
pub fn in_line(tex: &str) -> String {
    let row = Row::read(&in_environment(tex));
    match row.number {
        FormulaNumber::Given { text, .. } => format!("{}\\quad\\text{{({})}}", row.tex, super::tex::escaped(&text)),
        _ => row.tex,
    }
}

/// Puts rows and alignment marks that stand in no environment into one.
fn in_environment(tex: &str) -> String {
    let name = match (split(tex, "&").len(), split(tex, "\\\\").len()) {
        (1, 1) => return tex.trim().into(),
        (1, _) => "gathered",
        _ => "aligned",
    };
    format!("\\begin{{{name}}}{tex}\\end{{{name}}}")
}

impl Row {
    fn read(tex: &str) -> Self {
        let mut number = FormulaNumber::None;
        let mut refuses_number = false;
        let bare = rewritten(tex, |command| {
            let end = match command.name {
                "\\label" => group(tex, command.end)?.1,
                "\\nonumber" | "\\notag" => {
                    refuses_number = true;
                    command.end
                }
                "\\tag" if number == FormulaNumber::None => {
                    let is_bare = tex[command.end..].starts_with('*');
                    let (written, end) = group(tex, command.end + usize::from(is_bare))?;
                    let nodes = tree::parse(&format!("\\text{{{written}}}"), &[]).ok()?;
                    number = FormulaNumber::Given { text: super::reading::of(&nodes), is_bare };
                    end
                }
                _ => return None,
            };
            Some((end, " ".into()))
        });
        let labels = labels(tex).map(String::from).collect();
        Self { tex: with_inner_environments(&bare).trim().into(), labels, number, gauge: None, refuses_number }
    }
}

/// An environment of equations, one under another.
struct Stack<'a> {
    opening: String,
    closing: String,
    lines: Vec<&'a str>,
    /// Whether each line has a number unless it refuses one.
    counts_rows: bool,
}

impl<'a> Stack<'a> {
    fn read(tex: &'a str) -> Option<Self> {
        let (name, mut body) = environment(tex)?;
        let is_outer = inner_environment(name).is_some();
        if !is_outer && !matches!(name, "aligned" | "gathered" | "split") {
            return None;
        }

        let mut opening = format!("\\begin{{{name}}}");
        if name.starts_with("alignat") {
            let (_, end) = group(body, 0)?;
            opening += &body[..end];
            body = &body[end..];
        }
        let mut lines = Vec::from_iter(split(body, "\\\\").into_iter().map(|line| without_gap(&body[line])));
        lines.retain(|line| !line.trim().is_empty());
        let counts_rows = is_outer && !name.ends_with('*') && name != "multline";
        Some(Self { opening, closing: format!("\\end{{{name}}}"), lines, counts_rows })
    }

    fn is_parted(&self) -> bool {
        let marked = self.lines.iter().filter(|line| line.contains("\\tag") || line.contains("\\label")).count();
        (self.counts_rows && self.lines.len() > 1) || marked > 1 || self.lines.len() > MOST_KEPT_ROWS
    }

    fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::from_iter(self.lines.iter().map(|line| Row::read(line)));
        let cells = |row: &Row| Vec::from_iter(split(&row.tex, "&").into_iter().map(|cell| row.tex[cell].to_owned()));

        let mut widest = Vec::<(f64, String)>::new();
        for (column, cell) in rows.iter().flat_map(|row| cells(row).into_iter().enumerate()) {
            let width = tree::rough_width(&cell);
            match widest.get_mut(column) {
                Some(known) if known.0 < width => *known = (width, cell),
                Some(_) => {}
                None => widest.push((width, cell)),
            }
        }
        // A row of one cell needs no environment, and without one it can be folded.
        if widest.len() == 1 {
            return rows;
        }

        let enclosed = |line: &str| with_inner_environments(&[&self.opening, line, &self.closing].concat());
        let gauge = enclosed(&Vec::from_iter(widest.iter().map(|(_, cell)| cell.as_str())).join("&"));
        for row in &mut rows {
            let lacking = widest.len() - split(&row.tex, "&").len();
            row.tex = enclosed(&(row.tex.clone() + &"&".repeat(lacking)));
            row.gauge = Some(gauge.clone());
        }
        rows
    }
}

/// A row without the `[2mm]` of the `\\` before it.
fn without_gap(line: &str) -> &str {
    let is_length = |gap: &str| gap.starts_with(|first: char| first.is_ascii_digit() || matches!(first, '-' | '.'));
    let has_unit = |gap: &str| ["pt", "mm", "cm", "em", "ex", "in"].iter().any(|unit| gap.ends_with(unit));
    let gap = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    gap.filter(|(gap, _)| is_length(gap) && has_unit(gap)).map_or(line, |(_, rest)| rest)
}
