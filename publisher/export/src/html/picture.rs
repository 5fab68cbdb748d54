//! Pictures, which stand in the page itself.

use bimpub_bimml::{Class2, ElementId, Place, Result};
use bimpub_infodoc::content::{Picture, PictureSource};
use bimpub_page::Page;
use kurbo::Size;

use super::article::Article;
use super::css::number;
use super::survey::{Appearance, Scope, Sighting};
use crate::address::data_address;

/// The size of a CSS pixel, in millimetres.
pub const PIXEL: f64 = 25.4 / 96.0;
/// The text of an A4 page.
const ROOM: Size = Size::new(170.0, 220.0);

/// The width of a picture of this size in its field, if it has one.
fn fitted(size: Size, picture: &Picture) -> Option<String> {
    let by_height = picture.height.map(|height| height.0 * size.width / size.height);
    let width = picture.width.map(|width| width.0).into_iter().chain(by_height).reduce(f64::min)?;
    Some(format!("width: {}mm; max-width: 100%", number(width)))
}

impl Article<'_> {
    /// Writes a raster as an `img`, a drawing or a view as inline SVG, and a picture that is not fetched as words.
    pub fn picture(&mut self, picture: &Picture, place: &Place) -> Result<()> {
        match &picture.source {
            PictureSource::Raster(raster) => {
                let out = self.out().text("<img").attribute("alt", &picture.description);
                let style = fitted(raster.size(), picture);
                style.iter().for_each(|style| _ = out.attribute("style", style));
                out.text(" src=\"").text(&data_address(raster.format.subtype(), &raster.bytes)).text("\">");
            }
            PictureSource::Model(model) => {
                let [width, height] = [(picture.width, ROOM.width), (picture.height, ROOM.height)];
                let field = Size::new(width.0.map_or(width.1, |side| side.0), height.0.map_or(height.1, |side| side.0));
                let page =
                    (self.addresses.site.drawer)(model, field, self.diagnostics).map_err(|error| error.or_at(place))?;
                let is_view = model.class == Class2::Pm2D || model.size.is_none();
                self.drawing(&page, fitted(page.size, picture).filter(|_| !is_view), &picture.description);
            }
            PictureSource::Placeholder(address) => {
                let words = if picture.description.is_empty() { address } else { &picture.description };
                self.out()
                    .text("<span class=\"placeholder\"")
                    .attribute("title", address)
                    .text(">")
                    .escaped(words)
                    .text("</span>");
            }
        }
        Ok(())
    }

    /// The ids in an SVG file are made unique in the page. Quotes in its text are escaped, so none is mistaken for one.
    fn drawing(&mut self, page: &Page, style: Option<String>, description: &str) {
        self.shared.figures += 1;
        let scope = Scope { catalogue: self.addresses.catalogue, names: self.addresses.names, sheet: None };
        let seen = scope.survey(page).sightings.into_iter();
        self.sightings.extend(seen.map(|seen| Sighting { appearance: Appearance::Figure, ..seen }));
        let file = scope.svg(page);
        let own = format!("figure{}-", self.shared.figures);
        let file = file.replace("href=\"#", &format!("href=\"#{own}")).replace("=\"url(#", &format!("=\"url(#{own}"));
        let mut pieces = file.split_once("<svg").map_or("", |(_, rest)| rest).split(" id=\"");
        let out = self.shared.body.text("<svg role=\"group\"");
        style.iter().for_each(|style| _ = out.attribute("style", style));
        if !description.is_empty() {
            out.attribute("aria-label", description);
        }
        out.text(pieces.next().unwrap_or_default());
        for (id, rest) in pieces.filter_map(|piece| piece.split_once('"')) {
            let is_element = out.0.ends_with(b"<g");
            let id =
                if is_element { self.shared.ids.free(&ElementId::new(id)).to_string() } else { format!("{own}{id}") };
            out.text(" id=\"").text(&id).text("\"").text(rest);
        }
    }
}
