//! Breaks a formula that is wider than its column at its signs.

use ratex_parser::ParseNode;
use ratex_parser::parse_node::AtomFamily;

use crate::formula::tree::{atom, group, is_wide_space};

/// The width that is kept for a repeated sign, in ems.
const SIGN_ROOM: f64 = 1.1;
/// A better sign is preferred to a later one as long as it leaves the line this full.
const LEAST_FILL: f64 = 0.3;

/// A place where a line may end, before a sign.
struct Joint {
    node: usize,
    /// The width of all before it, in ems.
    reach: f64,
    /// The lower, the better: a relation, then a sum, then a product, and all of these inside brackets last.
    rank: usize,
}

/// The lines of a formula in `room` ems. Each starts with the sign that it is broken at, and with `repeats` the line
/// before also ends with it (ГОСТ 2.105 §4.2.16). A stretch that has no sign stays wider than the room.
pub fn fold(
    nodes: Vec<ParseNode>,
    room: f64,
    repeats: bool,
    width: impl Fn(&[ParseNode]) -> f64,
) -> Vec<Vec<ParseNode>> {
    // `\displaystyle` and braces around the whole are put back around each line.
    match &nodes[..] {
        [ParseNode::OrdGroup { body, .. }] => return fold(body.clone(), room, repeats, width),
        [ParseNode::Styling { style, body, mode, .. }] => {
            let styled = |body| ParseNode::Styling { mode: *mode, style: *style, body, loc: None };
            let lines = fold_list(body, room, repeats, &|part| width(&[styled(part.to_vec())]));
            return lines.into_iter().map(|line| vec![styled(line)]).collect();
        }
        _ => {}
    }
    fold_list(&nodes, room, repeats, &width)
}

fn fold_list(
    nodes: &[ParseNode],
    room: f64,
    repeats: bool,
    width: &dyn Fn(&[ParseNode]) -> f64,
) -> Vec<Vec<ParseNode>> {
    let (joints, whole) = joints(nodes, width);
    let mut cuts = vec![0];
    let mut start = 0.0;
    let mut later = &joints[..];
    while whole - start > room && !later.is_empty() {
        let usable = room - if repeats { SIGN_ROOM } else { 0.0 };
        let fitting = later.partition_point(|joint| joint.reach - start <= usable).max(1);
        let full_enough = (0..fitting).rev().filter(|&at| later[at].reach - start >= LEAST_FILL * room);
        let best = full_enough.min_by_key(|&at| later[at].rank).unwrap_or(fitting - 1);
        cuts.push(later[best].node);
        start = later[best].reach;
        later = &later[best + 1..];
    }
    cuts.push(nodes.len());

    let line = |ends: &[usize]| {
        let mut line = nodes[ends[0]..ends[1]].to_vec();
        // An empty group is the operand that a sign at either end lacks.
        if ends[0] > 0 {
            line.splice(..1, [group(Vec::new()), at_break(&nodes[ends[0]])]);
        }
        if let Some(sign) = nodes.get(ends[1]).filter(|sign| repeats && family(sign).is_some()) {
            line.extend([at_break(sign), group(Vec::new())]);
        }
        line
    };
    cuts.windows(2).map(line).collect()
}

/// The joints of a formula, and its whole width.
fn joints(nodes: &[ParseNode], width: &dyn Fn(&[ParseNode]) -> f64) -> (Vec<Joint>, f64) {
    const RANKS_A_BRACKET: usize = 3;

    let stretch = |part: &[ParseNode]| width(&[&[group(Vec::new())], part].concat());
    let mut joints = Vec::<Joint>::new();
    let mut start = 0;
    let mut reach = 0.0;
    let mut open = 0usize;
    for (at, node) in nodes.iter().enumerate() {
        let follows_operand = at > 0 && matches!(family(&nodes[at - 1]), None | Some(AtomFamily::Close));
        let rank = match family(node) {
            Some(AtomFamily::Rel) if follows_operand => Some(0),
            Some(AtomFamily::Bin) if follows_operand => Some(if is_product(node) { 2 } else { 1 }),
            None if at > 0 && is_wide_space(node) => Some(0),
            _ => None,
        };
        if let Some(rank) = rank {
            reach += stretch(&nodes[start..at]);
            joints.push(Joint { node: at, reach, rank: rank + RANKS_A_BRACKET * open });
            start = at;
        }
        open += usize::from(family(node) == Some(AtomFamily::Open));
        open = open.saturating_sub(usize::from(family(node) == Some(AtomFamily::Close)));
    }
    (joints, reach + stretch(&nodes[start..]))
}

fn family(node: &ParseNode) -> Option<AtomFamily> {
    if let ParseNode::Atom { family, .. } = node { Some(*family) } else { None }
}

fn is_product(node: &ParseNode) -> bool {
    matches!(node.symbol_text(), Some("\\cdot" | "\\times" | "*" | "×" | "⋅"))
}

/// A dot would be lost at the end of a line, so a product is broken at `×`.
fn at_break(sign: &ParseNode) -> ParseNode {
    match sign {
        _ if is_product(sign) => atom(AtomFamily::Bin, "\\times"),
        _ if is_wide_space(sign) => group(Vec::new()),
        _ => sign.clone(),
    }
}
