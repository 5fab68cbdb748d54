//! Finds commands and their arguments in TeX, without parsing it.

use std::ops::Range;

/// A command such as `\frac` or `\\`, or one of `&` and `%`.
pub struct Command<'a> {
    pub name: &'a str,
    pub start: usize,
    pub end: usize,
    /// How many braces, environments and `\left`s are open around it.
    pub depth: usize,
}

/// The commands of a text, in order.
pub fn commands(tex: &str) -> impl Iterator<Item = Command<'_>> {
    let mut at = 0;
    let mut open = 0usize;
    std::iter::from_fn(move || {
        loop {
            let start = at + tex[at..].find(['\\', '{', '}', '&', '%'])?;
            at = start + 1;
            if tex[start..].starts_with('\\') {
                let letters = tex[at..].bytes().take_while(u8::is_ascii_alphabetic).count();
                at = tex.ceil_char_boundary((at + letters.max(1)).min(tex.len()));
            }

            let name = &tex[start..at];
            open = open.saturating_sub(usize::from(matches!(name, "}" | "\\end" | "\\right")));
            let depth = open;
            open += usize::from(matches!(name, "{" | "\\begin" | "\\left"));
            if !matches!(name, "{" | "}") {
                return Some(Command { name, start, end: at, depth });
            }
        }
    })
}

/// What stands in the braces that open at `from` or after spaces, and where they end.
pub fn group(tex: &str, from: usize) -> Option<(&str, usize)> {
    let inner = tex[from..].trim_start().strip_prefix('{')?;
    let start = tex.len() - inner.len();
    let mut open = 1;
    let mut bytes = inner.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'{' => open += 1,
            b'}' if open == 1 => return Some((&inner[..at], start + at + 1)),
            b'}' => open -= 1,
            _ => {}
        }
    }
    None
}

/// Replaces commands. `replacement` gives the end of what it replaces, and the new text.
pub fn rewritten(tex: &str, mut replacement: impl FnMut(&Command) -> Option<(usize, String)>) -> String {
    let mut out = String::with_capacity(tex.len());
    let mut done = 0;
    for command in commands(tex) {
        if command.start >= done
            && let Some((end, new)) = replacement(&command)
        {
            out.extend([&tex[done..command.start], &new]);
            done = end;
        }
    }
    out + &tex[done..]
}

/// The stretches between the commands of this name that stand in no group.
pub fn split(tex: &str, name: &str) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    let mut start = 0;
    for command in commands(tex).filter(|command| command.depth == 0 && command.name == name) {
        parts.push(start..command.start);
        start = command.end;
    }
    parts.push(start..tex.len());
    parts
}

/// The name and the body of the environment that is the whole of this text.
pub fn environment(tex: &str) -> Option<(&str, &str)> {
    let tex = tex.trim();
    let (name, start) = group(tex, tex.starts_with("\\begin").then_some("\\begin".len())?)?;
    let closing = commands(tex).find(|command| command.name == "\\end" && command.depth == 0)?;
    let is_last = group(tex, closing.end) == Some((name, tex.len()));
    Some((name, tex.get(start..closing.start)?)).filter(|_| is_last)
}

/// The names that `\label` gives.
pub fn labels(tex: &str) -> impl Iterator<Item = &str> {
    let labelling = commands(tex).filter(|command| command.name == "\\label");
    labelling.filter_map(|command| Some(group(tex, command.end)?.0.trim()))
}

/// Plain words, as they are written inside `\text`.
pub fn escaped(words: &str) -> String {
    let mut out = String::with_capacity(words.len());
    for letter in words.chars() {
        match letter {
            '\\' => out.push_str("\\textbackslash{}"),
            '^' => out.push_str("\\textasciicircum{}"),
            '~' => out.push_str("\\textasciitilde{}"),
            '{' | '}' | '$' | '&' | '#' | '%' | '_' => out.extend(['\\', letter]),
            _ if letter.is_control() => out.push(' '),
            _ => out.push(letter),
        }
    }
    out
}
