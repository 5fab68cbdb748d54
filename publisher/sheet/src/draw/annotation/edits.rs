//! The user's changes to annotations, which find them by their keys.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::settings::{Located, Settings, optional_file};
use bimpub_bimml::{Diagnostic, Diagnostics, Files, Place, Result, fits_pattern};
use kurbo::Vec2;
use serde::{Deserialize, Serialize};

use crate::drafting::Drafting;

/// It lies beside the project file.
pub const EDITS_FILE: &str = "edits.json5";

/// No sheet is longer, in millimetres.
const LONGEST_MOVE: f64 = 3000.0;

/// What the user changes of one annotation.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Edit {
    pub is_hidden: bool,
    /// From the place that it has with no edits, in millimetres on paper, to the right and up.
    pub shift: Vec2,
    /// What it says in the place of its own words. In a room's tag, that is the name.
    pub words: Option<String>,
}

/// An entry of the file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    key: String,
    hide: Option<bool>,
    #[serde(rename = "move")]
    shift: Option<[f64; 2]>,
    text: Option<String>,
}

struct Rule {
    /// A `*` in it is any text.
    key: String,
    edit: Edit,
    place: Place,
}

/// All of a project's edits, in their order.
#[derive(Default)]
pub struct Edits(Vec<Rule>);

/// The positions of the edits that have found an annotation.
pub type MetEdits = BTreeSet<usize>;

impl Edits {
    /// Reads the file, if the project has it.
    pub fn load(files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        let Some(node) = optional_file(files, EDITS_FILE)? else { return Ok(Self::default()) };
        let entries: Vec<Located<Written>> = Settings::of(&node).with_numbers_as_texts().read(diagnostics)?;
        entries.into_iter().map(Rule::new).collect::<Result<_>>().map(Self)
    }

    /// What all the edits of an annotation come to. They are noted in `met`.
    pub fn of(&self, key: &str, met: &mut MetEdits) -> Edit {
        let mut sum = Edit::default();
        for (at, Rule { edit, .. }) in self.0.iter().enumerate().filter(|(_, rule)| rule.names(key)) {
            sum.is_hidden |= edit.is_hidden;
            sum.shift += edit.shift;
            sum.words = edit.words.clone().or(sum.words);
            met.insert(at);
        }
        sum
    }

    /// Whether any edit may move an annotation whose key starts with `scope`.
    pub fn may_move(&self, scope: &str) -> bool {
        let moves = self.0.iter().filter(|rule| rule.edit.shift != Vec2::ZERO);
        moves.into_iter().any(|rule| rule.key != scope && rule.may_name(scope))
    }

    /// How far the view with this scope is moved. Only its whole name moves it, so `plan:*` still means annotations.
    pub fn shift_of_view(&self, scope: &str, met: &mut MetEdits) -> Vec2 {
        let mut shift = Vec2::ZERO;
        for (at, Rule { edit, .. }) in self.0.iter().enumerate().filter(|(_, rule)| rule.key == scope) {
            shift += edit.shift;
            met.extend((!edit.is_hidden && edit.words.is_none()).then_some(at));
        }
        shift
    }

    /// The edits that may name a key with one of these starts, each with its position.
    pub fn concerning(&self, starts: &BTreeSet<String>) -> Vec<(usize, &str, &Edit)> {
        let rules = self.0.iter().enumerate().filter(|(_, rule)| starts.iter().any(|start| rule.may_name(start)));
        rules.map(|(at, rule)| (at, rule.key.as_str(), &rule.edit)).collect()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The warning for an annotation that has been moved off its sheet.
    pub fn off_the_sheet(&self, key: &str) -> Option<Diagnostic> {
        let rule = self.0.iter().rfind(|rule| rule.edit.shift != Vec2::ZERO && rule.names(key))?;
        let warning = Diagnostic::warning(&rule.place, format!("this edit moves `{key}` off its sheet"));
        Some(warning.hint("`move` is in millimetres on paper, to the right and up"))
    }
}

impl Rule {
    fn new(entry: Located<Written>) -> Result<Self> {
        let place = entry.place();
        let Written { key, hide, shift, text } = entry.value;

        if hide.is_none() && shift.is_none() && text.is_none() {
            return Err(Diagnostic::error(&place, "this edit changes nothing").hint("give it `hide`, `move` or `text`"));
        }
        if !shift.iter().flatten().all(|length| length.abs() <= LONGEST_MOVE) {
            let error = Diagnostic::error(&place, "this move is longer than any sheet");
            return Err(error.hint("`move` is in millimetres on paper, as in [5, -3]"));
        }

        let shift = shift.map_or(Vec2::ZERO, |[right, up]| Vec2::new(right, up));
        Ok(Self { key, edit: Edit { is_hidden: hide.unwrap_or_default(), shift, words: text }, place })
    }

    fn may_name(&self, start: &str) -> bool {
        self.key.starts_with(start) || self.key.contains('*')
    }

    fn names(&self, key: &str) -> bool {
        self.key == key || self.key.contains('*') && fits_pattern(&self.key, key)
    }
}

/// Takes edits by the keys of their annotations, for all the sheets that are drawn from now on.
pub fn add_edits(drafting: &mut Drafting, edits: BTreeMap<String, Edit>) {
    let rules = &mut drafting.amend(&edits).settings_mut::<Edits>().0;
    rules.extend(edits.into_iter().map(|(key, edit)| Rule { key, edit, place: Place::Nowhere }));
}

/// Whether the project edits any annotation.
pub fn has_edits(drafting: &Drafting) -> bool {
    !drafting.settings::<Edits>().is_empty()
}

/// A warning for each edit that has found nothing in the whole set. `printed` has the keys that its pages show.
pub fn idle_edits(drafting: &Drafting, met: &MetEdits, printed: &[&str]) -> Vec<Diagnostic> {
    let idle = drafting.settings::<Edits>().0.iter().enumerate().filter(|(at, _)| !met.contains(at));
    let warning = |Rule { key, place, edit }: &Rule| match printed.contains(&key.as_str()) {
        _ if !key.contains('/') && !key.contains('*') && edit.shift == Vec2::ZERO => {
            Diagnostic::warning(place, format!("this edit is not used: the set has no annotation `{key}`"))
                .hint("an edit can only move a view: `omit` and `title` in `views` do the rest")
        }
        true => Diagnostic::warning(place, format!("`{key}` cannot be edited, since it is no annotation of ours"))
            .hint("change the text or the drawing that it comes from"),
        false => Diagnostic::warning(place, format!("this edit is not used: the set has no annotation `{key}`")).hint(
            "its element or its view may be gone: remove the edit, or take the new key from `bimpub trace` or from \
             `data-key` in the SVG",
        ),
    };
    idle.map(|(_, rule)| warning(rule)).collect()
}
