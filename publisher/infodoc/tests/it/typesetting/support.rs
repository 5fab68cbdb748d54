//! Puts content together, sets it, and reads the pages back.

use std::path::Path;
use std::sync::Arc;

use bimpub_bimml::json5::{self, Node};
use bimpub_bimml::{Diagnostic, Diagnostics, ElementId, MemoryFiles, Place, Result, Source};
use bimpub_infodoc::content::*;
use bimpub_infodoc::{DocumentTheme, Wishes, Workshop, typeset};
use bimpub_page::{Fonts, GroupKind, Item, Page, Text as Lettered};
use kurbo::Point;

pub const PROSE: &str = "Несущие металлоконструкции обследованного производственного здания находятся в ограниченно \
    работоспособном состоянии, и дальнейшая эксплуатация допускается при систематическом наблюдении за деформациями.";

pub struct Sample(pub Content);

/// What one element has on one baseline.
#[derive(Debug)]
pub struct Line {
    pub shown: String,
    pub read: String,
    pub left: f64,
    pub right: f64,
    pub baseline: f64,
}

pub fn node(text: &str) -> Node {
    json5::parse(&Source::new("test.bimml", text)).unwrap()
}

pub fn words(text: &str) -> Text {
    Vec::from_iter((!text.is_empty()).then(|| inline(InlineKind::Words(text.into()))))
}

pub fn inline(kind: InlineKind) -> Inline {
    Inline { kind, marking: MarkingId(0), link: None }
}

pub fn block(id: &str, class: u32, kind: BlockKind) -> Block {
    let id = ElementId::new(id);
    let class = ClassId(class);
    Block {
        element: id.clone(),
        id,
        class,
        language: None,
        place: Place::Nowhere,
        nesting: Vec::new(),
        is_source: false,
        kind,
    }
}

fn assets() -> MemoryFiles {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut files = MemoryFiles::default();
    for folder in ["fonts", "layouts", "styles"] {
        for entry in std::fs::read_dir(root.join(folder)).unwrap().flatten().filter(|entry| entry.path().is_file()) {
            let path = format!("{folder}/{}", entry.file_name().to_string_lossy());
            files.0.insert(path, std::fs::read(entry.path()).unwrap().into());
        }
    }
    files
}

impl Sample {
    /// With the classes of the example in §14.11, and one more.
    pub fn new() -> Self {
        let classes = [("Раздел", 10, 1), ("Глава", 20, 2), ("Текст", 30, 3), ("ТекстБ", 30, 4)];
        let classes =
            classes.map(|(name, level, index)| Class { name: name.into(), level, index, component: None }).into();
        Self(Content { classes, language: "ru".into(), markings: vec![Marking::default()], ..Content::default() })
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        match name {
            "s$style" => self.0.style = Some(node(value)),
            "s$layout" => self.0.layout = Some(node(value)),
            _ => self.0.fields.push((name.into(), value.into())),
        }
        self
    }

    /// The block's id is its index.
    pub fn add(&mut self, class: u32, kind: BlockKind) -> BlockId {
        self.0.blocks.push(block(&self.0.blocks.len().to_string(), class, kind));
        BlockId(self.0.blocks.len() as u32 - 1)
    }

    pub fn text(&mut self, text: &str) -> BlockId {
        self.add(2, BlockKind::Paragraph(words(text)))
    }

    pub fn heading(&mut self, depth: u8, kind: HeadingKind, text: &str) -> BlockId {
        self.add(u32::from(depth > 1), BlockKind::Heading { depth, kind, text: words(text) })
    }

    /// The first row is the header.
    pub fn table(&mut self, rows: &[Vec<String>]) -> BlockId {
        let cell = |(column, text): (u16, &String)| Cell { text: words(text), column, columns: 1, rows: 1 };
        let cells = rows.iter().map(|row| (0..).zip(row).map(cell).collect()).collect();
        let columns = vec![CellAlign::Auto; rows[0].len()];
        self.add(
            2,
            BlockKind::Table(Box::new(Table {
                caption: words("Ведомость"), columns, header_rows: 1, rows: cells
            })),
        )
    }

    pub fn theme(&self) -> DocumentTheme {
        DocumentTheme::load(&self.0, Wishes::default(), &assets(), &mut Diagnostics::default()).unwrap()
    }

    pub fn set(&self) -> Result<(Vec<Page>, Vec<Diagnostic>)> {
        let files = Arc::new(assets());
        let mut said = Diagnostics::default();
        let theme = DocumentTheme::load(&self.0, Wishes::default(), &*files, &mut said)?;
        let fonts = Fonts::new(files.clone(), None);
        let illustrator = &|view: &Arc<_>, _, _: &mut _| Ok(Clone::clone(&**view));
        let workshop = Workshop {
            theme: &theme,
            fonts: &fonts,
            files: &*files,
            illustrator,
            name: "set",
            date: "",
            page_fields: &|_| Default::default(),
            shelf: None,
        };
        Ok((typeset(&self.0, &workshop, &mut said)?, said.into_vec()))
    }

    pub fn pages(&self) -> Vec<Page> {
        let (pages, said) = self.set().unwrap();
        assert_eq!(said, []);
        pages
    }
}

fn measured(text: &Lettered) -> Line {
    let first = &text.runs[0];
    let last = &text.runs[text.runs.len() - 1];
    let start = first.transform * first.glyphs[0].position;
    let glyph = &last.glyphs[last.glyphs.len() - 1];
    let end = last.transform * Point::new(glyph.position.x + last.face.advance(glyph.id), 0.0);
    let read = text.reading.as_deref().unwrap_or(&text.string).into();
    Line { shown: text.string.clone(), read, left: start.x, right: end.x, baseline: start.y }
}

/// The separate texts of the elements whose ids pass a test.
pub fn texts(page: &Page, is_wanted: impl Fn(&str) -> bool) -> Vec<Line> {
    let mut found = Vec::new();
    page.visit(|item| {
        if let Item::Group(group) = item
            && matches!(&group.kind, GroupKind::Element { id, .. } if is_wanted(id))
        {
            let own = group.items.iter().filter_map(|item| if let Item::Text(text) = item { Some(text) } else { None });
            found.extend(own.map(measured));
        }
    });
    found
}

/// The texts of an element, joined where they share a baseline.
pub fn lines(page: &Page, element: &str) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for text in texts(page, |id| id == element) {
        match lines.last_mut().filter(|line| (line.baseline - text.baseline).abs() < 0.01) {
            Some(line) => {
                line.shown = format!("{} {}", line.shown.trim_end(), text.shown);
                line.read = format!("{} {}", line.read, text.read);
                line.right = text.right;
            }
            None => lines.push(text),
        }
    }
    lines
}

pub fn body(page: &Page) -> Vec<Line> {
    texts(page, |id| !id.starts_with("__"))
}

pub fn says(page: &Page, words: &str) -> bool {
    texts(page, |_| true).iter().any(|text| text.shown == words)
}

pub fn page_of(pages: &[Page], block: BlockId) -> usize {
    pages.iter().position(|page| !lines(page, &block.0.to_string()).is_empty()).unwrap() + 1
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 0.02, "{found} is not {expected}");
}
