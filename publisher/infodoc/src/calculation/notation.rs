//! Writes names and expressions as TeX.

use super::syntax::{Operator, Tree};
use crate::formula::tex::escaped;

/// The Greek letters that a name may spell out. TeX's `\epsilon` and `\phi` are not the forms that engineers write.
const GREEK: [&str; 23] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// An operand as TeX.
pub struct Printed {
    pub tex: String,
    /// Whether it needs brackets under a power.
    pub is_compound: bool,
    /// Whether it needs them after a sign.
    pub is_negative: bool,
}

/// A name as a symbol: `sigma_max` is σ with the index "max", `M_y_Ed` has the index "y,Ed", and `b1` the index 1.
pub fn symbol(name: &str) -> String {
    let bare = name.trim_end_matches('\'');
    let mut parts = Vec::from_iter(bare.split('_').filter(|part| !part.is_empty()));
    let first = if parts.is_empty() { "" } else { parts.remove(0) };
    let (base, number) = first.split_at(first.trim_end_matches(|letter: char| letter.is_ascii_digit()).len());

    let indices = [number].into_iter().filter(|number| !number.is_empty()).chain(parts);
    let index = Vec::from_iter(indices.map(|part| letters(part, "\\mathrm"))).join("{,}");
    let index = if index.is_empty() { index } else { format!("_{{{index}}}") };
    format!("{}{index}{}", letters(base, "\\mathit"), &name[bare.len()..])
}

/// A letter as it is, a Greek one by its name, and a word in the font of this command.
fn letters(word: &str, font: &str) -> String {
    let lower = word.to_lowercase();
    match word {
        "epsilon" | "phi" => format!("{{\\var{word}}}"),
        "Xi" | "Pi" | "Mu" | "Nu" => format!("{font}{{{word}}}"),
        _ if GREEK.contains(&&*lower) && word[1..] == lower[1..] && word.is_ascii() => format!("{{\\{word}}}"),
        _ if word.chars().count() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => word.into(),
        _ => format!("{font}{{{}}}", escaped(word)),
    }
}

/// An expression as TeX, with each operand as `print` gives it.
pub fn expression<L>(tree: &Tree<L>, print: &impl Fn(&L) -> Printed) -> String {
    written(tree, print).tex
}

fn written<L>(tree: &Tree<L>, print: &impl Fn(&L) -> Printed) -> Printed {
    let whole = |tex: String| Printed { tex, is_compound: false, is_negative: false };
    let bare = |tree: &Tree<L>| expression(unbracketed(tree), print);
    let after_sign = |tree: &Tree<L>| {
        let operand = written(tree, print);
        if operand.is_negative { in_brackets(&operand.tex) } else { operand.tex }
    };

    match tree {
        Tree::Leaf(leaf) => print(leaf),
        Tree::Bracketed(inner) => whole(in_brackets(&bare(inner))),
        Tree::Negative(inner) => {
            Printed { tex: format!("-{}", after_sign(inner)), is_compound: true, is_negative: true }
        }
        Tree::Binary(left, Operator::Divide, right) => {
            Printed { is_compound: true, ..whole(format!("\\frac{{{}}}{{{}}}", bare(left), bare(right))) }
        }
        Tree::Binary(left, Operator::Raise, right) => {
            let base = written(left, print);
            let base = if base.is_compound { in_brackets(&base.tex) } else { base.tex };
            Printed { is_compound: true, ..whole(format!("{base}^{{{}}}", bare(right))) }
        }
        Tree::Binary(left, operator, right) => {
            let sign = match operator {
                Operator::Add => "+",
                Operator::Subtract => "-",
                _ => "\\cdot",
            };
            let left = written(left, print);
            Printed { tex: format!("{} {sign} {}", left.tex, after_sign(right)), is_compound: true, ..left }
        }
        Tree::Call(name, arguments) => {
            let inner = Vec::from_iter(arguments.iter().map(bare)).join(";\\ ");
            match &**name {
                "sqrt" => Printed { is_compound: true, ..whole(format!("\\sqrt{{{inner}}}")) },
                "abs" => whole(format!("\\left|{inner}\\right|")),
                "floor" | "ceil" => whole(format!("\\left\\l{name} {inner}\\right\\r{name} ")),
                _ => {
                    let name = if matches!(&**name, "asin" | "acos" | "atan") {
                        name.replacen('a', "arc", 1)
                    } else {
                        name.replace("log10", "lg")
                    };
                    Printed { is_compound: true, ..whole(format!("\\operatorname{{{name}}}{}", in_brackets(&inner))) }
                }
            }
        }
    }
}

/// Brackets grow only around what is tall, since a formula cannot be folded inside such ones.
fn in_brackets(tex: &str) -> String {
    if tex.contains("\\frac") || tex.contains("\\sqrt") { format!("\\left({tex}\\right)") } else { format!("({tex})") }
}

fn unbracketed<L>(tree: &Tree<L>) -> &Tree<L> {
    if let Tree::Bracketed(inner) = tree { unbracketed(inner) } else { tree }
}
