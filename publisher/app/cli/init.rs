//! `bimpub init`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bimpub::commands::init::{Request, Template, init};
use bimpub::{Error, Options, Standard};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::common::Convention;
use crate::terminal::Terminal;

const TEMPLATES: [(&str, Template); 4] = [
    ("gost", Template::Drawings(Standard::Gost)),
    ("iso", Template::Drawings(Standard::Iso)),
    ("us", Template::Drawings(Standard::Us)),
    ("report", Template::Report),
];

/// Reads a template's name. What names a file, or has a dot or a folder in it, is a path.
#[derive(Clone)]
struct NameOrPath;

impl TypedValueParser for NameOrPath {
    type Value = Template;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Template, clap::Error> {
        let path = Path::new(value);
        let is_path = path.exists() || path.extension().is_some() || path.components().count() > 1;
        let given = value.to_string_lossy();
        if let Some((_, template)) = TEMPLATES.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given)) {
            return Ok(template.clone());
        }

        // A misspelt name gets the usual message, with its suggestion.
        if !is_path {
            PossibleValuesParser::new(TEMPLATES.map(|(name, _)| name)).parse_ref(command, flag, value)?;
        }
        Ok(Template::File(path.into()))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(TEMPLATES.into_iter().map(|(name, _)| PossibleValue::new(name))))
    }
}

#[derive(Args)]
pub struct Arguments {
    /// The project's folder, which is made if it is not there
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Models, Markdown, Word and PDF files to copy in [default: those in DIR, or else a sample]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    from: Vec<PathBuf>,
    /// A ГОСТ working set, an ISO or a US drawing set, a report, or the path of a file with an ITt to start a document from [default: the standard's set, or a report for text alone]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = NameOrPath)]
    template: Option<Template>,
    #[command(flatten)]
    convention: Convention,
}

pub fn run(
    Arguments { folder, from, template, convention }: Arguments,
    terminal: &Terminal,
) -> Result<ExitCode, Error> {
    let next = format!("Build it with `bimpub build {}`", folder.display());
    let (files, warnings) = init(&Request { folder, from, template, options: convention.apply(Options::default()) })?;
    terminal.messages(&warnings);
    let lines = files.iter().map(|file| format!("Wrote {}", file.display()));
    terminal.tell(&lines.chain([next]).collect::<Vec<_>>().join("\n"));
    Ok(ExitCode::SUCCESS)
}
