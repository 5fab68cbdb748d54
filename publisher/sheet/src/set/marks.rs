//! The marks that a project may pin.

use std::collections::BTreeMap;

use bimpub_bimml::{Document, Prime, Result};

use super::choose::is_source;
use crate::disciplines::discipline_for;
use crate::drafting::Drafting;
use crate::facts::register::Register;
use crate::facts::register::build_ups::WallTypes;
use crate::facts::register::curtain_walls::CurtainWalls;
use crate::facts::register::marks::pins_file;
use crate::facts::register::naming::Naming;
use crate::facts::register::slabs::SlabTypes;

/// The marks that are pinned, and those that the document's models get now, by the keys of their types.
pub fn given_marks(drafting: &Drafting, document: &Document) -> Result<BTreeMap<String, String>> {
    let mut pins = drafting.settings::<Naming>().pins.clone();
    for prime in &document.primes {
        let Prime::Model3(model) = prime else { continue };
        let building = drafting.facts_in(document, model)?;
        pins.extend(building.fact::<Register>().marks.assigned.clone());
        pins.extend(building.fact::<WallTypes>().assigned.clone());
        pins.extend(building.fact::<SlabTypes>().assigned.clone());
        pins.extend(building.fact::<CurtainWalls>().assigned.clone());
        pins.extend(discipline_for(drafting, building).assigned_marks(building));

        // The sets that its files will make are not in a document that has only been read.
        for set in if is_source(document, prime) { Vec::new() } else { drafting.sets_by_discipline(model, document)? } {
            let share = drafting.facts_of(&set.model)?;
            pins.extend(discipline_for(drafting, share).assigned_marks(share));
        }
    }
    Ok(pins)
}

/// The text of a `marks.json5` that pins the marks which the document's models get now.
pub fn marks_file(drafting: &Drafting, document: &Document) -> Result<String> {
    Ok(pins_file(&given_marks(drafting, document)?))
}
