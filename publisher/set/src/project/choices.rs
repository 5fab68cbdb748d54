//! What a build can be asked for by name. The root library promises these enums.
//!
//! Each name stands here alone: the command line, the project file and its schema all read it from here.

use bimpub_bimml::LengthUnit;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A kind of output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Format {
    /// One file for the whole set.
    Pdf,
    /// A file for each sheet.
    Svg,
    /// A site with the documents and the sheets, which needs no server.
    Html,
    /// A picture of each sheet.
    Png,
    /// The same PDF with the models attached, which makes it a BimML container.
    BimmlPdf,
    /// A file for each schedule, and for the drawing list.
    Csv,
    /// A CAD drawing of each sheet, whose main view has its true size.
    Dxf,
    /// One workbook, with a worksheet for each schedule and for the drawing list.
    Xlsx,
    /// A Word file of each text document.
    Docx,
    /// The same drawings as [`Self::Dxf`], in AutoCAD's own format.
    Dwg,
}

/// What one PDF file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Split {
    /// The whole set.
    #[default]
    Set,
    /// One of a project's volumes.
    Volume,
    /// A sheet, or a whole document.
    Sheet,
}

/// A drafting standard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Standard {
    /// ISO 5457 and ISO 7200.
    #[default]
    Iso,
    /// ГОСТ Р 21.101.
    Gost,
    /// US practice: feet and inches, architectural scales and ARCH sheets.
    Us,
}

/// A language of titles and captions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Language {
    /// The language of [`Standard::Iso`] and [`Standard::Us`].
    English,
    /// The language of [`Standard::Gost`].
    Russian,
}

/// Where the views of a machine drawing stand (ISO 5456-2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Projection {
    /// The top view is under the front view, and the left view is to its right.
    FirstAngle,
    /// The top view is over the front view, and the right view is to its right.
    ThirdAngle,
}

/// A kind of drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Discipline {
    /// The plans, elevations and sections of a building.
    Architecture,
    /// What bears a building's loads.
    Structure,
    /// Pipes, ducts and cables.
    Services,
    /// Parts and assemblies.
    Machine,
}

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Unit {
    /// `mm` on the command line.
    Millimetre,
    /// `cm` on the command line.
    Centimetre,
    /// `m` on the command line.
    Metre,
    /// `in` on the command line.
    Inch,
    /// `ft` on the command line.
    Foot,
}

/// An enum whose values users choose by name.
pub trait Choice: Copy + PartialEq + 'static {
    /// Each value with its name, in the order in which help lists them.
    const NAMES: &'static [(&'static str, Self)];

    /// The value's name. That of a [`Format`] is also its files' extension, and that of a [`Standard`] or a
    /// [`Language`] is in the names of its files in `layouts/` and `styles/`.
    fn name(self) -> &'static str;

    /// Every value.
    fn all() -> impl Iterator<Item = Self> {
        Self::NAMES.iter().map(|&(_, value)| value)
    }
}

/// Names the values of an enum, and makes the type that reads them from a project file.
macro_rules! names {
    ($key:ident for $value:ident { $($word:literal => $variant:ident,)+ }) => {
        #[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
        pub enum $key {
            $(#[serde(rename = $word)] $variant,)+
        }

        impl From<$key> for $value {
            fn from(key: $key) -> Self {
                match key {
                    $($key::$variant => Self::$variant,)+
                }
            }
        }

        impl Choice for $value {
            const NAMES: &'static [(&'static str, Self)] = &[$(($word, Self::$variant),)+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }
    };
}

names!(StandardName for Standard { "iso" => Iso, "gost" => Gost, "us" => Us, });
names!(LanguageName for Language { "en" => English, "ru" => Russian, });
names!(ProjectionName for Projection { "first" => FirstAngle, "third" => ThirdAngle, });
names!(DisciplineName for Discipline {
    "architecture" => Architecture, "structure" => Structure, "services" => Services, "machine" => Machine,
});
names!(SplitName for Split { "set" => Set, "volume" => Volume, "sheet" => Sheet, });
names!(UnitName for Unit { "mm" => Millimetre, "cm" => Centimetre, "m" => Metre, "in" => Inch, "ft" => Foot, });
names!(FormatName for Format {
    "pdf" => Pdf, "svg" => Svg, "html" => Html, "png" => Png, "dxf" => Dxf, "dwg" => Dwg, "csv" => Csv, "xlsx" => Xlsx,
    "docx" => Docx, "bimml.pdf" => BimmlPdf,
});

/// Gives a unit in the form in which models state it.
pub fn length_unit(unit: Unit) -> LengthUnit {
    match unit {
        Unit::Millimetre => LengthUnit::Millimetre,
        Unit::Centimetre => LengthUnit::Centimetre,
        Unit::Metre => LengthUnit::Metre,
        Unit::Inch => LengthUnit::Inch,
        Unit::Foot => LengthUnit::Foot,
    }
}
