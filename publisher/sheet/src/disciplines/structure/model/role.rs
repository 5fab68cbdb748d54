//! What a member does, by its class, its name and its shape. Programs such as Tekla export walls and piles as beams.

use bimpub_bimml::Category;

use super::body::UPRIGHT;
use super::piece::Piece;
use crate::disciplines::structure::rules::{Role, Rules, Stuff};

/// In metres: a shorter piece of stock is a fitting.
const SHORTEST_MEMBER: f64 = 0.65;
/// In cubic metres: less concrete is a fitting.
const LEAST_CASTING: f64 = 0.008;
/// In metres: a flat thing that is this wide is a slab or a wall, and no beam.
const NARROWEST_PANEL: f64 = 0.95;
/// A member that rises by more of its length is a brace, if its class allows.
const SLANTING: f64 = 0.2;

/// `names` are those of the member and of its main piece.
pub fn role_of(rules: &Rules, main: &Piece, names: &[String]) -> Role {
    let is_upright = main.body.axes[0].z.abs() > UPRIGHT && main.is_slender();
    let is_small = match main.stuff {
        Stuff::Steel | Stuff::Timber => main.body.size.max_element() < SHORTEST_MEMBER,
        Stuff::Concrete | Stuff::Other => main.volume < LEAST_CASTING,
    };
    let is_framing = matches!(main.category, Category::Beam | Category::Member | Category::Column);
    // A cleat is often named after the purlin that it holds.
    let is_length_of_stock = main.stuff.is_stock() && !main.is_plate && main.is_slender();
    let suits = |role: Role| match role {
        _ if is_small => role.spans() && is_framing && is_length_of_stock,
        Role::Pile => is_upright,
        Role::Footing => !main.stuff.is_stock() && main.category != Category::Column,
        Role::Wall => is_framing && !main.stuff.is_stock() && main.body.thinnest_way().z.abs() < 0.1,
        Role::Fitting => main.stuff != Stuff::Concrete,
        _ => is_framing && !is_upright,
    };
    let is_named = |pattern: &regex_automata::meta::Regex| names.iter().any(|name| pattern.is_match(name));
    let named = rules.roles.iter().find(|rule| suits(rule.is) && is_named(&rule.pattern));
    named.map_or_else(|| if is_small { Role::Fitting } else { by_shape(main, is_upright) }, |rule| rule.is)
}

fn by_shape(main: &Piece, is_upright: bool) -> Role {
    let [_, width, thickness] = main.body.sorted_sizes();
    let is_panel = width >= NARROWEST_PANEL && width >= 3.0 * thickness;
    let lies_flat = main.body.thinnest_way().z.abs() > 0.7;
    match main.category {
        Category::Pile => Role::Pile,
        Category::Footing => Role::Footing,
        Category::Wall | Category::Chimney => Role::Wall,
        Category::Slab | Category::Roof if !main.is_plate || is_panel => Role::Slab,
        Category::Landing | Category::Stair | Category::Flight | Category::Ramp => Role::Stair,
        Category::Column if !main.is_plate && main.bounds.size().z >= SHORTEST_MEMBER => Role::Column,
        _ if is_panel && lies_flat => Role::Slab,
        _ if is_panel && !main.stuff.is_stock() && main.bounds.size().z > main.body.size.max_element() / 5.0 => {
            Role::Wall
        }
        Category::Beam | Category::Member | Category::Column if main.is_slender() || !main.stuff.is_stock() => {
            let rise = main.body.axes[0].z.abs();
            match main.category {
                _ if is_upright => Role::Column,
                Category::Member if main.stuff == Stuff::Steel || rise > SLANTING && main.stuff != Stuff::Timber => {
                    Role::Brace
                }
                _ => Role::Beam,
            }
        }
        _ => Role::Fitting,
    }
}
