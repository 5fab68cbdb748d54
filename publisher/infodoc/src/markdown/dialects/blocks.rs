//! Goes through the lines of a text, and rewrites the blocks that start at them.

use super::lists::Lists;
use super::{Remarks, Row, Verbatim, attribute, attributes, cells, grid, latex, pipes, ruled};
use crate::markdown::attributes::Braces;
use crate::markdown::filled::Edits;
use crate::markdown::shield::shield;
use crate::markdown::table::CAPTION_STARTS;

/// Cells and notices that lie deeper in each other are left as they are.
const DEEPEST: usize = 8;
const INDENT: &str = "    ";

struct Scanner<'a> {
    text: &'a str,
    /// How many cells and notices the text lies in.
    depth: usize,
    verbatim: Verbatim<'a>,
    edits: Edits,
    remarks: &'a mut Remarks,
    lists: Lists,
    open_divisions: usize,
    /// Where the last table has ended.
    table_end: Option<usize>,
}

/// The edits of a text that lies in `depth` cells and notices.
pub(super) fn edits(text: &str, depth: usize, remarks: &mut Remarks) -> Edits {
    let mut scanner = Scanner {
        text,
        depth,
        verbatim: Verbatim::new(text),
        edits: Edits::default(),
        remarks,
        lists: Lists::default(),
        open_divisions: 0,
        table_end: None,
    };
    let mut start = 0;
    while let Some(row) = Row::at(text, start).filter(|_| depth < DEEPEST) {
        start = scanner.block(row).unwrap_or(row.end()) + 1;
    }
    scanner.edits
}

impl<'a> Scanner<'a> {
    /// Rewrites what starts at this line. Gives the end of its last line, or `None` where that is this one.
    fn block(&mut self, row: Row<'a>) -> Option<usize> {
        match row.body.as_bytes() {
            [b'|' | b'-' | b':', ..] if pipes::is_delimiter(row.body) => self.pipe_table(row),
            [b'+', b'-' | b'=' | b':', ..] => self.table(grid::read(self.text, row)?),
            [b'-', b'-', ..] => self.table(ruled::read(self.text, row)?),
            [b':', b':', b':', ..] if self.is_prose(row) => self.division(row),
            [b':', ..] => self.colon(row),
            [b'!', b'!', b'!', b' ', ..] | [b'?', b'?', b'?', b' ' | b'+', ..] => self.admonition(row),
            [b'[', b'!', ..] if row.lead.contains('>') => self.alert(row),
            [b'\\', b'a'..=b'z' | b'A'..=b'Z', ..] => self.commands(row),
            b"$$" => self.dollars(row),
            _ => self.item(row),
        }
    }

    fn is_prose(&self, row: Row) -> bool {
        !self.verbatim.holds(row.body_start())
    }

    /// Puts blocks in the place of the lines from `first` to the byte `end`, inside the same quotes and items.
    fn replace(&mut self, first: Row, end: usize, blocks: &str) -> Option<usize> {
        let lines = blocks.split('\n').chain([""]).map(|line| [first.lead, line].concat());
        self.edits.replace(first.start..end, Vec::from_iter(lines).join("\n"));
        Some(end)
    }

    /// A text that stands in the block at `at`, with its own blocks rewritten.
    fn inner(&mut self, text: &str, at: usize) -> String {
        let mut remarks = Remarks::default();
        let edits = edits(text, self.depth + 1, &mut remarks);
        self.remarks.commands.extend(remarks.commands.into_iter().map(|(_, name)| (at, name)));
        self.remarks.long_rows.extend(remarks.long_rows.first().map(|_| at));
        self.remarks.stray_dollars.extend(remarks.stray_dollars.first().map(|_| at));
        edits.apply(text, 0).0
    }

    fn pipe_table(&mut self, delimiter: Row<'a>) -> Option<usize> {
        let table = pipes::Table::read(self.text, delimiter)?;
        if table.is_irregular() && self.is_prose(delimiter) {
            self.remarks.long_rows.extend(table.mend(&mut self.edits));
        }

        // A caption right under the last row would be read as one more.
        let last = table.last();
        let next = last.after(self.text).next();
        if next
            .is_some_and(|next| CAPTION_STARTS.iter().any(|start| next.body.starts_with(start)) && self.is_prose(next))
        {
            self.edits.replace(last.end()..last.end(), ["\n", last.lead].concat());
        }
        self.table_end = Some(last.end());
        self.table_end
    }

    fn table(&mut self, mut table: cells::Table<'a>) -> Option<usize> {
        if !self.is_prose(table.first) || self.table_end.is_some_and(|end| end > table.first.start) {
            return None;
        }
        for cell in table.rows.iter_mut().flatten().filter(|cell| cell.has_blocks) {
            cell.text = self.inner(&cell.text, table.first.start);
        }
        self.table_end = Some(table.end);
        self.replace(table.first, table.end, &table.html())
    }

    /// Pandoc's `::: {.class}`, and the `:::tip Title` of others.
    fn division(&mut self, row: Row) -> Option<usize> {
        let words = row.body.trim_matches(':').trim();
        if words.is_empty() && self.open_divisions > 0 {
            self.open_divisions -= 1;
            return self.replace(row, row.end(), "</div>");
        }

        let (class, title) = words.split_at(words.find([' ', '[']).unwrap_or(words.len()));
        let written = match Braces::leading(words) {
            Some((braces, "")) => attributes(&braces),
            _ if class.starts_with(char::is_alphabetic) => {
                attribute("class", class) + &attribute("title", title.trim_matches([' ', '[', ']']))
            }
            _ => return self.keep_colon(row),
        };
        self.open_divisions += 1;
        self.replace(row, row.end(), &format!("<div{written}>"))
    }

    /// A line that starts with a colon is a definition, unless it is a caption or has no space after the colon.
    fn colon(&mut self, row: Row<'a>) -> Option<usize> {
        /// How many lines of a caption are looked past for its table.
        const LONGEST_CAPTION: usize = 12;

        let is_edge = |row: Row| {
            ["|", "+-", "+:", "+=", "<table", "</table"].iter().any(|start| row.body.starts_with(start))
                || pipes::is_delimiter(row.body)
                || ruled::is_ruler(row.body)
        };
        let follows = row.before(self.text).find(|row| !row.is_blank()).is_some_and(|above| {
            self.table_end == Some(above.end()) || is_edge(above) || matches!(above.body, "```" | "~~~")
        });
        let below = row.after(self.text).take(LONGEST_CAPTION).skip_while(|row| !row.is_blank());
        let mut next = below.skip_while(|row| row.is_blank()).take_while(|row| !row.is_blank()).take(3);
        let leads = row.follows_blank(self.text) && (next.any(is_edge) || row.body.contains("{#"));

        if follows || leads || !row.body[1..].starts_with([' ', '\t']) { self.keep_colon(row) } else { None }
    }

    fn keep_colon(&mut self, row: Row) -> Option<usize> {
        self.edits.replace(row.body_start()..row.body_start() + 1, shield(":"));
        None
    }

    /// MkDocs' `!!! note "Title"`, with an indented text under it.
    fn admonition(&mut self, row: Row<'a>) -> Option<usize> {
        let words = row.body[3..].trim_start_matches('+').trim();
        let (classes, title) = words.split_once('"').unwrap_or((words, ""));
        let inside = |line: Row<'a>| {
            let rest = line.whole.strip_prefix(row.lead).unwrap_or_default();
            if line.is_blank() { Some("") } else { rest.strip_prefix(INDENT).or(rest.strip_prefix('\t')) }
        };
        let lines = row.after(self.text).take_while(|&line| inside(line).is_some());
        let last = lines.clone().filter(|line| !line.is_blank()).last()?;
        if !classes.starts_with(char::is_alphabetic) || !self.is_prose(row) {
            return None;
        }

        let text = Vec::from_iter(lines.take_while(|line| line.start <= last.start).filter_map(inside)).join("\n");
        let text = self.inner(&text, row.start);
        let written =
            attribute("class", &format!("admonition {classes}")) + &attribute("title", title.trim_end_matches('"'));
        self.replace(row, last.end(), &format!("<div{written}>\n\n{text}\n\n</div>"))
    }

    /// GitHub's `> [!NOTE]`.
    fn alert(&mut self, row: Row) -> Option<usize> {
        let (kind, title) = row.body[2..].split_once(']')?;
        let opens_quote = row.before(self.text).next().is_none_or(|above| above.is_blank() || above.lead != row.lead);
        if kind.is_empty()
            || !kind.bytes().all(|byte| byte.is_ascii_alphabetic())
            || !opens_quote
            || !self.is_prose(row)
        {
            return None;
        }
        let written =
            attribute("class", &kind.to_lowercase()) + &attribute("title", title.trim_start_matches(['+', '-']).trim());
        self.replace(row, row.end(), &format!("<x-notice{written}>"))
    }

    fn commands(&mut self, row: Row<'a>) -> Option<usize> {
        if let Some((end, lines)) = latex::tabbing(self.text, row).filter(|_| self.is_prose(row)) {
            return self.replace(row, end, &lines);
        }
        let (html, passed_over) = latex::commands(row.body).filter(|_| self.is_prose(row))?;
        self.remarks.commands.extend(passed_over.into_iter().map(|name| (row.body_start(), name.into())));
        self.replace(row, row.end(), &html)
    }

    /// A `$$` that ends a paragraph and no formula.
    fn dollars(&mut self, row: Row<'a>) -> Option<usize> {
        let is_stray = row.after(self.text).next().is_none_or(Row::is_blank) && self.is_prose(row);
        is_stray.then(|| self.remarks.stray_dollars.push(row.body_start()))?;
        self.replace(row, row.end(), "")
    }

    fn item(&mut self, row: Row<'a>) -> Option<usize> {
        let (bytes, by) = self.lists.rewritten(self.text, row, &self.verbatim)?;
        self.edits.replace(bytes, by);
        None
    }
}
