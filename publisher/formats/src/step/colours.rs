//! The colours of solids, shells and faces, and which of them are hidden.

use bimpub_bimml::Colour;
use bimpub_step21::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::record::{Record, Records};

/// The records between a styled item and the colour of its surface, in their order, with the attribute that leads on.
const STEPS: [(&str, usize); 8] = [
    ("PRESENTATION_STYLE_ASSIGNMENT", 0),
    ("PRESENTATION_STYLE_BY_CONTEXT", 0),
    ("SURFACE_STYLE_USAGE", 1),
    ("SURFACE_SIDE_STYLE", 1),
    ("SURFACE_STYLE_FILL_AREA", 0),
    ("FILL_AREA_STYLE", 1),
    ("FILL_AREA_STYLE_COLOUR", 1),
    ("SURFACE_STYLE_RENDERING_WITH_PROPERTIES", 1),
];
/// How many items of a list of styles are looked at.
const MOST_STYLES: usize = 8;
const NAMED: [(&str, [u8; 3]); 8] = [
    ("black", [0, 0, 0]),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("magenta", [255, 0, 255]),
    ("cyan", [0, 255, 255]),
    ("white", [255, 255, 255]),
];

/// By the numbers of the items.
#[derive(Default)]
pub struct Colours {
    of_items: FxHashMap<Id, Colour>,
    hidden: FxHashSet<Id>,
}

impl Colours {
    /// A style that overrides another comes later, and wins.
    pub fn read(records: &Records) -> Self {
        let mut colours = Self::default();
        let invisible = FxHashSet::from_iter(records.all(&["INVISIBILITY"]).iter().flat_map(|list| list.at(0).ids()));

        for styled in [records.all(&["STYLED_ITEM"]), records.all(&["OVER_RIDING_STYLED_ITEM"])].concat() {
            let Some(item) = styled.of("STYLED_ITEM", 1, 1).id() else { continue };
            let colour = styled.each(styled.of("STYLED_ITEM", 1, 0)).iter().find_map(|style| colour(style, 0));
            colours.of_items.extend(colour.map(|colour| (item, colour)));
            colours.hidden.extend(invisible.contains(&styled.id).then_some(item));
        }
        colours
    }

    pub fn of(&self, item: Id) -> Option<Colour> {
        self.of_items.get(&item).copied()
    }

    pub fn is_hidden(&self, item: Id) -> bool {
        self.hidden.contains(&item)
    }
}

fn colour(style: &Record, first_step: usize) -> Option<Colour> {
    let [red, green, blue] = match style.keyword() {
        "COLOUR_RGB" => [1, 2, 3].map(|position| (style.at(position).number().unwrap_or(0.0) * 255.0).round() as u8),
        "DRAUGHTING_PRE_DEFINED_COLOUR" => NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(&style.text(0)))?.1,
        keyword => {
            let step = STEPS.iter().position(|(known, _)| *known == keyword).filter(|step| *step >= first_step)?;
            return style
                .each(style.at(STEPS[step].1))
                .iter()
                .take(MOST_STYLES)
                .find_map(|next| colour(next, step + 1));
        }
    };
    Some(Colour::rgba([red, green, blue, u8::MAX]))
}
