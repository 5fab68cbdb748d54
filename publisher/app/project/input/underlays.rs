//! Flat drawings that a project puts under its plans.

use std::path::Path;
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Prime, Result};
use bimpub_sheet::Underlay;
use kurbo::{Affine, Vec2};

use super::Loader;
use crate::disk::paths::real_path;

impl Loader<'_> {
    /// A file's primes, or only its drawing as an underlay if it has `under` or is a set's background.
    pub(super) fn as_underlay(&self, path: &Path, mut primes: Vec<Prime>) -> Vec<Prime> {
        let real = real_path(path);
        let sets = self.settled.sets.iter().zip(self.settled.file.drawings.iter().flatten());
        let sets = sets.filter(|(files, _)| files.background.contains(&real)).map(|(_, set)| set.name().to_owned());
        let entry = self.entry_of(path);
        let underlay =
            Underlay { views: entry.map(|entry| entry.under.clone()).unwrap_or_default(), sets: sets.collect() };

        let is_asked = !underlay.views.is_empty() || !underlay.sets.is_empty();
        let Some(Prime::Model2(model)) = primes.first_mut().filter(|_| is_asked) else { return primes };
        let model = Arc::make_mut(model);
        underlay.mark(&mut model.head);

        let [east, north] = entry.and_then(|entry| entry.shift).unwrap_or_default();
        let degrees = entry.and_then(|entry| entry.turn).unwrap_or_default();
        let placement =
            Affine::rotate(degrees.to_radians()).then_translate(Vec2::new(east, north) / model.units.metres());
        let details = model.elements.iter_mut().flat_map(|element| &mut element.details);
        for primitive in details.flat_map(|detail| &mut detail.primitives) {
            *primitive = primitive.transformed(placement);
        }

        primes.truncate(1);
        primes
    }

    /// Refuses the keys of an underlay in an entry whose files are not all underlays.
    pub(super) fn check_underlays(&self, primes: &[Prime]) -> Result<()> {
        let underlays = primes.iter().map(Prime::head).filter(|head| Underlay::of(head).is_some());
        let files = Vec::from_iter(underlays.filter_map(|head| head.place.file_name()).map(Path::new));

        for (entry, paths) in self.settled.file.model_entries().zip(&self.settled.models) {
            let keys =
                [("under", !entry.under.is_empty()), ("shift", entry.shift.is_some()), ("turn", entry.turn.is_some())];
            let Some((key, _)) = keys.into_iter().find(|(_, is_given)| *is_given) else { continue };
            if !self.settled.file.sealed && paths.iter().any(|path| !files.contains(&path.as_path())) {
                let error = Diagnostic::error(&entry.place_of(key), format!("`{key}` is only for an underlay"));
                return Err(
                    error.hint("name a DXF, DWG or other flat drawing once, with the plans that it lies `under`")
                );
            }
        }
        Ok(())
    }
}
