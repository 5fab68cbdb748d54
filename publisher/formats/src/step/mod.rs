//! Parts and assemblies in STEP: AP203, AP214 and AP242.
//!
//! `structure` finds the products and where each is used, `bodies` meshes the shapes of each once, and `elements`
//! makes an `Me3D` of both.

mod bodies;
mod colours;
mod curves;
mod elements;
mod faces;
mod items;
mod materials;
mod record;
mod requirements;
mod structure;
mod surfaces;
mod tessellated;
mod units;

use std::sync::Arc;

use bimpub_bimml::{Diagnostic, Diagnostics, Head, Model3, Place, Prime, Result, Units, decode_text, list_some};
use bimpub_step21::{Skip, Source, unbroken_text};
use rayon::prelude::*;

use self::bodies::Shapes;
use self::colours::Colours;
use self::record::{Ap, File, Records};
use self::structure::Structure;
use self::units::UnitScales;
use crate::assembly::text_property;
use crate::reader::{Input, Reader};

/// The classifier of a model from STEP, whose types are `Solid` and `Surface`.
const CLASSIFIER: &str = "STEP";
const SIGNATURE: &str = "ISO-10303-21";
const END: &str = "END-ISO-10303-21";

/// Reads an `Me3D` with an element for each use of a part.
pub const READER: Reader = Reader::new(&["step", "stp", "p21"], is_step, read);

/// IFC is written in the same way.
fn is_step(bytes: &[u8]) -> bool {
    const SNIFFED: usize = 1 << 16;
    let start = decode_text(bytes[..bytes.len().min(SNIFFED)].to_vec()).replace(['\r', '\n'], "").to_uppercase();
    let schema = start.split_once("FILE_SCHEMA").and_then(|(_, rest)| rest.split(';').next());
    start.trim_start().starts_with(SIGNATURE) && schema.is_some_and(|schema| !schema.contains("IFC"))
}

fn read(input: Input, diagnostics: &mut Diagnostics) -> Result<Vec<Prime>> {
    let place = Place::file(input.name);
    let source = Source { place: place.clone(), text: unbroken_text(input.bytes), schema: String::new() };
    let file = File::scan(&source, Ap);
    check(&file, diagnostics)?;

    let records = Records::new(&file);
    let structure = Structure::read(&records, diagnostics)?;
    let scales = UnitScales::new(&records, structure.first_representation(), input.unit, diagnostics);
    let colours = Colours::read(&records);

    let mesh = |product| Shapes::of(product, &records, &scales, &colours);
    let mut shapes: Vec<Shapes> = structure.products.par_iter().map(mesh).collect();
    warn_of_flaws(&file, &structure, &shapes, diagnostics);
    if shapes.iter().all(|one| one.shapes.is_empty()) {
        return Err(Diagnostic::error(&place, "the file holds no solid or surface that can be drawn")
            .hint("export it as STEP AP214 or AP242, with its solids"));
    }
    requirements::attach(&records, &scales, &mut shapes, diagnostics);

    let top = structure.only_root();
    let mut head = Head::of_file(input.name, [None, None, None], input.is_taken);
    let number = top.map(|top| &top.number).filter(|number| !number.is_empty());
    let stated = [("Product", top.map(|top| &top.name)), ("PartNumber", number)];
    head.properties = stated.iter().filter_map(|(name, value)| Some(text_property(name, (*value)?))).collect();

    let elements = elements::elements(&records, &structure, shapes, &scales, head.title())?;
    let units = Units::of(scales.unit);
    let model = Model3 { units, elements, classifiers: vec![CLASSIFIER.into()], ..Model3::new(head) };
    Ok(vec![Prime::Model3(Arc::new(model))])
}

fn check(file: &File, diagnostics: &mut Diagnostics) -> Result<()> {
    let Source { place, text, .. } = file.source;
    if !text.contains(SIGNATURE) {
        return Err(Diagnostic::error(place, "this is no STEP file").hint("export it again as STEP AP214 or AP242"));
    }
    if !text.contains(END) {
        let end = file.place_at(text.len());
        return Err(Diagnostic::error(&end, "the file stops before its end").hint("export or copy it again"));
    }

    let mut damaged = file.skipped.iter().filter(|(_, reason)| *reason != Skip::Repeated);
    if let Some((offset, _)) = damaged.next() {
        let cause = format!("this record cannot be used, nor can {} more", damaged.count());
        diagnostics.push(Diagnostic::warning(&file.place_at(*offset), cause).hint("export the file again"));
    }
    Ok(())
}

/// One warning for each part that has lost faces, at the first of them.
fn warn_of_flaws(file: &File, structure: &Structure, shapes: &[Shapes], diagnostics: &mut Diagnostics) {
    for (product, Shapes { flaws, .. }) in structure.products.iter().zip(shapes) {
        let Some((first, flaw)) = flaws.first() else { continue };
        let names = list_some(flaws.iter().map(|(id, _)| format!("#{id}")));
        let cause = format!("`{}` is drawn without {names}, since {flaw}", product.name);
        diagnostics
            .push(Diagnostic::warning(&file.place_of(*first), cause).hint("check the part, and export it again"));
    }
}
