//! From the pages to the files. Each is staged as soon as it is encoded, so that few are in memory at once.

use std::ops::Range;
use std::sync::OnceLock;

use bimpub_bimml::memo::{Key, Shelf};
use bimpub_bimml::{Diagnostic, Diagnostics, Result, WriteOptions};
use bimpub_page::Page;
use bimpub_sheet::Drafting;

use super::{Edition, PartKind};
use crate::internal::convert::Packer;
use crate::internal::input::Input;
use crate::internal::output::{Outbox, SetFile, SetNames, Staged, csv_files};
use crate::internal::press::Press;
use crate::internal::site::Printed;
use crate::{Format, Split};

/// The pages that have been printed, and what they were made of.
pub struct Printing<'a> {
    pub input: &'a Input,
    pub edition: &'a Edition,
    pub names: &'a SetNames,
    /// Their positions in the set.
    pub chosen: Range<usize>,
    /// For each of them. Taken only where a format can use it.
    pub digests: Vec<OnceLock<Key>>,
}

/// A file of pages.
struct Wanted {
    format: Format,
    path: String,
    /// Positions in the set.
    pages: Range<usize>,
}

impl Printing<'_> {
    fn of<'p>(&self, printed: &'p [Page], wanted: &Range<usize>) -> &'p [Page] {
        &printed[wanted.start - self.chosen.start..wanted.end - self.chosen.start]
    }

    /// A file that is named after its first page.
    fn file(&self, format: Format, pages: Range<usize>) -> Wanted {
        let pages = pages.start.max(self.chosen.start)..pages.end.min(self.chosen.end);
        Wanted { format, path: self.names.path(format, Some(pages.start)), pages }
    }

    fn each_page(&self, format: Format) -> Vec<Wanted> {
        self.chosen.clone().map(|at| self.file(format, at..at + 1)).collect()
    }

    fn bound_copies(&self) -> impl Iterator<Item = Wanted> {
        let bound = self.edition.plan.parts_in(&self.chosen).filter(|part| part.kind == PartKind::Bound);
        bound.map(|part| self.file(Format::Pdf, part.pages.clone()))
    }

    fn pdf_files(&self, format: Format, split: Split) -> Vec<Wanted> {
        let plan = &self.edition.plan;
        match split {
            Split::Set => vec![Wanted { format, path: self.names.path(format, None), pages: self.chosen.clone() }],
            Split::Volume => (plan.volumes.iter().enumerate())
                .map(|(at, volume)| Wanted { format, path: self.names.volume(at), pages: volume.pages.clone() })
                .collect(),
            Split::Sheet => plan.parts.iter().map(|part| self.file(format, part.pages.clone())).collect(),
        }
    }
}

impl Press<'_> {
    /// In the order of the formats.
    pub(super) fn stage_files(
        &self,
        printing: &Printing,
        pages: &mut [Page],
        drafting: &Drafting,
        outbox: &Outbox,
        said: &mut Diagnostics,
    ) -> Result<Vec<Staged>> {
        let wanted = self.files_wanted(printing);
        let (pdfs, pictures): (Vec<_>, Vec<_>) =
            wanted.iter().partition(|file| [Format::Pdf, Format::BimmlPdf].contains(&file.format));
        let own_items: Vec<_> = pages.iter().map(|page| page.items.len()).collect();
        self.add_stand_ins(printing, pages, drafting, said)?;
        let (mut of_site, printed) = (Diagnostics::default(), &*pages);
        let (site, files) = rayon::join(
            || self.site_files(printing, printed, drafting, outbox, &mut of_site),
            || self.stage_pictures(&pictures, printing, printed, drafting, outbox, said),
        );
        let mut files = files?;
        said.append(of_site);
        files.extend(site?);
        for file in self.tables(printing, said) {
            files.push(outbox.stage(file)?);
        }
        pages.iter_mut().zip(own_items).for_each(|(page, count)| page.items.truncate(count));
        files.extend(self.stage_pdfs(&pdfs, printing, pages, outbox, said)?);
        files.sort_by_cached_key(|file| wanted.iter().position(|known| known.path == file.path).unwrap_or(usize::MAX));
        Ok(files)
    }

    /// Of the page at this position in the set.
    fn digest(&self, printing: &Printing, pages: &[Page], at: usize) -> Key {
        let at = at - printing.chosen.start;
        *printing.digests[at].get_or_init(|| pages[at].digest(&self.digests))
    }

    fn stage_pictures(
        &self,
        files: &[&Wanted],
        printing: &Printing,
        pages: &[Page],
        drafting: &Drafting,
        outbox: &Outbox,
        said: &mut Diagnostics,
    ) -> Result<Vec<Staged>> {
        let signposts = printing.edition.signposts(drafting)?;
        self.each("Encoding", files, said, |file, said| {
            let (shown, digest) = (printing.of(pages, &file.pages), || self.digest(printing, pages, file.pages.start));
            let (options, mut encode) = (&self.job.options, || self.encode(file.format, shown, said));
            match file.format {
                Format::Svg => {
                    let svg = self.svg_options(&shown[0], file.pages.start, &signposts, printing.names);
                    let source = Key::of(&(file.format, digest(), svg.hatch_elements, &svg.addresses));
                    outbox.stage_from(&file.path, source, || Ok(bimpub_export::svg(&shown[0], &svg).into_bytes()))
                }
                Format::Png => outbox.stage_from(&file.path, Key::of(&(file.format, digest(), options.dpi)), encode),
                _ => outbox.stage(SetFile { path: file.path.clone(), bytes: encode()? }),
            }
        })
    }

    fn files_wanted(&self, printing: &Printing) -> Vec<Wanted> {
        let (options, mut files) = (&self.job.options, Vec::<Wanted>::new());
        let split = options.split.unwrap_or_default();
        let formats =
            options.formats.iter().enumerate().filter(|&(at, format)| !options.formats[..at].contains(format));
        for (_, &format) in formats {
            files.extend(match format {
                Format::Html | Format::Csv => Vec::new(),
                Format::Pdf if options.only.is_none() => printing.pdf_files(format, split),
                Format::BimmlPdf if options.only.is_none() => printing.pdf_files(format, Split::Set),
                _ => printing.each_page(format),
            });
        }
        if options.formats.iter().any(|format| ![Format::Pdf, Format::BimmlPdf, Format::Csv].contains(format)) {
            let copies: Vec<_> =
                printing.bound_copies().filter(|copy| files.iter().all(|file| file.path != copy.path)).collect();
            files.extend(copies);
        }
        files
    }

    fn add_stand_ins(
        &self,
        printing: &Printing,
        pages: &mut [Page],
        drafting: &Drafting,
        said: &mut Diagnostics,
    ) -> Result<()> {
        for copy in printing.bound_copies() {
            let front = self.front(drafting, said)?;
            for at in copy.pages {
                let (page, part) = (&mut pages[at - printing.chosen.start], printing.edition.plan.part_at(at));
                let items = self.stand_in(&front, (part, at), page, &copy.path, said)?;
                page.items.extend(items);
            }
        }
        Ok(())
    }

    /// With `--only`, the site of the whole set stays as it is.
    fn site_files(
        &self,
        printing: &Printing,
        pages: &[Page],
        drafting: &Drafting,
        outbox: &Outbox,
        said: &mut Diagnostics,
    ) -> Result<Vec<Staged>> {
        let crate::Options { formats, only, .. } = &self.job.options;
        if !formats.contains(&Format::Html) || only.is_some() && formats.len() > 1 {
            return Ok(Vec::new());
        }
        let Printing { edition, names, chosen, .. } = printing;
        let file = |at| formats.contains(&Format::Svg).then(|| names.path(Format::Svg, Some(chosen.start + at)));
        let set = Printed { primes: &edition.document, texts: &edition.texts, pages };
        self.stage_site((set, &|at| self.digest(printing, pages, chosen.start + at)), file, drafting, outbox, said)
    }

    fn tables(&self, printing: &Printing, said: &mut Diagnostics) -> Vec<SetFile> {
        if !self.job.options.formats.contains(&Format::Csv) {
            return Vec::new();
        }
        if printing.edition.tables.is_empty() {
            let cause = "no CSV file is written, since the set has no schedules";
            said.push(Diagnostic::warning(&self.job.input_place(), cause));
        }
        csv_files(&printing.edition.tables)
    }

    /// They come last, since a container takes every file that the build has read.
    fn stage_pdfs(
        &self,
        files: &[&Wanted],
        printing: &Printing,
        pages: &[Page],
        outbox: &Outbox,
        said: &mut Diagnostics,
    ) -> Result<Vec<Staged>> {
        let output = Some(self.job.output_folder());
        let packer = Packer { job: self.job, text: WriteOptions::default(), output, web: None };
        let is_attached = files.iter().any(|file| file.format == Format::BimmlPdf);
        let sources = is_attached.then(|| self.seal(&packer, printing.input, printing.edition, said)).transpose()?;
        self.each("Encoding", files, said, |file, said| {
            let sources = sources.as_ref().filter(|_| file.format == Format::BimmlPdf);
            let keeper = |index, resources, write: &dyn Fn() -> Vec<u8>| {
                let at = file.pages.start + index;
                let key = || Key::of(&("content", self.digest(printing, pages, at), resources));
                self.pdf_content(printing.edition.plan.part_at(at).kind, key, write)
            };
            let bytes = self.pdf(printing.of(pages, &file.pages), sources, Some(&keeper), said)?;
            outbox.stage(SetFile { path: file.path.clone(), bytes })
        })
    }

    /// Pages of text are too many and too quickly written to be worth a place on disk.
    fn pdf_content(&self, kind: PartKind, key: impl Fn() -> Key, write: &dyn Fn() -> Vec<u8>) -> Vec<u8> {
        match (kind, self.memory) {
            (PartKind::Bound, _) => write(),
            (PartKind::Sheet, Some(memory)) => memory.recall(key()).unwrap_or_else(|| {
                let content = write();
                memory.remember(key(), content.clone());
                content
            }),
            _ => Shelf::take(self.job.shelf, key, write),
        }
    }
}
