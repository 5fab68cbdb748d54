//! The label that an author has put at the start of a caption, such as `Таблица 2.1 — ` or `Fig. 3: `.

use std::sync::LazyLock;

use regex::Regex;

const TABLE_WORDS: [&str; 8] = ["table", "tab", "таблица", "табл", "таблиця", "tabelle", "tableau", "tabla"];
const FIGURE_WORDS: [&str; 9] =
    ["figure", "fig", "рисунок", "рис", "illustration", "иллюстрация", "abbildung", "abb", "figura"];

/// A word, a number, and what parts them from the title.
static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    let pattern =
        r"^\s*([^\s\d.№]+)\.?\s*№?\s*((?:[A-ZА-Я]\.)?[0-9]+(?:[.\-‑][0-9]+)*(?:[a-zа-я]\b)?)\s*([—–\-.:]?)\s*";
    Regex::new(pattern).expect("the pattern is valid")
});

pub struct CaptionLabel<'a> {
    pub number: &'a str,
    /// In bytes, with what parts it from the title.
    pub length: usize,
    /// Absent for a word that names neither a table nor a figure.
    pub is_of_table: Option<bool>,
    /// Whether the words go on as those of "Table 1 gives the loads" do.
    pub starts_sentence: bool,
}

impl<'a> CaptionLabel<'a> {
    /// Reads the start of any text that has a word and then a number.
    pub fn of(words: &'a str) -> Option<Self> {
        let found = LABEL.captures(words)?;
        let length = found[0].len();
        Some(Self {
            number: found.get(2)?.as_str(),
            length,
            is_of_table: names_table(&found[1]),
            starts_sentence: found[3].is_empty()
                && words[length..].starts_with(|next: char| !next.is_uppercase() && !"«\"“".contains(next)),
        })
    }
}

/// Whether a word names a table or a figure, if it does either.
pub fn names_table(word: &str) -> Option<bool> {
    let word = word.to_lowercase();
    [(&TABLE_WORDS[..], true), (&FIGURE_WORDS[..], false)]
        .into_iter()
        .find(|known| known.0.contains(&&*word))
        .map(|known| known.1)
}
