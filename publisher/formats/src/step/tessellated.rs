//! The triangles of AP242.

use std::collections::hash_map::Entry;

use bimpub_step21::Id;
use glam::DVec3;
use rustc_hash::FxHashMap;

use super::record::{Flawed, Record, Value};

/// The lists of coordinates that have been read, since all faces of a body may share one.
pub type Coordinates = FxHashMap<Id, Vec<DVec3>>;

/// The triangles of a triangulated face or set, plain or in strips and fans, in the file's units.
pub fn triangles(item: &Record, known: &mut Coordinates) -> Flawed<Vec<[DVec3; 3]>> {
    if !item.keyword().contains("TRIANGULATED_") {
        return Err(item.flaw("is a kind of face that is not read"));
    }

    let id = item.at(1).id().unwrap_or_default();
    if let Entry::Vacant(new) = known.entry(id) {
        let list = item.child(1)?;
        let points = list.at(2).items().map(Value::vector).collect::<Option<_>>();
        new.insert(points.ok_or_else(|| list.flaw("has a point that is no three numbers"))?);
    }

    // Only a face has a link to its exact geometry before its indices.
    let first = if item.keyword().ends_with("_FACE") { 5 } else { 4 };
    let indices = |list: Value| Vec::from_iter(list.items().map(|index| index.number().unwrap_or(0.0) as usize));
    let runs = |position| item.at(first + position).items().map(indices);

    let mut corners = Vec::new();
    for strip in runs(1) {
        let turned = |(at, three): (usize, &[usize])| {
            if at % 2 == 0 { [three[0], three[1], three[2]] } else { [three[1], three[0], three[2]] }
        };
        corners.extend(strip.windows(3).enumerate().map(turned));
    }
    for fan in runs(2) {
        corners.extend(fan.windows(2).skip(1).map(|two| [fan[0], two[0], two[1]]));
    }

    let renumbered = indices(item.at(first));
    let point = |index: usize| {
        let index = if renumbered.is_empty() { index } else { *renumbered.get(index.checked_sub(1)?)? };
        known[&id].get(index.checked_sub(1)?).copied()
    };
    let triangles = corners.into_iter().map(|[a, b, c]| Some([point(a)?, point(b)?, point(c)?]));
    triangles.collect::<Option<_>>().ok_or_else(|| item.flaw("names a point that is not there"))
}
