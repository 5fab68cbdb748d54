//! Tells a Russian text from others.

use bimpub_bimml::Infodoc;

use crate::infotext::bare_words;

/// Whether a document is Russian: by the language that is asked for, by its fields, or else by its first words.
pub fn is_russian_document(doc: &Infodoc, asked: Option<&str>) -> bool {
    const SAMPLED_ELEMENTS: usize = 400;

    let field = |name| doc.properties.property(name).map(ToString::to_string);
    let implied = field("standard").filter(|standard| standard == "gost").map(|_| "ru".into());
    let sample = || String::from_iter(doc.elements.iter().take(SAMPLED_ELEMENTS).map(|one| bare_words(&one.text)));
    match asked.map(String::from).or(implied).or_else(|| field("lang")) {
        Some(code) => is_russian_code(&code),
        None => reads_as_russian(sample().chars()),
    }
}

/// Whether a language's code, such as `ru` or `RU-ru`, is that of Russian.
pub fn is_russian_code(code: &str) -> bool {
    code.split('-').next().is_some_and(|language| language.eq_ignore_ascii_case("ru"))
}

/// Whether prose that states no language is Russian. Russian prose often quotes Latin names, and seldom the reverse.
pub fn reads_as_russian(letters: impl Iterator<Item = char> + Clone) -> bool {
    const LATIN_LETTERS_FOR_ONE_CYRILLIC: usize = 2;

    has_cyrillic(letters, LATIN_LETTERS_FOR_ONE_CYRILLIC)
}

/// Whether there is more than one Cyrillic letter for each so many Latin ones.
pub(crate) fn has_cyrillic(letters: impl Iterator<Item = char> + Clone, for_each_latin: usize) -> bool {
    let cyrillic = letters.clone().filter(|letter| ('\u{400}'..='\u{4FF}').contains(letter)).count();
    cyrillic * for_each_latin > letters.filter(char::is_ascii_alphabetic).count()
}
