//! The liberties that a drafter takes with a building's views to fill the sheets: another order, or a larger scale.

use bimpub_bimml::Document;

use super::item::{Item, Topic};
use super::load::Load;
use super::scales::larger_scale;
use crate::drafting::Drafting;
use crate::group::Group;
use crate::standard::set_style::SetStyle;
use crate::view::draft::ViewKind;

/// No further liberty is tried once the variants have so many views together. A large set fills its sheets without.
const MOST_VIEWS_TRIED: usize = 800;

/// One change to a load.
#[derive(Clone, Copy)]
enum Liberty {
    /// The views of a kind come after the others of their building.
    Last(ViewKind),
    /// The views of these kinds take the next larger scale.
    Larger(&'static [ViewKind]),
    AxonometryAfterPlans,
    SectionsBeforeElevations,
    SiteFirst,
}

/// Each row has liberties that exclude one another, with what they add to the cost of a set. The most useful come first.
const LIBERTIES: [&[(Liberty, f64)]; 5] = [
    &[(Liberty::Last(ViewKind::Roof), 0.01)],
    &[(Liberty::Last(ViewKind::Axonometry), 0.03), (Liberty::AxonometryAfterPlans, 0.06)],
    &[
        (Liberty::Larger(&[ViewKind::Section]), 0.02),
        (Liberty::Larger(&[ViewKind::Section, ViewKind::Elevation]), 0.05),
    ],
    &[(Liberty::SectionsBeforeElevations, 0.1)],
    &[(Liberty::SiteFirst, 0.02)],
];

/// The load as it is, and as each choice of liberties leaves it, with what those cost.
pub fn variants<'a>(drafting: &Drafting, group: &Group, document: &Document, load: Load<'a>) -> Vec<(Load<'a>, f64)> {
    if !group.is_building {
        return vec![(load, 0.0)];
    }

    let count = load.items.len();
    let is_by_topic = drafting.settings::<SetStyle>().sheets_by_type;
    let mut variants = vec![(if is_by_topic { load.by_topic() } else { load }, 0.0)];

    for row in LIBERTIES {
        let allowed = row.iter().filter(|(liberty, _)| !is_by_topic || matches!(liberty, Liberty::Larger(_)));
        let taken = allowed.flat_map(|&(liberty, extra)| {
            variants.iter().filter_map(move |(load, cost)| {
                Some((Load { items: liberty.apply(drafting, document, load)?, ..load.clone() }, cost + extra))
            })
        });

        variants.extend(Vec::from_iter(taken));
        if variants.len() * count > MOST_VIEWS_TRIED {
            break;
        }
    }
    variants
}

impl Liberty {
    /// The views after the change. Absent where it does not apply.
    fn apply<'a>(self, drafting: &Drafting, document: &Document, load: &Load<'a>) -> Option<Vec<Item<'a>>> {
        let items = load.items.clone();
        match self {
            Self::Last(kind) => with_last(items, kind),
            Self::Larger(kinds) => with_larger(drafting, document, items, kinds),
            Self::AxonometryAfterPlans => with_axonometry_after_plans(items),
            Self::SectionsBeforeElevations => with_sections_first(items),
            Self::SiteFirst => with_site_first(items).filter(|_| load.has_list),
        }
    }
}

fn with_last(mut items: Vec<Item>, kind: ViewKind) -> Option<Vec<Item>> {
    let is_moved = |item: &Item| item.view.draft.kind == kind;
    let go_together =
        |a: &Item, b: &Item| kind == ViewKind::Axonometry || a.view.draft.building == b.view.draft.building;

    for own in items.chunk_by_mut(go_together) {
        own.sort_by_key(|item| (item.topic == Topic::Other, is_moved(item)));
        own.iter_mut().filter(|item| is_moved(item)).for_each(|item| item.topic = Topic::Other);
    }
    items.iter().any(is_moved).then_some(items)
}

/// All the views of those kinds that share the set's scale grow, or none.
fn with_larger<'a>(
    drafting: &Drafting,
    document: &Document,
    mut items: Vec<Item<'a>>,
    kinds: &[ViewKind],
) -> Option<Vec<Item<'a>>> {
    let grows = |item: &Item| {
        kinds.contains(&item.view.draft.kind) && item.view.draft.speciality.is_none() && item.view.shares_scale()
    };

    // An enlarged part has to stay larger than the view that it is taken from.
    let wholes = Vec::from_iter(items.iter().filter_map(|item| item.view.origin.as_ref()?.view.clone()));
    let is_bound = |item: &Item| item.is_piece() || item.view.origin.is_some() || wholes.contains(&item.view.key);

    let has_each = kinds.iter().all(|&kind| items.iter().any(|item| grows(item) && item.view.draft.kind == kind));
    for item in items.iter_mut().filter(|item| grows(item)) {
        let scale = larger_scale(drafting, item.scale()).filter(|_| !is_bound(item))?;
        *item = item.at_scale(drafting, scale, document);
    }
    has_each.then_some(items)
}

fn with_axonometry_after_plans(mut items: Vec<Item>) -> Option<Vec<Item>> {
    let plans = items.iter().skip(1).take_while(|item| item.view.draft.kind.is_level()).count();
    let first = items.first_mut().filter(|first| first.topic == Topic::General && plans > 0)?;

    first.topic = Topic::Other;
    items[..=plans].rotate_left(1);
    Some(items)
}

fn with_sections_first(mut items: Vec<Item>) -> Option<Vec<Item>> {
    let is_upright =
        |item: &Item| matches!(item.topic, Topic::Elevations | Topic::Sections) && item.view.draft.speciality.is_none();
    let go_together =
        |a: &Item, b: &Item| is_upright(a) && is_upright(b) && a.view.draft.building == b.view.draft.building;

    let mut has_changed = false;
    for run in items.chunk_by_mut(go_together) {
        has_changed |= !run.is_sorted_by_key(|item| item.topic == Topic::Elevations);
        run.sort_by_key(|item| item.topic == Topic::Elevations);
    }
    has_changed.then_some(items)
}

/// The site plan joins the general data.
fn with_site_first(mut items: Vec<Item>) -> Option<Vec<Item>> {
    let at = items.iter().position(|item| item.view.draft.kind == ViewKind::Site && !item.is_piece())?;
    items[at].topic = Topic::General;
    items[..=at].rotate_right(1);
    Some(items)
}
