//! Word's equations (ECMA-376 part 1, §22.1) as TeX.

mod letters;

use self::letters::{Face, delimiter, function_name, letters, operator};
use super::symbols::decoded;
use super::xml::{Element, Node, unwrapped};

/// Combining marks and their spacing forms, with the commands for one letter and for several.
const ACCENTS: [(&str, &str, &str); 12] = [
    ("\u{300}`", "grave", "grave"),
    ("\u{301}´", "acute", "acute"),
    ("\u{302}^ˆ", "hat", "widehat"),
    ("\u{303}~˜", "tilde", "widetilde"),
    ("\u{304}\u{305}¯‾", "bar", "overline"),
    ("\u{306}˘", "breve", "breve"),
    ("\u{307}˙", "dot", "dot"),
    ("\u{308}¨", "ddot", "ddot"),
    ("\u{30A}˚", "mathring", "mathring"),
    ("\u{30C}ˇ", "check", "widecheck"),
    ("\u{20D6}←", "overleftarrow", "overleftarrow"),
    ("\u{20D7}\u{20D1}→", "vec", "overrightarrow"),
];
/// The brackets that a matrix has an environment for.
const MATRICES: [(&str, &str, &str); 5] =
    [("(", ")", "pmatrix"), ("[", "]", "bmatrix"), ("{", "}", "Bmatrix"), ("|", "|", "vmatrix"), ("‖", "‖", "Vmatrix")];

/// An equation as TeX, and the number that Word sets at its right, without brackets.
pub fn tex_of(equation: Node) -> (String, Option<String>) {
    match numbered(equation) {
        Some((formula, number)) => (with_decimal_commas(&formula), Some(number)),
        None => (with_decimal_commas(&row(equation)), None),
    }
}

/// Word numbers an array of one row that ends in `#(1)`.
fn numbered(equation: Node) -> Option<(String, String)> {
    let tex = row(only(only(equation, "eqArr")?, "e")?);
    let (formula, tail) = tex.rsplit_once("\\#")?;
    let bare =
        ["\\left", "\\right", "\\mathrm", "\\text"].iter().fold(tail.to_owned(), |tail, name| tail.replace(name, ""));
    let number = bare.replace(['(', ')', '{', '}', ' '], "");
    (!number.is_empty() && !number.contains('\\')).then(|| (formula.trim().into(), number))
}

/// The one thing that an element holds, if it has this name.
fn only<'a>(parent: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    let mut held = parent.elements().filter(|child| !child.name().ends_with("Pr"));
    held.next().filter(|first| first.name() == name && held.next().is_none())
}

/// TeX would leave a space after the comma of `1,5`.
fn with_decimal_commas(tex: &str) -> String {
    let is_digit = |at: Option<usize>| at.and_then(|at| tex.as_bytes().get(at)).is_some_and(u8::is_ascii_digit);
    let mut mended = String::new();
    for (at, letter) in tex.char_indices() {
        match letter == ',' && is_digit(at.checked_sub(1)) && is_digit(Some(at + 1)) {
            true => mended.push_str("{,}"),
            false => mended.push(letter),
        }
    }
    mended
}

/// Adds a piece, with a space where it would otherwise become a part of a command's name.
fn append(tex: &mut String, piece: &str) {
    let ends_in_name = tex.ends_with(|letter: char| letter.is_ascii_alphabetic())
        && tex.trim_end_matches(|letter: char| letter.is_ascii_alphabetic()).ends_with('\\');
    if ends_in_name && piece.starts_with(char::is_alphanumeric) {
        tex.push(' ');
    }
    tex.push_str(piece);
}

/// All that an element holds. Word cuts words into runs at will, so neighbours of one face are joined.
fn row(parent: Node) -> String {
    let mut tex = String::new();
    let is_in_array = parent.parent().is_some_and(|array| array.name() == "eqArr");
    let is_shown = |child: &Node| !child.name().ends_with("Pr") && !matches!(child.name(), "del" | "moveFrom");
    let children = Vec::from_iter(parent.elements().filter(is_shown));

    let face = |node: &Node| (node.name() == "r").then(|| Face::of(*node));
    for alike in children.chunk_by(|a, b| face(a).is_some() && face(a) == face(b)) {
        let piece = match face(&alike[0]) {
            Some(face) => letters(&String::from_iter(alike.iter().map(|run| characters(*run))), face, is_in_array),
            None => object(alike[0]),
        };
        append(&mut tex, &piece);
    }
    tex
}

fn characters(run: Node) -> String {
    let font = run.within("rFonts").and_then(|fonts| fonts.get("ascii")).unwrap_or_default();
    let texts = run.descendants().filter(|node| node.name() == "t" && run.child("del").is_none());
    let typed = texts.filter_map(|node| node.text()).flat_map(str::chars);
    typed.map(|letter| decoded(letter, font).unwrap_or(letter)).collect()
}

/// The TeX of a named argument.
fn argument(node: Node, name: &str) -> String {
    node.child(name).map(row).unwrap_or_default()
}

/// A value among an object's properties. One that is there with no value is empty.
fn setting<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    let properties = node.elements().find(|child| child.name().ends_with("Pr"))?;
    Some(properties.child(name)?.get("val").unwrap_or_default())
}

fn is_set(node: Node, name: &str) -> bool {
    setting(node, name).is_some_and(|value| !matches!(value, "0" | "off" | "false"))
}

/// Whether the TeX is one letter, one number or one command.
fn is_atom(tex: &str) -> bool {
    let is_name = tex.strip_prefix('\\').is_some_and(|name| name.chars().all(|letter| letter.is_ascii_alphabetic()));
    is_name || tex.chars().count() == 1 || (!tex.is_empty() && tex.chars().all(|letter| letter.is_ascii_digit()))
}

/// What indices can follow.
fn base(node: Node) -> String {
    let tex = argument(node, "e");
    let is_bracketed = node.child("e").is_some_and(|inner| only(inner, "d").is_some());
    if is_atom(&tex) || is_bracketed { tex } else { format!("{{{tex}}}") }
}

fn indices(node: Node) -> String {
    let index = |(name, sign): (&str, char)| {
        let tex = argument(node, name);
        if name == "sup" && !tex.is_empty() && tex.split("{}").all(|part| part.chars().all(|letter| letter == '\'')) {
            return tex.replace("{}", "");
        }
        if tex.is_empty() || is_set(node, &format!("{name}Hide")) { String::new() } else { format!("{sign}{{{tex}}}") }
    };
    [("sub", '_'), ("sup", '^')].map(index).concat()
}

fn object(node: Node) -> String {
    let inner = || argument(node, "e");
    match node.name() {
        "f" => fraction(node),
        "sSub" | "sSup" | "sSubSup" => base(node) + &indices(node),
        "sPre" => format!("{{}}{}{}", indices(node), base(node)),
        "rad" => match argument(node, "deg") {
            degree if degree.is_empty() || is_set(node, "degHide") => format!("\\sqrt{{{}}}", inner()),
            degree if is_atom(&degree) => format!("\\sqrt[{degree}]{{{}}}", inner()),
            degree => format!("\\sqrt[{{{degree}}}]{{{}}}", inner()),
        },
        "nary" => large_operator(node),
        "d" => bracketed(node),
        "func" => {
            let mut tex = argument(node, "fName");
            tex = function_name(&tex).unwrap_or(tex);
            append(&mut tex, &inner());
            tex
        }
        "limLow" => limit(node, '_', "underset"),
        "limUpp" => limit(node, '^', "overset"),
        "acc" => accented(node),
        "bar" if setting(node, "pos") == Some("top") => format!("\\overline{{{}}}", inner()),
        "bar" => format!("\\underline{{{}}}", inner()),
        "groupChr" => grouped(node),
        "borderBox" if is_set(node, "strikeBLTR") => format!("\\cancel{{{}}}", inner()),
        "borderBox" => format!("\\boxed{{{}}}", inner()),
        "phant" if setting(node, "show").is_some() && !is_set(node, "show") => format!("\\phantom{{{}}}", inner()),
        "m" => matrix(node, "matrix"),
        "eqArr" => {
            let rows = Vec::from_iter(node.named("e").map(row));
            let is_aligned = rows.iter().any(|row| row.contains('&'));
            environment(if is_aligned { "aligned" } else { "gathered" }, "", &rows)
        }
        _ => row(node),
    }
}

fn fraction(node: Node) -> String {
    let above = argument(node, "num");
    let below = argument(node, "den");
    // Word's slash stands between whole boxes, and ours between letters.
    let whole = |tex: String| if tex.contains(['+', '-', '/']) { format!("\\left({tex}\\right)") } else { tex };
    match setting(node, "type") {
        Some("lin") => format!("{above}/{below}"),
        Some("skw") => format!("{{}}^{{{}}}/_{{{}}}", whole(above), whole(below)),
        Some("noBar") => format!("\\genfrac{{}}{{}}{{0pt}}{{}}{{{above}}}{{{below}}}"),
        _ => format!("\\frac{{{above}}}{{{below}}}"),
    }
}

fn large_operator(node: Node) -> String {
    let sign = setting(node, "chr").and_then(|sign| sign.chars().next()).unwrap_or('∫');
    let mut tex = operator(sign);
    if tex.ends_with("int") && setting(node, "limLoc") == Some("undOvr") {
        tex += "\\limits";
    }
    tex += &indices(node);
    append(&mut tex, &argument(node, "e"));
    tex
}

fn bracketed(node: Node) -> String {
    let opening = setting(node, "begChr").unwrap_or("(");
    let closing = setting(node, "endChr").unwrap_or(")");
    let held = only(node, "e");

    let known = MATRICES.iter().find(|known| (known.0, known.1) == (opening, closing)).map(|known| known.2);
    if let Some((grid, name)) = held.and_then(|held| only(held, "m")).zip(known) {
        return matrix(grid, name);
    }

    let separator = letters(setting(node, "sepChr").unwrap_or("|"), Face::default(), false) + " ";
    let mut tex = format!("\\left{}", delimiter(opening));
    append(&mut tex, &Vec::from_iter(node.named("e").map(row)).join(&separator));
    tex + "\\right" + delimiter(closing)
}

fn limit(node: Node, sign: char, command: &str) -> String {
    let inner = argument(node, "e");
    let limit = argument(node, "lim");
    match function_name(&inner) {
        Some(name) => format!("{name}{sign}{{{limit}}}"),
        None if inner.starts_with("\\underbrace") || inner.starts_with("\\overbrace") => {
            format!("{inner}{sign}{{{limit}}}")
        }
        None => format!("\\{command}{{{limit}}}{{{inner}}}"),
    }
}

fn accented(node: Node) -> String {
    let mark = setting(node, "chr").and_then(|mark| mark.chars().next()).unwrap_or('\u{302}');
    let inner = argument(node, "e");
    match ACCENTS.iter().find(|(marks, ..)| marks.contains(mark)) {
        Some((_, narrow, wide)) => format!("\\{}{{{inner}}}", if is_atom(&inner) { narrow } else { wide }),
        None if mark == '\u{332}' => format!("\\underline{{{inner}}}"),
        None if mark == '\u{33F}' => format!("\\overline{{\\overline{{{inner}}}}}"),
        None if mark == '\u{20DB}' => format!("\\overset{{\\ldots}}{{{inner}}}"),
        None if mark == '\u{20E1}' => format!("\\overleftrightarrow{{{inner}}}"),
        None => format!("\\overset{{{}}}{{{inner}}}", letters(&mark.to_string(), Face::default(), false)),
    }
}

fn grouped(node: Node) -> String {
    let inner = argument(node, "e");
    let side = if setting(node, "pos") == Some("top") { "over" } else { "under" };
    match setting(node, "chr").unwrap_or("⏟") {
        "⏟" | "⏞" | "︷" | "︸" => format!("\\{side}brace{{{inner}}}"),
        sign => format!("\\{side}set{{{}}}{{{inner}}}", letters(sign, Face::default(), false)),
    }
}

fn matrix(node: Node, name: &str) -> String {
    let cells = |line| Vec::from_iter(unwrapped(line, "e").into_iter().map(row)).join(" & ");
    let rows = Vec::from_iter(unwrapped(node, "mr").into_iter().map(cells));
    let columns = node.child("mPr").into_iter().flat_map(|all| all.descendants()).filter(|one| one.name() == "mcPr");
    let sides = columns.map(|column| {
        let side = match column.value("mcJc") {
            Some("left") => 'l',
            Some("right") => 'r',
            _ => 'c',
        };
        std::iter::repeat_n(side, column.number("count").unwrap_or(1).max(1) as usize)
    });

    let widest = unwrapped(node, "mr").into_iter().map(|line| unwrapped(line, "e").len()).max().unwrap_or(0);
    match String::from_iter(sides.flatten().chain(std::iter::repeat('c')).take(widest)) {
        sides if name == "matrix" && sides.contains(['l', 'r']) => environment("array", &format!("{{{sides}}}"), &rows),
        _ => environment(name, "", &rows),
    }
}

fn environment(name: &str, columns: &str, rows: &[String]) -> String {
    // A bracket after `\\` would be read as a length.
    let rows = rows.iter().map(|row| if row.starts_with('[') { format!("{{}}{row}") } else { row.clone() });
    format!("\\begin{{{name}}}{columns} {} \\end{{{name}}}", Vec::from_iter(rows).join(" \\\\ "))
}
