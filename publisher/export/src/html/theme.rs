//! The templates, script, styles and captions of `templates/site/`.

use std::collections::BTreeMap;

use bimpub_bimml::number::{decimals_for, trimmed};
use bimpub_bimml::settings::source;
use bimpub_bimml::{
    Diagnostic, Diagnostics, Document, Files, Glossary, Place, Result, class_noun, general_class, is_ifc_class,
};
use bimpub_page::frame::wording::in_standard;
use bimpub_page::notation::{Amount, Notation, feet_and_inches};
use tera::{Context, Tera};

const FOLDER: &str = "templates/site";

/// The viewer's words in one language, with its script, style sheets and page templates.
pub struct Theme {
    pub notation: Notation,
    pub words: BTreeMap<String, String>,
    /// The files of `script/` in the order of their names, in one scope.
    pub script: String,
    pub text_style: String,
    pub viewer_style: String,
    pub page: Template,
    pub plain: Template,
    pub moved: Template,
    /// What the models' dictionaries call properties and their sets in the viewer's language.
    pub glossary: Glossary,
}

/// A Tera template of a page, with its path for error messages.
pub struct Template {
    path: String,
    text: String,
}

impl Theme {
    /// Reads the files of `templates/site/`, with the words of `LANGUAGE.json5`.
    pub fn load(
        files: &dyn Files,
        standard: &str,
        language: &str,
        primes: &Document,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let read = |path: &str| Ok::<_, Diagnostic>(source(files, path)?.text.replace("\r\n", "\n"));
        let joined = |folder: &str, extension: &str| {
            let paths = files.list(&format!("{FOLDER}/{folder}")).into_iter();
            paths
                .filter(|path| path.ends_with(extension))
                .map(|path| Ok(read(&path)? + "\n"))
                .collect::<Result<String>>()
        };
        let template = |name: &str| {
            let path = format!("{FOLDER}/{name}");
            read(&path).map(|text| Template { path, text })
        };
        Ok(Self {
            notation: Notation::of(standard),
            words: in_standard(files, &format!("{FOLDER}/{language}.json5"), standard)?.read(diagnostics)?,
            script: format!("\"use strict\";\n(() => {{\n{}}})();\n", joined("script", ".js")?),
            text_style: read(&format!("{FOLDER}/text.css"))?,
            viewer_style: joined("style", ".css")?,
            page: template("page.html")?,
            plain: template("plain.html")?,
            moved: template("moved.html")?,
            glossary: Glossary::of(primes, language),
        })
    }

    /// Gives the viewer's word for a key, or the key itself if it has none.
    pub fn word<'a>(&'a self, key: &'a str) -> &'a str {
        self.words.get(key).map_or(key, String::as_str)
    }

    /// What parts a number from its decimals.
    pub fn decimal_mark(&self) -> &str {
        self.words.get("decimalMark").map_or(".", String::as_str)
    }

    /// A metric number with the symbol of its unit, as the viewer's language and the set's standard write them.
    pub fn amount(&self, number: f64, symbol: &str) -> String {
        const DIGITS: usize = 6;
        const MOST_DECIMALS: i32 = 9;

        let (number, symbol) = match self.notation.amount(number, symbol) {
            Amount::Length(metres) => return feet_and_inches(metres),
            Amount::Number(number, symbol) => (number, symbol),
        };
        let figure = trimmed(number, decimals_for(number, DIGITS).clamp(0, MOST_DECIMALS), self.decimal_mark());
        let unit = self.words.get(&format!("unit {symbol}")).map_or(symbol, String::as_str);
        format!("{figure} {unit}").trim_end().to_owned()
    }

    /// What a reader calls the elements of a class.
    pub fn class(&self, class: &str) -> String {
        let word = self.words.get(general_class(class)).filter(|_| is_ifc_class(class));
        word.map_or(class_noun(class), String::as_str).into()
    }
}

impl Template {
    /// Renders the template with HTML escaping. An error names the template, and the line if Tera gives one.
    pub fn fill(&self, context: &Context) -> Result<Vec<u8>> {
        let page = Tera::new().render_str(&self.text, context, true).map_err(|error| {
            let report = error.to_string();
            let line = report.split_once("--> ").and_then(|(_, place)| place.split(':').nth(1)?.parse().ok());
            let place = line.map_or(Place::file(&self.path), |line| Place::Line(self.path.as_str().into(), line));
            let cause = report.lines().next().unwrap_or_default().trim_start_matches("error: ");
            Diagnostic::error(&place, format!("the template cannot be filled: {cause}"))
                .hint("correct it, or remove the file to use the built-in one")
        })?;
        Ok(page.into_bytes())
    }
}
