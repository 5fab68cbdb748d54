//! What stands within a line: indices, notes, spans, marks and LaTeX's emphasis, and the stars of products.

use std::ops::Range;

use base64::Engine;
use memchr::{memchr_iter, memchr3_iter, memmem};

use super::{LONGEST_SPAN, Verbatim, attributes, closing, latex, mathml};
use crate::markdown::attributes::Braces;
use crate::markdown::filled::Edits;
use crate::markdown::shield::{shield, unshield};

/// How many bytes of an index, or of the word around a sign, are looked at.
const LONGEST_WORD: usize = 120;

/// Commands of LaTeX with one argument, and the elements that they are.
const COMMANDS: [(&str, &str); 11] = [
    ("textbf", "b"),
    ("textit", "i"),
    ("textsl", "i"),
    ("emph", "i"),
    ("underline", "u"),
    ("texttt", "code"),
    ("textsuperscript", "sup"),
    ("textsubscript", "sub"),
    ("textsc", "span"),
    ("textrm", "span"),
    ("footnote", "x-note"),
];

struct Scanner<'a> {
    text: &'a str,
    verbatim: Verbatim<'a>,
    edits: Edits,
    /// Where the last index or mark has ended.
    closed: usize,
}

pub(super) fn edits(text: &str) -> Edits {
    let bytes = text.as_bytes();
    let mut scanner = Scanner { text, verbatim: Verbatim::new(text), edits: Edits::default(), closed: 0 };
    for at in memchr3_iter(b'*', b'^', b'~', bytes) {
        _ = match bytes[at] {
            _ if at < scanner.closed || text[..at].ends_with('\\') => None,
            b'*' => scanner.product(at).or_else(|| scanner.star_of_note(at)),
            b'^' => scanner.index(at, "sup").or_else(|| scanner.note(at)),
            _ => scanner.index(at, "sub"),
        };
    }

    scanner.closed = 0;
    memmem::find_iter(bytes, "==").for_each(|at| _ = scanner.mark(at));
    scanner.closed = 0;
    memchr_iter(b'\\', bytes).for_each(|at| _ = scanner.path(at).or_else(|| scanner.backslash(at)));
    memchr_iter(b'>', bytes).for_each(|at| _ = scanner.comparison(at));
    memmem::find_iter(bytes, "]{").for_each(|at| _ = scanner.span(at));

    for name in ["svg", "math"] {
        scanner.closed = 0;
        memmem::find_iter(bytes, &format!("<{name}")).for_each(|at| _ = scanner.foreign(at, name));
    }
    scanner.edits
}

/// Whether a text starts as a citation does.
fn is_key(text: &str) -> bool {
    text.strip_prefix('@').is_some_and(|key| key.starts_with(char::is_alphabetic))
}

impl<'a> Scanner<'a> {
    /// The parts before and after a byte of the run of characters without spaces that it is in.
    fn word_around(&self, at: usize) -> [&'a str; 2] {
        let text = self.text;
        let before = &text[text.ceil_char_boundary(at.saturating_sub(LONGEST_WORD))..at];
        let after = &text[at..text.floor_char_boundary(at + LONGEST_WORD)];
        [before.rsplit(char::is_whitespace).next(), after.split(char::is_whitespace).next()]
            .map(Option::unwrap_or_default)
    }

    fn is_in_address(&self, at: usize) -> bool {
        let [before, _] = self.word_around(at);
        let is_in_target = before.rsplit_once("](").is_some_and(|(_, target)| !target.contains(')'));
        is_in_target || (before.contains("://") && !before.contains(')')) || before.contains("=\"")
    }

    /// Makes the tags of an element of two delimiters, unless either is in code or in a formula.
    fn wrap(&mut self, [opening, closing]: [Range<usize>; 2], name: &str, attributes: &str) -> Option<()> {
        if self.verbatim.holds(opening.start) || self.verbatim.holds(closing.start) {
            return None;
        }
        // A tag that is alone on its line would start a block of HTML.
        let blank = self.text[opening.end..closing.start].bytes().take_while(|&byte| byte == b'\n').count();
        self.edits.replace(opening.start..opening.end + blank, format!("<{name}{attributes}>"));
        self.edits.replace(closing, format!("</{name}>"));
        Some(())
    }

    /// Keeps the stars of `2*3`, `2**3` and `q*l*l` from being taken for emphasis.
    fn product(&mut self, at: usize) -> Option<()> {
        let previous = self.text[..at].chars().next_back().filter(|&last| last.is_alphanumeric() || last == ')')?;
        let rest = self.text[at..].trim_start_matches('*');
        let next = rest.chars().next().filter(|&next| next.is_alphanumeric() || next == '(')?;
        let end = self.text.len() - rest.len();

        let [before, after] = self.word_around(at);
        let is_operand = |letter: char| letter.is_alphanumeric() || matches!(letter, '(' | ')');
        let opens = before.trim_start_matches(['(', '[', '"', '«']).starts_with('*');
        let is_symbol = |name: Option<&str>| name.is_some_and(|name| name.chars().count() <= 2);
        let has_symbols = is_symbol(before.rsplit(|letter: char| !letter.is_alphabetic()).next())
            && is_symbol(rest.split(|letter: char| !letter.is_alphabetic()).next());
        let closes = after.trim_end_matches(|letter: char| !is_operand(letter) && letter != '*').ends_with('*');

        let is_product = match [previous, next].map(|letter| letter.is_ascii_digit()) {
            [true, true] => end - at == 1 || !opens,
            [false, false] => end - at == 1 && has_symbols && !opens && !closes,
            _ => !opens && !closes && (end - at == 1 || has_symbols),
        };
        is_product.then(|| self.edits.replace(at..end, shield(&self.text[at..end])))
    }

    /// Whether only spaces, and perhaps a bullet, stand before this byte in its line.
    fn starts_line(&self, at: usize) -> bool {
        let before = self.text[..at].trim_end_matches(' ');
        let before = before.strip_suffix('-').unwrap_or(before).trim_end_matches(' ');
        before.is_empty() || before.ends_with('\n')
    }

    /// Keeps these bytes as they are typed, outside code and formulas.
    fn keep(&mut self, range: Range<usize>) -> Option<()> {
        let hidden = shield(&self.text[range.clone()]);
        (!self.verbatim.holds(range.start)).then(|| self.edits.replace(range, hidden))
    }

    /// `* — by the brief` under a table explains a star, and is no item.
    fn star_of_note(&mut self, at: usize) -> Option<()> {
        let has_dash = ["* — ", "* – "].iter().any(|start| self.text[at..].starts_with(start));
        (has_dash && self.starts_line(at)).then_some(())?;
        self.keep(at..at + 1)
    }

    /// A line that starts with `>5 mm` or `>= 5` is no quotation.
    fn comparison(&mut self, at: usize) -> Option<()> {
        let rest = &self.text[at + 1..];
        let after_digits = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let is_item = after_digits.starts_with(". ") || after_digits.starts_with(") ");
        let compares = (after_digits.len() < rest.len() && !is_item) || rest.starts_with('=');
        (compares && self.starts_line(at)).then_some(())?;
        self.keep(at..at + 1)
    }

    /// A backslash of `C:\Work\_new` or `\\server\share` escapes nothing, unless the author has doubled them.
    fn path(&mut self, at: usize) -> Option<()> {
        let is_escapable = |next: char| next.is_ascii_punctuation() && !"|`<)]".contains(next);
        (at >= self.closed && self.text[at + 1..].starts_with(is_escapable)).then_some(())?;

        let word = self.word_around(at).concat();
        let word = word.trim_start_matches(['(', '"', '«']);
        let on_drive =
            word.strip_prefix(|drive: char| drive.is_ascii_alphabetic()).and_then(|rest| rest.strip_prefix(":\\"));
        let names = on_drive.or_else(|| Some(word.strip_prefix("\\\\")?.split_once('\\')?.1))?;
        (names.starts_with(char::is_alphanumeric) && !names.contains("\\\\")).then_some(())?;

        self.closed = at + 2;
        self.keep(at..at + 2)
    }

    /// Pandoc's `m^2^` and `H~2~O`. The signs in `a^2+b^2` and `5~10,20~30` are no pair.
    fn index(&mut self, at: usize, element: &str) -> Option<()> {
        /// GitHub strikes out a longer word between tildes.
        const LONGEST_APART: usize = 3;

        let text = self.text;
        let sign = &text[at..=at];
        let rest = &text[at + 1..text.floor_char_boundary(at + LONGEST_WORD)];
        let (inner, after) = rest.split_once(sign)?;
        let is_doubled = text[..at].ends_with(sign) || inner.is_empty() || after.starts_with(sign);
        let has_space = inner.match_indices(char::is_whitespace).any(|(at, _)| !inner[..at].ends_with('\\'));
        if is_doubled
            || has_space
            || text[..at].ends_with('[') && sign == "^"
            || inner.contains(['`', '|'])
            || inner.ends_with(['[', '\\'])
        {
            return None;
        }

        let has_operator = inner.chars().skip(1).any(|letter| "+-*/=<>,;()·×".contains(letter));
        let goes_on = after.starts_with(|next: char| {
            next.is_ascii_digit() || (has_operator && (next.is_alphabetic() || "({".contains(next)))
        });
        let is_apart = self.word_around(at)[0].is_empty();
        let is_struck =
            sign == "~" && is_apart && inner.chars().filter(|letter| letter.is_alphabetic()).count() > LONGEST_APART;
        if goes_on
            || is_struck
            || !inner.contains(|letter: char| letter.is_alphanumeric() || "+-−*".contains(letter) || !letter.is_ascii())
            || self.is_in_address(at)
        {
            return None;
        }

        let end = at + 1 + inner.len();
        self.wrap([at..at + 1, end..end + 1], element, "")?;
        self.closed = end + 1;
        Some(())
    }

    /// Pandoc's `^[note]`.
    fn note(&mut self, at: usize) -> Option<()> {
        let rest = Some(&self.text[at + 1..]).filter(|rest| rest.starts_with('['))?;
        let end = at + 1 + closing(rest, b'[', b']')?;
        let has_words = self.text[at + 2..end].contains(char::is_alphabetic);
        (has_words && !self.text[end + 1..].starts_with('(')).then_some(())?;
        self.wrap([at..at + 2, end..end + 1], "x-note", "")
    }

    /// `==marked==`.
    fn mark(&mut self, at: usize) -> Option<()> {
        let text = self.text;
        let is_apart = at >= self.closed && (at == 0 || text[..at].ends_with([' ', '\n', '(']));
        let rest = Some(&text[at + 2..]).filter(|rest| is_apart && rest.starts_with(char::is_alphanumeric))?;
        let (inner, after) = rest[..rest.floor_char_boundary(LONGEST_SPAN)].lines().next()?.split_once("==")?;
        (!inner.ends_with(' ') && !after.starts_with(|next: char| next.is_alphanumeric() || next == '='))
            .then_some(())?;

        self.closed = at + inner.len() + 4;
        self.wrap([at..at + 2, self.closed - 2..self.closed], "mark", "")
    }

    /// Pandoc's `\ ` for a space that does not break, and the commands of LaTeX within a line.
    fn backslash(&mut self, at: usize) -> Option<()> {
        let text = self.text;
        let name = latex::name(&text[at..]).filter(|_| !text[..at].ends_with('\\'))?;
        let end = at + 1 + name.len();
        let rest = &text[end..];

        if let Some((_, element)) = COMMANDS.iter().find(|(command, _)| *command == name && rest.starts_with('{')) {
            let close = end + closing(rest, b'{', b'}')?;
            return self.wrap([at..end + 1, close..close + 1], element, "");
        }
        let (end, by) = match name {
            "LaTeX" | "TeX" => (end + if rest.starts_with("{}") { 2 } else { 0 }, name),
            // The span parts the sign from the key, which citations are found by.
            "" if is_key(rest)
                && !self.word_around(at)[0].ends_with(char::is_alphanumeric)
                && !self.is_in_address(at) =>
            {
                (end + 1, "<span translate=\"no\">@</span>")
            }
            // One at the end of a folder's path is the path's.
            "" if rest.starts_with(' ') && !rest.trim_start_matches(' ').starts_with('\n') => {
                let [before, _] = self.word_around(at);
                let is_path = before.ends_with(':')
                    || before.contains('\\')
                    || (before.is_empty() && !text[..at].ends_with("\\ "));
                (!is_path).then_some((end + 1, "\u{A0}"))?
            }
            _ => return None,
        };
        (!self.verbatim.holds(at)).then(|| self.edits.replace(at..end, by))
    }

    /// Pandoc's `[words]{.class}`. `at` is its closing bracket.
    fn span(&mut self, at: usize) -> Option<()> {
        let text = self.text;
        let rest = &text[at + 1..text.floor_char_boundary(at + LONGEST_SPAN)];
        let (braces, after) = Braces::leading(rest)?;

        let from = text.ceil_char_boundary(at.saturating_sub(LONGEST_SPAN));
        let mut open = 0usize;
        let brackets = text[from..at].rmatch_indices(['[', ']']).map(|(start, sign)| (from + start, sign));
        let (start, _) = brackets.filter(|&(start, _)| !text[..start].ends_with('\\')).find(|&(_, sign)| {
            let is_pair = sign == "[" && open == 0;
            open = if sign == "]" { open + 1 } else { open.saturating_sub(1) };
            is_pair
        })?;
        (!text[..start].ends_with([']', '!']) && !text[start..at].contains("\n\n")).then_some(())?;

        let classes = [("underline", "u"), ("ul", "u"), ("mark", "mark")];
        let element = classes.iter().find(|(class, _)| braces.classes.contains(class)).map_or("span", |pair| pair.1);
        self.wrap([start..start + 1, at..at + 1 + rest.len() - after.len()], element, &attributes(&braces))
    }

    /// An `<svg>` becomes a picture, and a `<math>` a formula.
    fn foreign(&mut self, at: usize, name: &str) -> Option<()> {
        let rest = &self.text[at..];
        (at >= self.closed && rest[name.len() + 1..].starts_with(['>', ' ', '\n']) && !self.verbatim.holds(at))
            .then_some(())?;
        let Some(length) = rest.find(&format!("</{name}>")).map(|end| end + name.len() + 3) else {
            self.closed = self.text.len();
            return None;
        };
        self.closed = at + length;

        let xml = unshield(&rest[..length]);
        let by = match name {
            "math" => mathml::as_markdown(&xml)?,
            _ => {
                let data = base64::engine::general_purpose::STANDARD.encode(xml);
                format!("<img src=\"data:image/svg+xml;base64,{data}\">")
            }
        };
        self.edits.replace(at..at + length, by);
        Some(())
    }
}
