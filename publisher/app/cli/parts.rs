//! `bimpub merge`, `bimpub split` and `bimpub extract`.

use std::path::PathBuf;
use std::process::ExitCode;

use bimpub::commands::Job;
use bimpub::commands::convert::Target;
use bimpub::commands::parts::Outcome;
use bimpub::{Error, Options, Project};
use bimpub_infodoc::{Renaming, SplitBy};
use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::common::one_of;
use crate::convert::{in_words, with_target};
use crate::terminal::Terminal;

const WAYS: [(&str, SplitBy); 4] =
    [("origin", SplitBy::Origin), ("section", SplitBy::Section), ("class", SplitBy::Class), ("group", SplitBy::Group)];

#[derive(Args)]
pub struct Merge {
    /// BimML, Markdown or Word documents, and the models that they use. The first keeps its ids
    #[arg(value_name = "DOC", required = true)]
    inputs: Vec<PathBuf>,
    /// A .bimml file, or anything else that `convert` writes
    #[arg(short, long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(with_target))]
    output: (PathBuf, Target),
    /// Give a class of one document another name and index, as in 2:Text=TextB:20
    #[arg(long, value_name = "DOC:FROM=TO[:INDEX]", value_parser = renaming)]
    rename: Vec<(String, Renaming)>,
    /// Take the documents in the order of their values of this property
    #[arg(long, value_name = "PROPERTY")]
    by: Option<String>,
}

#[derive(Args)]
pub struct Split {
    /// A BimML, Markdown or Word document, and the models that it uses
    #[arg(value_name = "DOC", required = true)]
    inputs: Vec<PathBuf>,
    /// The folder for the parts
    #[arg(short, long, value_name = "DIR", default_value = "parts")]
    output: PathBuf,
    /// What makes a part [default: origin for a merged document, else section]
    #[arg(long, ignore_case = true, value_parser = one_of(&WAYS))]
    by: Option<SplitBy>,
}

#[derive(Args)]
pub struct Extract {
    /// A BimML, Markdown or Word document
    #[arg(value_name = "DOC")]
    input: PathBuf,
    /// The words of a heading, a label, an element's id or a class
    #[arg(value_name = "PART", required = true)]
    parts: Vec<String>,
    /// A .bimml file, or anything else that `convert` writes
    #[arg(short, long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(with_target))]
    output: (PathBuf, Target),
}

fn renaming(text: &str) -> Result<(String, Renaming), &'static str> {
    let read = || {
        let (old, new) = text.split_once('=')?;
        let (document, from) = old.rsplit_once(':')?;
        let indexed = new.rsplit_once(':').and_then(|(to, index)| Some((to, Some(index.parse().ok()?))));
        let (to, index) = indexed.unwrap_or((new, None));
        (!to.is_empty()).then(|| (document.into(), Renaming { from: from.into(), to: to.into(), index }))
    };
    read().ok_or("write the document, its class, the new name and perhaps an index: 2:Text=TextB:20")
}

pub fn merge(
    Merge { inputs, output: (output, target), rename, by }: Merge,
    terminal: &Terminal,
) -> Result<ExitCode, Error> {
    run(&inputs, terminal, |job| bimpub::commands::parts::merge(job, &rename, by.as_deref(), &output, target))
}

pub fn split(Split { inputs, output, by }: Split, terminal: &Terminal) -> Result<ExitCode, Error> {
    run(&inputs, terminal, |job| bimpub::commands::parts::split(job, by, &output))
}

pub fn extract(
    Extract { input, parts, output: (output, target) }: Extract,
    terminal: &Terminal,
) -> Result<ExitCode, Error> {
    run(&[input], terminal, |job| bimpub::commands::parts::extract(job, &parts, &output, target))
}

fn run(inputs: &[PathBuf], terminal: &Terminal, work: impl FnOnce(&Job) -> Outcome) -> Result<ExitCode, Error> {
    let (summary, warnings) = terminal.run(&Project::open(inputs)?, &Options::default(), work)?;
    terminal.messages(&warnings);
    terminal.tell(&in_words(&summary, None));
    Ok(ExitCode::SUCCESS)
}
