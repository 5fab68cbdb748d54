//! Tables, with pipes where those can say all, and else in HTML.

use bimpub_bimml::Result;
use bimpub_infodoc::content::{Block, CellAlign, Table};

use super::Writer;

impl Writer<'_> {
    /// `braces` have its label, if it needs one.
    pub(super) fn table(&mut self, table: &Table, block: &Block, braces: &str) -> Result<String> {
        let is_header_blank = table.rows[0].iter().all(|cell| cell.text.is_empty());
        let fits_pipes = table.header_rows == 0 || (table.header_rows == 1 && !is_header_blank);
        let grid = if fits_pipes { self.pipes(table, block)? } else { self.html_table(table, block)? };

        Ok(match self.guarded(&table.caption, block, "<br>")? {
            _ if table.caption.is_empty() && braces.is_empty() => grid,
            caption => format!("Table: {caption}{braces}\n\n{grid}"),
        })
    }

    fn pipes(&mut self, table: &Table, block: &Block) -> Result<String> {
        let width = table.columns.len();
        let mut places = vec![vec![String::from("^^"); width]; table.rows.len()];
        for (row, cells) in table.rows.iter().enumerate() {
            for cell in cells {
                let covered = &mut places[row][cell.column.into()..][..cell.columns.into()];
                covered.fill("<<".into());
                covered[0] = self.text(&cell.text, block, "<br>", false)?;
            }
        }

        // Pipes need a header even where a table has none.
        if table.header_rows == 0 {
            places.insert(0, vec![String::new(); width]);
        }
        let rule = table.columns.iter().map(|align| ["---", ":--", ":-:", "--:"][*align as usize].into());
        places.insert(1, rule.collect());
        Ok(Vec::from_iter(places.iter().map(|cells| format!("| {} |", cells.join(" | ")))).join("\n"))
    }

    /// Blank lines let Markdown be read inside a cell.
    fn html_table(&mut self, table: &Table, block: &Block) -> Result<String> {
        let mut lines = vec!["<table>".to_owned()];
        for (row, cells) in table.rows.iter().enumerate() {
            let name = if row < table.header_rows { "th" } else { "td" };
            lines.push("<tr>".into());
            for cell in cells {
                let spans =
                    [("colspan", cell.columns.into()), ("rowspan", cell.rows)].into_iter().filter(|span| span.1 > 1);
                let mut attributes = String::from_iter(spans.map(|(name, count)| format!(" {name}=\"{count}\"")));
                attributes += match table.columns[usize::from(cell.column)] {
                    _ if name == "th" || cell.columns > 1 => "",
                    CellAlign::Auto => "",
                    CellAlign::Left => " align=\"left\"",
                    CellAlign::Centre => " align=\"center\"",
                    CellAlign::Right => " align=\"right\"",
                };

                let text = self.text(&cell.text, block, "<br>", false)?;
                let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || " .,-%()/".contains(letter));
                let text = if is_plain { text } else { format!("\n\n{}\n\n", super::escape::as_plain_line(&text)) };
                lines.push(format!("<{name}{attributes}>{text}</{name}>"));
            }
            lines.push("</tr>".into());
        }
        Ok(lines.join("\n") + "\n</table>")
    }
}
