//! `init`: a new project from `templates/projects/`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bimpub_bimml::container::{fold_path, inside_path, is_hidden_path};
use bimpub_bimml::json5::Node;
use bimpub_bimml::{
    Diagnostic, Diagnostics, Document, Head, Infodoc, InfodocClass, Prime, Result, WriteOptions, decode_text,
    list_some, write_document,
};
use bimpub_figures::SHOWN_TABLE_EXTENSIONS;
use bimpub_infodoc::citations::USUAL_BIBLIOGRAPHY;
use bimpub_infodoc::{PICTURE_EXTENSIONS, start_document};
use bimpub_set::file_names::has_extension;
use bimpub_set::project::{PROJECT_FILE, schema};

use super::job::Job;
use crate::disk::assets::built_in;
use crate::disk::paths::{files_in, folder_name};
use crate::disk::place_of;
use crate::disk::reads::{Folder, read_file};
use crate::project::formats::{Reader, by_extension, is_table, models_among};
use crate::project::input::{CITATION_EXTENSIONS, Input};
use crate::project::reader_or_advice;
use crate::report::conclude;
use crate::store::output::{Author, Guard, Role, write_all};
use crate::{Error, Message, Options, Project, Standard};

/// A longer piece of a text is no file's path.
const LONGEST_PATH: usize = 255;
/// The project file names this many of a model's plans, as an example.
const MOST_PLANS_NAMED: usize = 6;
/// What a set of drawings shows until it has a model of its own.
const SAMPLE: (&str, &[u8]) = ("sample-house.ifc", include_bytes!("../../../examples/house.ifc"));
/// The document that is started from a template.
const DOCUMENT_FILE: &str = "document.bimml";
const SCHEMA_FILE: &str = "bimpub.schema.json";

/// What a new project is to make.
#[derive(Clone, PartialEq, Eq)]
pub enum Template {
    Drawings(Standard),
    Report,
    /// A report made from a BimML file with an `ITt`, or started from a Markdown file.
    File(PathBuf),
}

/// Where to start a project, and from what.
pub struct Request {
    pub folder: PathBuf,
    pub from: Vec<PathBuf>,
    /// By default drawings, or a report if there is only text.
    pub template: Option<Template>,
    pub options: Options,
}

/// The project so far.
#[derive(Default)]
struct Start {
    /// By their paths in the project.
    files: BTreeMap<String, Vec<u8>>,
    models: Vec<String>,
    documents: Vec<String>,
    attachments: Vec<String>,
    /// The names of the first model's storeys.
    storeys: Vec<String>,
    /// The id of the `ITt` that the documents are to follow, where they do not name it themselves.
    template: Option<String>,
}

/// Lists the files that it wrote. It replaces none.
pub fn init(request: &Request) -> Result<(Vec<PathBuf>, Vec<Message>), Error> {
    conclude(|diagnostics| {
        let folder = &request.folder;
        let there = if folder.is_dir() { files_in(folder)? } else { Vec::new() };
        if let Some(file) = there.iter().find(|file| name_of(file).eq_ignore_ascii_case(PROJECT_FILE)) {
            return Err(Diagnostic::error(&place_of(file), "this folder is a project already").hint("edit this file"));
        }
        let mut start = Start::default();
        start.take(&if request.from.is_empty() { models_among(there) } else { request.from.clone() }, diagnostics)?;
        if let Some(Template::File(path)) = &request.template {
            start.take_template(path, folder, diagnostics)?;
        }
        start.add_template(request)?;

        let files = Vec::from_iter(start.files.into_iter().map(|(name, bytes)| (folder.join(name), bytes)));
        let judge = |path: &Path| Guard::default().judge(path, Role::Implied, |_| Author::Stranger);
        let written = write_all(&files, judge, diagnostics)?;
        Ok(files.into_iter().zip(written).filter_map(|((path, _), is_new)| is_new.then_some(path)).collect())
    })
}

impl Start {
    /// Reads the files, to be sure that they can be built.
    fn take(&mut self, paths: &[PathBuf], diagnostics: &mut Diagnostics) -> Result<()> {
        let mut inputs = Vec::<PathBuf>::new();
        let has_only_svg = paths.iter().all(|path| has_extension(path, "svg"));
        let has_only_tables = paths.iter().all(|path| is_table(path));
        for path in paths {
            let name = name_of(path);
            let bytes = read_file(path)?;
            let is_outside_pdf = has_extension(path, "pdf") && by_extension(path).is_none();
            match reader_or_advice(path, &bytes) {
                _ if is_outside_pdf => self.attachments.push(name.clone()),
                _ if is_table(path) && !has_only_tables => {}
                Ok(reader) if reader.is_prose() => self.documents.push(name.clone()),
                Ok(reader) if reader == Reader::SVG && !has_only_svg => {}
                Ok(_) => self.models.push(name.clone()),
                Err(error) if by_extension(path).is_some() || paths.len() == 1 => return Err(error),
                Err(_) => {}
            }
            inputs.extend((self.models.contains(&name) || self.documents.contains(&name)).then(|| path.clone()));
            for (companion, bytes) in companions(path, &bytes) {
                self.add(companion, bytes, path)?;
            }
            self.add(name, bytes, path)?;
        }

        if !inputs.is_empty() {
            let project = Project::of(&inputs)?;
            let input = Job::new(&project, &Options::default()).read(None, diagnostics)?;
            let tables =
                input.document.primes.iter().find(|prime| matches!(prime, Prime::Model3(_))).and_then(Prime::tables);
            self.storeys.extend(
                tables.iter().flat_map(|tables| tables.levels.iter()).map(|level| level.name.trim().to_owned()),
            );
        }
        Ok(())
    }

    /// Copies a template in. Without other documents, it starts one from it.
    fn take_template(&mut self, path: &Path, folder: &Path, diagnostics: &mut Diagnostics) -> Result<()> {
        let refuse = |cause: String, hint: &str| Err(Diagnostic::error(&place_of(path), cause).hint(hint));
        if !path.is_file() {
            return refuse("there is no such template".into(), "give `gost`, `iso`, `report`, or the path of a file");
        }

        let paths = [path.to_owned()];
        let input = Job::new(&Project::of(&paths)?, &Options::default()).read(None, diagnostics)?;
        let name = name_of(path);
        if !self.files.contains_key(&name) {
            self.take(&paths, diagnostics)?;
            self.leave_out_documents(path, &input);
        }
        if by_extension(path) == Some(Reader::Markdown) {
            return Ok(());
        }

        // Of a template that builds on another, the one that is built on is not meant.
        let primes = &input.document;
        let texts = primes.primes.iter().filter_map(Prime::as_infodoc);
        let all = Vec::from_iter(texts.filter(|text| text.class == InfodocClass::Template));
        let is_base = |one: &Infodoc| all.iter().any(|other| other.head.lineage.parent.as_ref() == Some(&one.head.id));
        let template = match Vec::from_iter(all.iter().filter(|one| !is_base(one)))[..] {
            [only] => only,
            [] => return refuse("the file has no template".into(), "a template is a prime of the class `ITt`"),
            ref several => {
                let ids = list_some(several.iter().map(|one| format!("`{}`", one.head.id)));
                return refuse(format!("the file has several templates: {ids}"), "put each in a file of its own");
            }
        };

        if !self.documents.is_empty() {
            self.template = Some(template.head.id.to_string());
            return Ok(());
        }

        let title = folder_name(folder).unwrap_or_else(|_| name_of(folder));
        let head = Head::derive(template.head.guid_or_derived(), &title, |id| primes.get(id).is_some());
        let doc = start_document(Head { name: Some(title), ..head }, template, primes);
        let alone = Document { primes: vec![Prime::Infodoc(Arc::new(doc))], ..Document::default() };
        let file =
            if self.files.contains_key(DOCUMENT_FILE) { format!("new-{DOCUMENT_FILE}") } else { DOCUMENT_FILE.into() };
        self.documents.push(file.clone());
        self.add(file, write_document(&alone, &WriteOptions::default()).into_bytes(), path)
    }

    /// A template's file may hold documents that were made from it, which are no part of the new project.
    fn leave_out_documents(&mut self, path: &Path, input: &Input) {
        let is_document = |prime: &Prime| prime.as_infodoc().is_some_and(|doc| doc.class == InfodocClass::Document);
        let mut written = input.as_written();
        if by_extension(path) == Some(Reader::Bimml) && written.primes.iter().any(is_document) {
            written.primes.retain(|prime| !is_document(prime));
            self.files.insert(name_of(path), write_document(&written, &WriteOptions::default()).into_bytes());
        }
    }

    fn add(&mut self, name: String, bytes: Vec<u8>, source: &Path) -> Result<()> {
        let is_rival = |(known, old): (&String, &Vec<u8>)| fold_path(known) == fold_path(&name) && *old != bytes;
        if self.files.iter().any(is_rival) {
            return Err(Diagnostic::error(&place_of(source), format!("two files would be called `{name}`"))
                .hint("rename one of them"));
        }
        self.files.insert(name, bytes);
        Ok(())
    }

    fn add_template(&mut self, Request { folder, template, options, .. }: &Request) -> Result<()> {
        let is_text = self.models.is_empty() && !self.documents.is_empty();
        let mut options = options.clone();
        let (kind, text) = match template.clone().unwrap_or(if is_text {
            Template::Report
        } else {
            Template::Drawings(options.standard)
        }) {
            Template::Report | Template::File(_) => ("report", "report"),
            Template::Drawings(standard) => {
                options.standard = if options.stated.standard { options.standard } else { standard };
                ("drawings", "note")
            }
        };

        let standard = options.convention().standard_name();
        let language = options.convention().language_name();
        let read = |name: String| built_in(&format!("templates/projects/{name}")).unwrap_or_default().to_vec();
        if kind == "drawings" && self.files.is_empty() {
            self.models.push(SAMPLE.0.into());
            self.add(SAMPLE.0.into(), SAMPLE.1.into(), folder)?;
        }

        if self.documents.is_empty() {
            self.documents.push(format!("{text}.md"));
            self.add(format!("{text}.md"), read(format!("{text}-{language}.md")), folder)?;
        }

        let name = folder_name(folder).unwrap_or_else(|_| name_of(folder));
        let plans = self.storeys.iter().take(MOST_PLANS_NAMED).map(|storey| format!("plan:{storey}"));
        let values = [
            ("name", quoted(&name)),
            ("standard", quoted(standard)),
            ("lang", quoted(language)),
            ("models", list(self.models.iter().cloned())),
            ("documents", list(self.documents.iter().cloned())),
            ("template", self.template.as_ref().map(|id| format!(", template: {}", quoted(id))).unwrap_or_default()),
            ("attachments", list(self.attachments.iter().cloned())),
            ("plans", if self.storeys.is_empty() { list(["plan:1".into()]) } else { list(plans) }),
        ];

        let project = filled(&decode_text(read(format!("{kind}-{language}.json5"))), &values);
        self.add(PROJECT_FILE.into(), project.into_bytes(), folder)?;
        self.add(SCHEMA_FILE.into(), schema().into_bytes(), folder)
    }
}

/// Puts each value in the place of its `%name%`.
fn filled(template: &str, values: &[(&str, String)]) -> String {
    let value = |piece: &str| values.iter().find(|(name, _)| *name == piece).map_or("", |(_, value)| value.as_str());
    template.split('%').enumerate().map(|(at, piece)| if at % 2 == 1 { value(piece) } else { piece }).collect()
}

/// On one line, so that it can stand in a comment.
fn quoted(text: &str) -> String {
    Node::new(text.replace(['\u{2028}', '\u{2029}'], " ").as_str()).raw().into()
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().map(|item| quoted(&item)).collect::<Vec<_>>().join(", "))
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The pictures, tables, bibliographies and buffers under its own folder that a text file names.
fn companions(path: &Path, bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    const OF_MODELS: [&str; 4] = ["bin", "gltf", "glb", "pat"];
    if !by_extension(path).is_some_and(Reader::names_files) {
        return Vec::new();
    }

    let text = decode_text(bytes.to_vec());
    let folder = path.parent().unwrap_or(Path::new(""));
    let pieces = text.split(['"', '\'', '(', ')', '<', '>', '\n']).filter(|piece| piece.len() <= LONGEST_PATH);
    let pieces = pieces.flat_map(|piece| [piece].into_iter().chain(piece.split(['[', ']', ',', '?', '#'])));
    let pieces = pieces.chain(text.contains("[@").then_some(USUAL_BIBLIOGRAPHY));
    let endings = [&OF_MODELS[..], &PICTURE_EXTENSIONS, &SHOWN_TABLE_EXTENSIONS, &CITATION_EXTENSIONS].concat();
    let names = pieces.flat_map(|piece| [piece.trim()].into_iter().chain(piece.split_whitespace()));
    let names = names.filter(|name| endings.iter().any(|ending| has_extension(name.as_ref(), ending)));
    let inside =
        names.filter_map(|name| inside_path(&name.replace("%20", " ")).ok()).filter(|name| !is_hidden_path(name));
    let beside = Folder::container(folder, &Default::default());
    inside.filter_map(|name| Some((name.clone(), beside.find(&name).ok()??.to_vec()))).collect()
}
