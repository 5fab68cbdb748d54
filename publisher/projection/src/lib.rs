//! Filters, sections, hidden lines and cameras: from 3D models to their views.
//!
//! Internal to `bimpub`: this API may change in any release.

mod camera;
mod cap;
mod crop;
mod cut;
mod figures;
mod filter;
mod half_space;
mod lift;
mod one_of;
mod only;
mod photograph;
mod planar;
mod project;
mod reuse;
mod scene;
mod section;
mod selection;
mod steps;
mod subset;
mod topology;
mod tree;
mod upright;
mod validity;
mod view;
mod views;

pub use crop::{crop_image, window_of, within};
pub use filter::{Sieve, read_mask, read_rule};
pub use one_of::one_of;
pub use only::{only_element, showing_only};
pub use photograph::Photograph;
pub use project::joining;
pub use steps::{Step, stepping, steps_of};
pub use upright::{picture_frame, reflecting, turned_frame, upright};
pub use validity::mesh_faults;
pub use views::Views;
