//! Shares out a model that is made of files of different disciplines, so that each discipline gets a set.

use std::collections::BTreeSet;
use std::sync::Arc;

use bimpub_bimml::{Category, Document, Element3, Model3, Placed3, PrimeId, Result, Role};

use crate::disciplines::{DEFAULT, DISCIPLINES, Discipline, discipline_for};
use crate::drafting::Drafting;
use crate::facts::axes::is_solid;
use crate::facts::share::Share;
use crate::standard::set_style::SetName;

/// The set of one discipline.
pub struct DisciplineSet {
    /// The discipline's name in lower case.
    pub id: String,
    pub name: SetName,
    /// What it draws. This is a [`Share`].
    pub model: Arc<Model3>,
}

impl Drafting<'_> {
    /// A set for each discipline that claims a file of the model, from the building to its services. There are none
    /// unless the disciplines differ.
    ///
    /// The default discipline draws its own files and those of the building's fabric. That is then the background of
    /// the disciplines that draw no fabric.
    pub fn sets_by_discipline(&self, model: &Arc<Model3>, document: &Document) -> Result<Vec<DisciplineSet>> {
        let claimed = self.claimed_files(model)?;
        let mut present = Vec::from_iter(
            DISCIPLINES
                .iter()
                .copied()
                .filter(|discipline| claimed.iter().any(|(_, own)| own.name() == discipline.name())),
        );
        present.sort_by_key(|discipline| (discipline.name() != DEFAULT.name(), !discipline.draws_fabric()));
        if present.len() < 2 {
            return Ok(Vec::new());
        }

        let mut sets = Vec::<DisciplineSet>::new();
        let mut building: Option<PrimeId> = None;
        for discipline in present {
            let is_default = discipline.name() == DEFAULT.name();
            let is_its = |file: &str| match claimed.iter().find(|(known, _)| known == file) {
                Some((_, own)) => own.name() == discipline.name() || is_default && own.draws_fabric(),
                None => is_default,
            };

            let id = discipline.name().to_lowercase();
            let mut own = of_files(model, is_its);
            Share::derive(&mut own, &format!("set {id}"), |id| document.get(id).is_some());
            let background = Vec::from_iter(building.clone().filter(|_| !discipline.draws_fabric()));
            let share = Share {
                set: Some(id.clone()),
                is_first: sets.is_empty(),
                discipline: Some(discipline.name().to_owned()),
                background,
            };
            share.mark(&mut own.head);
            building = building.or(discipline.draws_fabric().then(|| own.head.id.clone()));

            // The facts of the share itself have to wait until its relatives are in the document.
            let name = discipline.set_name(self, self.facts_of(&Arc::new(of_files(model, is_its)))?);
            sets.push(DisciplineSet { id, name, model: Arc::new(own) });
        }
        Ok(sets)
    }

    /// Each of several files that has anything built in it, with the discipline that would draw it alone.
    /// The files of a bare shell are judged together.
    fn claimed_files(&self, model: &Arc<Model3>) -> Result<Vec<(String, &'static dyn Discipline)>> {
        let files = BTreeSet::from_iter(model.elements.iter().filter_map(file_of));
        let mut claimed = Vec::new();
        let mut is_fitted_out = false;
        for file in files.iter().filter(|_| files.len() > 1) {
            let facts = self.facts_of(&Arc::new(of_files(model, |other| other == *file)))?;
            if facts.elements.iter().any(is_solid) {
                claimed.push(((*file).to_owned(), discipline_for(self, facts)));
            }
            is_fitted_out |= facts.elements.iter().any(is_fit_out);
        }

        // Walls, floors and steel from their several makers are one shell, and none of them is an architect's model.
        let fabric = Vec::from_iter(claimed.iter().filter(|(_, own)| own.draws_fabric()).map(|(file, _)| file.clone()));
        if !is_fitted_out && fabric.len() > 1 {
            let shell = Arc::new(of_files(model, |file| fabric.iter().any(|known| known == file)));
            let of_shell = discipline_for(self, self.facts_of(&shell)?);
            claimed.iter_mut().filter(|(_, own)| own.draws_fabric()).for_each(|(_, own)| *own = of_shell);
        }
        Ok(claimed)
    }
}

/// Whether only an architect's model has such an element.
fn is_fit_out(placed: &Placed3) -> bool {
    use Category::*;
    matches!(placed.attributes.category(), Door | Window | Room | Furniture | CurtainWall)
}

fn file_of(element: &Element3) -> Option<&str> {
    element.attributes.file.as_ref()?.as_text()
}

/// The model with the elements of some of its files, and with all prototypes.
fn of_files(model: &Model3, is_kept: impl Fn(&str) -> bool) -> Model3 {
    let mut share = model.clone();
    share.elements.retain(|element| element.role == Role::Prototype || file_of(element).is_none_or(&is_kept));
    share
}
