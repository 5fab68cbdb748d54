//! What each page of a set is known by from one issue to the next.

use bimpub_bimml::PrimeId;

use super::Edition;
use crate::plan::{Part, PartKind};
use crate::register::{PageKind, SheetRecord, page_key};

/// The id of the part that the cover or the contents of the volume at this position make.
pub(super) fn front_part(purpose: &str, volume: usize) -> String {
    format!("{purpose} {}", volume + 1)
}

impl Edition {
    /// A record of each page, in the set's order.
    pub fn records(&self) -> Vec<SheetRecord> {
        let of_part = |part| (1..=Part::page_count(part)).map(move |page| self.record(part, page));
        self.plan.parts.iter().flat_map(of_part).collect()
    }

    /// What the project file calls the document or the drawings that a prime is part of.
    pub fn part_of(&self, prime: &PrimeId) -> Option<&str> {
        self.identities.get(prime).map(|record| record.part.as_str())
    }

    /// Of the part's page with this number.
    pub(super) fn record(&self, part: &Part, page: usize) -> SheetRecord {
        let known = self.identities.get(&part.id).cloned();
        let mut record = known.unwrap_or_else(|| SheetRecord { part: part.id.to_string(), ..SheetRecord::default() });
        record.title.clone_from(&part.title);
        record.designation.clone_from(&part.designation);
        record.number.clone_from(&part.number);

        match part.kind {
            PartKind::Sheet if record.key.is_empty() => record.key = part.id.to_string(),
            PartKind::Sheet => {}
            PartKind::Document | PartKind::Bound => {
                record.kind = PageKind::Page;
                record.key = page_key(page);
                record.number = page.to_string();
            }
            PartKind::Cover => {
                record.kind = PageKind::Cover;
                record.part = front_part(PartKind::COVER, part.volume);
                record.key = page_key(1);
            }
            PartKind::Contents => {
                record.kind = PageKind::Contents;
                record.part = front_part(PartKind::CONTENTS, part.volume);
                record.key = page_key(part.number.parse().unwrap_or(1));
            }
        }
        record
    }
}
