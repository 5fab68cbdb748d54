//! IFC import.
//!
//! `ifc-lite` finds the records and meshes the solids. Everything else is read here straight from the text, one
//! attribute at a time, since most of a file's records are never needed.
//!
//! Internal to `bimpub`: this API may change in any release.

mod bare;
mod buildings;
mod colours;
mod constituents;
mod damage;
mod exact;
mod federation;
mod geometry;
mod grids;
mod identity;
mod levels;
mod map;
mod materials;
mod measures;
mod overlap;
mod part;
mod ports;
mod project;
mod properties;
mod relations;
mod source;
mod step;
mod ties;
mod units;

use bimpub_bimml::memo::DiskCache;
use bimpub_bimml::{Diagnostic, Diagnostics, LengthUnit, Model3, Place, Result, guarded};

pub use project::IMPERIAL_UNIT;
pub use properties::monetary_properties;
pub use source::is_ifc;

/// An IFC file, plain or zipped.
pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// Reads the files as one model, in metres and in the first one's world coordinates. `units` overrides their length unit.
///
/// The `transform` of a door or a window is its IFC placement, so its X runs along the wall and its leaf opens
/// towards its Y.
pub fn import(inputs: Vec<Input>, units: Option<LengthUnit>, diagnostics: &mut Diagnostics) -> Result<Model3> {
    import_each(inputs.into_iter().map(|input| (input, units)).collect(), None, diagnostics)
}

/// Reads the files as [`import`] does, with a unit for each. The bodies that `cache` has are not meshed again.
pub fn import_each(
    inputs: Vec<(Input, Option<LengthUnit>)>,
    cache: Option<&dyn DiskCache>,
    diagnostics: &mut Diagnostics,
) -> Result<Model3> {
    import_with_shares(inputs, &[], cache, diagnostics).map(|(whole, _)| whole)
}

/// Reads the files as [`import_each`] does, and also gives a model of each of the `shares`, which list positions among
/// the inputs. A share has the elements of its files as they state them, with the storeys and coordinates of the whole.
pub fn import_with_shares(
    inputs: Vec<(Input, Option<LengthUnit>)>,
    shares: &[Vec<usize>],
    cache: Option<&dyn DiskCache>,
    diagnostics: &mut Diagnostics,
) -> Result<(Model3, Vec<Model3>)> {
    let mut parts = Vec::<part::Part>::new();
    let mut input_of_part = Vec::new();
    for (at, (input, units)) in inputs.into_iter().enumerate() {
        for source in source::open(input)? {
            let first = parts.iter().find_map(|part| part.on_map.as_ref());
            let part = on_deep_stacks(&source.place, || part::read(&source, units, first, cache, diagnostics))?;
            parts.push(part);
            input_of_part.push(at);
        }
    }

    // A zip may hold several files.
    let parts_of = |share: &Vec<usize>| (0..parts.len()).filter(|&at| share.contains(&input_of_part[at])).collect();
    let shares = Vec::from_iter(shares.iter().map(parts_of));
    federation::join(parts, &shares, diagnostics)
}

/// Runs the library on stacks deep enough for it.
fn on_deep_stacks<T: Send>(place: &Place, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let unstarted = |error| Diagnostic::error(place, format!("cannot start the threads that read IFC: {error}"));
    guarded(place, || ifc_lite_processing::run_on_geometry_pool(work).map_err(unstarted)?)
}
