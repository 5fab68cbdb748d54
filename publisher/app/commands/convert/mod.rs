//! `convert`: from any input to a container or another format.

mod data;
mod drawings;
mod exchange;
mod texts;

use std::fs;
use std::path::{Path, PathBuf};

use bimpub_bimml::container::{Packed, companion_paths, inside_path, is_hidden_path, is_model_path, store_pictures};
use bimpub_bimml::{Diagnostic, Diagnostics, Document, Files, Result, WriteOptions, list_some, write_document};
use bimpub_export::PdfOptions;
use bimpub_formats::{WRITERS, Writer};
use bimpub_set::file_names::has_extension;
use bimpub_set::primes::documents;
use bimpub_set::project::{Choice, SETTINGS_FILES};
use bimpub_set::runner::stop_on_error;

use self::drawings::{page_files, pdf_container};
use self::exchange::exchange_files;
use super::encode::{formats_of_pages, pdf_options};
use super::job::Job;
use super::pack::{Packer, charted_files, seal, without_comments};
use super::renderer::Renderer;
use crate::disk::assets::ASSET_FOLDERS;
use crate::disk::place_of;
use crate::project::input::Input;
use crate::report::conclude;
use crate::store::output::{Delivery, Force, NewFile};
use crate::{Error, Format, Message};

/// What `convert` can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Bare,
    Folder,
    Zip,
    /// With geometry in glTF and SVG.
    WebZip,
    U3dZip,
    /// The set's sheets, with the container attached.
    PdfContainer,
    /// A format of `bimpub-formats`.
    Exchange(&'static Writer),
    /// A document's data schema.
    Xsd,
    /// The data that it describes.
    Xml,
    /// The text documents.
    Word,
    Markdown,
    Pages(Format),
}

impl Target {
    const OWN: [(&str, Self); 11] = [
        ("bimml", Self::Bare),
        ("bimj", Self::Bare),
        ("bimj3", Self::Bare),
        ("bimjzip", Self::Zip),
        ("bimwzip", Self::WebZip),
        ("bimuzip", Self::U3dZip),
        ("bimml.pdf", Self::PdfContainer),
        ("xsd", Self::Xsd),
        ("xml", Self::Xml),
        ("docx", Self::Word),
        ("md", Self::Markdown),
    ];

    /// Every extension that can be written, with what it names.
    pub fn extensions() -> impl Iterator<Item = (&'static str, Self)> {
        let of_writer =
            |&writer: &&'static Writer| writer.extensions.iter().map(move |&end| (end, Self::Exchange(writer)));
        let of_pages = formats_of_pages().map(|format| (format.name(), Self::Pages(format)));
        Self::OWN.into_iter().chain(of_pages).chain(WRITERS.iter().flat_map(of_writer))
    }

    /// What a path asks for by its extension. One that has none is a folder.
    pub fn of(path: &Path) -> Option<Self> {
        // A double extension wins over the one that it ends in.
        let fitting = Self::extensions().filter(|(extension, _)| has_extension(path, extension));
        let named = fitting.max_by_key(|(extension, _)| extension.len());
        match named.filter(|_| !path.to_string_lossy().ends_with(std::path::is_separator)) {
            Some((_, target)) => Some(target),
            None => {
                let is_folder = path.to_string_lossy().ends_with(std::path::is_separator) || path.is_dir();
                (is_folder || path.extension().is_none()).then_some(Self::Folder)
            }
        }
    }
}

/// What to write, where, and how.
#[derive(Clone, Debug)]
pub struct Request {
    pub output: PathBuf,
    pub target: Target,
    pub text: WriteOptions,
    /// Whether a folder's container takes the files that no build uses too.
    pub all_files: bool,
    /// Whether to replace a model that we did not write.
    pub force: bool,
}

/// What a command has written.
#[derive(Debug, Default)]
pub struct Summary {
    pub paths: Vec<PathBuf>,
    /// The paths of the files in the container, if it is one.
    pub packed: Vec<String>,
    /// How many files of an unpacked container were not packed.
    pub left_out: usize,
}

type Written = Vec<NewFile>;

impl Request {
    /// A request with no flags.
    pub fn new(output: PathBuf, target: Target) -> Self {
        Self { output, target, text: WriteOptions::default(), all_files: false, force: false }
    }
}

/// Writes the inputs in the format that the request names.
pub fn convert(job: &Job, request: &Request) -> Result<(Summary, Vec<Message>), Error> {
    conclude(|diagnostics| {
        let mut input = job.read(None, diagnostics)?;
        job.runner.start("Converting");
        let converted = converted(job, request, &mut input, diagnostics);
        let (files, summary) = converted.map_err(|error| error.or_at(&job.settled.place))?;
        stop_on_error(diagnostics)?;

        let mut delivery = Delivery::new(&job.settled, &request.output);
        delivery.guard.force = if request.force { Force::On } else { Force::Off };
        delivery.write(&files, diagnostics)?;
        job.runner.discard(input);
        Ok(summary)
    })
}

pub(super) fn converted(
    job: &Job,
    request: &Request,
    input: &mut Input,
    diagnostics: &mut Diagnostics,
) -> Result<(Written, Summary)> {
    let Request { output, target, .. } = request;
    let renderer = Renderer::new(job, input, None);
    let packer = Packer {
        renderer: &renderer,
        text: request.text,
        output,
        has_external_geometry: *target == Target::WebZip,
        takes_all_files: request.all_files,
    };
    let alone = |bytes| vec![(output.clone(), bytes)];

    let mut container = None;
    let files = match *target {
        Target::Bare => bare_file(&packer, input, request, diagnostics)?,
        Target::Folder => in_folder(container.insert(pack(&packer, input, diagnostics)?), output, diagnostics),
        Target::Zip | Target::WebZip | Target::U3dZip => {
            let mut external = input.document.primes.iter().flat_map(|prime| &prime.head().external);
            if *target == Target::U3dZip && !external.any(|file| file.format == "U3D") {
                let cause = "bimpub writes no U3D, so the geometry stays in the model files";
                diagnostics.push(Diagnostic::warning(&place_of(output), cause).hint("a `.bimjzip` is the same"));
            }
            alone(container.insert(pack(&packer, input, diagnostics)?).to_zip()?)
        }
        Target::PdfContainer => {
            let (files, pages) = pdf_container(&packer, input, diagnostics)?;
            let options = PdfOptions { sources: Some(container.insert(files)), ..pdf_options(&renderer.context)? };
            alone(bimpub_export::pdf(&pages, &options, diagnostics)?)
        }
        Target::Exchange(writer) => exchange_files(&renderer, input, writer, request, diagnostics)?,
        Target::Xsd => alone(data::xsd(&input.document)?),
        Target::Xml => alone(data::xml(&input.document, diagnostics)?),
        Target::Word => texts::word_files(&renderer, input, output, diagnostics)?,
        Target::Markdown => texts::markdown_files(&renderer, input, output, diagnostics)?,
        Target::Pages(format) => page_files(&renderer, input, format, output, diagnostics)?,
    };

    let mut summary = Summary { paths: files.iter().map(|(path, _)| path.clone()).collect(), ..Summary::default() };
    if let Some(container) = &container {
        summary.packed = container.list("");
        summary.left_out = if job.settled.file.exists() { 0 } else { packer.count_left_out(input, container) };
    }
    Ok((files, summary))
}

/// The files of a container that has no pages of its own.
fn pack(packer: &Packer, input: &Input, diagnostics: &mut Diagnostics) -> Result<Packed> {
    let renderer = packer.renderer;
    if renderer.job.settled.file.exists() {
        let (edition, _) = renderer.whole_set(input, diagnostics)?;
        return seal(packer, input, &edition, diagnostics);
    }

    // Only a build shows which styles, fonts and tables it uses. Models that cannot be built are still packed.
    let has_assets =
        renderer.files.home.iter().any(|home| ASSET_FOLDERS.iter().any(|name| !home.list(name).is_empty()));
    let has_settings = SETTINGS_FILES.iter().any(|name| renderer.files.read(name).is_ok());
    if has_assets || has_settings || documents(&input.document).next().is_some() {
        drop(renderer.whole_set(input, &mut Diagnostics::default()));
    }
    packer.pack(input, input.imported.clone(), diagnostics)
}

/// All primes in one file. A project gives its views, sheets and kit too.
fn bare_file(packer: &Packer, input: &Input, request: &Request, diagnostics: &mut Diagnostics) -> Result<Written> {
    let renderer = packer.renderer;
    let config = &renderer.job.settled.file;
    if !config.exists() || config.sealed {
        let others = packer.other_files(input, &input.document.primes, diagnostics)?;
        return bare(input.as_written(), with_data(input, renderer, &others), &others, request, diagnostics);
    }

    let (edition, _) = renderer.whole_set(input, diagnostics)?;
    let primes = [edition.with_fields(&input.as_written().primes), edition.made_primes(&input.as_written())].concat();
    let document = Document { primes, ..input.document.clone() };
    let mut others = packer.other_files(input, &document.primes, diagnostics)?;
    let mut beside = with_data(input, renderer, &others);
    for (path, bytes) in renderer.files.used() {
        let is_bound = edition.kit.members.iter().any(|member| member.marking.file == path);
        if is_bound { &mut beside } else { &mut others }.insert(&path, without_comments(&path, bytes));
    }
    bare(document, beside, &others, request, diagnostics)
}

/// The pictures, value sets, tracks and charted tables, which go beside a bare file.
fn with_data(input: &Input, renderer: &Renderer, others: &Packed) -> Packed {
    let mut files = Packed::default();
    for path in input.pictures.list("").into_iter().chain(renderer.context.studies.data_files().into_keys()) {
        others.get(&path).into_iter().for_each(|bytes| files.insert(&path, bytes.clone()));
    }

    // A table that is missing is the build's to report.
    for path in charted_files(&input.document).iter().flat_map(|path| inside_path(path)) {
        renderer.files.read(&path).into_iter().for_each(|bytes| files.insert(&path, without_comments(&path, bytes)));
    }
    files
}

/// One model file, and beside it the files that it names.
fn bare(
    mut document: Document,
    mut beside: Packed,
    others: &Packed,
    request: &Request,
    diagnostics: &mut Diagnostics,
) -> Result<Written> {
    let place = place_of(&request.output);
    for path in companion_paths(&document, others) {
        others.get(&path).into_iter().for_each(|bytes| beside.insert(&path, bytes.clone()));
    }

    store_pictures(&mut document, &mut beside);
    let left_out: Vec<_> = others.list("").into_iter().filter(|path| beside.get(path).is_none()).collect();
    let is_shadowed = |&(at, (key, value)): &(usize, &(_, _))| {
        document.extra[..at].iter().any(|(earlier, known)| earlier == key && known != value)
    };
    let shadowed =
        document.extra.iter().enumerate().filter(is_shadowed).map(|(_, (key, _))| format!("the second `{key}`"));
    let lost = list_some(left_out.iter().map(|path| format!("`{path}`")).chain(shadowed));
    if !lost.is_empty() {
        let warning = Diagnostic::warning(&place, format!("a bare file has no place for {lost}"));
        diagnostics.push(warning.hint("a folder or a `.bimjzip` keeps everything"));
    }

    let mut files = vec![(request.output.clone(), write_document(&document, &request.text).into_bytes())];
    for (name, bytes) in beside.iter() {
        let path = request.output.with_file_name(name);
        // The file that it was made from will do, with its comments.
        let there = fs::read(&path)
            .ok()
            .filter(|there| there == bytes || without_comments(name, there[..].into())[..] == *bytes);
        if there.is_none() && is_hidden_path(name) {
            let error = Diagnostic::error(&place_of(&path), "a hidden file is not written outside a container");
            return Err(error.hint("convert to a folder or a `.bimjzip`"));
        }
        files.push((path, there.unwrap_or_else(|| bytes.to_vec())));
    }
    Ok(files)
}

fn in_folder(files: &Packed, folder: &Path, diagnostics: &mut Diagnostics) -> Written {
    let names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
    let mut strangers: Vec<_> = names.map(|name| name.to_string_lossy().into_owned()).collect();
    strangers.retain(|name| is_model_path(name) && files.get(name).is_none());
    strangers.sort();
    if !strangers.is_empty() {
        let cause = format!("other model files are in the folder, and count as part of it: {}", list_some(strangers));
        diagnostics.push(Diagnostic::warning(&place_of(folder), cause).hint("remove them, or choose a new folder"));
    }
    files.iter().map(|(path, bytes)| (folder.join(path), bytes.to_vec())).collect()
}
