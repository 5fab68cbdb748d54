//! SVG, PDF, PNG, DXF, XLSX and HTML back ends.
//!
//! Internal to `bimpub`: this API may change in any release.

mod address;
mod bytes;
mod cut;
mod dxf;
mod html;
mod pdf;
mod raster;
mod svg;
mod xlsx;

pub use dxf::{DxfOptions, LayerTable, dxf};
pub use html::{Drawer, PRIVATE_WORDS_FILE, Published, Site, SiteDocument, SiteFile, html, site};
pub use pdf::{Keeper, PartOfSet, PdfOptions, SplitFile, SplitSet, bound_pages, pdf};
pub use raster::png;
pub use svg::{SvgOptions, svg};
pub use xlsx::{Datum, Spread, xlsx};
