//! What disciplines draw with: viewports, finishes, annotations and tables.
//!
//! A view is worked up by its discipline's [`pass::Pass`]es, each of which changes its images or proposes annotations.

pub mod annotation;
pub mod appearance;
pub mod authored;
pub mod background;
pub mod crop;
pub mod dimension;
pub mod finish;
pub mod half_level;
pub mod ink;
pub mod keyed_title;
pub mod labels;
pub mod legend;
pub mod measures;
pub mod obstacles;
pub mod panel;
pub mod pass;
pub mod picker;
pub mod piece_marks;
pub mod placed_view;
pub mod sides;
pub mod tables;
pub mod text_blocks;
pub mod underlay;
pub mod viewport;
