//! Pictures, text boxes and shapes, in DrawingML and in the older VML.

use super::Walker;
use crate::docx::flow::{Flow, Picture, Piece, Role};
use crate::docx::losses::Loss;
use crate::docx::styles::Look;
use crate::docx::xml::{Element, Node};
use crate::markdown::millimetres;

const EMU_PER_MM: f64 = 36_000.0;
/// The sides that a picture can be given, in millimetres.
const SIDES: std::ops::RangeInclusive<f64> = 0.1..=10_000.0;

impl<'a> Walker<'a> {
    /// Reads one of several forms of a thing. A chart's fallback may be a picture of it.
    pub(super) fn alternative(&mut self, node: Node<'a, 'a>, look: Look<'a>) {
        let can_be_shown = |form: &Node| {
            form.descendants().any(|node| matches!(node.name(), "blip" | "imagedata" | "txbxContent" | "t"))
        };
        let form = node.elements().find(can_be_shown).or_else(|| node.elements().next());
        form.into_iter().flat_map(Element::elements).for_each(|child| self.run_part(child, look));
    }

    pub(super) fn drawing(&mut self, node: Node<'a, 'a>, look: Look<'a>) {
        if node.name() == "object" {
            self.losses.add(Loss::Object);
        }
        self.drawn(node, node, look);
    }

    /// Reads a part of the drawing `whole`.
    fn drawn(&mut self, node: Node<'a, 'a>, whole: Node<'a, 'a>, look: Look<'a>) {
        let shows_more = || node.descendants().any(|node| matches!(node.name(), "txbxContent" | "imagedata"));
        match node.name() {
            "pic" => self.modern_picture(node, whole, look),
            "imagedata" => self.old_picture(node, look),
            "txbxContent" => {
                let flows = self.inner_flows(node);
                // Word puts a floating picture's caption in a box, and LibreOffice the picture too.
                let is_figure = matches!(&flows[..], [Flow::Paragraph(only)] if only.role == Role::Caption);
                if !flows.is_empty() && !is_figure {
                    self.losses.add(Loss::TextBox);
                }
                self.followers.extend(flows);
            }
            "chart" | "relIds" => self.losses.add(Loss::Chart),
            "rect" if node.get("hr").is_some() => self.followers.push(Flow::Rule),
            "wsp" | "shape" | "rect" | "roundrect" | "oval" | "line" | "polyline" | "arc" | "curve" | "contentPart"
            | "lockedCanvas"
                if !shows_more() =>
            {
                self.losses.add(Loss::Shape);
            }
            _ => node.elements().for_each(|child| self.drawn(child, whole, look)),
        }
    }

    fn modern_picture(&mut self, node: Node<'a, 'a>, whole: Node<'a, 'a>, look: Look) {
        let is_changed = |name, sides: &[&str]| {
            node.within(name).is_some_and(|found| sides.iter().any(|side| found.get(side).is_some_and(|by| by != "0")))
        };
        if is_changed("srcRect", &["l", "t", "r", "b"]) || is_changed("xfrm", &["rot", "flipH", "flipV"]) {
            self.losses.add(Loss::Cropping);
        }

        // In a group a picture has a size of its own.
        let is_alone = node.parent().is_some_and(|parent| parent.name() == "graphicData");
        let extent =
            if is_alone { whole.within("extent") } else { node.within("xfrm").and_then(|own| own.child("ext")) };
        let side = |name| Some(extent?.get(name)?.parse::<f64>().ok()? / EMU_PER_MM);
        let description = whole.within("docPr").and_then(|about| about.get("descr"));

        // The raster beside an SVG file is only a stand-in for it.
        let source = |name| node.within(name).and_then(|blip| self.stored(blip.get("embed")?));
        let name = source("svgBlip").or_else(|| source("blip"));
        self.picture(name, [side("cx"), side("cy")], description, look);
    }

    fn old_picture(&mut self, node: Node<'a, 'a>, look: Look) {
        let is_cropped = |crop: roxmltree::Attribute| crop.name().starts_with("crop") && crop.value() != "0";
        if node.attributes().any(is_cropped) {
            self.losses.add(Loss::Cropping);
        }

        let shape = node.parent().unwrap_or(node);
        let side = |name: &str| {
            let mut settings = shape.get("style")?.split(';').filter_map(|setting| setting.split_once(':'));
            let length = settings.find(|(key, _)| key.trim() == name)?.1;
            // A bare number is in the units of a group.
            millimetres(length).filter(|_| length.ends_with(char::is_alphabetic))
        };
        let name = node.get("id").and_then(|id| self.stored(id));
        self.picture(name, [side("width"), side("height")], shape.get("alt"), look);
    }

    /// The part that a relationship leads to, if the file has it. Nothing outside it is opened.
    fn stored(&self, id: &str) -> Option<String> {
        let found = self.relationships.get(id).filter(|found| !found.is_external)?;
        self.package.entry(&found.target).map(|_| found.target.clone())
    }

    fn picture(&mut self, name: Option<String>, sides: [Option<f64>; 2], description: Option<&str>, look: Look) {
        let Some(name) = name else { return self.losses.add(Loss::AbsentPicture) };
        let [width, height] = sides.map(|side| side.filter(|side| SIDES.contains(side)));
        let size = width.zip(height).map(<[f64; 2]>::from);
        let picture = Picture { name, size, description: description.unwrap_or_default().into() };
        self.add(Piece::Picture(picture), Look { marks: Default::default(), ..look });
    }
}
