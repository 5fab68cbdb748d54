//! From an infodocument to its [`Content`].

mod blocks;
mod calculations;
mod formulas;
mod insert;
mod links;
mod picture;
mod quotations;
mod source;
mod table;
mod text;
mod values;

use std::rc::Rc;
use std::sync::Arc;

use bimpub_bimml::memo::MemoryCache;
use bimpub_bimml::{
    Diagnostic, Diagnostics, Document, ElementId, Files, Infodoc, InfodocClass, Model2, Place, Prime, PrimeId, Result,
    Severity,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::content::cite::Borrowing;
use crate::content::{BlockKind, Content, FootnoteId, InlineKind, Marking, MarkingId, PictureSource, words_of};
use crate::formula::dialect::Macros;
use crate::formula::part_entries;
use crate::whole::Whole;
use crate::{Stated, Wishes};
use calculations::Calculations;
use links::{Links, Neighbours};
pub use quotations::{borrowings_of_quotations, look_up_quotations};
use source::Source;
use values::Models;

/// What a document may refer to.
pub trait World {
    /// The primes beside it.
    fn primes(&self) -> &Document;

    fn file(&self, path: &str) -> Result<Arc<[u8]>>;

    /// The cache of the pictures that earlier builds have checked.
    fn shelf(&self) -> Option<&MemoryCache> {
        None
    }

    /// The files with the units and the words of calculations, and the standard and the language that are asked for.
    fn styles(&self) -> Option<(&dyn Files, Wishes<'_>)> {
        None
    }

    /// A property or a measure of the element at an address such as `element:B1`. The error has no place.
    fn stated(&self, address: &str, _name: &str) -> Result<Stated> {
        Err(Diagnostic::error(&Place::Nowhere, format!("there is no model to find `{address}` in")))
    }

    /// What `\image` calls `name`, if it is a model, a view or an SVG file.
    fn drawing(&self, name: &str, place: &Place, diagnostics: &mut Diagnostics) -> Result<Option<Arc<Model2>>>;
}

/// Resolves a document's insertions, values and references. Fails with the first error, and pushes every other error
/// and warning to `diagnostics`.
pub fn resolve(doc: &Infodoc, world: &dyn World, diagnostics: &mut Diagnostics) -> Result<Content> {
    let mut resolver = Resolver::new(doc, world)?;
    let host = resolver.host.clone();
    resolver.said.extend(host.classes.faults.iter().cloned().map(lenient));
    for class in &host.classes.list {
        resolver.class(class, None);
    }
    let mut blocks = Vec::new();
    for at in host.body() {
        let first = blocks.len();
        resolver.element(&host, at, None, &mut blocks);
        resolver.links.labels.name(&doc.elements[at], first);
    }
    resolver.content.blocks = blocks;
    resolver.read_formula_fields();
    resolver.warn_of_unused_notes();
    resolver.warn_of_absent_template();
    resolver.quote_for_layout();
    let Resolver { mut content, links, mut said, .. } = resolver;
    let others = world.primes().primes.iter().filter_map(Prime::as_infodoc);
    let others = others.filter(|other| other.class == InfodocClass::Document && other.head.id != doc.head.id);
    links.settle(&mut content, &Neighbours::new(others), &mut said);
    part_entries(&mut content);
    describe(&mut content, &host);
    let first_error = said.iter().position(|fault| fault.severity == Severity::Error).map(|at| said.remove(at));
    said.into_iter().for_each(|other| diagnostics.push(other));
    first_error.map_or(Ok(content), Err)
}

/// Makes a warning of a fault that `check` counts as an error, where the document can still be shown.
pub fn lenient(fault: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..fault }
}

struct Resolver<'a> {
    world: &'a dyn World,
    host: Rc<Source<'a>>,
    sources: FxHashMap<&'a PrimeId, Rc<Source<'a>>>,
    /// The elements being resolved, from the outermost.
    line: Vec<(&'a PrimeId, &'a ElementId)>,
    /// How much more text may be inserted, in bytes.
    budget: usize,
    content: Content,
    /// The ids of the host's elements and of the blocks so far, and how often each has been shown.
    images: FxHashMap<ElementId, usize>,
    markings: FxHashMap<(MarkingId, PrimeId, Box<str>), MarkingId>,
    notes: FxHashMap<(&'a PrimeId, Arc<str>), FootnoteId>,
    /// For each `ITc` so far, the position of its styles in the content.
    components: FxHashMap<PrimeId, Option<usize>>,
    pictures: FxHashMap<String, PictureSource>,
    models: Models<'a>,
    links: Links,
    macros: Macros,
    calculations: Option<Calculations>,
    said: Vec<Diagnostic>,
    /// The causes that are said once, wherever else they recur.
    said_once: FxHashSet<String>,
}

impl<'a> Resolver<'a> {
    const MOST_MESSAGES: usize = 500;

    fn new(doc: &'a Infodoc, world: &'a dyn World) -> Result<Self> {
        let host = Rc::new(Source::new(doc, world.primes())?);
        Ok(Self {
            world,
            sources: [(&doc.head.id, host.clone())].into_iter().collect(),
            host,
            line: Vec::new(),
            budget: insert::MOST_INSERTED_BYTES,
            content: Content { markings: vec![Marking::default()], ..Content::default() },
            images: doc.elements.iter().map(|element| (element.id.clone(), 0)).collect(),
            markings: FxHashMap::default(),
            notes: FxHashMap::default(),
            components: FxHashMap::default(),
            pictures: FxHashMap::default(),
            models: Models::default(),
            links: Links::default(),
            macros: Macros::default(),
            calculations: None,
            said: Vec::new(),
            said_once: FxHashSet::default(),
        })
    }

    fn say(&mut self, fault: Diagnostic) {
        let is_first_error = || self.said.iter().all(|said| said.severity != Severity::Error);
        if self.said.len() < Self::MOST_MESSAGES || (fault.severity == Severity::Error && is_first_error()) {
            self.said.push(fault);
        }
    }

    fn say_once(&mut self, fault: Diagnostic) {
        if self.said_once.insert(fault.cause.clone()) {
            self.say(fault);
        }
    }

    fn warn_of_absent_template(&mut self) {
        let doc = self.host.line.last().copied().unwrap_or(self.host.doc);
        let head = Whole::of(doc).map_or_else(|| doc.head.clone(), |whole| whole.head(&doc.head));
        let is_complete = doc.schema.is_some() && doc.style.is_some() && doc.layout.is_some();
        if let Some(parent) = head.lineage.parent.filter(|id| !is_complete && self.world.primes().get(id).is_none()) {
            let cause = format!("`{}` is made from `{parent}`, which is not here and gives it nothing", doc.head.id);
            self.say(Diagnostic::warning(&head.place, cause).hint("if that is a template, give its file too"));
        }
    }

    /// Notes that the element under way shows something of another prime.
    fn borrow_from(&mut self, prime: &PrimeId, element: Option<ElementId>) {
        let by = self.line.first().map(|&(_, by)| by.clone());
        self.content.borrowings.extend(by.map(|by| Borrowing { by, prime: prime.clone(), element }));
    }

    fn keep<T>(&mut self, result: Result<T>, place: &Place) -> Option<T> {
        result.map_err(|error| self.say(error.or_at(place))).ok()
    }
}

fn describe(content: &mut Content, host: &Source) {
    let doc = host.doc;
    content.fields = values::fields(host);
    for (name, value) in &mut content.fields {
        if let Some(field) = content.formula_fields.get(name) {
            *value = words_of(&field.text);
        }
    }
    content.title = content.field("title").map(String::from).or_else(|| doc.head.name.clone());
    content.language = content.field("lang").unwrap_or_else(|| guess_language(content)).into();
    content.head = doc.head.clone();

    content.lower_styles = host.styles();
    content.style = content.lower_styles.pop();

    // The graphics of a layout point into the tables of the prime that holds it.
    let laid_out = host.laid_out();
    content.layout.clone_from(&laid_out.layout);
    content.tables = laid_out.tables.clone();
}

/// Russian texts quote Latin names freely, while English ones seldom hold Cyrillic.
fn guess_language(content: &Content) -> &'static str {
    const SAMPLED_BLOCKS: usize = 400;
    let own = content.blocks.iter().filter(|block| !block.is_source);
    let texts = own.take(SAMPLED_BLOCKS).flat_map(|block| match &block.kind {
        BlockKind::Table(table) => table.rows.iter().take(3).flatten().map(|cell| &cell.text).collect(),
        _ => block.texts(),
    });
    // Formulas are in Latin letters whatever the language.
    let words = texts.flatten().map(|inline| if let InlineKind::Words(words) = &inline.kind { &**words } else { "" });
    let sample: String = words.collect();
    if crate::language::reads_as_russian(sample.chars()) { "ru" } else { "en" }
}
