//! Builds a set from Rust: `cargo run --example build_set -- examples/house.ifc`.

use std::process::ExitCode;

use bimpub::{Error, Format, Options, Project, Report, Standard};

fn build() -> Result<Report, Error> {
    let mut options = Options::default();
    options.standard = Standard::Gost;
    options.formats = vec![Format::Pdf, Format::Dxf];
    Project::open(std::env::args_os().skip(1))?.build(&options)
}

fn main() -> ExitCode {
    match build() {
        Ok(report) => {
            report.warnings.iter().for_each(|warning| eprintln!("{warning}"));
            report.outputs.iter().for_each(|output| println!("{}", report.folder.join(&output.path).display()));
            ExitCode::SUCCESS
        }
        Err(error) => {
            error.messages().iter().for_each(|message| eprintln!("{message}"));
            ExitCode::FAILURE
        }
    }
}
