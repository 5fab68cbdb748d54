//! Gives each sheet of a set its number: its own, one from a pattern, or its place in the set.

use std::collections::{BTreeMap, BTreeSet};

use bimpub_bimml::settings::Settings;
use bimpub_bimml::{Diagnostic, Diagnostics, Document, Place, Prime, Result};
use serde::Deserialize;

use crate::disciplines::{DEFAULT, discipline_for};
use crate::drafting::Drafting;
use crate::group::{Content, PlannedSheet};
use crate::standard::Sources;
use crate::standard::set_style::SetStyle;

/// A number of more letters is a document's name, as in ISO 19650, and no cell or mark for a sheet holds it.
const LONGEST_IN_A_CELL: usize = 8;
/// A longer run of digits is no count.
const MOST_DIGITS: usize = 9;

/// From `styles/numbers.json5`.
#[derive(Deserialize)]
pub struct NumberStyle {
    disciplines: BTreeMap<String, String>,
    types: BTreeMap<String, String>,
}

impl NumberStyle {
    pub fn load(sources: &Sources, diagnostics: &mut Diagnostics) -> Result<Self> {
        Settings::load(sources.files, "styles/numbers.json5")?.with_numbers_as_texts().read(diagnostics)
    }
}

/// How the sheets of one set are numbered.
#[derive(Clone, Default)]
pub struct Numbering {
    /// In the place of the standard's, with where it is given.
    pub pattern: Option<(String, Place)>,
    pub suffix: String,
    pub designation: String,
    /// The numbers of the sets before it. None that [`stands_alone`] is given again.
    pub taken: Vec<String>,
}

impl Numbering {
    /// The number of each page. A finished drawing has no planned sheet.
    pub(super) fn numbers(
        &self,
        drafting: &Drafting,
        pages: &[Option<&PlannedSheet>],
        document: &Document,
    ) -> Result<Vec<String>> {
        let of_style = drafting.settings::<SetStyle>().numbers.as_ref().map(|one| (one.value.clone(), one.place()));
        let usual = self.pattern.clone().or(of_style);
        let own = |at: usize| pages[at].and_then(|sheet| sheet.group.asked.number.as_ref());
        let leads = |at: usize| {
            let is_same = |place: &Place| (0..at).filter_map(own).any(|(_, earlier)| earlier.is_same(place));
            own(at).is_some_and(|(_, place)| !is_same(place))
        };

        // The first sheet of an entry gets its very number. Its further sheets count on, and then the rest take theirs.
        let mut order = Vec::from_iter(0..pages.len());
        order.sort_by_key(|&at| (!leads(at), own(at).is_none()));

        let earlier = self.taken.iter().filter(|number| stands_alone(number));
        let mut taken = BTreeSet::from_iter(earlier.map(|number| number.to_lowercase()));
        let mut numbers = vec![String::new(); pages.len()];
        for at in order {
            let count = match own(at).or(usual.as_ref()) {
                Some((pattern, place)) => Count::of(pattern, place, &self.fields(drafting, pages[at], document)?)?,
                None => Count::from(at + 1),
            };

            let first = count.nth(0);
            if let Some((_, place)) = own(at).filter(|_| leads(at) && taken.contains(&first.to_lowercase())) {
                let error = Diagnostic::error(place, format!("another sheet has the number `{first}`"));
                return Err(error.hint("give each sheet its own `number`"));
            }

            let text = (0..).map(|step| count.nth(step)).find(|text| taken.insert(text.to_lowercase()));
            numbers[at] = text.unwrap_or_default();
        }
        Ok(numbers)
    }

    /// What the fields of a pattern stand for on one sheet.
    fn fields(&self, drafting: &Drafting, sheet: Option<&PlannedSheet>, document: &Document) -> Result<Fields> {
        let facts = match sheet.and_then(|sheet| document.get(&sheet.group.about.id)) {
            Some(Prime::Model3(model)) => Some(drafting.facts_in(document, model)?),
            _ => None,
        };
        let discipline = facts.map_or(DEFAULT, |facts| discipline_for(drafting, facts));
        let view = sheet.iter().flat_map(|sheet| &sheet.contents).find_map(|(content, _)| match content {
            Content::View { view, .. } => Some(*view),
            _ => None,
        });
        let branch = facts.and_then(|facts| discipline.branch(drafting, facts, view));

        let NumberStyle { disciplines, types } = drafting.settings();
        let letter = branch.into_iter().chain([discipline.name().to_lowercase()]).find_map(|key| disciplines.get(&key));
        let kind = types.get(sheet.map_or("other", sheet_type)).or(types.get("other"));
        Ok([
            ("{Discipline}", letter.cloned().unwrap_or_default()),
            ("{Type}", kind.cloned().unwrap_or_default()),
            ("{Suffix}", self.suffix.clone()),
            ("{Designation}", self.designation.clone()),
        ])
    }
}

type Fields = [(&'static str, String); 4];

/// A key of the style's `types`.
fn sheet_type(sheet: &PlannedSheet) -> &'static str {
    let is_general = |(content, _): &(Content, _)| match content {
        Content::Table { table, .. } => !sheet.group.tables.iter().any(|own| std::ptr::eq(own, *table)),
        Content::Panel(_) => true,
        _ => false,
    };
    if sheet.contents.iter().any(is_general) {
        return "general";
    }

    let first = sheet.contents.iter().find_map(|(content, _)| match content {
        Content::View { view, .. } if view.origin.is_some() && view.draft.kind.is_level() => Some("enlarged"),
        Content::View { view, .. } if view.bundled.is_some() => Some("other"),
        Content::View { view, .. } => Some(view.draft.kind.name()),
        _ => None,
    });
    first.unwrap_or("table")
}

/// A pattern with its fields filled, and split at the digits that count.
struct Count {
    before: String,
    /// The first count, and its number of digits. Absent in a pattern that has none.
    start: Option<(usize, usize)>,
    after: String,
}

impl From<usize> for Count {
    fn from(first: usize) -> Self {
        Self { before: String::new(), start: Some((first, 1)), after: String::new() }
    }
}

impl Count {
    fn of(pattern: &str, place: &Place, fields: &Fields) -> Result<Self> {
        let pattern = pattern.trim();
        let known = || Vec::from_iter(fields.iter().map(|(name, _)| *name)).join(", ");
        let bare = fields.iter().fold(pattern.to_owned(), |text, (name, _)| text.replace(name, ""));
        if pattern.is_empty() || bare.contains(['{', '}']) || pattern.contains(char::is_control) {
            let error = Diagnostic::error(place, format!("`{pattern}` is no sheet number or pattern of them"));
            return Err(error.hint(format!("write one such as \"A-101\"; it may have the fields {}", known())));
        }

        let fill = |text: &str| fields.iter().fold(text.to_owned(), |text, (name, value)| text.replace(name, value));
        let is_digit = |letter: char| letter.is_ascii_digit();
        let end = pattern.rfind(is_digit).map_or(0, |last| last + 1);
        let from = pattern[..end].trim_end_matches(is_digit).len().max(end.saturating_sub(MOST_DIGITS));

        Ok(match pattern[from..end].parse() {
            Ok(first) => {
                Self { before: fill(&pattern[..from]), start: Some((first, end - from)), after: fill(&pattern[end..]) }
            }
            Err(_) => Self { before: fill(pattern), start: None, after: String::new() },
        })
    }

    /// The number that comes so many after the first.
    fn nth(&self, step: usize) -> String {
        let Self { before, after, .. } = self;
        match self.start {
            Some((first, digits)) => format!("{before}{:0digits$}{after}", first + step),
            None if step == 0 => before.clone(),
            None => format!("{before}.{}", step + 1),
        }
    }
}

/// Whether a number tells its sheet from those of other sets, as `A-101` does, and so needs no suffix before it.
pub fn stands_alone(number: &str) -> bool {
    !number.starts_with(|letter: char| letter.is_ascii_digit()) || number.contains('-')
}

/// Whether a number is a document's whole name.
pub fn is_name(number: &str) -> bool {
    number.chars().count() > LONGEST_IN_A_CELL
}

/// What marks on views call a sheet: its number, or the last field of a name.
pub fn in_marks(number: &str) -> String {
    let last = number.rsplit(['-', '_']).next().filter(|last| is_name(number) && !last.is_empty());
    last.unwrap_or(number).to_owned()
}
