//! Bodies that are given by their boundaries: splines, and the meshing of trimmed faces into closed shells.
//!
//! Internal to `bimpub`: this API may change in any release.

pub mod exact;
pub mod shell;
pub mod spline;
