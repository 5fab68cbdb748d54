//! The dimensions, datums and geometric tolerances that a file states. Faces are positions among those of the solid.

use serde::{Deserialize, Serialize};

/// One thing that a file asks of some faces. Where it names no face that is there, it has none.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Requirement {
    Dimension(Dimension),
    Datum { label: String, faces: Vec<usize> },
    Tolerance(GeometricTolerance),
}

/// A size of some faces, or the distance or the angle from some to others.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Dimension {
    /// As the file calls it, in small letters: `diameter`, `radius`, `thickness`, `linear distance`, `angle` and so on.
    pub name: String,
    /// Whether its numbers are degrees, and not lengths in the solid's units.
    pub is_angle: bool,
    pub faces: Vec<usize>,
    /// Empty for a size.
    pub other_faces: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nominal: Option<f64>,
    /// The lower and the upper deviation from the nominal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deviations: Option<[f64; 2]>,
    /// The least and the greatest value, where the file gives those instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limits: Option<[f64; 2]>,
    /// Such as `H7`.
    pub fit: String,
    /// Such as `auxiliary` for a reference dimension and `theoretical` for a basic one.
    pub notes: Vec<String>,
}

/// A feature control frame.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct GeometricTolerance {
    /// The entity's name without `_TOLERANCE`, in small letters: `position`, `surface_profile`, `total_runout` and so on.
    pub kind: String,
    pub faces: Vec<usize>,
    pub value: f64,
    /// The zone's form, such as `cylindrical or circular` or `spherical`, if the file names one.
    pub zone: String,
    /// In small letters, such as `maximum_material_requirement` or `all_around`.
    pub modifiers: Vec<String>,
    /// The length, or the two sides, over which the value holds. Empty if it holds over all the faces.
    pub per: Vec<f64>,
    pub datums: Vec<DatumReference>,
}

/// One compartment of a frame.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct DatumReference {
    /// `A`, or `A-B` for a common datum.
    pub label: String,
    pub modifiers: Vec<String>,
}

impl Requirement {
    /// All the faces that it names.
    pub fn faces(&self) -> Vec<usize> {
        match self {
            Self::Dimension(dimension) => [&dimension.faces[..], &dimension.other_faces].concat(),
            Self::Datum { faces, .. } | Self::Tolerance(GeometricTolerance { faces, .. }) => faces.clone(),
        }
    }
}
