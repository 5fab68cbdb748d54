//! SVG in paper millimetres, with the attributes and groups of BimML §12.6 and §14.16.
//!
//! Paths carry no transform, so a reader can take their numbers as they stand. Ids that name no element hold a hyphen.

mod hatch;
mod markup;

use bimpub_bimml::{ElementId, Frame, Origin, PrimeId};
use bimpub_page::{Group, GroupKind, Item, Link, Meaning, Mention, Page, Picture, Remark, Shape, Target, Text, View};
use kurbo::{Affine, Point};
use rustc_hash::FxHashMap;

use crate::address::{data_address, percent_encoded, safe_url};
use crate::bytes::{Bytes, LENGTH_DIGITS};
use crate::cut::{Cut, is_filled};

/// The height of capitals in the definitions of glyphs.
const GLYPH_SIZE: f64 = 10.0;

/// What may be chosen about an SVG file.
#[derive(Clone, Debug, Default)]
pub struct SvgOptions {
    /// Writes hatches as SVG 2 `<hatch>` paint, as BimML asks and as no browser draws, instead of lines.
    pub hatch_elements: bool,
    /// For each target on another page, this has the name of that page's file, and perhaps the id of something in it.
    pub addresses: Vec<(Target, String, Option<String>)>,
}

/// What the viewer's copy of a page says about its elements, in place of their lasting ids.
pub(crate) trait Marks {
    /// Writes the attributes of an element's group. `flip` leads from the page to the file.
    fn element(&self, meaning: &Meaning, origin: Option<&Origin>, flip: Affine, out: &mut Bytes);

    /// What a link calls an element.
    fn name(&self, mention: &Mention) -> String;

    /// Writes the attributes of a view's group, in place of its name.
    fn view(&self, view: &View, out: &mut Bytes);

    /// What a link calls a block of a document.
    fn block(&self, document: &PrimeId, block: &ElementId) -> String;
}

/// Writes the page as one SVG file in paper millimetres, with its glyphs and pictures inside it.
pub fn svg(page: &Page, options: &SvgOptions) -> String {
    write(page, options, None)
}

pub(crate) fn marked_svg(page: &Page, marks: &dyn Marks) -> String {
    write(page, &SvgOptions::default(), Some(marks))
}

fn write(page: &Page, options: &SvgOptions, marks: Option<&dyn Marks>) -> String {
    let mut writer = Writer {
        options,
        marks,
        flip: Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, page.size.height]),
        body: Bytes::default(),
        definitions: Bytes::default(),
        glyphs: FxHashMap::default(),
        pictures: FxHashMap::default(),
        hatches: FxHashMap::default(),
        clips: 0,
    };
    writer.items(&page.items);

    let mut file = root(page);
    if !writer.definitions.0.is_empty() {
        file.text("<defs>\n").0.append(&mut writer.definitions.0);
        file.text("</defs>\n");
    }
    writer.body.text("</svg>\n");
    file.0.append(&mut writer.body.0);
    String::from_utf8(file.0).expect("only strings are written")
}

fn root(page: &Page) -> Bytes {
    let identity = &page.identity;
    let size = page.size;
    let mut out = Bytes::default();
    out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg");
    out.attribute("xmlns", "http://www.w3.org/2000/svg").attribute("xmlns:xlink", "http://www.w3.org/1999/xlink");
    out.text(" width=\"").number(size.width, LENGTH_DIGITS).text("mm\"");
    out.text(" height=\"").number(size.height, LENGTH_DIGITS).text("mm\"");
    out.lengths("viewBox", &[0.0, 0.0, size.width, size.height]);
    out.attribute("BimML", "1").attribute("GUID", &identity.guid.to_string());
    if let Some(leaf) = &identity.leaf {
        out.attribute("ID", identity.id.as_str()).attribute("InfoDoc", &identity.title);
        out.attribute("Page", &leaf.number.to_string());
    } else {
        out.attribute("LKID", identity.id.as_str()).attribute("ModelName", &identity.title);
        out.attribute("LODG", &identity.lod.0.to_string()).attribute("SF", &identity.units_per_mm.to_string());
    }
    out.attribute("stroke-linecap", "round").attribute("stroke-linejoin", "round");
    out.text(">\n<title>").escaped(&identity.title).text("</title>\n");
    out
}

/// Writes the prime that a group comes from, and the element's id there unless that is the group's `id` too.
fn describe_origin(origin: &Origin, id: &str, out: &mut Bytes) {
    out.attribute("data-prime", origin.prime.as_str());
    if origin.element.as_str() != id {
        out.attribute("data-element", origin.element.as_str());
    }
}

/// Writes the attributes by which other programs know an annotation.
fn describe_remark(remark: &Remark, flip: Affine, out: &mut Bytes) {
    out.attribute("data-kind", remark.kind.name());
    if let Some(view) = &remark.view {
        out.attribute("data-view", view);
    }

    let about = Vec::from_iter(remark.about.iter().filter_map(|element| element.lasting_id.as_deref()));
    if !about.is_empty() {
        out.attribute("data-about", &about.join(" "));
    }

    out.attribute("data-key", &remark.key);
    if let Some(at) = remark.at.map(|at| flip * at) {
        out.lengths("data-at", &[at.x, at.y]);
    }
}

struct Writer<'a> {
    options: &'a SvgOptions,
    marks: Option<&'a dyn Marks>,
    /// The transform from the page to the file, where Y runs down.
    flip: Affine,
    body: Bytes,
    definitions: Bytes,
    /// The number of each definition. A blank glyph has none.
    glyphs: FxHashMap<(Cut<'a>, u16), Option<usize>>,
    pictures: FxHashMap<&'a [u8], usize>,
    hatches: FxHashMap<Vec<u8>, usize>,
    clips: usize,
}

impl<'a> Writer<'a> {
    fn items(&mut self, items: &'a [Item]) {
        for item in items {
            match item {
                Item::Shape(shape) => self.shape(shape),
                Item::Text(text) => self.text(text),
                Item::Picture(picture) => self.picture(picture),
                Item::Link(link) => self.link(link),
                Item::Group(group) => self.group(group),
            }
        }
    }

    fn group(&mut self, group: &'a Group) {
        match &group.kind {
            GroupKind::Model => self.body.text("<g etype=\"model\""),
            GroupKind::Special => self.body.text("<g etype=\"special\""),
            GroupKind::View(view) => self.open_view(view),
            GroupKind::Element { id, lasting_id, meaning, origin } => {
                let out = self.body.text("<g").attribute("id", id);
                match self.marks {
                    Some(marks) => marks.element(meaning, origin.as_ref(), self.flip, out),
                    None => {
                        lasting_id.iter().for_each(|lasting_id| _ = out.attribute("data-guid", lasting_id));
                        origin.iter().for_each(|origin| describe_origin(origin, id, out));
                        if let Meaning::Remark(remark) = meaning {
                            describe_remark(remark, self.flip, out);
                        }
                    }
                }
                out
            }
            GroupKind::Underlay(id) => self.body.text("<g").attribute("data-under", id),
            GroupKind::Hatch(area) => return self.hatch(area, &group.items),
        }
        .text(">\n");
        self.items(&group.items);
        self.body.text("</g>\n");
    }

    fn open_view(&mut self, view: &View) -> &mut Bytes {
        self.body.text("<g");
        if let Some(world) = view.world {
            self.body.attribute("data-world", &world_numbers(world, self.flip * Point::ZERO));
        }
        match self.marks {
            Some(marks) => marks.view(view, &mut self.body),
            None => view.name.iter().for_each(|name| _ = self.body.attribute("data-view", name)),
        }
        if let Some(scale) = view.scale {
            self.body.attribute("data-scale", &format!("{}:{}", scale.paper, scale.model));
        }
        if let Some(clip) = &view.clip {
            self.clips += 1;
            self.definitions.text("<clipPath id=\"clip-").integer(self.clips).text("\"><path clip-rule=\"evenodd\"");
            self.definitions.path_data(clip, self.flip).text("/></clipPath>\n");
            self.body.text(" clip-path=\"url(#clip-").integer(self.clips).text(")\"");
        }
        &mut self.body
    }

    fn shape(&mut self, shape: &Shape) {
        let out = self.body.text("<path");
        if let Some(class) = shape.class {
            out.attribute("class", class.name());
        }
        match shape.fill {
            None => out.text(" fill=\"none\""),
            Some(colour) if colour.alpha == 0 => {
                out.text(" fill=\"none\" fill-rule=\"evenodd\" pointer-events=\"all\"")
            }
            Some(colour) => out.paint("fill", colour).text(" fill-rule=\"evenodd\""),
        };
        if let Some(stroke) = &shape.stroke {
            out.paint("stroke", stroke.pen.colour).lengths("stroke-width", &[stroke.pen.width.0]);
            if !stroke.dashes.is_empty() {
                out.fine("stroke-dasharray", &stroke.dashes);
            }
        }
        out.path_data(&shape.path, self.flip).text("/>\n");
    }

    /// Glyphs are paths, so the text looks the same whatever fonts the reader has.
    fn text(&mut self, text: &'a Text) {
        match text.reading.as_deref().unwrap_or(&text.string) {
            "" => self.body.text("<g aria-hidden=\"true\">"),
            words => self.body.text("<g role=\"img\"").attribute("aria-label", words).text(">"),
        };
        for run in &text.runs {
            let cut = Cut::of(run);
            let to_definition = Affine::scale_non_uniform(GLYPH_SIZE, -GLYPH_SIZE);
            let shape = to_definition * cut.shape();
            self.body.text("<g").transform(self.flip * cut.placement(run) * to_definition.inverse());
            match is_filled(run) {
                true => self.body.paint("fill", text.colour),
                false => self.body.text(" fill=\"none\""),
            };
            if cut.pen() > 0.0 {
                self.body.paint("stroke", text.colour).lengths("stroke-width", &[cut.pen() * GLYPH_SIZE]);
            }
            self.body.text(">");
            for glyph in &run.glyphs {
                let next = self.glyphs.len();
                let number = *self.glyphs.entry((cut, glyph.id)).or_insert_with(|| {
                    let path = Some(run.face.path(glyph.id)).filter(|path| !path.is_empty())?;
                    self.definitions
                        .text("<path id=\"g-")
                        .integer(next)
                        .text("\"")
                        .path_data(&path, shape)
                        .text("/>\n");
                    Some(next)
                });
                let Some(number) = number else { continue };
                let position = shape * glyph.position;
                self.body.text("<use xlink:href=\"#g-").integer(number).text("\"").lengths("x", &[position.x]);
                if position.y != 0.0 {
                    self.body.lengths("y", &[position.y]);
                }
                self.body.text("/>");
            }
            self.body.text("</g>");
        }
        self.body.text("</g>\n");
    }

    fn picture(&mut self, picture: &'a Picture) {
        let top_down = Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, 1.0]);
        let out =
            self.body.text("<g").transform(self.flip * picture.transform * picture.raster.upright * top_down).text(">");
        let raster = &picture.raster;
        let next = self.pictures.len();
        let number = *self.pictures.entry(&raster.bytes).or_insert(next);
        if number < next {
            out.text("<use xlink:href=\"#picture-").integer(number);
        } else {
            out.text("<image id=\"picture-").integer(number).text("\" width=\"1\" height=\"1\"");
            out.text(" preserveAspectRatio=\"none\" xlink:href=\"");
            out.text(&data_address(raster.format.subtype(), &raster.unturned()));
        }
        out.text("\"/></g>\n");
    }

    /// A link to another page says which prime or page it leads to, and has an address if that has a file.
    fn link(&mut self, link: &Link) {
        let out = match (&link.target, safe_url(&link.target)) {
            (_, Some(url)) => self.body.text("<a").attribute("xlink:href", url),
            (Target::Prime(id), None) => self.body.text("<a").attribute("data-prime", id.as_str()),
            (Target::Spot { page, .. }, None) => self.body.text("<a").attribute("data-page", &page.to_string()),
            (Target::Passage { document, block }, None) => {
                let block = self.marks.map_or_else(|| block.to_string(), |marks| marks.block(document, block));
                self.body.text("<a").attribute("data-prime", document.as_str()).attribute("data-block", &block)
            }
            (Target::Element(element), None) => {
                let name = self.marks.map_or_else(|| element.id.clone(), |marks| marks.name(element));
                self.body.text("<a").attribute("data-element", &name)
            }
            (Target::Url(_), None) => return,
        };
        if let Some((_, file, id)) = self.options.addresses.iter().find(|(target, ..)| *target == link.target) {
            let parts = Vec::from_iter([file].into_iter().chain(id).map(|part| percent_encoded(part)));
            out.attribute("xlink:href", &parts.join("#"));
        }
        let area = self.flip.transform_rect_bbox(link.area);
        out.text("><rect").lengths("x", &[area.x0]).lengths("y", &[area.y0]);
        out.lengths("width", &[area.width()]).lengths("height", &[area.height()]);
        out.text(" fill=\"none\" pointer-events=\"all\"/></a>\n");
    }
}

/// The frame from the file's origin, with Y down. Every digit is kept: map coordinates run to millions of metres.
fn world_numbers(world: Frame, top_left: Point) -> String {
    let vectors = [world.point(top_left), world.x, -world.y];
    // Adding zero turns -0 into 0.
    vectors.map(|vector| vector.to_array().map(|number| (number + 0.0).to_string()).join(" ")).join("  ")
}
