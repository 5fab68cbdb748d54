//! Which items of a representation are shapes.

use super::record::Record;

/// The items of representations that are bounded by faces.
pub const BOUNDED_ITEMS: [&str; 5] =
    ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP", "SHELL_BASED_SURFACE_MODEL", "FACE_BASED_SURFACE_MODEL"];
/// Those that are triangles.
pub const TESSELLATED_ITEMS: [&str; 4] =
    ["TESSELLATED_SOLID", "TESSELLATED_SHELL", "TRIANGULATED_SURFACE_SET", "COMPLEX_TRIANGULATED_SURFACE_SET"];

/// Swept and constructive solids, which CAD programs seldom export.
pub fn is_unread_solid(item: &Record) -> bool {
    item.keyword().ends_with("_SOLID") && !item.is("TESSELLATED_SOLID")
}
