//! What several formats share.

pub mod curves;
pub mod grid;
pub mod ink;
pub mod koi;
pub mod notes;
pub mod plotter;
