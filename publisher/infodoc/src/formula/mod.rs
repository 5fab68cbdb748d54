//! Formulas in TeX: reading them, and saying them in plain words and in MathML. `typeset` draws them.

pub(crate) mod dialect;
mod legend;
mod mathml;
pub(crate) mod reading;
pub(crate) mod rows;
mod standalone;
mod symbols;
pub(crate) mod tex;
pub(crate) mod tree;

pub(crate) use legend::part_entries;
pub use legend::{Legend, goes_on_after_formula, legend};
pub use mathml::{mathml, mathml_for_page};
pub use standalone::standalone;
