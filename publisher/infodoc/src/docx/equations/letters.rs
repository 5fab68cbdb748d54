//! The characters of an equation's runs as TeX.

use super::append;
use crate::docx::xml::{Element, Node};

#[rustfmt::skip]
const COMMANDS: [(char, &str); 113] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "varepsilon"), ('ϵ', "epsilon"), ('ζ', "zeta"),
    ('η', "eta"), ('θ', "theta"), ('ϑ', "vartheta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"),
    ('µ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ϖ', "varpi"), ('ρ', "rho"), ('ϱ', "varrho"), ('σ', "sigma"),
    ('ς', "varsigma"), ('τ', "tau"), ('υ', "upsilon"), ('φ', "varphi"), ('ϕ', "phi"), ('χ', "chi"), ('ψ', "psi"),
    ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"), ('∆', "Delta"), ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"),
    ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"), ('\u{2126}', "Omega"),
    ('≤', "le"), ('≥', "ge"), ('⩽', "leqslant"), ('⩾', "geqslant"), ('≠', "ne"), ('≈', "approx"), ('≡', "equiv"),
    ('∼', "sim"), ('~', "sim"), ('≅', "cong"), ('≃', "simeq"), ('≪', "ll"), ('≫', "gg"), ('∝', "propto"),
    ('±', "pm"), ('∓', "mp"), ('×', "times"), ('÷', "div"), ('·', "cdot"), ('⋅', "cdot"), ('∙', "cdot"), ('∘', "circ"),
    ('∞', "infty"), ('∂', "partial"), ('∇', "nabla"), ('∅', "varnothing"), ('⌀', "varnothing"), ('∠', "angle"),
    ('⊥', "perp"), ('∥', "parallel"), ('∈', "in"), ('∉', "notin"), ('⊂', "subset"), ('⊆', "subseteq"), ('∪', "cup"),
    ('∩', "cap"), ('∀', "forall"), ('∃', "exists"), ('→', "to"), ('←', "leftarrow"), ('↔', "leftrightarrow"),
    ('⇒', "Rightarrow"), ('⇐', "Leftarrow"), ('⇔', "Leftrightarrow"), ('…', "ldots"), ('⋯', "cdots"), ('⋮', "vdots"),
    ('⋱', "ddots"), ('ℓ', "ell"), ('°', "degree"), ('√', "surd"), ('\\', "backslash"), ('∑', "sum"), ('∏', "prod"),
    ('∐', "coprod"), ('∫', "int"), ('∬', "iint"), ('∭', "iiint"), ('∮', "oint"), ('⋃', "bigcup"), ('⋂', "bigcap"),
    ('⋁', "bigvee"), ('⋀', "bigwedge"), ('\u{2003}', "quad"), ('\u{2001}', "quad"), ('\u{2002}', "enspace"),
    ('\u{2000}', "enspace"), ('⟨', "langle"), ('⟩', "rangle"), ('‖', "Vert"),
];
#[rustfmt::skip]
const FUNCTIONS: [&str; 33] = [
    "sin", "cos", "tan", "cot", "sec", "csc", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh", "coth", "tg", "ctg",
    "arctg", "sh", "ch", "ln", "lg", "log", "exp", "min", "max", "lim", "sup", "inf", "det", "dim", "arg", "deg", "gcd",
    "ker",
];

/// How a run's letters are set.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Face {
    #[default]
    Italic,
    Upright,
    /// Running text, which keeps its spaces.
    Text,
    /// With this command.
    Other(&'static str),
}

impl Face {
    pub fn of(run: Node) -> Self {
        let setting = |name| run.named("rPr").find_map(|properties| properties.value(name));
        if run.named("rPr").any(|properties| properties.is_on("nor")) {
            return Self::Text;
        }
        match (setting("scr"), setting("sty")) {
            (Some("script"), _) => Self::Other("mathcal"),
            (Some("fraktur"), _) => Self::Other("mathfrak"),
            (Some("double-struck"), _) => Self::Other("mathbb"),
            (Some("sans-serif"), _) => Self::Other("mathsf"),
            (Some("monospace"), _) => Self::Other("mathtt"),
            (_, Some("b")) => Self::Other("mathbf"),
            (_, Some("bi")) => Self::Other("boldsymbol"),
            (_, Some("p")) => Self::Upright,
            _ => Self::Italic,
        }
    }
}

/// Kinds of characters that are written together.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Latin,
    /// Letters and signs that only a text font has, such as Russian ones.
    Textual,
    Sign,
}

fn kind(letter: char) -> Kind {
    let is_mathematical = matches!(letter, 'Ͱ'..='Ͽ' | '℀'..='⅏' | '\u{1D400}'..='\u{1D7FF}' | 'µ');
    match letter {
        _ if letter.is_ascii_alphabetic() => Kind::Latin,
        '№' | '‰' | '«' | '»' | '—' | '"' | '℃' => Kind::Textual,
        _ if letter.is_alphabetic() && !is_mathematical => Kind::Textual,
        _ => Kind::Sign,
    }
}

/// The TeX that shows these characters. In an array of equations, `&` is a point of alignment.
pub fn letters(typed: &str, face: Face, is_in_array: bool) -> String {
    let is_invisible = |letter: &char| matches!(letter, '\u{200B}' | '\u{2061}'..='\u{2064}' | '\u{FEFF}');
    let typed = Vec::from_iter(typed.chars().filter(|letter| !is_invisible(letter)));
    let is_worded = typed.iter().any(|&letter| kind(letter) != Kind::Sign);
    if face == Face::Text && is_worded {
        // TeX has arrows and operators only outside a text.
        let is_operator = |letter: &char| ('\u{2190}'..='\u{2AFF}').contains(letter);
        let piece = |alike: &[char]| match is_operator(&alike[0]) {
            true => letters(&String::from_iter(alike), Face::Upright, false),
            false => text(alike),
        };
        return typed.chunk_by(|a, b| is_operator(a) == is_operator(b)).map(piece).collect();
    }

    let mut tex = String::new();
    for alike in typed.chunk_by(|&a, &b| kind(a) == kind(b)) {
        let word = String::from_iter(alike);
        match (kind(alike[0]), face) {
            (Kind::Textual, _) => tex += &text(alike),
            (Kind::Latin, Face::Upright) if FUNCTIONS.contains(&&*word) => tex += &format!("\\{word}"),
            (Kind::Latin, Face::Upright) => tex += &format!("\\mathrm{{{word}}}"),
            (Kind::Latin, _) => append(&mut tex, &word),
            (Kind::Sign, _) => alike.iter().for_each(|&letter| append(&mut tex, &sign(letter, is_in_array))),
        }
    }

    match face {
        Face::Other(command) if typed.iter().any(|letter| letter.is_alphanumeric()) && !typed.contains(&'&') => {
            format!("\\{command}{{{tex}}}")
        }
        _ => tex,
    }
}

fn text(typed: &[char]) -> String {
    let escaped = typed.iter().map(|&letter| match letter {
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '{' | '}' | '#' | '$' | '%' | '&' | '_' => format!("\\{letter}"),
        _ if letter.is_whitespace() => " ".into(),
        _ => letter.to_string(),
    });
    format!("\\text{{{}}}", String::from_iter(escaped))
}

fn sign(letter: char, is_in_array: bool) -> String {
    if let Some((_, name)) = COMMANDS.iter().find(|known| known.0 == letter) {
        return format!("\\{name}");
    }
    match letter {
        '&' if is_in_array => "&".into(),
        '{' | '}' | '#' | '$' | '%' | '&' | '_' => format!("\\{letter}"),
        '^' => text(&[letter]),
        '−' | '–' => "-".into(),
        '∗' => "*".into(),
        '′' | '\'' | '’' => "{}'".into(),
        '″' => "{}''".into(),
        '\u{2009}' | '\u{2006}' | '\u{200A}' | '\u{202F}' => "\\,".into(),
        '\u{2004}' | '\u{2005}' | '\u{205F}' => "\\;".into(),
        _ if letter.is_whitespace() => "~".into(),
        _ => letter.into(),
    }
}

/// A sum, an integral or the like.
pub fn operator(letter: char) -> String {
    sign(letter, false)
}

/// What follows `\left` or `\right`.
pub fn delimiter(bracket: &str) -> &'static str {
    #[rustfmt::skip]
    const BRACKETS: [(&str, &str); 16] = [
        ("(", "("), (")", ")"), ("[", "["), ("]", "]"), ("{", "\\{"), ("}", "\\}"), ("|∣", "|"), ("‖∥", "\\|"),
        ("⟨\u{2329}\u{3008}<", "\\langle"), ("⟩\u{232A}\u{3009}>", "\\rangle"), ("⌊", "\\lfloor"), ("⌋", "\\rfloor"),
        ("⌈", "\\lceil"), ("⌉", "\\rceil"), ("⟦", "["), ("⟧", "]"),
    ];
    let known = BRACKETS.iter().find(|(forms, _)| !bracket.is_empty() && forms.contains(bracket));
    known.map_or(".", |known| known.1)
}

/// The operator for TeX that is only a function's name.
pub fn function_name(tex: &str) -> Option<String> {
    let wrapped = ["\\mathrm{", "\\text{"].iter().find_map(|start| tex.strip_prefix(start)?.strip_suffix('}'));
    match wrapped.unwrap_or_else(|| tex.trim_start_matches('\\')) {
        name if FUNCTIONS.contains(&name) => Some(format!("\\{name}")),
        name if wrapped.is_some() && name.chars().all(char::is_alphabetic) => Some(format!("\\operatorname{{{name}}}")),
        _ => None,
    }
}
