//! `build`: from a project's files to its set.
//!
//! | Step | Gives |
//! | --- | --- |
//! | `Record::repeat` | The last report again, if nothing has changed |
//! | `Job::read` | The primes of all inputs |
//! | The steps of [`bimpub_set`] | The pages |
//! | `stage_files` | The files, under temporary names |
//! | `StagedFiles::publish` | The same under their own |

mod feet;
mod files;
mod shard;
mod wanted;

use std::fs;
use std::sync::atomic::Ordering;

use bimpub_bimml::{Diagnostics, Files, Result, guarded};
use bimpub_set::derived::{renew_derived, renew_with_answers};
use bimpub_set::edition::{Edition, project_sheets};
use bimpub_set::plan::Plan;

use self::files::{Encoded, stage_files};
pub use self::shard::{Shard, build_shard};
use self::wanted::{Printing, pages_named};
use super::job::{Drawn, Job};
use super::pack::Packer;
use super::renderer::Renderer;
use crate::disk::paths::is_within;
use crate::project::input::{Input, Kind};
use crate::report::{Conclusion, conclude_with_notes};
use crate::store::cache::remove_cache_in;
use crate::store::element_pages::ElementPages;
use crate::store::output::{
    Destination, Extent, Outbox, Scope, SetFile, SetNames, StagedFiles, check_links, safe_stem,
};
use crate::store::record::Record;
use crate::{Error, Report};

/// A set whose files are ready, and have yet to take their names.
pub(super) struct StagedSet {
    pub plan: Plan,
    pub names: SetNames,
    pub staged: StagedFiles,
    /// Absent in a partial build.
    pub element_pages: Option<ElementPages>,
    /// With its counts, and the list of what is packed.
    report: Report,
}

/// Writes the job's set. If anything is wrong with its inputs, nothing is written.
pub fn build(job: &Job) -> Result<Report, Error> {
    let destination = job.destination();
    let Conclusion { value: report, warnings, notes } = conclude_with_notes(|diagnostics| {
        // A folder that the caller has named is the caller's own.
        if job.options.folder.is_none() {
            check_links(&job.settled.project)?;
        }

        let scope = Scope::new(&destination, Extent::of(&job.asked));
        let last = Record::last(&destination).filter(|_| job.drawn.is_none());
        match last.and_then(|last| last.repeat(&destination, &scope, diagnostics)) {
            Some(report) => Ok(report),
            None => guarded(&job.settled.place, || write_set(job, &destination, &scope, diagnostics)),
        }
    })?;
    Ok(Report { warnings, notes, inputs: job.settled.reads.files().into_iter().collect(), ..report })
}

fn write_set(job: &Job, destination: &Destination, scope: &Scope, diagnostics: &mut Diagnostics) -> Result<Report> {
    let Destination { folder, cache, .. } = destination;
    let (set, _outbox) = stage_set(job, destination, scope, || Outbox::new(folder, job.shelf), diagnostics)?;
    let record = Record::new(destination, &job.asked, scope, &set.staged.files, &set.report, diagnostics);

    job.runner.start("Writing");
    let Report { outputs, removed, .. } = set.staged.publish(destination, scope, diagnostics)?;

    if !job.options.cache.as_ref().is_some_and(|named| is_within(named, folder)) {
        remove_cache_in(folder);
    }
    record.keep(destination);
    set.element_pages.inspect(|pages| pages.keep(destination.name(), cache));
    diagnostics.keep(cache.save());
    Ok(Report { outputs, removed, ..set.report })
}

/// Makes the set's files. The outbox is opened as late as can be, since it makes other builds wait.
pub(super) fn stage_set<'a>(
    job: &Job,
    destination: &Destination,
    scope: &Scope,
    open_outbox: impl FnOnce() -> Outbox<'a>,
    diagnostics: &mut Diagnostics,
) -> Result<(StagedSet, Outbox<'a>)> {
    let cache = &destination.cache;
    let mut input = job.read(Some(cache), diagnostics)?;
    feet::suggest_us_standard(job, &input.document, diagnostics);

    let renderer = Renderer::new(job, &input, Some(cache));
    let context = &renderer.context;
    let past = renderer.recall(&input, diagnostics)?;
    let results_of_reading = cache.new_count();

    let drafting = context.drafting(diagnostics)?;
    let renewed = renew_derived(context, &mut input.document, &drafting, diagnostics)?;
    input.replace_stored(&renewed);

    let choose = |edition: &Edition| {
        let names = SetNames::new(destination.name(), &edition.plan);
        let chosen = job.options.only.as_ref().map(|only| pages_named(only, &edition.plan, &names));
        let chosen = chosen.transpose().map_err(|error| error.or_at(&job.settled.place))?;
        Result::<_>::Ok((names, chosen.unwrap_or_else(|| edition.all_pages())))
    };

    let mut edition = renderer.edition(&input, past.as_ref(), &drafting, diagnostics)?;
    let printed = if past.is_some() { edition.all_pages() } else { choose(&edition)?.1 };
    project_sheets(context, &mut edition, &printed, diagnostics)?;
    let views = cache.new_count() - results_of_reading;

    let (mut edition, mut pages) = renderer.print(&input, edition, past.as_ref(), &printed, &drafting, diagnostics)?;
    let (names, chosen) = choose(&edition)?;
    if past.is_some() {
        pages = pages.drain(chosen.clone()).collect();
    }

    let answered = renew_with_answers(context, &mut input.document, &edition.notes, &drafting, diagnostics)?;
    input.replace_stored(&answered);

    let is_whole = job.options.only.is_none();
    let element_pages = is_whole.then(|| ElementPages::new(&input.document, &edition.records(), &pages)).transpose()?;

    let mut outbox = open_outbox();
    outbox.earlier = Record::last(destination).map(|last| last.pages).unwrap_or_default();
    let printing =
        Printing { input: &input, edition: &edition, names: &names, chosen: chosen.clone(), formats: &scope.formats };
    let Encoded { mut files, mut packed } =
        stage_files(&renderer, &printing, &mut pages, &drafting, &outbox, diagnostics)?;
    let bound_copies = printing.bound_copies().map(|copy| copy.path).collect();
    if is_whole && !renewed.is_empty() {
        let (copy, carried) = renewed_copy(&renderer, &input, diagnostics)?;
        files.push(outbox.stage(copy)?);
        packed.extend(carried);
    }

    let plan = std::mem::take(&mut edition.plan);

    let drawn = Drawn { edition, pages, drafting: drafting.keep(), fonts: context.fonts.clone() };
    match job.drawn {
        Some(wanted) => drop(wanted.set(drawn)),
        None => job.runner.discard((input, drawn)),
    }

    let report = Report {
        sheets: chosen.len(),
        views,
        reused: context.reprinted.load(Ordering::Relaxed),
        has_read_issued: past.is_some_and(|past| past.is_fresh),
        packed: packed.into_iter().collect(),
        ..Report::empty(destination.folder)
    };
    Ok((StagedSet { plan, names, staged: StagedFiles { files, bound_copies }, element_pages, report }, outbox))
}

/// The input with its derived primes renewed, and the list of what is packed. A lone file that needs no others stays one.
fn renewed_copy(renderer: &Renderer, input: &Input, diagnostics: &mut Diagnostics) -> Result<(SetFile, Vec<String>)> {
    let files = Packer::for_build(renderer).pack(input, input.imported.clone(), diagnostics)?;
    let is_bare = input.origins.iter().all(|origin| matches!(origin.kind, Kind::Bare));
    let (extension, bytes, packed) = match &files.iter().collect::<Vec<_>>()[..] {
        [(_, text)] if is_bare => ("bimml", Vec::from(*text), Vec::new()),
        _ => ("bimjzip", files.to_zip()?, files.list("")),
    };

    let project = &renderer.job.settled.project;
    let folder = fs::canonicalize(renderer.job.output_folder()).ok();
    let is_beside_source = folder.is_some() && folder == fs::canonicalize(project.home.join(".")).ok();
    let path = format!("{}{}.{extension}", safe_stem(&project.name), if is_beside_source { ".updated" } else { "" });
    Ok((SetFile { path, bytes }, packed))
}
