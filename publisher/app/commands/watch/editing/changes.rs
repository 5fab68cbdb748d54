//! What each change does to the project's lists.

use bimpub_bimml::json5::{Kind, Node};
use bimpub_bimml::{Diagnostic, Place, Result};
use bimpub_set::project::ProjectFile;
use bimpub_sheet::{Members, ViewHandle, across, folded_name, note_key};
use kurbo::{Line, Point, Rect, Vec2};

use super::files::{Lists, text_at};
use super::sheet::{OpenSheet, OpenView, path_in};
use super::splice::{Step, entry};
use crate::commands::watch::protocol::{Change, List};

/// In a project's list, it stands for the items of its office's.
const OFFICE_ITEMS: &str = "\"...\"";
/// The keys by which an entry of `views` makes a new view.
const MAKING_KEYS: [&str; 6] = ["from", "normal", "look", "along", "through", "inside"];

/// Changes the lists of a project, as the user asks on one of its sheets.
pub struct Changer<'a> {
    pub lists: &'a mut Lists,
    /// The project file, over its office's defaults.
    pub project: &'a ProjectFile,
    /// Absent while a document is shown.
    pub sheet: Option<&'a OpenSheet<'a>>,
}

impl<'a> Changer<'a> {
    pub fn make(&mut self, change: &Change) -> Result<()> {
        let point = |[x, y]: [f64; 2]| Point::new(x, y);
        match change {
            Change::Move { key, by, .. } => self.shift(key, point(*by).to_vec2()),
            Change::Hide { key } => self.hide(key),
            Change::Reword { key, text } => self.reword(key, text.trim()),
            Change::Reset { key } => self.reset(key),
            Change::Remove { list: List::Views, index } => self.remove_view_entry(*index),
            Change::Remove { list: List::Notes, index } => self.remove_note(*index),
            Change::Remove { list, index } => self.lists.remove(*list, *index),
            Change::Dimension { view, anchors, through } => {
                let (sheet, view) = self.view(view)?;
                let members = sheet.with_model(view, |shown| shown.dimension(anchors, point(*through)))?;
                self.add_note(&view.handle, members)
            }
            Change::Note { view, on, text } => {
                let (_, view) = self.view(view)?;
                self.add_note(&view.handle, vec![("note", Node::new(text.trim())), ("on", Node::new(on))])
            }
            Change::Section { view, line: [from, to] } => {
                let (sheet, view) = self.view(view)?;
                let members = sheet.with_model(view, |shown| shown.section(Line::new(point(*from), point(*to))))?;
                self.add_view(&view.handle, "section", members)
            }
            Change::Crop { view, corners: [from, to], enlarges } => {
                let (sheet, view) = self.view(view)?;
                let members =
                    sheet.with_model(view, |shown| shown.crop(Rect::from_points(point(*from), point(*to))))?;
                if !enlarges {
                    return self.change_view(&view.handle, members);
                }
                let source = ("from", Node::new(name_of(&view.handle)?));
                self.add_view(&view.handle, "part", [vec![source], members].concat())
            }
        }
    }

    fn view(&self, scope: &str) -> Result<(&'a OpenSheet<'a>, &'a OpenView<'a>)> {
        let found = self.sheet.and_then(|sheet| Some((sheet, sheet.view(scope)?)));
        found.ok_or_else(|| refusal(format!("this sheet has no view `{scope}`"), "load the page again"))
    }

    /// The position of the note that an annotation comes from, if it is the user's own.
    fn own_note(&self, key: &str) -> Option<usize> {
        self.sheet?.own_annotations(&self.lists.entries(List::Notes)).get(key).copied()
    }

    /// The user's own dimension takes its line along, where it is moved across that.
    fn shift(&mut self, key: &str, by: Vec2) -> Result<()> {
        let along = self.sheet.and_then(|sheet| Some(sheet.annotation(key)?.dimension?.along));
        if let Some(at) = self.own_note(key)
            && let Some(along) = along
            && let Some(line) = self.lists.entries(List::Notes)[at].get("line")
            && by.cross(along).abs() >= by.dot(along).abs()
        {
            let line = Node::new(tenths(line.as_f64()? + by.dot(across(along))));
            return self.lists.set(List::Notes, at, "line", Some(&line));
        }

        // The moves of several entries add up, so it is enough to change the last.
        let old = self.last_edit(key).and_then(|at| self.lists.entries(List::Edits)[at].get("move"));
        let [x, y] = old.filter(|old| old.kind() != Kind::Null).map_or(Ok([0.0; 2]), |old| old.array())?;
        let shift = [x + by.x, y + by.y].map(tenths);
        self.edit(key, "move", (shift != [0.0; 2]).then(|| Node::list(shift)))
    }

    fn hide(&mut self, key: &str) -> Result<()> {
        match (self.view(key), self.own_note(key)) {
            (Ok((_, view)), _) => {
                self.reset(key)?;
                match self.maker_of(&view.handle) {
                    Some(at) => self.remove_view_entry(at),
                    None => self.change_view(&view.handle, vec![("omit", Node::new(true))]),
                }
            }
            (_, Some(at)) => self.remove_note(at),
            _ => self.edit(key, "hide", Some(Node::new(true))),
        }
    }

    fn reword(&mut self, key: &str, text: &str) -> Result<()> {
        if let Ok((_, view)) = self.view(key) {
            let title = if text.is_empty() { "{Title}" } else { text };
            return self.change_view(&view.handle, vec![("title", Node::new(title))]);
        }

        let notes = self.lists.entries(List::Notes);
        let Some(at) = self.own_note(key).filter(|&at| notes[at].get("note").is_some()) else {
            return self.edit(key, "text", (!text.is_empty()).then(|| Node::new(text)));
        };
        if text.is_empty() {
            return self.remove_note(at);
        }

        // The key of a note is made from its text, and its edits have to follow.
        self.edit(key, "text", None)?;
        self.lists.set(List::Notes, at, "note", Some(&Node::new(text)))?;
        let paths = note_key(&notes[at]).zip(note_key(&self.lists.entries(List::Notes)[at]));
        let Some(new_key) = paths.map(|(old, new)| Node::new(key.replace(&old, &new))) else { return Ok(()) };
        let edits = self.lists.having(List::Edits, "key", key);
        edits.into_iter().try_for_each(|edit| self.lists.set(List::Edits, edit, "key", Some(&new_key)))
    }

    fn reset(&mut self, key: &str) -> Result<()> {
        let edits = self.lists.having(List::Edits, "key", key);
        edits.into_iter().rev().try_for_each(|at| self.lists.remove(List::Edits, at))
    }

    fn last_edit(&self, key: &str) -> Option<usize> {
        self.lists.having(List::Edits, "key", key).pop()
    }

    /// Sets one thing in an annotation's entry. An entry that is left with nothing to change goes.
    fn edit(&mut self, key: &str, what: &'static str, value: Option<Node>) -> Result<()> {
        let Some(at) = self.last_edit(key) else {
            let new = value.map(|value| entry(&[("key", Node::new(key)), (what, value)]));
            return new.map_or(Ok(()), |new| self.lists.push(List::Edits, &new));
        };

        let has_others = self.lists.entries(List::Edits)[at].entries()?.any(|(name, _)| name != "key" && name != what);
        match value {
            None if !has_others => self.lists.remove(List::Edits, at),
            value => self.lists.set(List::Edits, at, what, value.as_ref()),
        }
    }

    fn add_note(&mut self, view: &ViewHandle, mut members: Members) -> Result<()> {
        members.push(("view", Node::new(name_of(view)?)));
        members.extend(set_of(view));
        if !view.takes_notes() {
            return Err(refusal("this view draws no notes".into(), "put `notes` in its `also`, under `views`"));
        }
        self.lists.push(List::Notes, &entry(&members))
    }

    /// Its edits go with it, where it is on this sheet.
    fn remove_note(&mut self, at: usize) -> Result<()> {
        let own = self.sheet.map(|sheet| sheet.own_annotations(&self.lists.entries(List::Notes))).unwrap_or_default();
        own.iter().filter(|(_, own)| **own == at).try_for_each(|(key, _)| self.reset(key))?;
        self.lists.remove(List::Notes, at)
    }

    /// The entries of `views` that are about this view alone.
    fn entries_of(&self, view: &ViewHandle) -> Vec<(usize, Node)> {
        let is_its = |entry: &Node| {
            view.name.is_some() && text_at(entry, "name") == view.name && text_at(entry, "model") == view.set
        };
        self.lists.entries(List::Views).into_iter().enumerate().filter(|(_, entry)| is_its(entry)).collect()
    }

    /// The position of the entry that makes a view of the user's own.
    fn maker_of(&self, view: &ViewHandle) -> Option<usize> {
        self.entries_of(view).into_iter().find(|(_, entry)| makes_view(entry)).map(|(at, _)| at)
    }

    /// Changes the view's last entry, unless that has another kind of crop or makes the view from its crop.
    fn change_view(&mut self, view: &ViewHandle, members: Members) -> Result<()> {
        let is_crop = members.iter().any(|(key, _)| *key == "around");
        let suits = |(_, entry): &(usize, Node)| {
            let has_other_keys = ["box", "axes", "margin", "each"].iter().any(|key| entry.get(key).is_some());
            !is_crop || entry.get("margins").is_some() || !(has_other_keys || makes_view(entry))
        };
        if let Some((at, _)) = self.entries_of(view).pop().filter(suits) {
            return members.iter().try_for_each(|(key, value)| self.lists.set(List::Views, at, key, Some(value)));
        }

        let name = ("name", Node::new(name_of(view)?));
        self.push_view(&Vec::from_iter([name].into_iter().chain(members).chain(set_of(view))))
    }

    /// Adds a view that is drawn on `source`, under the first free name with this stem.
    fn add_view(&mut self, source: &ViewHandle, stem: &str, members: Members) -> Result<()> {
        name_of(source)?;
        let is_free = |name: &String| self.project.views.iter().all(|entry| folded_name(&entry.name) != *name);
        let name = Node::new((1_usize..).map(|number| format!("{stem}-{number}")).find(is_free).unwrap_or_default());
        self.push_view(&Vec::from_iter([("name", name.clone())].into_iter().chain(members).chain(set_of(source))))?;

        // With `sheets`, only what they name is drawn.
        let Some(path) = self.sheets_of(source.set.as_deref()) else { return Ok(()) };
        let file = self.lists.file_mut(List::Views);
        let shows_the_rest = |sheet: &Node| shown_on(sheet).iter().any(|shown| shown == "*");
        if file.items(&path).iter().any(shows_the_rest) { Ok(()) } else { file.push(&path, name.raw()) }
    }

    fn push_view(&mut self, members: &[(&str, Node)]) -> Result<()> {
        if self.lists.file(List::Views).get(&[Step::Key("views")]).is_none() && !self.project.views.is_empty() {
            self.lists.push(List::Views, OFFICE_ITEMS)?;
        }
        self.lists.push(List::Views, &entry(members))
    }

    /// Where the project file lists the sheets of a set, if it does.
    fn sheets_of(&self, set: Option<&str>) -> Option<Vec<Step>> {
        let file = self.lists.file(List::Views);
        let sets = file.items(&[Step::Key("drawings")]);
        let is_it = |entry: &Node| set.is_none_or(|set| text_at(entry, "id").as_deref().unwrap_or("drawings") == set);
        let own =
            sets.iter().position(is_it).map(|at| vec![Step::Key("drawings"), Step::Item(at), Step::Key("sheets")]);
        own.into_iter().chain([vec![Step::Key("sheets")]]).find(|path| file.get(path).is_some())
    }

    /// With a view of the user's own goes all that would be left to name it.
    fn remove_view_entry(&mut self, at: usize) -> Result<()> {
        let maker = self.lists.entries(List::Views).into_iter().nth(at).filter(makes_view);
        self.lists.remove(List::Views, at)?;
        let Some((name, maker)) = maker.and_then(|maker| Some((text_at(&maker, "name")?, maker))) else {
            return Ok(());
        };
        let set = text_at(&maker, "model");

        let scopes = Vec::from_iter(set.iter().map(|set| format!("{set}/{name}")).chain([name.clone()]));
        let is_in_view = |key: String| scopes.iter().any(|scope| key == *scope || path_in(scope, &key).is_some());
        for list in List::ALL {
            let names_it = |entry: &Node| match list {
                List::Edits => text_at(entry, "key").is_some_and(is_in_view),
                List::Notes => text_at(entry, "view").as_ref() == Some(&name),
                List::Views => text_at(entry, "name").as_ref() == Some(&name) && !makes_view(entry),
            };
            for (at, _) in self.lists.entries(list).iter().enumerate().rev().filter(|(_, entry)| names_it(entry)) {
                self.lists.remove(list, at)?;
            }
        }

        let Some(path) = self.sheets_of(set.as_deref()) else { return Ok(()) };
        let file = self.lists.file_mut(List::Views);
        let sheet = file.items(&path).iter().position(|sheet| shown_on(sheet) == [name.as_str()]);
        sheet.map_or(Ok(()), |sheet| file.remove(&path, sheet))
    }
}

fn makes_view(entry: &Node) -> bool {
    MAKING_KEYS.iter().any(|key| entry.get(key).is_some())
}

/// The names in an entry of `sheets`.
fn shown_on(sheet: &Node) -> Vec<String> {
    let shown = sheet.get("show").unwrap_or_else(|| sheet.clone());
    let names = shown.items().unwrap_or_else(|_| vec![shown.clone()]);
    names.iter().filter_map(|name| Some(name.as_str().ok()?.into_owned())).collect()
}

fn name_of<'h>(view: &'h ViewHandle) -> Result<&'h str> {
    let hint = "change the `Td2D` that it is on";
    view.name.as_deref().ok_or_else(|| refusal("this view is on a sheet that is written by hand".into(), hint))
}

fn set_of(view: &ViewHandle) -> Option<(&'static str, Node)> {
    view.set.as_deref().map(|set| ("model", Node::new(set)))
}

fn tenths(millimetres: f64) -> f64 {
    (millimetres * 10.0).round() / 10.0
}

fn refusal(cause: String, hint: &str) -> Diagnostic {
    Diagnostic::error(&Place::Nowhere, cause).hint(hint)
}
