//! The commands of LaTeX that pandoc's users put on lines of their own.

use super::Row;

/// Commands that mean something here, with the HTML that says it.
const MEANT: [(&str, &str); 10] = [
    ("\\newpage", "<!-- pagebreak -->"),
    ("\\pagebreak", "<!-- pagebreak -->"),
    ("\\clearpage", "<!-- pagebreak -->"),
    ("\\cleardoublepage", "<!-- pagebreak -->"),
    ("\\tableofcontents", "<!-- toc -->"),
    ("\\listoffigures", "<!-- lof -->"),
    ("\\listoftables", "<!-- lot -->"),
    ("\\appendix", "<!-- appendix -->"),
    ("\\begin{landscape}", "<div class=\"landscape\">"),
    ("\\end{landscape}", "</div>"),
];

/// Commands that only a style or a layout could follow.
const PASSED_OVER: [&str; 41] = [
    "addcontentsline",
    "addtocounter",
    "addtolength",
    "backmatter",
    "begingroup",
    "bigskip",
    "centering",
    "doublespacing",
    "endgroup",
    "FloatBarrier",
    "footnotesize",
    "frontmatter",
    "hfill",
    "hspace",
    "huge",
    "Huge",
    "indent",
    "large",
    "Large",
    "LARGE",
    "linespread",
    "mainmatter",
    "maketitle",
    "medskip",
    "noindent",
    "normalsize",
    "onehalfspacing",
    "pagenumbering",
    "pagestyle",
    "raggedright",
    "scriptsize",
    "setcounter",
    "setlength",
    "setstretch",
    "singlespacing",
    "small",
    "smallskip",
    "thispagestyle",
    "tiny",
    "vfill",
    "vspace",
];
const PASSED_OVER_ENVIRONMENTS: [&str; 5] = ["{center}", "{flushleft}", "{flushright}", "{samepage}", "{titlepage}"];

/// The name of the command that a text starts with, without its backslash.
pub(super) fn name(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?;
    Some(&rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()])
}

/// The HTML of a line that has only known commands, and the names of those that give none.
pub(super) fn commands(mut line: &str) -> Option<(String, Vec<&str>)> {
    let mut html = String::new();
    let mut passed_over = Vec::new();
    while !line.is_empty() {
        let name = name(line)?;
        let mut rest = line[name.len() + 1..].trim_start_matches('*');
        while rest.starts_with(['{', '[']) {
            let [opening, closing] = if rest.starts_with('{') { *b"{}" } else { *b"[]" };
            rest = &rest[super::closing(rest, opening, closing)? + 1..];
        }

        let written = &line[..line.len() - rest.len()];
        let is_idle_environment = PASSED_OVER_ENVIRONMENTS.iter().any(|environment| written.ends_with(environment));
        match MEANT.iter().find(|(command, _)| *command == written.trim_end_matches("{}")) {
            Some((_, meaning)) => html += meaning,
            None if is_idle_environment => {
                passed_over.push(written.get(1..).filter(|_| name == "begin").unwrap_or_default())
            }
            None if PASSED_OVER.contains(&name) => passed_over.push(name),
            None => return None,
        }
        line = rest.trim_start();
    }
    passed_over.retain(|name| !name.is_empty());
    Some((html, passed_over))
}

/// The end of the `tabbing` that starts at this line, and its lines as a paragraph.
pub(super) fn tabbing(text: &str, first: Row) -> Option<(usize, String)> {
    const TAB: &str = "\u{2003}";

    let lines = (first.body == "\\begin{tabbing}").then(|| first.after(text))?;
    let last = lines.clone().find(|row| row.body.ends_with("{tabbing}")).filter(|row| row.body == "\\end{tabbing}")?;
    let inner = Vec::from_iter(lines.take_while(|row| row.start < last.start).map(|row| row.body)).join(" ");

    let rows = inner.split("\\\\").map(|row| row.rsplit("\\kill").next().unwrap_or(row).replace("\\=", "\\>"));
    let rows = rows.map(|row| Vec::from_iter(row.split("\\>").map(|cell| cell.trim_matches([' ', '~']))).join(TAB));
    Some((last.end(), Vec::from_iter(rows.filter(|row| !row.is_empty())).join("<br>")))
}
