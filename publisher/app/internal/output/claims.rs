//! Finds out whose files a set is about to replace.

use std::collections::BTreeMap;
use std::fs;

use bimpub_bimml::{Diagnostic, Diagnostics, Result, list_some};

use super::Staged;
use super::manifest::{Manifest, hash};
use crate::internal::cache::CACHE_FOLDER;
use crate::internal::{Job, io_error, place_of};

/// They tell our files where a manifest has been lost, as when a folder is copied without its hidden files.
const SIGNATURES: [&str; 3] = ["/Producer (bimpub)", " BimML=\"1\" GUID=", "name=\"generator\" content=\"bimpub\""];

/// Refuses to replace a file that no build has written, and warns of other sets' files and of files edited by hand.
pub fn check(manifest: &Manifest, staged: &[Staged], said: &mut Diagnostics) -> Result<()> {
    let (mut of_others, mut edited) = (BTreeMap::<&str, Vec<_>>::new(), Vec::new());
    for Staged { path, .. } in staged.iter().filter(|file| file.waiting.is_change()) {
        let target = manifest.folder.join(path);
        let old = match fs::read(&target) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => continue,
            old => old.map_err(|error| io_error(&target, "read", &error))?,
        };
        let written = hash(&old);
        if manifest.own.has(path, &written) || manifest.is_damaged || old.is_empty() {
            continue;
        }
        match manifest.other_owner(path, &written) {
            Some(set) => of_others.entry(set).or_default().push(format!("`{path}`")),
            None if manifest.paths().any(|known| known == path) => edited.push(format!("`{path}`")),
            None if is_signed(&old) => {}
            None => {
                return Err(Diagnostic::error(
                    &place_of(&target),
                    "this file is in the way, and no build has written it",
                )
                .hint("move or delete it, or choose another folder with -o"));
            }
        }
    }
    let warning = |cause: String| Diagnostic::warning(&place_of(&manifest.folder), cause);
    for (set, paths) in of_others {
        let cause = format!("files of the set `{set}` are replaced: {}", list_some(paths));
        said.push(warning(cause).hint("give each set a folder of its own with -o"));
    }
    if !edited.is_empty() {
        let cause = format!("files that were changed after they were built are replaced: {}", list_some(edited));
        said.push(warning(cause).hint("keep edited copies outside the output folder"));
    }
    Ok(())
}

fn is_signed(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    SIGNATURES.iter().any(|signature| text.contains(signature))
}

/// Two sets of one name share a manifest, so the folder also remembers where its set came from. That differs between
/// machines, which is why it is kept with the cache.
pub fn check_namesake(job: &Job, set: &str, replaces_files: bool, said: &mut Diagnostics) {
    let Some(source) = job.project.inputs.first().and_then(|path| fs::canonicalize(path).ok()) else { return };
    let (source, note) =
        (source.to_string_lossy(), job.output_folder().join(CACHE_FOLDER).join(format!("{set}.source")));
    let earlier = fs::read_to_string(&note).unwrap_or_default();
    if earlier == source {
        return;
    }
    if replaces_files && fs::exists(&earlier).is_ok_and(|exists| exists) {
        let cause = format!("this replaces another set called `{set}`, which was built from `{earlier}`");
        let warning = Diagnostic::warning(&place_of(job.output_folder()), cause);
        said.push(warning.hint("give each set a folder of its own with -o"));
    }
    // Without the note, only this warning is lost.
    drop(super::write_all(&[(note, source.as_bytes())], &[]));
}
