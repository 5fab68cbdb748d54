//! What a discipline makes of a model: a group of views and tables, and perhaps their sheets.

use std::sync::Arc;

use bimpub_bimml::{Element2, Head, Place, Scale};
use kurbo::{Point, Rect};

use crate::captions::Fields;
use crate::draw::panel::Panel;
use crate::draw::tables::Table;
use crate::draw::tables::draw::TablePart;
use crate::draw::text_blocks::TextBlock;
use crate::standard::layout::{Format, Layout};
use crate::view::View;
use crate::view::draft::ViewKind;
use crate::view::piece::Piece;

/// Views of one model, which share a scale and title blocks.
#[derive(Clone, Debug)]
pub struct Group {
    /// The model's head, whose properties fill the title blocks.
    pub about: Arc<Head>,
    pub views: Vec<View>,
    pub tables: Vec<Table>,
    /// A model with storeys, whose set opens with a drawing list.
    pub is_building: bool,
    /// Whether its plans have so many doors that a larger sheet is better than a smaller scale.
    pub is_dense: bool,
    /// Whether its bundles share one size of paper, and only keep their views off each other's sheets.
    pub has_one_paper: bool,
    pub asked: Asked,
    /// The tables that sheets leave out unless a project names them. CSV has them all the same.
    pub spare_tables: Vec<SpareTable>,
    /// What titles call each of the model's buildings, where it has several.
    pub buildings: Vec<String>,
    /// What follows the lists, if the group opens a set.
    pub panels: Vec<Panel>,
    /// The designation and the title of each document that it relies on, in the place of those that the style names.
    pub referenced: Option<Vec<[String; 2]>>,
}

/// A table that sheets leave out.
#[derive(Clone, Debug)]
pub struct SpareTable {
    pub key: String,
    pub title: String,
    /// The key of the table that says the same. References lead there.
    pub stand_in: Option<String>,
}

impl Group {
    /// Views of a model or of another prime, and no tables.
    pub fn new(about: &Head, views: Vec<View>) -> Self {
        Self {
            about: Arc::new(about.clone()),
            views,
            tables: Vec::new(),
            is_building: false,
            is_dense: false,
            has_one_paper: false,
            asked: Asked::default(),
            spare_tables: Vec::new(),
            buildings: Vec::new(),
            panels: Vec::new(),
            referenced: None,
        }
    }

    /// One view and nothing else.
    pub fn of(about: &Head, view: View) -> Self {
        Self::new(about, vec![view])
    }

    /// A group of the same model that shows nothing yet.
    pub fn emptied(&self) -> Self {
        Self {
            is_building: self.is_building,
            is_dense: self.is_dense,
            has_one_paper: self.has_one_paper,
            spare_tables: self.spare_tables.clone(),
            buildings: self.buildings.clone(),
            panels: self.panels.clone(),
            referenced: self.referenced.clone(),
            ..Self::new(&self.about, Vec::new())
        }
    }

    /// Whether a table goes on sheets. A spare one does where the plan of its own storey does.
    pub(crate) fn shows_table(&self, table: &Table) -> bool {
        let is_its_plan = |view: &View| {
            !view.is_spare
                && view.draft.kind == ViewKind::Plan
                && table.level.is_some()
                && view.draft.level == table.level
        };
        let spare = self.spare_tables.iter().find(|spare| spare.key == table.key);

        spare.is_none_or(|spare| spare.stand_in.is_some() && self.views.iter().any(is_its_plan))
    }

    /// Leaves out the tables of storeys that share a plan, where they repeat one of the plan's own storey.
    pub(crate) fn spare_repeated_tables(&mut self) {
        for table in &self.tables {
            let plan =
                self.views.iter().find(|view| table.level.is_some_and(|level| view.other_levels.contains(&level)));
            let Some(level) = plan.and_then(|plan| plan.draft.level) else { continue };

            let same = self.tables.iter().find(|other| other.level == Some(level) && other.says_the_same(table));
            self.spare_tables.extend(same.map(|same| SpareTable::of(table, Some(same.key.clone()))));
        }
    }

    /// Takes in, as spare ones, the views and tables of another group whose keys it does not have.
    pub(crate) fn keep_as_spare(&mut self, other: Self) {
        for view in other.views {
            if self.views.iter().all(|own| own.key != view.key) {
                self.views.push(View { is_spare: true, ..view });
            }
        }

        for table in other.tables {
            if self.tables.iter().all(|own| own.key != table.key) {
                self.spare_tables.push(SpareTable::of(&table, None));
                self.tables.push(table);
            }
        }
    }
}

impl SpareTable {
    fn of(table: &Table, stand_in: Option<String>) -> Self {
        Self { key: table.key.clone(), title: table.title.clone(), stand_in }
    }
}

/// What is asked of the sheets of a group. By default they are packed freely.
#[derive(Clone, Debug, Default)]
pub struct Asked {
    pub title: Option<String>,
    /// The name of a sheet size.
    pub size: Option<String>,
    /// The number of its first sheet, and where it is given.
    pub number: Option<(String, Place)>,
    /// The views that have their places.
    pub fixed: Vec<FixedView>,
    /// Everything goes on one sheet, if it fits.
    pub is_one_sheet: bool,
    pub place: Place,
    /// Blocks of text to make room for.
    pub texts: Vec<TextBlock>,
    /// The name of the size of all sheets that have no `size`, and where it is given.
    pub paper: Option<(String, Place)>,
    /// The designation and the title of each attached document, for the lists that open a set.
    pub attached: Vec<[String; 2]>,
    /// The same of each set of drawings.
    pub sets: Vec<[String; 2]>,
}

/// A view that the project pins to a place on its sheet.
#[derive(Clone, Debug)]
pub struct FixedView {
    pub key: String,
    /// Of its port, in millimetres from the sheet's lower left corner.
    pub middle: Point,
    pub place: Place,
}

/// One thing on a sheet. `index` tells which column of a table or a text it is.
#[derive(Clone)]
pub enum Content<'a> {
    View { view: &'a View, scale: Scale, piece: Option<Piece> },
    Table { table: &'a Table, part: TablePart, index: usize },
    Text { block: &'a TextBlock, index: usize },
    Panel(&'a Panel),
}

impl Content<'_> {
    /// What it is known by from one build to the next.
    pub fn key(&self) -> String {
        match self {
            Self::View { view, piece: None, .. } => view.key.clone(),
            Self::View { view, piece: Some(piece), .. } => format!("{} {}", view.key, piece.own + 1),
            Self::Table { table, index, .. } => format!("table {} {}", table.key, index + 1),
            Self::Text { block, index } => format!("text {} {}", block.document, index + 1),
            Self::Panel(panel) => panel.id(),
        }
    }
}

/// A sheet before it has its number.
#[derive(Clone)]
pub struct PlannedSheet<'a> {
    pub group: &'a Group,
    /// Has its frame.
    pub layout: &'a Layout,
    pub format: &'a Format,
    /// Each with its port. Never empty.
    pub contents: Vec<(Content<'a>, Rect)>,
    /// In the place of the title that is made from its contents.
    pub title: Option<String>,
    /// These win over the usual fields of its title block.
    pub fields: Fields,
    /// These win over the project's too, on a sheet that is about another product than its set.
    pub own_fields: Fields,
    /// So many of its first views have no title.
    pub untitled_views: usize,
    /// What is drawn on it outside the ports.
    pub signs: Vec<Element2>,
}

impl<'a> PlannedSheet<'a> {
    /// A sheet with the usual titles and nothing but its contents.
    pub fn new(group: &'a Group, layout: &'a Layout, format: &'a Format, contents: Vec<(Content<'a>, Rect)>) -> Self {
        Self {
            group,
            layout,
            format,
            contents,
            title: None,
            fields: Fields::new(),
            own_fields: Fields::new(),
            untitled_views: 0,
            signs: Vec::new(),
        }
    }
}
