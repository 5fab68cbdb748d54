//! `merge`, `split` and `extract`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Infodoc, Prime, Result};
use bimpub_infodoc::markdown::is_of_unused_fields;
use bimpub_infodoc::{Renaming, SplitBy, borrow_schema, breaches, lenient, order_by_property, return_schema};
use bimpub_set::runner::stop_on_error;

use super::convert::{Request, Summary, Target, converted};
use super::job::Job;
use crate::project::input::{Input, file_stem, in_order_of, to_merge};
use crate::report::conclude;
use crate::store::output::{Delivery, safe_stem};
use crate::{Error, Message};

/// What was written, and the warnings.
pub type Outcome = Result<(Summary, Vec<Message>), Error>;

/// A document to write, and where.
type Product = (Infodoc, PathBuf, Target);

/// Makes one document of the inputs. A renaming is for the document with that number, id or file name.
/// `by` is the property whose values order the documents.
pub fn merge(job: &Job, renamings: &[(String, Renaming)], by: Option<&str>, output: &Path, target: Target) -> Outcome {
    rework(job, output, |docs, input, diagnostics| {
        let mut inputs = to_merge(docs);
        for (which, renaming) in renamings {
            let is_it = |(at, doc): &(usize, &Infodoc)| {
                [&(at + 1).to_string(), doc.head.id.as_str(), &file_stem(doc)].contains(&which.as_str())
                    || doc.head.place.file_name() == Some(which)
            };
            let (at, _) = docs.iter().enumerate().find(is_it).ok_or_else(|| {
                Diagnostic::error(&job.settled.place, format!("--rename names `{which}`, which is no input"))
                    .hint("give a document's number from 1, its id or its file")
            })?;
            inputs[at].renamings.push(renaming.clone());
        }
        if let Some(property) = by {
            order_by_property(&mut inputs, property)?;
        }

        let merged = bimpub_infodoc::merge(&inputs, diagnostics)?;
        breaches(&merged, &input.document)?.into_iter().for_each(|fault| diagnostics.push(lenient(fault)));
        Ok(vec![(merged, output.into(), target)])
    })
}

/// Cuts a document into parts, whose files' names sort in the document's order.
pub fn split(job: &Job, by: Option<SplitBy>, folder: &Path) -> Outcome {
    rework(job, folder, |docs, _, _| {
        let parts = bimpub_infodoc::split(only(docs)?, by)?;
        let digits = parts.len().to_string().len().max(2);
        let product = |(index, (name, part)): (usize, (String, Infodoc))| {
            let name = if name.parse::<usize>().is_ok() { String::new() } else { format!("-{name}") };
            let stem = safe_stem(&format!("{}-{:0digits$}{name}", job.settled.project.name, index + 1));
            (part, folder.join(stem + ".bimml"), Target::Bare)
        };
        Ok(parts.into_iter().enumerate().map(product).collect())
    })
}

/// Writes the named parts of a document as a document of their own.
pub fn extract(job: &Job, names: &[String], output: &Path, target: Target) -> Outcome {
    rework(job, output, |docs, _, _| Ok(vec![(bimpub_infodoc::extract(only(docs)?, names)?, output.into(), target)]))
}

/// Reads the documents in the order of the inputs, and writes each product with all the inputs' other primes.
fn rework(
    job: &Job,
    named: &Path,
    make: impl FnOnce(&[Infodoc], &Input, &mut Diagnostics) -> Result<Vec<Product>>,
) -> Outcome {
    conclude(|diagnostics| {
        let mut input = Input { apart: Some(Vec::new()), ..Input::default() };
        let mut said = Diagnostics::default();
        job.loader().load_into(&mut input, &mut said);
        said.into_vec().into_iter().filter(|said| !is_of_unused_fields(said)).for_each(|said| diagnostics.push(said));
        stop_on_error(diagnostics)?;
        let mut docs = input.apart.take().filter(|docs| !docs.is_empty()).ok_or_else(|| {
            Diagnostic::error(&job.settled.place, "there is no document among the inputs")
                .hint("give Markdown, a Word file or an `ITd`")
        })?;
        in_order_of(&mut docs, &job.settled.project.inputs);
        docs.iter_mut().for_each(|doc| borrow_schema(doc, &input.document));

        let primes = input.document.primes.clone();
        let imported = input.imported.clone();
        let mut files = BTreeMap::new();
        let mut packed = Vec::new();
        for (mut doc, output, target) in make(&docs, &input, diagnostics)? {
            return_schema(&mut doc, &input.document);
            let doc = [Prime::Infodoc(Arc::new(doc))];
            input.document.primes = [&doc[..], &primes].concat();
            input.imported = [&doc[..], &imported].concat();
            let (written, summary) = converted(job, &Request::new(output, target), &mut input, diagnostics)?;
            files.extend(written);
            packed.extend(summary.packed);
        }
        stop_on_error(diagnostics)?;

        let files = Vec::from_iter(files);
        Delivery::new(&job.settled, named).write(&files, diagnostics)?;
        Ok(Summary { paths: files.into_iter().map(|(path, _)| path).collect(), packed, left_out: 0 })
    })
}

fn only(docs: &[Infodoc]) -> Result<&Infodoc> {
    match docs {
        [only] => Ok(only),
        _ => Err(Diagnostic::error(&docs[1].head.place, "this is a second document, but one is needed")
            .hint("merge them first")),
    }
}
