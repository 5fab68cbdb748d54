//! Which files the options ask for, and the pages in each.

use std::ops::Range;

use bimpub_bimml::{Diagnostic, Place, Result, list_some};
use bimpub_export::{SplitFile, SplitSet};
use bimpub_page::Page;
use bimpub_set::edition::Edition;
use bimpub_set::plan::{PartKind, Plan};

use crate::project::input::Input;
use crate::store::output::SetNames;
use crate::{Format, Options, Split};

/// The pages that have been printed, and what they were made of.
pub struct Printing<'a> {
    pub input: &'a Input,
    pub edition: &'a Edition,
    pub names: &'a SetNames,
    /// Their positions in the set.
    pub chosen: Range<usize>,
    pub formats: &'a [Format],
}

/// A file of pages.
pub struct Wanted {
    pub format: Format,
    pub path: String,
    /// Positions in the set.
    pub pages: Range<usize>,
}

impl Printing<'_> {
    /// The files that hold pages, in the order of the formats.
    pub fn files(&self, options: &Options) -> Vec<Wanted> {
        let mut files = Vec::<Wanted>::new();
        let split = options.split.unwrap_or_default();
        let formats = self.formats.iter().enumerate().filter(|&(at, format)| !self.formats[..at].contains(format));

        for (_, &format) in formats {
            files.extend(match format {
                Format::Html | Format::Csv | Format::Xlsx | Format::Docx => Vec::new(),
                Format::Pdf if options.only.is_none() => self.pdf_files(format, split),
                Format::BimmlPdf if options.only.is_none() => self.pdf_files(format, Split::Set),
                _ => self.each_page(format),
            });
        }

        if self
            .formats
            .iter()
            .any(|format| ![Format::Pdf, Format::BimmlPdf, Format::Csv, Format::Xlsx, Format::Docx].contains(format))
        {
            let copies: Vec<_> =
                self.bound_copies().filter(|copy| files.iter().all(|file| file.path != copy.path)).collect();
            files.extend(copies);
        }
        files
    }

    /// How the PDF is split over several files, if it is and the set is printed whole.
    pub fn split_set(&self, options: &Options, printed: &[Page]) -> Option<SplitSet> {
        let files = self.pdf_files(Format::Pdf, options.split.unwrap_or_default());
        let is_split = options.only.is_none() && options.formats.contains(&Format::Pdf) && files.len() > 1;
        let files = files.into_iter().map(|Wanted { path, pages, .. }| SplitFile { path, pages });
        is_split.then(|| SplitSet::new(printed, files.collect()))
    }

    /// Those of the `printed` pages that have the `wanted` positions in the set.
    pub fn of<'p>(&self, printed: &'p [Page], wanted: &Range<usize>) -> &'p [Page] {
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

    /// A copy of each outside PDF, for the formats that cannot show its pages.
    pub fn bound_copies(&self) -> impl Iterator<Item = Wanted> {
        let bound = self.edition.plan.parts_in(&self.chosen).filter(|part| part.kind == PartKind::Bound);
        bound.map(|part| self.file(Format::Pdf, part.pages.clone()))
    }

    fn pdf_files(&self, format: Format, split: Split) -> Vec<Wanted> {
        let plan = &self.edition.plan;
        match split {
            Split::Volume => (plan.volumes.iter().enumerate())
                .map(|(at, volume)| Wanted { format, path: self.names.volume(at), pages: volume.pages.clone() })
                .collect(),
            Split::Sheet => plan.parts.iter().map(|part| self.file(format, part.pages.clone())).collect(),
            _ => vec![Wanted { format, path: self.names.path(format, None), pages: self.chosen.clone() }],
        }
    }
}

/// The pages that `--only` names: a part by its id, or a page by its number, its file or its label.
pub fn pages_named(only: &str, plan: &Plan, names: &SetNames) -> Result<Range<usize>> {
    let by_id = plan.parts.iter().find(|part| part.id.as_str() == only).map(|part| part.pages.clone());
    let by_number = || (0..plan.page_count()).find(|&at| only.parse() == Ok(at + 1) || names.sheet(at) == only);
    let by_label = || (0..plan.page_count()).find(|&at| plan.label(at).as_deref() == Some(only));

    by_id.or_else(|| by_number().or_else(by_label).map(|at| at..at + 1)).ok_or_else(|| {
        let known = plan.parts.iter().map(|part| format!("{} (`{}`)", part.pages.start + 1, part.id));
        Diagnostic::error(&Place::Nowhere, format!("the set has no sheet `{only}`"))
            .hint(format!("its sheets are {}", list_some(known)))
    })
}
