//! The formats that have a file for each page.
//!
//! Such a format needs only its name in `Format` and an arm here: `build`, `convert` and `view` then write it.

use bimpub_bimml::{Diagnostics, Result};
use bimpub_export::{DxfOptions, LayerTable, SvgOptions};
use bimpub_page::Page;
use bimpub_page::notation::Notation;
use bimpub_set::context::SetContext;

use crate::{Format, Options};

/// Encodes one page.
pub type PageWriter = fn(&Page, &Options, &SetContext, &mut Diagnostics) -> Result<Vec<u8>>;

/// The format's writer. None for a format whose files hold more than a page, or something else.
pub fn page_writer(format: Format) -> Option<PageWriter> {
    Some(match format {
        Format::Svg => |page, options, _, _| {
            let options = SvgOptions { hatch_elements: options.hatch_elements, ..SvgOptions::default() };
            Ok(bimpub_export::svg(page, &options).into_bytes())
        },
        Format::Png => |page, options, _, _| bimpub_export::png(page, options.dpi),
        Format::Dxf => |page, _, context, diagnostics| {
            Ok(bimpub_export::dxf(page, &dxf_options(context, diagnostics)?, diagnostics))
        },
        Format::Dwg => |page, _, context, diagnostics| {
            let dxf = bimpub_export::dxf(page, &dxf_options(context, diagnostics)?, diagnostics);
            bimpub_formats::dxf::to_dwg(dxf)
        },
        _ => return None,
    })
}

/// The set's units, and the table of layers that the project names or else its standard's.
pub fn dxf_options(context: &SetContext, diagnostics: &mut Diagnostics) -> Result<DxfOptions> {
    let output = &context.options.file.output;
    let notation = context.options.convention.notation();
    let usual = if notation == Notation::Imperial { "ncs" } else { "classes" };
    let name = output.layers.as_deref().unwrap_or(usual);
    let layers = LayerTable::load(&*context.files, name, &output.place_of("layers"), diagnostics)?;
    Ok(DxfOptions { layers, notation })
}
