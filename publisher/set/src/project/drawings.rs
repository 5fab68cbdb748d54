//! The keys of `bimpub.json5` that choose views and sheets.

use std::collections::BTreeMap;

use bimpub_bimml::{Result, Scale};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::choices::{Choice, Discipline, DisciplineName, UnitName};
use super::title_block::{SignerEntry, TitleBlock};
use super::written::Written;

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ModelEntry {
    /// From the project's folder. A `*` in the file's name is any text. IFC files make one model.
    pub file: String,
    /// The unit of its lengths, if it states none or the wrong one.
    pub units: Option<UnitName>,
    /// The values of a parametric model's parameters.
    pub params: BTreeMap<String, Value>,
    /// The plans that a flat drawing lies under, in grey, such as `plan:*`. It then gets no sheet.
    pub under: Vec<String>,
    /// Where the origin of an underlay is, in the model's metres.
    pub shift: Option<[f64; 2]>,
    /// How far an underlay is turned about its origin, in degrees anticlockwise.
    pub turn: Option<f64>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct DrawingsEntry {
    /// What volumes and revisions call it. By default `drawings`.
    pub id: Option<String>,
    /// Its heading in the contents.
    pub title: Option<String>,
    /// What follows the project's designation, and starts the labels of its sheets.
    pub suffix: Option<String>,
    /// The model files that it shows. By default the project's, but for its background.
    pub models: Option<Vec<Written<ModelEntry>>>,
    /// Model files that are drawn in grey under its own.
    pub background: Vec<Written<ModelEntry>>,
    /// In the place of the project's.
    pub discipline: Option<DisciplineName>,
    /// In the place of the project's.
    pub paper: Option<Written<String>>,
    /// In the place of the project's.
    pub numbers: Option<Written<String>>,
    /// In the place of the project's.
    pub sheets: Option<Vec<Written<SheetEntry>>>,
    /// What its title blocks say where the project's does not suit.
    pub title_block: Written<TitleBlock>,
    /// In the place of the project's.
    pub signers: Option<Vec<Written<SignerEntry>>>,
}

impl DrawingsEntry {
    /// What volumes and revisions call it.
    pub fn key(&self) -> &str {
        self.id.as_deref().unwrap_or("drawings")
    }

    /// What tells it from the other sets: its id, or else its suffix, its title or its discipline.
    pub fn name(&self) -> &str {
        let stated = self.id.as_ref().or(self.suffix.as_ref()).or(self.title.as_ref()).map(String::as_str);
        stated.or(self.discipline.map(|name| Discipline::from(name).name())).unwrap_or(self.key())
    }
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SheetEntry {
    /// Views and tables, such as `plan:1`, `elevation:*` and `table:doors`; `list` for the drawing list; and `*` for
    /// all that no other sheet names.
    pub show: Vec<Written<String>>,
    /// Whether each view gets a sheet of its own.
    pub each: bool,
    /// By default made from what the sheet shows. `{Title}` is the title of its first view.
    pub title: Option<String>,
    /// Its number, such as `A-101`. Any further sheets of the entry count on from it.
    pub number: Option<String>,
    /// For views that it shows, where the middle of each stands: millimetres from the sheet's lower left corner.
    pub at: BTreeMap<String, Written<[f64; 2]>>,
    /// Such as `A2` or `A3x3`. By default the smallest that suits.
    pub size: Option<String>,
    /// The scale of its views, such as `1:100`.
    pub scale: Option<ScaleText>,
    /// The id or the name of the one model whose views it shows.
    pub model: Option<String>,
}

/// `1:50`, just `50`, or `1/4" = 1'-0"`.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String")]
pub struct ScaleText(pub Scale);

impl TryFrom<String> for ScaleText {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_sound = |scale: &Scale| [scale.paper, scale.model].iter().all(|number| (1e-3..=1e6).contains(number));
        let scale = bimpub_page::notation::read_scale(&text).filter(is_sound).map(Self);
        scale.ok_or_else(|| format!("expected a scale such as \"1:100\", but found `{text}`"))
    }
}
