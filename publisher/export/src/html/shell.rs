//! The pages of a site, around its documents and its data.

use bimpub_bimml::Result;
use bimpub_bimml::memo::Key;
use bimpub_page::notation::Notation;
use serde_json::{Value, json};
use tera::Context;

use super::article::Texts;
use super::chunk::Chunk;
use super::contents::{Contents, Entry, INDEX, Shown};
use super::picture::PIXEL;
use super::theme::Theme;
use super::{Site, SiteFile};
use crate::address::{data_address, percent_encoded};

/// Puts a site's documents, sheets and data into its templates and files.
pub struct Shell<'a> {
    pub site: &'a Site<'a>,
    pub contents: &'a Contents,
    pub theme: &'a Theme,
}

/// A sheet as a browser without scripts shows it.
pub struct Picture<'a> {
    entry: usize,
    address: String,
    file: Option<SiteFile<'a>>,
}

impl Shell<'_> {
    /// A document alone, with no viewer.
    pub fn plain(&self, texts: &Texts) -> Result<SiteFile<'static>> {
        let mut context = self.context(texts);
        context.insert("style", &self.theme.text_style);
        Ok(SiteFile::of(INDEX, self.theme.plain.fill(&context)?))
    }

    /// Gives a sheet's picture an address: that of the set's own SVG file, else a data address or a new file of the
    /// site.
    pub fn picture<'p>(&self, entry: usize, source: Key, svg: impl FnOnce() -> Vec<u8> + Send + 'p) -> Picture<'p> {
        let Entry { shown, key, .. } = &self.contents.entries[entry];
        let built = if let Shown::Sheet(page) = *shown { (self.site.svg_file)(page) } else { None };
        let (address, file) = match built {
            Some(path) => (percent_encoded(&path), None),
            None if self.contents.is_one_file => (data_address("svg+xml", &svg()), None),
            None => {
                let path = format!("sheets/{key}.svg");
                (path.clone(), Some(SiteFile { path, source: Some(source), encode: Box::new(svg) }))
            }
        };
        Picture { entry, address, file }
    }

    /// What the viewer needs before it shows anything.
    pub fn set(&self, element_chunks: usize) -> Chunk<'static> {
        let words = self.theme.words.iter().filter(|(key, _)| !bimpub_bimml::is_ifc_class(key));
        let set = json!({
            "name": self.contents.title,
            "language": self.site.language,
            "isImperial": self.theme.notation == Notation::Imperial,
            "words": Value::from_iter(words.map(|(key, word)| (key.as_str(), word.as_str()))),
            "elementChunks": element_chunks,
            "entries": Value::from_iter(self.contents.entries.iter().map(describe)),
        });
        Chunk::new("set".into(), set)
    }

    /// Makes all the files of the site, with the index first.
    pub fn files<'f>(
        &self,
        texts: &[Texts],
        pictures: Vec<Picture<'f>>,
        mut chunks: Vec<Chunk<'f>>,
    ) -> Result<Vec<SiteFile<'f>>> {
        let style = [&*self.theme.text_style, &self.theme.viewer_style].concat();
        let mut files = Vec::new();
        for texts in texts {
            let mut context = self.context(texts);
            context.insert("entries", &self.listed(&pictures, texts.file == INDEX));
            context.insert("inline", &self.contents.is_one_file);
            if self.contents.is_one_file {
                context.insert("style", &style);
                context.insert("script", &self.theme.script.replace("</script", "<\\/script"));
                context.insert("data", &String::from_iter(chunks.drain(..).map(Chunk::inline)));
            }
            files.push(SiteFile::of(&texts.file, self.theme.page.fill(&context)?));
        }
        if !self.contents.is_one_file {
            for (file, entry) in self.contents.forwarded() {
                files.push(SiteFile::of(&file, self.forwarding(entry)?));
            }
            files.push(SiteFile::of("viewer.css", style.into_bytes()));
            files.push(SiteFile::of("viewer.js", self.theme.script.clone().into_bytes()));
            files.extend(chunks.into_iter().map(Chunk::into_file));
            files.extend(pictures.into_iter().filter_map(|picture| picture.file));
        }
        Ok(files)
    }

    /// A page that leads on to a document.
    fn forwarding(&self, entry: &Entry) -> Result<Vec<u8>> {
        let mut context = Context::new();
        context.insert("title", &entry.title);
        context.insert("language", self.site.language);
        context.insert("file", &entry.file);
        self.theme.moved.fill(&context)
    }

    fn context(&self, texts: &Texts) -> Context {
        let first = texts.first.map(|entry| &self.contents.entries[entry]);
        let mut context = Context::new();
        context.insert("name", &self.contents.title);
        context.insert("title", first.map_or(&self.contents.title, |entry| &entry.title));
        context.insert("language", self.site.language);
        context.insert("words", &self.theme.words);
        context.insert("file", &texts.file);
        context.insert("rules", &texts.rules.text);
        context.insert("documents", &String::from_utf8_lossy(&texts.body.0));
        context
    }

    /// Only the index lists the set, so that the page of a document changes with that document alone.
    fn listed(&self, pictures: &[Picture], is_index: bool) -> Vec<Value> {
        if !is_index {
            return Vec::new();
        }
        let mut listed: Vec<_> = self.contents.entries.iter().map(describe).collect();
        for (picture, (_, page)) in pictures.iter().zip(self.contents.sheets()) {
            let size = (self.site.pages[page].size / PIXEL).round();
            listed[picture.entry]["picture"] =
                json!({ "address": picture.address, "width": size.width as u64, "height": size.height as u64 });
        }
        listed
    }
}

fn describe(entry: &Entry) -> Value {
    json!({
        "anchor": entry.anchor(),
        "chunk": if matches!(entry.shown, Shown::Sheet(_)) { format!("sheets/{}", entry.key) } else { String::new() },
        "prime": entry.prime,
        "primeKey": entry.prime_key,
        "title": entry.title,
        "label": entry.label.as_deref().unwrap_or_default(),
        "groups": entry.groups,
        "file": entry.file,
    })
}
