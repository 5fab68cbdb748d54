//! Pictures, and the anchors that hold a drawing in a line or on a page (ECMA-376 part 1, §20.4).

use bimpub_bimml::Result;
use bimpub_page::{Item, Page};
use kurbo::{Affine, Rect, Size};

use super::markup::{Tag, emu, tag};
use super::package::Package;
use crate::{SvgOptions, png, svg};

const PICTURES: &str = "http://schemas.openxmlformats.org/drawingml/2006/picture";
/// What tells Word that a picture has an SVG file too.
const SVG_EXTENSION: &str = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}";
/// The resolution of the raster that stands for a drawing in programs which show no SVG.
const DPI: f64 = 200.0;

/// A picture in a line of text. A drawing stays vectors, with a raster beside it.
pub fn inline_picture(page: &Page, package: &mut Package) -> Result<Tag> {
    let blip = match &page.items[..] {
        [Item::Picture(only)] if only.raster.upright == Affine::IDENTITY => raster(&only.raster, package),
        _ => {
            let raster = package.picture(png(page, DPI)?.into(), "png");
            let vectors = package.picture(svg(page, &SvgOptions::default()).into_bytes().into(), "svg");
            let extension = tag("a:ext").set("uri", SVG_EXTENSION).with(tag("asvg:svgBlip").set("r:embed", vectors));
            tag("a:blip").set("r:embed", raster).with(tag("a:extLst").with(extension))
        }
    };

    let id = package.next_id();
    let about = named("wp:docPr", id).set("descr", &page.identity.title);
    let inline = tag("wp:inline").with(sized("wp:extent", page.size)).with(about).with(picture(blip, page.size, id));
    Ok(tag("w:drawing").with(inline))
}

pub fn raster(raster: &bimpub_page::Raster, package: &mut Package) -> Tag {
    tag("a:blip").set("r:embed", package.picture(raster.bytes.clone(), raster.format.subtype()))
}

pub fn picture(blip: Tag, size: Size, id: usize) -> Tag {
    let picture = tag("pic:pic")
        .with(tag("pic:nvPicPr").with(named("pic:cNvPr", id)).with(tag("pic:cNvPicPr")))
        .with(tag("pic:blipFill").with(blip).with(tag("a:stretch").with(tag("a:fillRect"))))
        .with(tag("pic:spPr").with(placement(size)).with(rectangle()));
    graphic(PICTURES, picture)
}

pub fn graphic(kind: &str, content: Tag) -> Tag {
    tag("a:graphic").with(tag("a:graphicData").set("uri", kind).with(content))
}

/// A graphic behind the text, at an area that is measured from the page's top left corner.
pub fn anchored(graphic: Tag, area: Rect, id: usize) -> Tag {
    let position =
        |axis, at: f64| tag(axis).set("relativeFrom", "page").with(tag("wp:posOffset").text(&emu(at).to_string()));
    let settings = [
        ("simplePos", 0),
        ("relativeHeight", id),
        ("behindDoc", 1),
        ("locked", 0),
        ("layoutInCell", 1),
        ("allowOverlap", 1),
    ];
    let distances = ["distT", "distB", "distL", "distR"].map(|side| (side, 0));

    let anchor = (distances.into_iter().chain(settings))
        .fold(tag("wp:anchor"), |anchor, (name, value)| anchor.set(name, value))
        .with(tag("wp:simplePos").set("x", 0).set("y", 0))
        .with(position("wp:positionH", area.x0))
        .with(position("wp:positionV", area.y0))
        .with(sized("wp:extent", area.size()))
        .with(tag("wp:wrapNone"))
        .with(named("wp:docPr", id))
        .with(graphic);
    tag("w:drawing").with(anchor)
}

pub fn placement(size: Size) -> Tag {
    tag("a:xfrm").with(tag("a:off").set("x", 0).set("y", 0)).with(sized("a:ext", size))
}

fn rectangle() -> Tag {
    tag("a:prstGeom").set("prst", "rect").with(tag("a:avLst"))
}

fn sized(name: &'static str, size: Size) -> Tag {
    tag(name).set("cx", emu(size.width)).set("cy", emu(size.height))
}

fn named(name: &'static str, id: usize) -> Tag {
    tag(name).set("id", id).set("name", format!("Drawing {id}"))
}
