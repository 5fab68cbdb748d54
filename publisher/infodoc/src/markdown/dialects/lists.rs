//! Items that are lettered or in Roman numerals, such as `а)`, `(b)` and `iv.`, and years that are no items.

use std::ops::Range;

use super::{Row, Verbatim, attribute};
use crate::markdown::numerals::Numerals::{
    self, CapitalCyrillic, CapitalLatin, CapitalRoman, Cyrillic, Digits, Latin, Roman,
};
use crate::markdown::shield::shield;

/// The most bytes of a marker.
const LONGEST: usize = 8;
const YEARS: Range<u32> = 1000..10_000;

/// The last item so far of each kind of numerals.
#[derive(Default)]
pub(super) struct Lists(Vec<Last>);

struct Last {
    numerals: Numerals,
    indent: usize,
    typed: u32,
    shown: u32,
}

impl Lists {
    /// The marker that a line starts with, and what CommonMark is to get in its place.
    pub fn rewritten(&mut self, text: &str, row: Row, verbatim: &Verbatim) -> Option<(Range<usize>, String)> {
        let length = row.body.bytes().take(LONGEST).position(|byte| byte == b' ')?;
        let (marker, rest) = row.body.split_at(length);
        let numeral = marker.strip_suffix(['.', ')'])?;
        let closing = &marker[numeral.len()..];
        let bytes = row.body_start()..row.body_start() + length;
        if numeral.parse().is_ok_and(|number: u32| YEARS.contains(&number)) && closing == "." {
            return Some((bytes, shield(marker)));
        }
        if numeral.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        if marker == "#." {
            return (!verbatim.holds(bytes.start)).then(|| (bytes, "1.".into()));
        }

        let (opening, numeral) = numeral.split_at(usize::from(numeral.starts_with('(') && closing == ")"));
        let (numerals, typed) = self.read(numeral, row)?;
        // These would be initials, and short words such as «г.» and «п.».
        let is_abbreviation = match numerals {
            Cyrillic | CapitalCyrillic => true,
            CapitalLatin | CapitalRoman => numeral.len() == 1 && !rest.starts_with("  "),
            Digits | Latin | Roman => false,
        };
        if (closing == "." && is_abbreviation)
            || !self.may_come(numerals, typed, text, row)
            || verbatim.holds(bytes.start)
        {
            return None;
        }

        // A run of `i.` counts up, as one of `1.` does.
        let repeats = self.last(numerals, row).filter(|last| last.typed == typed && !row.follows_blank(text));
        let shown = repeats.map_or(typed, |last| last.shown + 1);
        self.0.retain(|last| {
            last.indent < row.lead.len() || (last.indent == row.lead.len() && last.numerals != numerals)
        });
        self.0.push(Last { numerals, indent: row.lead.len(), typed, shown });

        // A number as wide as the marker keeps the item's further lines in it, and only 1 may interrupt a paragraph.
        let width = marker.chars().count() - 1;
        let spaces = rest.len() - rest.trim_start_matches(' ').len();
        let written = attribute("marker", &[opening, &numerals.write(shown), closing].concat())
            + &attribute("value", &shown.to_string());
        Some((bytes.start..bytes.end + spaces, format!("{:0>width$}){}<x-item{written}>", 1, &rest[..spaces.min(4)])))
    }

    fn last(&self, numerals: Numerals, row: Row) -> Option<&Last> {
        self.0.iter().rfind(|last| last.numerals == numerals && last.indent == row.lead.len())
    }

    /// `i`, `v` and `x` are Roman where they start a list or go on with one, and letters otherwise.
    fn read(&self, numeral: &str, row: Row) -> Option<(Numerals, u32)> {
        let readings = Numerals::ALL.into_iter().filter_map(|numerals| Some((numerals, numerals.read(numeral)?)));
        readings.max_by_key(|&(numerals, number)| {
            let goes_on = self.last(numerals, row).is_some_and(|last| last.typed + 1 == number);
            (goes_on, number == 1, matches!(numerals, Latin | CapitalLatin))
        })
    }

    /// A line of a paragraph may start with `b)` too, so an item has to start a list or to go on with one.
    fn may_come(&self, numerals: Numerals, number: u32, text: &str, row: Row) -> bool {
        /// ГОСТ leaves out some letters, and at most three in a row.
        const MOST_SKIPPED: u32 = 3;

        let goes_on = |last: &Last| (last.typed..=last.typed + MOST_SKIPPED + 1).contains(&number);
        let is_led_in = || {
            row.before(text).next().is_none_or(|above| {
                above.is_blank()
                    || above.body.ends_with([':', ';', '.'])
                    || above.body.starts_with('#')
                    || above.lead != row.lead
            })
        };
        self.last(numerals, row).is_some_and(goes_on) || (number == 1 && is_led_in())
    }
}
