//! Keeps words from being read as Markdown, as a formula or as a template.

/// Words as they are to stand inside a line. In a link's words, `]` would end them.
pub fn escaped(words: &str, is_in_link: bool) -> String {
    let letters = Vec::from_iter(words.chars());
    let mut text = String::with_capacity(words.len());
    for (at, &letter) in letters.iter().enumerate() {
        let before = at.checked_sub(1).map(|at| letters[at]);
        let after = letters.get(at + 1).copied();
        let is_in_word = before.is_some_and(char::is_alphanumeric);

        let is_markup = match letter {
            '\\' | '`' | '*' | '[' | '~' | '^' | '$' | '|' | '{' => true,
            '_' => !is_in_word || !after.is_some_and(char::is_alphanumeric),
            '<' | '&' => !after.is_some_and(char::is_whitespace),
            '@' | '#' => !is_in_word,
            '%' => before == Some('{'),
            '-' | '=' => before == Some(letter) || after == Some(letter),
            '!' => after.is_none(),
            _ => false,
        };
        match letter {
            // `\[ … \]` is a formula.
            ']' if is_in_link => text.push_str("&#93;"),
            // Citations are found in the words, after the escapes have gone.
            '@' if !is_in_word && letters[..at].contains(&'[') => text.push_str("<span translate=\"no\">@</span>"),
            // No escape keeps `%NPAGES%` from being a count.
            'N' if before == Some('%') => text.push_str("<wbr>N"),
            _ if is_markup => text.extend(['\\', letter]),
            _ => text.push(letter),
        }
    }
    text
}

/// A line of Markdown that is to start no list, quotation, heading or table.
pub fn as_plain_line(line: &str) -> String {
    const LONGEST_MARKER: usize = 12;

    let first = line.split(' ').next().unwrap_or_default();
    let is_marker = |body: &&str| {
        body.chars().count() < LONGEST_MARKER
            && body.trim_start_matches('(').chars().all(|letter| letter.is_alphanumeric() || letter == '.')
    };
    if line.starts_with(['>', '-', '+', '=', ':', '!']) && !line.starts_with("![") {
        return format!("\\{line}");
    }
    match first.strip_suffix(['.', ')']).filter(is_marker).filter(|body| could_count(body)) {
        Some(body) => format!("{body}\\{}", &line[body.len()..]),
        None => line.into(),
    }
}

/// Whether a word could be the number of an item.
fn could_count(word: &str) -> bool {
    let word = word.trim_start_matches('(');
    word.chars().count() == 1
        || word.chars().all(|letter| letter.is_ascii_digit() || ".ivxlcdmIVXLCDM".contains(letter))
}

/// Whether a paragraph of these words would be taken for a mark, a caption or braces with a label, however it is
/// escaped.
pub fn is_directive(words: &str) -> bool {
    let starts = ["[", "\\", "%", "Table:", "table:", "Таблица:", ": "];
    let is_bracketed = words.starts_with('[') && !words.to_lowercase().contains("toc") && !words.starts_with("[!");
    words.ends_with('}') || (starts.iter().any(|start| words.starts_with(start)) && !is_bracketed)
}

/// A run of backticks that is longer than any in the text.
pub fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// An address between the brackets of a link.
pub fn address(address: &str) -> String {
    let mut text = String::new();
    for letter in address.chars() {
        match letter {
            '(' | ')' | '\\' | '$' | '|' => text.extend(['\\', letter]),
            '&' if address.contains(';') => text.push_str("&amp;"),
            ' ' | '<' | '>' | '{' | '}' | '`' | '"' | '\0'..' ' => text += &format!("%{:02X}", u32::from(letter)),
            _ => text.push(letter),
        }
    }
    text
}

/// The value of an attribute in HTML, without its quotes.
pub fn attribute(value: &str) -> String {
    let escaped = value.chars().map(|letter| match letter {
        '"' | '&' | '<' | '>' | '{' | '$' | '\\' | '|' | '`' | '\0'..' ' => format!("&#{};", u32::from(letter)),
        _ => letter.into(),
    });
    escaped.collect()
}

/// A value of front matter that YAML and templates leave as it is.
pub fn yaml(value: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || " .,-_()«»".contains(letter);
    if value.starts_with(char::is_alphanumeric)
        && !value.ends_with(' ')
        && value.chars().all(is_plain)
        && value != "null"
    {
        return value.into();
    }
    serde_json::Value::from(value).to_string().replace('{', "\\u007B")
}
