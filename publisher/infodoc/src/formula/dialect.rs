//! What authors write in LaTeX and the parser lacks: some environments and commands, and macros that last.

use super::tex::{Command, commands, group, rewritten};

/// The most bytes in one formula, with the macros that it uses.
pub const LONGEST: usize = 16 << 10;
const MOST_MACROS: usize = 1000;

/// Commands of LaTeX and its usual packages, in terms of those that the parser has.
pub const MACROS: [(&str, &str); 24] = [
    ("\\mbox", "\\text"),
    ("\\pmb", "\\boldsymbol"),
    ("\\mathbbm", "\\mathbb"),
    ("\\mathds", "\\mathbb"),
    ("\\ensuremath", "{#1}"),
    ("\\textsuperscript", "{}^{\\text{#1}}"),
    ("\\textsubscript", "{}_{\\text{#1}}"),
    ("\\nicefrac", "{}^{#1}\\!/{}_{#2}"),
    ("\\sfrac", "{}^{#1}\\!/{}_{#2}"),
    ("\\SI", "#1\\,\\mathrm{#2}"),
    ("\\qty", "#1\\,\\mathrm{#2}"),
    ("\\si", "\\mathrm"),
    ("\\unit", "\\mathrm"),
    ("\\num", "{#1}"),
    ("\\ang", "#1\\degree"),
    ("\\celsius", "\\degree\\mathrm{C}"),
    ("\\permil", "\\text{‰}"),
    ("\\diameter", "\\varnothing"),
    ("\\abs", "\\left|#1\\right|"),
    ("\\norm", "\\left\\|#1\\right\\|"),
    ("\\sgn", "\\operatorname{sgn}"),
    ("\\grad", "\\operatorname{grad}"),
    ("\\rot", "\\operatorname{rot}"),
    ("\\const", "\\mathrm{const}"),
];

/// A formula without its comments. A `%` is a per cent sign after a number, and wherever no line follows it.
pub fn without_comments(tex: &str) -> String {
    rewritten(tex, |command| {
        if command.name != "%" {
            return None;
        }
        let before = tex[..command.start].trim_end_matches([' ', '~']).trim_end_matches("\\,");
        let follows_number = before.ends_with(|letter: char| letter.is_ascii_digit());
        Some(match tex[command.end..].find('\n').filter(|_| !follows_number) {
            Some(length) => (command.end + length, String::new()),
            None => (command.end, "\\%".into()),
        })
    })
}

/// A formula whose environments are the parser's, and number nothing.
pub fn with_inner_environments(tex: &str) -> String {
    rewritten(tex, |command| {
        let is_begin = command.name == "\\begin";
        let (name, end) = (is_begin || command.name == "\\end").then(|| group(tex, command.end))??;
        let (inner, columns) = inner_environment(name)?;
        Some((end, format!("{}{{{inner}}}{}", command.name, if is_begin { columns } else { "" })))
    })
}

/// The environment that sets its rows as this one does, and the argument that it takes.
pub fn inner_environment(name: &str) -> Option<(&'static str, &'static str)> {
    Some(match name.trim_end_matches('*') {
        "align" | "flalign" => ("aligned", ""),
        "alignat" => ("alignedat", ""),
        "gather" | "multline" | "equation" | "displaymath" => ("gathered", ""),
        "eqnarray" => ("darray", "{rcl}"),
        _ => return None,
    })
}

/// The macros that a document has defined so far, each by its name and as a `\def`.
#[derive(Default)]
pub struct Macros(Vec<(String, String)>);

impl Macros {
    /// Takes the definitions out of a formula, and keeps them for it and for those that follow.
    pub fn learn(&mut self, tex: &str) -> String {
        rewritten(tex, |command| {
            let (name, definition, end) = definition(tex, command).filter(|_| self.0.len() < MOST_MACROS)?;
            self.0.retain(|(known, _)| known != name);
            self.0.push((name.into(), definition));
            Some((end, String::new()))
        })
    }

    /// The formula after the definitions that it needs.
    pub fn applied(&self, tex: String) -> String {
        let mut needed = Vec::<&str>::new();
        let mut unread = vec![tex.as_str()];
        while let Some(text) = unread.pop().filter(|_| !self.0.is_empty()) {
            for command in commands(text) {
                let known = self.0.iter().find(|(name, _)| name == command.name);
                if let Some((_, definition)) = known.filter(|(_, definition)| !needed.contains(&&**definition)) {
                    needed.push(definition);
                    unread.push(definition);
                }
            }
        }
        if needed.is_empty() { tex } else { needed.concat() + &tex }
    }
}

/// The name that a command defines, its `\def`, and where the definition ends.
fn definition<'t>(tex: &'t str, command: &Command) -> Option<(&'t str, String, usize)> {
    let is_operator = command.name == "\\DeclareMathOperator";
    let defines = matches!(command.name, "\\def" | "\\gdef" | "\\newcommand" | "\\renewcommand" | "\\providecommand");
    if command.depth > 0 || !(defines || is_operator) {
        return None;
    }

    let star = if tex[command.end..].starts_with('*') { "*" } else { "" };
    let start = command.end + star.len();
    let bare = || {
        let next = commands(&tex[start..]).next().filter(|next| tex[start..start + next.start].trim().is_empty())?;
        Some((next.name, start + next.end))
    };
    let (name, after_name) = group(tex, start).or_else(bare)?;

    let between = &tex[after_name..after_name + tex[after_name..].find('{')?];
    let parameters = match between.trim().strip_prefix('[') {
        Some(count) => {
            (1..=count.strip_suffix(']')?.parse::<u8>().ok()?).map(|at| format!("#{at}")).collect::<Vec<_>>()
        }
        None => vec![between.trim().to_owned()],
    };
    let (body, end) = group(tex, after_name + between.len())?;
    let body = if is_operator { format!("\\operatorname{star}{{{body}}}") } else { body.into() };
    Some((name.trim(), format!("\\def{}{}{{{body}}}", name.trim(), parameters.concat()), end))
}
