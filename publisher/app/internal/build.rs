//! `build`: from a project's files to its set.
//!
//! | Step | Gives |
//! | --- | --- |
//! | `Record::repeat` | The last report again, if nothing has changed |
//! | `Job::read` | The primes of all inputs |
//! | `Press::renew_derived` | The same, with stored projections and drawings made anew |
//! | `Press::lower` | Views, sheets and a kit |
//! | `Press::edition` | The pages of documents, covers and contents, and the [`Plan`] of the whole set |
//! | `Press::project_sheets` | The flat model of each view |
//! | `Press::print_revised` | The pages, from the cache where it has them, with what has changed since the issued set marked |
//! | `Press::stage_files` | The files, under temporary names |
//! | `publish` | The same under their own |

mod atlas;
mod bound;
mod derived;
mod edition;
mod files;
mod front;
mod notes;
mod plan;
mod print;
mod references;
mod revision;
mod seal;
mod shard;
mod wanted;

use std::sync::atomic::Ordering;

use bimpub_bimml::{Diagnostics, Result, guarded};

pub use self::atlas::Atlas;
pub use self::edition::Edition;
pub use self::plan::{Part, PartKind, Plan};
pub use self::revision::Touched;
pub use self::seal::SET_FILE;
pub use self::shard::Shard;
use super::cache::{Cache, Census, Record};
use super::output::{Outbox, SetNames, Staged, publish};
use super::press::Press;
use super::{Job, conclude};
use crate::{Error, Report};

/// A set whose files are ready, and have yet to take their names.
pub struct Draft {
    pub plan: Plan,
    pub names: SetNames,
    pub files: Vec<Staged>,
    /// Absent in a partial build.
    pub census: Option<Census>,
    /// With its counts.
    report: Report,
}

impl<'a> Job<'a> {
    pub fn build(&self) -> Result<Report, Error> {
        let cache = Cache::of(self);
        let (report, warnings) = conclude(|said| {
            super::output::check_links(self)?;
            match Record::last(self, &cache).and_then(|last| last.repeat(self, said)) {
                Some(report) => Ok(report),
                None => guarded(&self.input_place(), || self.make_set(&cache, said)),
            }
        })?;
        Ok(Report { warnings, inputs: self.reads().files().into_iter().collect(), ..report })
    }

    fn make_set(&self, cache: &Cache, said: &mut Diagnostics) -> Result<Report> {
        let (Draft { names, files, census, report, .. }, _outbox) = self.draft(cache, Outbox::new, said)?;
        let record = Record::new(self, &files, report.sheets, said);
        let Report { outputs, removed, .. } = publish(self, &names, files, said)?;
        record.keep(self, cache);
        census.inspect(|census| census.keep(self, cache));
        said.keep(cache.save());
        Ok(Report { outputs, removed, ..report })
    }

    /// The outbox is opened as late as can be, since it makes other builds wait.
    pub(super) fn draft(
        &self,
        cache: &Cache,
        open: fn(&Self) -> Outbox<'a>,
        said: &mut Diagnostics,
    ) -> Result<(Draft, Outbox<'a>)> {
        let mut input = self.read_remembering(Some(cache), said)?;
        let of_models = cache.new_count();
        let press = Press { memory: Some(cache), ..Press::new(self, &input) };
        let drafting = press.drafting(said)?;
        let renewed = press.renew_derived(&mut input, &drafting, said)?;
        let mut edition = press.edition(&input, &drafting, said)?;
        let names = SetNames::new(&self.project.name, edition.plan.page_count());
        let chosen = self.chosen_pages(&edition.plan, &names)?;
        press.project_sheets(&mut edition, &chosen, said)?;
        let views = cache.new_count() - of_models;
        let mut pages = press.print_revised(&input, &mut edition, &chosen, &drafting, said)?;
        let census = self.options.only.is_none().then(|| Census::new(&input.document, &pages)).transpose()?;
        let mut outbox = open(self);
        outbox.earlier = Record::last(self, cache).map(|last| last.pages).unwrap_or_default();
        let printed = wanted::Printing { input: &input, edition: &edition, names: &names, chosen: chosen.clone() };
        let mut files = press.stage_files(&printed, &mut pages, &drafting, &outbox, said)?;
        if renewed && self.options.only.is_none() {
            files.push(outbox.stage(press.renewed_copy(&input, said)?)?);
        }
        if press.fonts.has_searched_the_machine() {
            self.reads().system_fonts();
        }
        let plan = std::mem::take(&mut edition.plan);
        self.discard_aside((input, edition, pages));
        let (sheets, reused) = (chosen.len(), press.reprinted.load(Ordering::Relaxed));
        let report = Report { sheets, views, reused, ..Report::empty(self.output_folder()) };
        Ok((Draft { plan, names, files, census, report }, outbox))
    }
}
