//! Makes the models of sets that have their own `models`, `background` or `discipline`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bimpub_bimml::memo::{DiskCache, Key, MemoryCache};
use bimpub_bimml::{Diagnostics, Document, LengthUnit, Model3, Prime, PrimeId, Result};
use bimpub_set::project::{Choice, Discipline};
use bimpub_sheet::{Share, is_source};

use super::{Input, Loader};
use crate::disk::paths::real_path;

/// The model of those IFC files that a set names together.
pub struct Extract {
    /// All the files that it names, of any format.
    named: Vec<PathBuf>,
    model: Model3,
}

impl Loader<'_> {
    /// Makes one model of the IFC files, and an extract for each set and each background that has any of them.
    pub(super) fn federate(
        &self,
        files: Vec<(bimpub_ifc::Input, Option<LengthUnit>)>,
        extracts: &mut Vec<Extract>,
        memory: Option<&dyn DiskCache>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Model3> {
        let paths = Vec::from_iter(files.iter().map(|(file, _)| real_path(Path::new(&file.name))));
        let mut lists = Vec::<&Vec<PathBuf>>::new();
        let mut shares = Vec::new();
        for named in self.settled.sets.iter().flat_map(|set| [&set.own, &set.background]) {
            let positions = Vec::from_iter((0..paths.len()).filter(|&at| named.contains(&paths[at])));
            if !positions.is_empty() && !lists.contains(&named) {
                lists.push(named);
                shares.push(positions);
            }
        }

        let digest = |(file, unit): &(bimpub_ifc::Input, Option<LengthUnit>)| {
            (file.name.clone(), Key::of_bytes(&file.bytes), format!("{unit:?}"))
        };
        let digests = self.shelf.map(|_| Vec::from_iter(files.iter().map(digest)));
        let import = || {
            let mut said = Diagnostics::default();
            (bimpub_ifc::import_with_shares(files, &shares, memory, &mut said), said)
        };
        let (imported, said) = MemoryCache::take(self.shelf, || Key::of(&("federation", digests, &shares)), import);
        diagnostics.append(said);

        let (whole, models) = imported?;
        extracts.extend(lists.into_iter().zip(models).map(|(named, model)| Extract { named: named.clone(), model }));
        Ok(whole)
    }

    /// Adds to the document a share of each 3D model for each set that shows it, and for each background.
    pub(super) fn add_shares(&self, input: &mut Input) {
        let extracts = std::mem::take(&mut input.extracts);
        let read = input.document.clone();
        let document = &mut input.document;
        let sets = Vec::from_iter(self.settled.sets.iter().zip(self.settled.file.drawings.iter().flatten()));

        // A background that is another set's own model is not made again.
        let mut made = Vec::<(&[PathBuf], Vec<PrimeId>)>::new();
        for (files, entry) in &sets {
            let models = models_of(&files.own, &extracts, &read).into_iter().filter(|(_, is_shown)| *is_shown);
            let ids = models.map(|(model, _)| add_share(model, &format!("set {}", entry.name()), document));
            made.push((&files.own, ids.collect()));
            input.sets.others.push(primes_of(&files.own, &read).map(|prime| prime.head().id.clone()).collect());
        }

        for (at, (files, entry)) in sets.iter().enumerate() {
            let known = made.iter().find(|(named, ids)| *named == files.background && !ids.is_empty());
            let background = known.map(|(_, ids)| ids.clone()).unwrap_or_else(|| {
                let models = models_of(&files.background, &extracts, &read).into_iter();
                models
                    .map(|(model, _)| add_share(model, &format!("background of {}", entry.name()), document))
                    .collect()
            });
            made.push((&files.background, background.clone()));

            let discipline = entry.discipline.map(|name| Discipline::from(name).name().to_owned());
            let share = Share { set: Some(entry.name().to_owned()), is_first: at == 0, discipline, background };
            for prime in document.primes.iter_mut().filter(|prime| made[at].1.contains(&prime.head().id)) {
                share.mark(prime.head_mut());
            }
        }
    }

    /// Only drawings show the shares, so they leave the document. Those of a sealed project have been read with it.
    pub(super) fn set_shares_apart(&self, input: &mut Input) {
        let file = &self.settled.file;
        if file.sealed {
            let named = file.drawings.iter().flatten().filter_map(|entry| entry.models.as_ref());
            input.sets.others = named.map(|ids| ids.iter().map(|id| PrimeId::new(&id.file)).collect()).collect();
        }

        if !input.sets.others.is_empty() {
            input.sets.shares = input.document.primes.extract_if(.., |prime| Share::is_one(prime)).collect();
        }
    }
}

/// The primes that were read from these files.
fn primes_of<'d>(files: &'d [PathBuf], document: &'d Document) -> impl Iterator<Item = &'d Prime> {
    let file_of = |prime: &Prime| prime.head().place.file_name().map(|name| real_path(Path::new(name)));
    document.primes.iter().filter(move |prime| file_of(prime).is_some_and(|file| files.contains(&file)))
}

/// The 3D models of these files, each with whether it gets the usual views. One that has views of its own does not.
fn models_of(files: &[PathBuf], extracts: &[Extract], document: &Document) -> Vec<(Model3, bool)> {
    let of_ifc = extracts.iter().filter(|extract| extract.named == files).map(|extract| (extract.model.clone(), true));
    let is_federation = |model: &Model3| extracts.iter().any(|extract| extract.model.head.id == model.head.id);
    let others = primes_of(files, document).filter_map(|prime| match prime {
        Prime::Model3(model) if !is_federation(model) => Some(((**model).clone(), !is_source(document, prime))),
        _ => None,
    });
    of_ifc.chain(others).collect()
}

/// Adds a model as a share that belongs to no set yet, and returns its id.
fn add_share(mut model: Model3, seed: &str, document: &mut Document) -> PrimeId {
    Share::derive(&mut model, seed, |id| document.get(id).is_some());
    Share::default().mark(&mut model.head);

    let id = model.head.id.clone();
    document.primes.push(Prime::Model3(Arc::new(model)));
    id
}
