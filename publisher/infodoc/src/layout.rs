//! The layouts of BimML §14.12: what each page looks like, and where that changes.

use std::collections::BTreeMap;
use std::sync::Arc;

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::settings::{positive, text, texts};
use bimpub_bimml::{
    Diagnostic, Diagnostics, Element2, Model2, Origin, Paper, Prime, PrimeId, Result, Tables, TextContent, list_some,
    named_sheet_size,
};
use bimpub_page::frame::Decoration;
use kurbo::{Insets, Rect, Size};

use crate::DocumentTheme;
use crate::content::{Class, Content};
use crate::mask::Mask;

const PROPERTIES: &str = "F, L, H, W, ML, MR, MT, MB, IW, IH, C, xGap and xEnlarge";
/// The least width and height of a column.
const SMALLEST: f64 = 10.0;
const LARGEST: f64 = 10_000.0;
const LONGEST_CHAIN: usize = 64;

pub(crate) struct Layouts {
    /// The layouts by the page that each starts at. The first is for page 1.
    numbered: Vec<(usize, Arc<PageStyle>)>,
    chosen: Vec<(Choice, Arc<PageStyle>)>,
}

enum Choice {
    /// Names, each with the mask that it may be.
    Classes(Vec<(String, Option<Mask>)>),
    Levels(Vec<f64>),
    Indices(Vec<f64>),
}

#[derive(Clone)]
pub(crate) struct PageStyle {
    pub format: String,
    pub size: Size,
    /// The area inside the margins, in paper millimetres.
    pub area: Rect,
    pub columns: usize,
    gap: f64,
    /// The field of a picture that names none.
    pub field: Size,
    /// Whether a picture grows to fill that field.
    pub enlarges: bool,
    pub decorations: Arc<[Decoration]>,
}

/// `P1`, with its defaults.
struct Properties {
    format: Option<(String, Size)>,
    is_landscape: Option<bool>,
    width: Option<f64>,
    height: Option<f64>,
    margins: Insets,
    field: Size,
    enlarges: bool,
    columns: usize,
    gap: f64,
}

struct Reader<'a> {
    layout: &'a Node,
    tables: &'a Tables,
    quotations: &'a BTreeMap<Origin, String>,
    theme: &'a DocumentTheme,
    diagnostics: &'a mut Diagnostics,
}

impl Layouts {
    /// The document's own layout, else the ready one.
    pub fn read(content: &Content, theme: &DocumentTheme, diagnostics: &mut Diagnostics) -> Result<Self> {
        let (layout, tables) = match &content.layout {
            Some(own) => (own, &content.tables),
            None => (&theme.layout, &theme.frames.tables),
        };
        let mut reader = Reader { layout, tables, quotations: &content.quotations, theme, diagnostics };
        let mut numbered = Vec::new();
        let mut chosen = Vec::new();
        let mut title_page = None;
        for (name, page) in layout.entries()?.filter(|(name, _)| !name.starts_with("_$")) {
            let number = name.strip_prefix('_').and_then(|number| number.parse::<usize>().ok());
            match number {
                Some(number) => numbered.push((number.max(1), reader.page(&name, &page)?)),
                None if &*name == "_title" => title_page = Some(reader.page(&name, &page)?),
                None if name.starts_with('$') => chosen.push((Choice::read(&page)?, reader.page(&name, &page)?)),
                None => {
                    let warning = Diagnostic::warning(&page.place(), format!("the layout `{name}` applies to no page"));
                    reader.diagnostics.push(warning.hint("name it `_1` for a page's number, `$name` or `_$name`"));
                }
            }
        }
        if let Some(page) = title_page.filter(|_| content.field("title").is_some()) {
            let first = numbered.iter().rfind(|&&(number, _)| number == 1).map(|(_, style)| style.clone());
            numbered.retain(|&(number, _)| number > 1);
            numbered.splice(..0, first.map(|style| (2, style)));
            numbered.push((1, page));
        }
        numbered.sort_by_key(|&(number, _)| number);
        if numbered.first().is_none_or(|&(number, _)| number > 1) {
            numbered.insert(0, (1, Arc::new(Properties::default().style(Vec::new(), layout)?)));
        }
        Ok(Self { numbered, chosen })
    }

    /// The layout of page 1, which is plain A4 if none is numbered for it.
    pub fn first(&self) -> &Arc<PageStyle> {
        &self.numbered[0].1
    }

    /// Gives the layout that starts at this page, counted from 1. `None` means that no numbered layout starts there.
    pub fn starting_at(&self, page: usize) -> Option<&Arc<PageStyle>> {
        self.numbered.iter().rfind(|&&(number, _)| number == page).map(|(_, style)| style)
    }

    /// The layout that an element of this class starts.
    pub fn started_by(&self, class: &Class) -> Option<&Arc<PageStyle>> {
        let suits = |choice: &Choice| match choice {
            Choice::Classes(names) => names
                .iter()
                .any(|(name, mask)| mask.as_ref().map_or(**name == *class.name, |mask| mask.is_match(&class.name))),
            Choice::Levels(levels) => levels.contains(&(class.level as f64)),
            Choice::Indices(indices) => indices.contains(&(class.index as f64)),
        };
        self.chosen.iter().find(|(choice, _)| suits(choice)).map(|(_, style)| style)
    }

    /// The height of the lowest column that is as wide as those of `style`.
    pub fn least_height(&self, style: &PageStyle) -> f64 {
        let all = self.numbered.iter().map(|(_, style)| style).filter(|other| other.width() == style.width());
        all.fold(style.area.height(), |least, other| least.min(other.area.height()))
    }
}

impl Choice {
    fn read(page: &Node) -> Result<Self> {
        let list = |node: Node| if node.kind() == Kind::List { node } else { Node::list([&node]) };
        match ["C", "L", "I"].map(|key| page.get(key).map(list).filter(|list| list.items() != Ok(Vec::new()))) {
            [Some(classes), None, None] => {
                let with_mask = |name: String| Mask::read(&name, &page.place()).transpose().map(|mask| (name, mask));
                texts(&classes)?.into_iter().map(with_mask).collect::<Result<_>>().map(Self::Classes)
            }
            [None, Some(levels), None] => levels.numbers().map(Self::Levels),
            [None, None, Some(indices)] => indices.numbers().map(Self::Indices),
            _ => Err(page
                .error("this layout must be chosen in exactly one way")
                .hint("give it `C` with classes, `L` with levels or `I` with indices")),
        }
        .map_err(|error| error.or_at(&page.place()))
    }
}

impl PageStyle {
    /// This page on other paper, with the same margins and frames. It stays as it is if that would leave no room.
    pub fn on(self: &Arc<Self>, paper: Option<&Paper>) -> Arc<Self> {
        let Some(paper) = paper else { return self.clone() };
        let named = paper.format.as_deref().and_then(named_sheet_size).unwrap_or(self.size);
        let size = turned(named, paper.is_landscape.unwrap_or(self.size.width > self.size.height));
        let growth = size - self.size;

        let area = Rect { x1: self.area.x1 + growth.width, y1: self.area.y1 + growth.height, ..self.area };
        let format = paper.format.as_deref().unwrap_or(&self.format).into();
        let field = self.field * (area.width() / self.area.width());
        let page = Self { format, size, area, field, ..Self::clone(self) };
        if page.width().min(area.height()) < SMALLEST { self.clone() } else { Arc::new(page) }
    }

    /// The width of a column, in millimetres.
    pub fn width(&self) -> f64 {
        (self.area.width() + self.gap) / self.columns as f64 - self.gap
    }

    /// The area of a column in paper millimetres, counted from 0 at the left.
    pub fn column(&self, index: usize) -> Rect {
        let left = self.area.x0 + index as f64 * (self.width() + self.gap);
        Rect::new(left, self.area.y0, left + self.width(), self.area.y1)
    }
}

impl Reader<'_> {
    /// Takes the properties and the graphics of the page's prototypes, and then its own.
    fn page(&mut self, name: &str, page: &Node) -> Result<Arc<PageStyle>> {
        let mut chain = vec![(name.to_owned(), page.clone())];
        while let Some(prototype) = chain[chain.len() - 1].1.get("T") {
            if chain.len() > LONGEST_CHAIN {
                return Err(prototype.error("these prototypes form a loop").hint("take `T` from one of them"));
            }
            let id = prototype.as_str().unwrap_or_else(|_| prototype.raw().into());
            let name = format!("_${}", id.trim_start_matches("_$"));
            let unknown = || prototype.error(format!("there is no prototype `{name}`")).hint("add it to `s$layout`");
            let found = self.layout.get(&name).ok_or_else(unknown)?;
            chain.push((name, found));
        }
        let mut properties = Properties::default();
        let mut decorations = Vec::new();
        for (name, page) in chain.iter().rev() {
            for (key, value) in page.get("P1").as_ref().map_or(Ok(Vec::new()), pairs)? {
                if !properties.set(&key, &value)? {
                    let warning = Diagnostic::warning(&value.place(), format!("a page has no property `{key}`"));
                    self.diagnostics.push(warning.hint(format!("its properties are {PROPERTIES}")));
                }
            }
            for frame in page.get("xFrame").map_or(Ok(Vec::new()), |frames| frames.items())? {
                decorations.push(self.frame(&frame)?);
            }
            let id = format!("page{}", name.replace('$', "_"));
            let mut graphics = Model2::of_page(&id, page, self.tables, self.diagnostics)?;
            for content in graphics.elements.iter_mut().flat_map(Element2::text_contents_mut) {
                let quoted = content.origin().and_then(|origin| self.quotations.get(&origin));
                if let TextContent::Reference(_, _, words) = content {
                    *words = quoted.cloned();
                }
            }
            decorations.push(Decoration::read(&graphics, &self.theme.stock, &self.theme.captions, self.diagnostics)?);
        }
        properties.style(decorations, page).map(Arc::new)
    }

    fn frame(&mut self, name: &Node) -> Result<Decoration> {
        let frames = &self.theme.frames;
        match frames.get(&PrimeId::new(&text(name)?)) {
            Some(Prime::Model2(frame)) => {
                Decoration::read(frame, &self.theme.stock, &self.theme.captions, self.diagnostics)
            }
            _ => {
                let known = list_some(frames.primes.iter().map(|prime| &prime.head().id));
                Err(name.error(format!("the ready layout has no frame {name}")).hint(format!("its frames are {known}")))
            }
        }
    }
}

fn turned(size: Size, is_landscape: bool) -> Size {
    match is_landscape {
        true => Size::new(size.max_side(), size.min_side()),
        false => Size::new(size.min_side(), size.max_side()),
    }
}

/// Names with their values, from an object, a list of rows or a flat list.
fn pairs(set: &Node) -> Result<Vec<(String, Node)>> {
    if set.kind() == Kind::Object {
        return Ok(set.entries()?.map(|(name, value)| (name.into(), value)).collect());
    }
    let items = set.items()?;
    let rows: Vec<Vec<Node>> = match items.first().map(Node::kind) {
        Some(Kind::List) => items.iter().map(Node::items).collect::<Result<_>>()?,
        _ => items.chunks(2).map(<[Node]>::to_vec).collect(),
    };
    let pair = |row: Vec<Node>| match &row[..] {
        [name, value, ..] => Ok((text(name)?, value.clone())),
        _ => Err(set.expected("names with values, such as [[\"F\", \"A4\"]]")),
    };
    rows.into_iter().map(pair).collect()
}

impl Default for Properties {
    fn default() -> Self {
        Self {
            format: None,
            is_landscape: None,
            width: None,
            height: None,
            margins: Insets::new(20.0, 10.0, 10.0, 10.0),
            field: Size::new(50.0, 30.0),
            enlarges: true,
            columns: 1,
            gap: 6.0,
        }
    }
}

impl Properties {
    /// Sets one property of the page, and says whether its name is known.
    fn set(&mut self, name: &str, value: &Node) -> Result<bool> {
        let length = || Some(value.as_f64()?).filter(|length| *length >= 0.0).ok_or_else(|| value.expected("a length"));
        match name {
            "F" => {
                let name = text(value)?;
                let size = named_sheet_size(&name).ok_or_else(|| value.expected("a format from \"A0\" to \"A5\""))?;
                (self.format, self.width, self.height) = (Some((name, size)), None, None);
            }
            "L" => match value.as_i64()? {
                lie @ (1 | 2) => self.is_landscape = Some(lie == 2),
                _ => return Err(value.expected("1 for portrait or 2 for landscape")),
            },
            "W" => self.width = Some(length()?).filter(|width| *width > 0.0),
            "H" => self.height = Some(length()?).filter(|height| *height > 0.0),
            "ML" => self.margins.x0 = length()?,
            "MR" => self.margins.x1 = length()?,
            "MB" => self.margins.y0 = length()?,
            "MT" => self.margins.y1 = length()?,
            "IW" => self.field.width = positive(value)?,
            "IH" => self.field.height = positive(value)?,
            "C" => self.columns = value.as_usize()?.max(1),
            "xGap" => self.gap = length()?,
            "xEnlarge" => self.enlarges = value.as_bool()?,
            _ => return Ok(name.starts_with('@')),
        }
        Ok(true)
    }

    fn style(self, decorations: Vec<Decoration>, page: &Node) -> Result<PageStyle> {
        let (format, named) = self.format.unwrap_or_else(|| ("A4".into(), Size::new(210.0, 297.0)));
        let named = turned(named, self.is_landscape == Some(true));
        let given = Size::new(self.width.unwrap_or(named.width), self.height.unwrap_or(named.height));
        let size = if self.is_landscape == Some(true) { turned(given, true) } else { given };
        let Self { margins, columns, gap, field, enlarges, .. } = self;
        let area = Rect::new(margins.x0, margins.y0, size.width - margins.x1, size.height - margins.y1);
        let format = if size == named { format } else { format!("{}×{}", size.width, size.height) };
        let style = PageStyle { format, size, area, columns, gap, field, enlarges, decorations: decorations.into() };
        if style.width().min(area.height()) < SMALLEST || size.max_side() > LARGEST {
            let cause =
                format!("this page of {} × {} mm is too large, or has no room for text", size.width, size.height);
            let hint = format!("keep it within {LARGEST} mm, and leave {SMALLEST} mm each way for a column");
            return Err(page.error(cause).hint(hint));
        }
        Ok(style)
    }
}
