//! What braces say about a heading, a caption or a picture: `{#label .class key=value}`.

/// The keys that make braces at the end of a text attributes, even with no label or class beside them.
const TELLING_KEYS: [&str; 7] = ["width", "height", "paper", "orientation", "lang", "custom-style", "short-caption"];

/// The label, classes and values that one pair of braces gives. A lone `-` is the class `unnumbered`.
#[derive(Default)]
pub struct Braces<'a> {
    pub label: Option<&'a str>,
    pub classes: Vec<&'a str>,
    pub pairs: Vec<(&'a str, &'a str)>,
}

impl<'a> Braces<'a> {
    /// Reads what stands between braces. Gives `None` if any of it is ordinary text.
    fn parse(inner: &'a str) -> Option<Self> {
        let mut is_quoted = false;
        let words = inner.split(|letter: char| {
            is_quoted ^= letter == '"';
            letter.is_whitespace() && !is_quoted
        });
        let is_key = |key: &str| {
            key.starts_with(|first: char| first.is_ascii_alphabetic())
                && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
        };

        let mut braces = Self::default();
        for word in words.filter(|word| !word.is_empty()) {
            match (word.split_at_checked(1)?, word.split_once('=')) {
                (("-", ""), _) => braces.classes.push("unnumbered"),
                (("#", label), _) if !label.is_empty() && !label.contains(['{', '\\']) => braces.label = Some(label),
                ((".", class), _) if class.starts_with(char::is_alphabetic) => braces.classes.push(class),
                (_, Some((key, value))) if is_key(key) => braces.pairs.push((key, value.trim_matches(['"', '\'']))),
                _ => return None,
            }
        }
        (!inner.trim().is_empty()).then_some(braces)
    }

    /// Reads the braces that a text starts with, and gives the rest of it too.
    pub fn leading(text: &'a str) -> Option<(Self, &'a str)> {
        let (inner, rest) = text.strip_prefix('{')?.split_once('}')?;
        Some((Self::parse(inner)?, rest))
    }

    /// Reads the braces that a text ends with, and gives what stands before them too. `{x=1}` is text.
    pub fn trailing(text: &'a str) -> Option<(Self, &'a str)> {
        let (rest, inner) = text.trim_end().strip_suffix('}')?.rsplit_once('{')?;
        let braces = Self::parse(inner).filter(|_| !rest.ends_with('{'))?;
        let is_telling = braces.label.is_some()
            || !braces.classes.is_empty()
            || braces.pairs.iter().any(|(key, _)| TELLING_KEYS.contains(key));
        is_telling.then_some((braces, rest.trim_end()))
    }
}

/// Reads a length as CSS writes it. A bare number is pixels, and 100% is the text of an A4 page.
pub fn millimetres(length: &str) -> Option<f64> {
    const PIXEL: f64 = 25.4 / 96.0;
    const UNITS: [(&str, f64); 9] = [
        ("mm", 1.0),
        ("мм", 1.0),
        ("cm", 10.0),
        ("см", 10.0),
        ("in", 25.4),
        ("pt", 25.4 / 72.0),
        ("px", PIXEL),
        ("%", 1.7),
        ("", PIXEL),
    ];
    let read = |&(unit, size): &(&str, f64)| Some(length.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * size);
    UNITS.iter().find_map(read).map(|length| (length * 100.0).round() / 100.0)
}

/// What GitHub and mdBook call a heading in an address.
pub fn slug(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|&letter| letter.is_alphanumeric() || matches!(letter, ' ' | '-' | '_'));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}
