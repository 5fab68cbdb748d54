//! The sets of a project that names none, where its model is made of files of different disciplines.

use bimpub_bimml::{Document, Prime, Result};
use bimpub_sheet::{DisciplineSet, Drafting, is_source};

use super::shares::SetModels;
use crate::project::{DrawingsEntry, ProjectFile, matches};

/// Absent where the project says itself what its drawings are, or where one discipline draws everything.
pub fn implied_sets(file: &ProjectFile, document: &Document, drafting: &Drafting) -> Result<Option<SetModels>> {
    let has_own_sheets = document.primes.iter().any(|prime| matches!(prime, Prime::Sheet(_)) || prime.is_kit());
    let has_general_views = file.views.iter().any(|entry| entry.model.is_none());
    if file.drawings.is_some() || file.sheets.is_some() || has_general_views || has_own_sheets {
        return Ok(None);
    }

    for prime in document.primes.iter().filter(|prime| !is_source(document, prime)) {
        let Prime::Model3(model) = prime else { continue };
        let sets = drafting.sets_by_discipline(model, document)?;
        let is_set = |name: &String| sets.iter().any(|set| matches(name, &set.id) && !name.contains('*'));
        if sets.is_empty() || !file.views.iter().filter_map(|entry| entry.model.as_ref()).all(is_set) {
            continue;
        }

        // All else that was read goes with the first set.
        let mut others = vec![Vec::new(); sets.len()];
        others[0] = document.primes.iter().map(|prime| prime.head().id.clone()).collect();

        let entry = |DisciplineSet { id, name, .. }: &DisciplineSet| DrawingsEntry {
            id: Some(id.clone()),
            title: Some(name.title.clone()),
            suffix: Some(name.mark.clone()),
            ..DrawingsEntry::default()
        };
        let implied = sets.iter().map(entry).collect();
        return Ok(Some(SetModels {
            shares: sets.into_iter().map(|set| Prime::Model3(set.model)).collect(),
            others,
            implied,
        }));
    }
    Ok(None)
}
