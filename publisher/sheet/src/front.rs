//! The cover and the contents of a volume, and the number on each of its pages. They are layouts in `templates/set/`.

use bimpub_bimml::json5::{Node, find};
use bimpub_bimml::{
    Align, Class2, Diagnostic, Diagnostics, Element2, Files, Head, Model2, Place, PrimeId, Result, Sheet,
};
use bimpub_page::frame::{Decoration, Filling, Stock};
use kurbo::{Point, Size};

use crate::Drafting;
use crate::captions::Fields;
use crate::drafting::drawing;
use crate::frame::Layout;
use crate::schedule::{ListColumn, ListLine, only_keys};
use crate::set::sheets::blank_sheet;
use crate::setting::{positive, text};

/// A line of the contents.
pub enum ContentsLine {
    Heading(String),
    /// What it leads to, and the fields that its cells show. A sheet of drawings has a `Sheet`.
    Item(PrimeId, Fields),
}

pub struct Front<'a> {
    drafting: &'a Drafting<'a>,
    cover: Layout,
    contents: Layout,
    page_number: Decoration,
    stand_in: Decoration,
}

impl Drafting<'_> {
    /// Reads `cover-STANDARD.bimml`, `contents-STANDARD.bimml` and `page-number-STANDARD.bimml`.
    pub fn front(&self, files: &dyn Files, standard: &str, said: &mut Diagnostics) -> Result<Front<'_>> {
        let path = |name: &str| format!("templates/set/{name}-{standard}.bimml");
        let stock = Stock::load(files, said)?;
        let mut overlay = |path: &str| Decoration::read(&*drawing(files, path, said)?, &stock, &self.captions);
        let (page_number, stand_in) = (overlay(&path("page-number"))?, overlay("templates/set/bound-page.bimml")?);
        Ok(Front {
            drafting: self,
            cover: Layout::read(files, &path("cover"), &self.captions, said)?,
            contents: Layout::read(files, &path("contents"), &self.captions, said)?,
            page_number,
            stand_in,
        })
    }

    /// The caption `key`, with `names` in the place of its `{Names}`.
    pub fn phrase(&self, key: &str, names: &str) -> Result<String> {
        self.captions.phrase(key, names)
    }
}

impl Front<'_> {
    pub fn cover(&self, head: Head, fields: &Fields, said: &mut Diagnostics) -> Sheet {
        self.framed(&self.cover, head, fields, said)
    }

    /// `head` gives that of each sheet, by its number from 1.
    pub fn contents(
        &self,
        lines: &[ContentsLine],
        fields: &Fields,
        mut head: impl FnMut(usize) -> Head,
        said: &mut Diagnostics,
    ) -> Result<Vec<Sheet>> {
        let (drafting, layout) = (self.drafting, &self.contents);
        let setting = |key| find(&layout.decoration.settings, key);
        let columns = setting("xColumns").ok_or_else(|| {
            Diagnostic::error(&Place::Nowhere, "the layout of the contents has no `xColumns`")
                .hint("copy it from the built-in file in `templates/set/`")
        })?;
        let columns = columns.items()?;
        let heads = columns.iter().map(|column| self.column(column)).collect::<Result<_>>()?;
        let lines = lines.iter().map(|line| self.line(line, &columns)).collect::<Result<_>>()?;
        let title = setting("xTitle").map(text).transpose()?.unwrap_or_default();
        let table = drafting.list("contents", &drafting.captions.fill(&title, fields), heads, lines);
        let area = layout.area(&layout.formats[0]);
        let block = |page| if page == 0 { layout.title_block } else { layout.next_title_block };
        let parts = drafting.pages_of(&table, |page| area.height() - block(page).height);
        let sheets = parts.iter().zip(1..).map(|(part, number)| {
            let mut fields = fields.clone();
            fields.extend([("Sheet", number.to_string()), ("Sheets", parts.len().to_string())]);
            let mut sheet = self.framed(layout, head(number), &fields, said);
            sheet.elements.extend(drafting.draw_table(&table, part, Point::new(area.x0, area.y1)));
            sheet
        });
        Ok(sheets.collect())
    }

    /// What is drawn over a page of this size to number it in its volume.
    pub fn page_number(&self, size: Size, fields: &Fields, said: &mut Diagnostics) -> Model2 {
        self.overlay(&self.page_number, size, fields, said)
    }

    /// What is drawn in the place of a page of an outside PDF.
    pub fn stand_in(&self, size: Size, fields: &Fields, said: &mut Diagnostics) -> Model2 {
        self.overlay(&self.stand_in, size, fields, said)
    }

    fn overlay(&self, decoration: &Decoration, size: Size, fields: &Fields, said: &mut Diagnostics) -> Model2 {
        let (captions, fonts) = (&self.drafting.captions, self.drafting.fonts);
        let filling = Filling { size, area: size.to_rect(), fields, captions, fonts };
        let elements = filling.elements(decoration, said);
        Model2 { size: Some(size), elements, ..Model2::new(Head::default(), Class2::Pd2D) }
    }

    fn framed(&self, layout: &Layout, head: Head, fields: &Fields, said: &mut Diagnostics) -> Sheet {
        let (format, mut fields) = (&layout.formats[0], fields.clone());
        fields.insert("Format", format.name.clone());
        let (captions, fonts) = (&self.drafting.captions, self.drafting.fonts);
        let filling = Filling { size: format.size, area: layout.area(format), fields: &fields, captions, fonts };
        let elements: Vec<Element2> = filling.elements(&layout.decoration, said);
        Sheet { elements, ..blank_sheet(head, format.size, Vec::new()) }
    }

    fn column(&self, node: &Node) -> Result<ListColumn> {
        only_keys(node, "a column", &["Title", "Width", "Centred", "Text", "SheetText"])?;
        let is_centred = node.get("Centred").as_ref().map_or(Ok(false), Node::as_bool)?;
        Ok(ListColumn {
            title: self.drafting.captions.fill(&text(&node.require("Title")?)?, &Fields::new()),
            width: positive(&node.require("Width")?)?,
            align: if is_centred { Align::Centre } else { Align::Left },
        })
    }

    fn line(&self, line: &ContentsLine, columns: &[Node]) -> Result<ListLine> {
        let (target, fields) = match line {
            ContentsLine::Heading(words) => return Ok(ListLine::Heading(words.clone())),
            ContentsLine::Item(target, fields) => (target, fields),
        };
        let cell = |column: &Node| {
            let template = column.get("SheetText").filter(|_| fields.contains_key("Sheet")).or(column.get("Text"));
            Ok(self.drafting.captions.fill(&template.as_ref().map(text).transpose()?.unwrap_or_default(), fields))
        };
        Ok(ListLine::Item(target.clone(), columns.iter().map(cell).collect::<Result<_>>()?))
    }
}
