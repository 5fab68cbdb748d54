//! Turns correct lines into a drawing: joined outlines, layers, hatches by material and the ground line.

pub mod area_index;
pub mod cuts;
pub mod ground;
pub mod layers;
pub mod lines;
pub mod materials;
pub mod outline;
pub mod pens;
pub mod slant;
pub mod strata;
pub mod terrain;

use bimpub_bimml::settings::{Settings, field_readers, samples, within};
use bimpub_bimml::{Attributes, Brush, Diagnostic, Diagnostics, Figure, FigureClass, Material, Outline, Result};
use bimpub_page::RemarkKind;
use kurbo::Rect;
use serde::{Deserialize, Serialize};

use self::cuts::finish_cuts;
use self::ground::draw_ground;
use self::materials::Materials;
use super::annotation::Proposal;
use super::pass::Work;
use super::placed_view::PlacedView;
use crate::facts::tracked::{Whole, register_question};
use crate::facts::{Fact, ModelFacts};
use crate::standard::Sources;
use crate::standard::style::Style;
use crate::view::draft::ViewKind;

/// Lengths are in millimetres on paper.
#[derive(Deserialize)]
pub struct Finishes {
    #[serde(skip)]
    materials: Materials,
    #[serde(rename = "xSolidUnder", deserialize_with = "length")]
    solid_under: f64,
    #[serde(rename = "xThinnestLayer", deserialize_with = "length")]
    thinnest_layer: f64,
    #[serde(rename = "xSmallestDetail", deserialize_with = "length")]
    smallest_detail: f64,
    #[serde(rename = "xGroundOverrun", deserialize_with = "length")]
    ground_overrun: f64,
}

field_readers! {
    length: f64 = |node| within(node, 0.0..=1000.0);
}

impl Finishes {
    pub fn load(sources: &Sources, diagnostics: &mut Diagnostics) -> Result<Self> {
        let hatches = samples(sources.files, &format!("styles/hatches-{}.bimml", sources.standard), diagnostics)?;
        let lengths: Self = Settings::of_header(&hatches.head).read(diagnostics)?;
        Ok(Self { materials: Materials::load(sources, &hatches, diagnostics)?, ..lengths })
    }

    /// What a cut through a material of an element is filled with.
    pub fn symbol_for(&self, style: &Style, material: Option<&Material>, owner: &Attributes) -> Brush {
        let mut sample =
            Figure { pen: None, brush: None, outline: Outline::Rect(Rect::ZERO), class: Some(FigureClass::Hatch) };
        style.apply(&mut sample, owner);
        self.materials.palette().stuff(material, owner, &sample.brush.unwrap_or(Brush::INVISIBLE)).brush
    }

    /// The standard's symbols of materials, each with its name.
    pub fn symbols(&self) -> &[(String, Brush)] {
        self.materials.symbols()
    }

    /// What fills a cut that is too thin for its hatch, and the thickness under which it is. Absent if none is.
    pub fn solid(&self) -> Option<(Brush, f64)> {
        (self.solid_under > 0.0).then(|| (self.materials.solid(), self.solid_under))
    }

    /// Finds the hatches of materials.
    pub fn palette(&self) -> materials::Palette<'_> {
        self.materials.palette()
    }
}

/// The pass that finishes a building's images, and draws the ground line.
pub fn finish(view: &PlacedView, Work { images, annotations, diagnostics }: &mut Work) -> Result<()> {
    let drafting = view.drafting;
    let cut = finish_cuts(drafting, view, images);
    if !cut.is_empty() && !view.building.fact::<HasMaterials>().0 {
        let cause = "the model names no materials, so cuts get a general hatch";
        let hint = "export it with the materials of its walls and slabs";
        diagnostics.push(Diagnostic::warning(&view.building.head().place, cause).hint(hint));
    }

    for image in images.iter_mut() {
        pens::grade(&drafting.style, image);
        // An element of no type may be a survey's points.
        if !image.attributes.types.is_empty() {
            pens::drop_specks(image, drafting.settings::<Finishes>().smallest_detail);
        }
    }

    let kind = view.draft.kind;
    if matches!(kind, ViewKind::Elevation | ViewKind::Roof | ViewKind::Axonometry) {
        pens::draw_silhouette(&drafting.style, images);
    }

    let stands = matches!(kind, ViewKind::Elevation | ViewKind::Section) && view.is_upright();
    let ground_line = stands.then(|| draw_ground(drafting, view, images, &cut, diagnostics)).flatten();
    for image in images {
        lines::retain(image, |figure| figure.outline.bounds().is_some());
    }

    if let Some((line, terrain)) = ground_line {
        annotations.add_topmost(Proposal::new("ground", RemarkKind::Sign).mentioning(terrain), vec![line]);
    }
    Ok(())
}

/// Whether any of a building's fabric says what it is made of.
#[derive(Serialize)]
struct HasMaterials(bool);
register_question!(Whole<HasMaterials>);

impl Fact for HasMaterials {
    fn compute(building: &ModelFacts) -> Self {
        let elements = building.elements.iter().map(|placed| &placed.attributes);
        let mut fabric = elements.filter(|element| element.category().is_fabric());
        Self(fabric.any(|element| {
            element.style.material.is_some() || element.style.brush.is_some() || element.layers.is_some()
        }))
    }
}
