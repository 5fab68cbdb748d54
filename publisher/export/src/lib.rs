//! SVG, PDF, PNG, DXF, XLSX, HTML, Word and Markdown back ends.
//!
//! Internal to `bimpub`: this API may change in any release.

mod address;
mod bytes;
mod cut;
mod docx;
mod dxf;
mod html;
mod markdown;
mod pdf;
mod raster;
mod svg;
mod xlsx;

pub use docx::docx;
pub use dxf::{DxfOptions, LayerTable, dxf};
pub use html::{Drawer, PRIVATE_WORDS_FILE, Published, Site, SiteDocument, SiteFile, html, site};
pub use markdown::{Markdown, markdown};
pub use pdf::{Keeper, PartOfSet, PdfOptions, SplitFile, SplitSet, bound_pages, pdf};
pub use raster::png;
pub use svg::{SvgOptions, svg};
pub use xlsx::{Datum, Spread, xlsx};
