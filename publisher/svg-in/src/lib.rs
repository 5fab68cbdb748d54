//! SVG: as a drawing of its own, and as the external geometry of BimML §12.6.
//!
//! `usvg` resolves styles, units and references. It forgets the attributes that it does not know, so they are noted
//! first, by id.
//!
//! Internal to `bimpub`: this API may change in any release.

mod bounds;
mod figure;
mod foreign;
mod lettering;
mod marks;
mod pictures;
mod walk;

use std::collections::{BTreeSet, HashMap};

use bimpub_bimml::container::ExternalFiles;
use bimpub_bimml::{
    Class2, Detail, Diagnostic, Diagnostics, Element2, Files, Head, Lod, Model2, Place, PrimeId, Region, Result, Role,
    decode_text, list_some,
};
use kurbo::{Affine, Size};
use resvg::usvg;

pub use bounds::check as check_xml;
use marks::Marks;
use pictures::Pictures;

/// Ends the SVG that we write beside a model which has all its geometry itself.
pub const DERIVED: &str = "<!-- bimpub draws this file anew from the model's own geometry -->\n";
const MM_PER_PIXEL: f64 = 25.4 / 96.0;

/// Whether a file starts as an SVG does.
pub fn is_svg(bytes: &[u8]) -> bool {
    const SNIFFED: usize = 4096;
    let start = decode_text(bytes[..bytes.len().min(SNIFFED)].to_vec());
    start.trim_start().starts_with('<') && start.contains("<svg") && !start.contains("<html")
}

/// Reads an SVG as a `Pa2D` in millimetres, with an id that `is_taken` does not know. `files` is the file's folder.
pub fn read(
    name: &str,
    bytes: Vec<u8>,
    files: &dyn Files,
    is_taken: &dyn Fn(&PrimeId) -> bool,
    diagnostics: &mut Diagnostics,
) -> Result<Model2> {
    let Drawing { marks, size, elements, .. } = Drawing::read(name, "", bytes, files, diagnostics)?;
    let head = Head::of_file(name, [marks.key, marks.guid, marks.title], is_taken);
    Ok(Model2 { size: Some(size), elements, ..Model2::new(head, Class2::Pa2D) })
}

/// Gives each element that has no geometry the group with its id, and a model that has none all the rest too.
pub fn attach(
    model: &mut Model2,
    prefix: &str,
    files: &dyn Files,
    used: &mut ExternalFiles,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let is_blank =
        |element: &Element2| element.prototype.is_none() && element.details.iter().all(|d| d.primitives.is_empty());
    let is_bare = model.elements.iter().all(is_blank);
    let blanks = model.elements.iter().enumerate().filter(|(_, element)| is_blank(element));
    let mut blanks: HashMap<_, _> = blanks.map(|(at, element)| ((element.role, element.id.clone()), at)).collect();
    for (entry, number) in model.head.external.clone().iter().zip(1..=99).filter(|(entry, _)| entry.format == "SVG") {
        let bytes = entry.read(files)?;
        let is_derived = bytes.ends_with(DERIVED.as_bytes());
        used.note([&entry.path], is_derived);
        if is_derived || (blanks.is_empty() && !is_bare) {
            continue;
        }
        let drawing =
            Drawing::read(&format!("{prefix}{}", entry.path), &entry.path, bytes.to_vec(), files, diagnostics)?;
        used.note(&drawing.companions, false);
        let scale = drawing.model_units_per_mm().unwrap_or(1.0 / model.units.millimetres());
        model.size = model.size.or((is_bare && model.class != Class2::Pm2D).then_some(drawing.size * scale));
        for element in drawing.elements {
            let mut element = scaled(element, scale, Lod(number));
            let names = [element.role, Role::Special].map(|role| (role, element.id.clone()));
            match names.iter().find_map(|name| blanks.get(name)) {
                Some(&at) => {
                    model.elements[at].details.retain(|detail| detail.lod != Lod(number));
                    model.elements[at].details.append(&mut element.details);
                    model.elements[at].details.sort_by_key(|detail| detail.lod);
                }
                None if is_bare => {
                    blanks.insert((element.role, element.id.clone()), model.elements.len());
                    model.elements.push(element);
                }
                None => {}
            }
        }
    }
    Ok(())
}

fn scaled(mut element: Element2, scale: f64, lod: Lod) -> Element2 {
    let affine = Affine::scale(scale);
    for Detail { lod: own, primitives, .. } in &mut element.details {
        *own = lod;
        primitives.iter_mut().for_each(|primitive| *primitive = primitive.transformed(affine));
    }
    if let Some(Region { boundary, .. }) = element.own.region.as_deref_mut() {
        boundary.iter_mut().for_each(|point| *point = affine * *point);
    }
    element
}

/// The content of one SVG file, in millimetres from the lower left corner.
struct Drawing {
    marks: Marks,
    size: Size,
    elements: Vec<Element2>,
    companions: Vec<String>,
}

impl Drawing {
    /// `name` is for messages, and `path` is where the file stands among `files`.
    fn read(name: &str, path: &str, bytes: Vec<u8>, files: &dyn Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        let place = Place::file(name);
        let (text, marks) = marks::note(name, decode_text(bytes))?;
        let pictures = Pictures::new(name, path, files);
        let image_href = pictures.resolver();
        let options = usvg::Options { font_family: "sans-serif".into(), font_size: 16.0, ..usvg::Options::default() };
        let tree = usvg::Tree::from_str(&text, &options, &usvg::Resolvers { image_href, font: &lettering::OneFont });
        let tree = tree.map_err(|error| Diagnostic::error(&place, format!("the SVG cannot be read: {error}")))?;

        let size = Size::new(tree.size().width().into(), tree.size().height().into()) * MM_PER_PIXEL;
        let size = Size::new(figure::tidy(size.width), figure::tidy(size.height));
        let mut changed = BTreeSet::new();
        let to_paper = Affine::new([MM_PER_PIXEL, 0.0, 0.0, -MM_PER_PIXEL, 0.0, size.height]);
        let elements = walk::elements(tree.root(), to_paper, &marks, &place, &mut changed);
        if !changed.is_empty() {
            let cause = format!("what BimML cannot hold is simplified: {}", list_some(&changed));
            diagnostics.push(Diagnostic::warning(&place, cause).hint("look the result over, and keep the source"));
        }
        let companions = pictures.into_paths(diagnostics);
        Ok(Self { marks, size, elements, companions })
    }

    /// `SF` leads from the file's own coordinates to the model's.
    fn model_units_per_mm(&self) -> Option<f64> {
        let width = self.marks.view_width.unwrap_or(self.size.width / MM_PER_PIXEL);
        Some(self.marks.scale_factor? * width / self.size.width).filter(|scale| scale.is_normal() && *scale > 0.0)
    }
}
