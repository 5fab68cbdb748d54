//! Finds the formulas in Markdown, and hides them while it is parsed, so that none of their signs is taken for markup.

use std::borrow::Cow;
use std::ops::Range;

use bimpub_bimml::{escape_infotext, infotext_argument};
use pulldown_cmark::{Event, Parser, Tag};

use super::OPTIONS;
use super::shield::{FORMULA_MARKS, shield};
use crate::formula::{reading, tree};

/// The environments that are formulas without any dollars around them.
const ENVIRONMENTS: [&str; 8] =
    ["equation", "align", "alignat", "flalign", "gather", "multline", "eqnarray", "displaymath"];
const DEFINITIONS: [&str; 4] = ["\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareMathOperator"];
/// `\text` may hold this many dollars of inner formulas.
const MOST_INNER_DOLLARS: usize = 16;
const LONGEST_LABEL: usize = 200;

/// Whether a text has anything that could open a formula. Most have not, and then nothing need be looked for.
fn may_have_any(text: &str) -> bool {
    const OPENINGS: [&str; 5] = ["(", "[", "begin{", "eqref{", "ref{"];

    let opens = |rest: &str| OPENINGS.iter().any(|opening| rest[1..].starts_with(opening)) || is_definition(rest);
    text.contains('$') || text.match_indices('\\').any(|(at, _)| opens(&text[at..]))
}

/// Code spans and blocks, and HTML comments, by ascending start.
pub fn code_ranges(text: &str) -> Vec<Range<usize>> {
    let mut ranges = Vec::<Range<usize>>::new();
    for (event, range) in Parser::new_ext(text, OPTIONS).into_offset_iter() {
        match event {
            Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => ranges.push(range),
            Event::InlineHtml(_) | Event::Start(Tag::HtmlBlock) => {
                for (opening, closing) in [("<!--", "-->"), ("<code", "</code>"), ("<pre", "</pre>")] {
                    let starts = text[range.clone()].match_indices(opening).map(|(at, _)| range.start + at);
                    ranges.extend(starts.map_while(|start| Some(start..start + text[start..].find(closing)?)));
                }
            }
            _ => {}
        }
    }
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|inner, outer| inner.end <= outer.end);
    ranges
}

/// The formulas with their delimiters. `code` has the stretches that hold none, by ascending start.
pub fn find(text: &str, code: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(start) = text[at..].find(['$', '\\']).map(|next| at + next) {
        let next_code = code.get(code.partition_point(|range| range.end <= start));
        if let Some(range) = next_code.filter(|range| range.start <= start) {
            at = range.end;
            continue;
        }

        // A lone dollar does not look for its pair in code. GitHub's own form has backticks inside the dollars.
        let rest = &text[start..];
        let is_bounded = rest.starts_with('$') && !rest.starts_with("$$") && !rest.starts_with("$`");
        let reach = next_code.filter(|_| is_bounded).map_or(text.len(), |range| range.start);
        let length = length(&text[..start], &text[start..reach]);
        found.extend(length.map(|length| start..start + length));

        let is_pair = rest.starts_with("$$") || rest.starts_with('\\');
        at = text.ceil_char_boundary((start + length.unwrap_or(1 + usize::from(is_pair))).min(text.len()));
    }
    found
}

/// A line of plain words as infotext, with those of its formulas whose TeX `is_wanted`.
pub fn infotext_with_formulas(line: &str, is_wanted: impl Fn(&str) -> bool) -> String {
    let command = |tex: &str| is_wanted(tex).then(|| format!("\\xmath {}\\^xmath", infotext_argument(tex)));
    replaced(line, escape_infotext, command)
}

/// A line of plain words in which each formula is written as one line of text, such as `γ_f = 1,4`.
pub fn with_formulas_in_words(line: &str) -> String {
    replaced(line, |words| words.to_owned(), |tex| tree::parse(tex, &[]).ok().map(|nodes| reading::of(&nodes)))
}

/// A formula for which `of_tex` has nothing counts as words.
fn replaced(line: &str, of_words: impl Fn(&str) -> String, of_tex: impl Fn(&str) -> Option<String>) -> String {
    let mut written = String::new();
    let mut done = 0;
    for range in find(line, &[]) {
        if let Some(formula) = of_tex(Written::read(&line[range.clone()], "").tex) {
            written += &of_words(&line[done..range.start]);
            written += &formula;
            done = range.end;
        }
    }
    written + &of_words(&line[done..])
}

/// The length of the formula that `rest` starts with.
fn length(before: &str, rest: &str) -> Option<usize> {
    if rest.starts_with("$$") {
        return enclosed(rest, "$$", "$$").filter(|tex| !tex.trim().is_empty()).map(|tex| tex.len() + 4);
    }
    if rest.starts_with("$`") {
        return enclosed(rest, "$`", "`$").filter(|tex| !tex.contains('`')).map(|tex| tex.len() + 4);
    }
    if rest.starts_with('$') {
        return between_dollars(before, rest).map(|tex| tex.len() + 2);
    }
    // These two are also how Markdown escapes brackets.
    if rest.starts_with("\\(") {
        let is_prose = |tex: &str| {
            tex.split_whitespace().any(|word| word.chars().count() > 3 && word.chars().all(char::is_alphabetic))
        };
        return enclosed(rest, "\\(", "\\)").filter(|tex| has_signs(tex) || !is_prose(tex)).map(|tex| tex.len() + 4);
    }
    if rest.starts_with("\\[") {
        let is_meant = |tex: &&str| {
            has_signs(tex) || (starts_line(before) && tex.starts_with(char::is_whitespace) && !tex.trim().is_empty())
        };
        return enclosed(rest, "\\[", "\\]").filter(is_meant).map(|tex| tex.len() + 4);
    }
    if let Some(name) = ["\\eqref{", "\\ref{"].iter().find_map(|opening| rest.strip_prefix(opening)) {
        let length = name.find(['}', '{', '\n', '\\']).filter(|&end| end > 0 && name[end..].starts_with('}'))?;
        return Some(rest.len() - name.len() + length + 1);
    }
    if is_definition(rest) && starts_line(before) {
        return Some(rest.find('\n').unwrap_or(rest.len()));
    }

    let name = rest.strip_prefix("\\begin{")?;
    let name = &name[..name.find(|letter: char| !letter.is_ascii_alphabetic() && letter != '*')?];
    let opening = ENVIRONMENTS.contains(&name.trim_end_matches('*')).then(|| format!("\\begin{{{name}}}"))?;
    let closing = format!("\\end{{{name}}}");
    enclosed(rest, &opening, &closing).map(|tex| opening.len() + tex.len() + closing.len())
}

fn is_definition(text: &str) -> bool {
    DEFINITIONS.iter().any(|name| text.starts_with(name))
}

fn has_signs(tex: &str) -> bool {
    let has_command = tex.split('\\').skip(1).any(|rest| rest.starts_with(|letter: char| letter.is_ascii_alphabetic()));
    has_command || tex.contains(['^', '=']) || tex.contains("_{")
}

/// What stands between two delimiters, with no blank line and no second opening between them.
fn enclosed<'t>(text: &'t str, opening: &str, closing: &str) -> Option<&'t str> {
    let inner = text.strip_prefix(opening)?;
    let bytes = inner.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        if bytes[at..].starts_with(closing.as_bytes()) {
            return Some(&inner[..at]);
        }
        if bytes[at..].starts_with(opening.as_bytes()) || (bytes[at] == b'\n' && starts_blank_line(&inner[at + 1..])) {
            return None;
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    None
}

fn starts_blank_line(text: &str) -> bool {
    text.trim_start_matches([' ', '\t']).starts_with('\n')
}

/// Pandoc's rule, made stricter so that prices and the variables of a shell stay text.
fn between_dollars<'t>(before: &str, text: &'t str) -> Option<&'t str> {
    let inner = &text[1..];
    let tex = &inner[..closing_dollar(inner)?];
    let after = &inner[tex.len() + 1..];

    let is_tight = !tex.starts_with(char::is_whitespace) && !tex.ends_with(char::is_whitespace);
    let has_command = tex.split('\\').skip(1).any(|rest| rest.starts_with(|letter: char| letter.is_ascii_alphabetic()));
    let is_spaced_tex = tex.starts_with(' ')
        && tex.ends_with(' ')
        && !tex.contains(['\n', '|'])
        && (has_command || tex.contains(['^', '_']));
    let is_price = tex.starts_with(['/', ')', ',', ';', ':', '.'])
        && (before.ends_with(|last: char| last.is_ascii_digit()) || tex.contains(' ') && !has_command);
    let is_word = |word: &str| word.chars().count() > 1 && word.chars().all(char::is_alphabetic);
    let is_between_prices = tex.starts_with(|first: char| first.is_ascii_digit())
        && tex.ends_with(|last: char| last.is_ascii_digit())
        && tex.split(' ').any(is_word)
        && !has_signs(tex);
    // A unit or an ending may follow at once, as in `$\mu$m` and `$n$th`.
    let is_symbol = has_command || (tex.len() == 1 && tex.starts_with(char::is_alphabetic));
    let is_variable = (after.starts_with(|next: char| next.is_ascii_alphanumeric()) && !is_symbol)
        || tex.starts_with("{{ ")
        || ((tex.starts_with('{') && after.starts_with('{'))
            || (tex.starts_with('(') && after.starts_with('(') && !tex.ends_with(')')));
    Some(tex).filter(|_| (is_tight || is_spaced_tex) && !is_price && !is_between_prices && !is_variable)
}

/// The first dollar outside braces, or else the first of all: the fault of an unclosed brace is then told.
fn closing_dollar(text: &str) -> Option<usize> {
    let mut inner_dollars = Vec::new();
    let mut open = 0usize;
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next().filter(|_| inner_dollars.len() < MOST_INNER_DOLLARS) {
        match byte {
            b'\\' => drop(bytes.next()),
            b'{' => open += 1,
            b'}' => open = open.saturating_sub(1),
            b'$' if open == 0 => return Some(at),
            b'$' => inner_dollars.push(at),
            b'\n' if starts_blank_line(&text[at + 1..]) || starts_item(&text[at + 1..]) => break,
            _ => {}
        }
    }
    inner_dollars.first().copied()
}

/// Whether a line is a row of a table or an item of a list, which no formula within a line runs on into.
fn starts_item(line: &str) -> bool {
    ["| ", "* ", "# "].iter().any(|marker| line.trim_start_matches(' ').starts_with(marker))
}

/// What stands before this point on its line, if that is only the marks of quotes and lists.
fn line_marks(before: &str) -> Option<&str> {
    let is_mark = |letter: char| letter.is_ascii_digit() || " \t>-+*.)".contains(letter);
    let rest = before.trim_end_matches(is_mark);
    let marks = &before[rest.len()..];
    let is_apart = marks.is_empty() || marks.ends_with([' ', '\t', '>']);
    Some(marks).filter(|_| is_apart && (rest.is_empty() || rest.ends_with('\n')))
}

fn starts_line(before: &str) -> bool {
    line_marks(before).is_some()
}

/// A formula as it is written, taken apart.
pub struct Written<'a> {
    pub tex: &'a str,
    /// Whether its delimiters are those of a displayed formula.
    pub is_large: bool,
    /// The sign that ends its sentence or clause.
    pub punctuation: &'a str,
    pub label: Option<&'a str>,
}

impl<'a> Written<'a> {
    /// Reads what [`Masked`] has hidden: a formula with its delimiters, and what has been taken along after it.
    pub fn read(formula: &'a str, tail: &'a str) -> Self {
        const DELIMITERS: [(&str, &str, bool); 5] =
            [("$$", "$$", true), ("\\[", "\\]", true), ("$`", "`$", false), ("$", "$", false), ("\\(", "\\)", false)];

        let inner = |&(opening, closing, is_large): &(&str, &str, bool)| {
            Some((formula.strip_prefix(opening)?.strip_suffix(closing)?, is_large))
        };
        let (tex, is_large) = DELIMITERS
            .iter()
            .find_map(inner)
            .unwrap_or((formula, !formula.starts_with("\\eqref") && !formula.starts_with("\\ref")));
        let (punctuation, braces) = tail.split_once("{#").unwrap_or((tail, ""));
        let label = braces.split([' ', '}']).next().filter(|label| !label.is_empty());
        Self { tex: tex.trim(), is_large, punctuation: punctuation.trim(), label }
    }
}

/// A text whose formulas are shielded, each between marks.
pub struct Masked<'a> {
    pub text: Cow<'a, str>,
    /// Where each formula ends, here and in the original.
    ends: Vec<(usize, usize)>,
}

impl<'a> Masked<'a> {
    /// Hides the formulas. `code` gives the stretches that hold none, and is not called for a text that cannot have any.
    pub fn new(text: &'a str, code: impl FnOnce(&str) -> Vec<Range<usize>>) -> Self {
        let formulas = if may_have_any(text) { find(text, &code(text)) } else { Vec::new() };
        if formulas.is_empty() {
            return Self { text: text.into(), ends: Vec::new() };
        }

        let mut masked = String::with_capacity(text.len() * 2);
        let mut ends = Vec::new();
        let mut done = 0;
        for range in formulas {
            if range.start < done {
                continue;
            }
            let before = &text[..range.start];
            let formula = without_quote_marks(&text[range.clone()], before);
            let tail = Written::read(&formula, "")
                .is_large
                .then(|| displayed_tail(before, &formula, &text[range.end..]))
                .flatten();

            masked.push_str(&text[done..range.start]);
            masked.push(if tail.is_some() { FORMULA_MARKS.displayed } else { FORMULA_MARKS.inline });
            masked.push_str(&Vec::from_iter(formula.split('\n').map(shield)).join(FORMULA_MARKS.line_feed));
            masked.push(FORMULA_MARKS.tail);
            masked.push_str(&shield(tail.unwrap_or_default()));
            masked.push(FORMULA_MARKS.end);
            done = range.end + tail.map_or(0, str::len);
            ends.push((masked.len(), done));
        }
        masked.push_str(&text[done..]);
        Self { text: masked.into(), ends }
    }

    /// Where a byte that is not inside a formula stood in the original.
    pub fn original(&self, offset: usize) -> usize {
        let earlier = self.ends[..self.ends.partition_point(|&(end, _)| end <= offset)].last();
        earlier.map_or(offset, |&(masked, original)| original + offset - masked)
    }
}

/// The punctuation and the label after a formula, if it is displayed. One in the midst of a line of text is not.
fn displayed_tail<'t>(before: &str, formula: &str, after: &'t str) -> Option<&'t str> {
    let spaces = [' ', '\t'];
    let rest = after.trim_start_matches(spaces);
    let rest = rest.strip_prefix([',', '.', ';']).unwrap_or(rest).trim_start_matches(spaces);
    let braces = rest.strip_prefix("{#").and_then(|label| {
        let length = label.bytes().take(LONGEST_LABEL).position(|byte| matches!(byte, b'}' | b'\n'))?;
        label[length..].strip_prefix('}')
    });
    let rest = braces.unwrap_or(rest);

    let ends_line = matches!(rest.trim_start_matches(spaces).bytes().next(), None | Some(b'\n'));
    let is_led_in = starts_line(before) || before.trim_end_matches(spaces).ends_with(':');
    let has_number = braces.is_some() || formula.contains("\\tag") || formula.contains("\\label");
    let is_displayed = has_number || formula.contains('\n') || formula.starts_with('\\') || (is_led_in && ends_line);
    is_displayed.then(|| &after[..after.len() - rest.len()])
}

/// A formula without the `>` that starts each of its lines in a quote.
fn without_quote_marks<'t>(formula: &'t str, before: &str) -> Cow<'t, str> {
    if !formula.contains('\n') {
        return formula.into();
    }
    let first_line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
    let depth = first_line.bytes().take_while(|byte| matches!(byte, b' ' | b'>')).filter(|&byte| byte == b'>').count();
    let unquoted = |line: &'t str| (0..depth).fold(line, |line, _| line.trim_start().strip_prefix('>').unwrap_or(line));
    Vec::from_iter(formula.split('\n').map(unquoted)).join("\n").into()
}
