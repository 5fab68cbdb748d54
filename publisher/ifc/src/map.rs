//! Where a file stands on the map, which is what brings files with origins of their own together.

use bimpub_bimml::{Diagnostic, Diagnostics, Place};
use glam::{DAffine3, DVec2, DVec3};
use ifc_lite_core::IfcType;

use crate::step::File;
use crate::units::{size_of, tidy};

/// An `IfcMapConversion`, without the slight scale of the projection, which is no part of the building.
pub struct OnMap {
    place: Place,
    /// The name of the coordinate system, in capitals. It may be empty.
    system: String,
    /// In metres.
    origin: DVec3,
    /// Radians anticlockwise from the east to the model's X.
    turn: f64,
}

impl OnMap {
    /// `metres` is the size of the file's unit of length.
    pub fn read(file: &File, metres: f64) -> Option<Self> {
        let conversion =
            file.entities(|class| class.is_subtype_of(IfcType::IfcMapConversion)).min_by_key(|found| found.id)?;
        let number = |at, usual| conversion.at(at).number().filter(|number| number.is_finite()).unwrap_or(usual);
        let system = conversion.at(1).entity();
        let name = system.as_ref().and_then(|system| Some(system.at(0).text()?.trim().to_uppercase()));
        // Where the map names no unit, a scale far from 1 is the ratio of the two units.
        let ratio = Some(number(7, 1.0)).filter(|scale| *scale > 0.0 && (scale - 1.0).abs() > 0.01).unwrap_or(1.0);
        let unit = system.and_then(|system| size_of(system.get("MapUnit"))).unwrap_or(metres / ratio);
        let origin = DVec3::new(number(2, 0.0), number(3, 0.0), number(4, 0.0)) * unit;
        let turn = DVec2::new(number(5, 1.0), number(6, 0.0)).to_angle();
        let place = file.source.place.clone();
        origin.is_finite().then(|| Self { place, system: name.unwrap_or_default(), origin, turn })
    }

    /// Degrees anticlockwise from the model's Y to the map's north.
    pub fn north(&self) -> f64 {
        -self.turn.to_degrees()
    }

    /// From this file's coordinates to those of the `first`.
    pub fn relative_to(&self, first: &Self, diagnostics: &mut Diagnostics) -> DAffine3 {
        let shift = DAffine3::from_rotation_z(-first.turn).transform_vector3(self.origin - first.origin).map(tidy);
        let turn = self.turn - first.turn;
        if shift.length() < 1e-3 && turn.abs() < 1e-6 {
            return DAffine3::IDENTITY;
        }
        let is_other_map = !self.system.is_empty() && !first.system.is_empty() && self.system != first.system;
        let is_applied = !is_other_map && !self.is_blank() && !first.is_blank();
        let outcome = match is_applied {
            true => format!("so it is moved by {:.3} m and turned by {:.3}°", shift.length(), turn.to_degrees()),
            false if is_other_map => "and is not applied, since it names another coordinate system".into(),
            false => "and is not applied, since one of them is all zeros".into(),
        };
        let cause = format!("its `IfcMapConversion` differs from that of `{}`, {outcome}", first.place);
        let warning = Diagnostic::warning(&self.place, cause);
        diagnostics.push(warning.hint("if the parts do not meet, export them with one origin"));
        if is_applied {
            DAffine3::from_translation(shift) * DAffine3::from_rotation_z(turn)
        } else {
            DAffine3::IDENTITY
        }
    }

    /// Exporters write such a one for a model that nobody has placed.
    fn is_blank(&self) -> bool {
        self.origin.truncate() == DVec2::ZERO
    }
}
