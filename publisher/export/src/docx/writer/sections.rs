//! The size, the margins and the frames of a run of pages.

use bimpub_infodoc::Stationery;

use super::Writer;
use crate::docx::frame::{Frame, Progress};
use crate::docx::markup::{MOST_TWIPS, Tag, root, spacer, tag, twips};

impl Writer<'_> {
    /// The `w:sectPr` of the section under way.
    pub(super) fn section_properties(&mut self) -> Tag {
        let first = self.section.first.as_ref();
        let rest = &self.section.rest;
        let size = rest.size;
        if twips(size.max_side()) == MOST_TWIPS {
            self.losses
                .insert(("Word's pages are at most 558 mm long, so larger ones are cut", "use A3 or a smaller size"));
        }

        // A section has one set of margins. Where a page needs more, its header or its footer takes that room.
        let area = first.map_or(rest.area, |first| first.area.union(rest.area));
        let margins = [
            ("w:top", size.height - area.y1),
            ("w:right", size.width - area.x1),
            ("w:bottom", area.y0),
            ("w:left", area.x0),
        ];
        let distances = [("w:header", 0.0), ("w:footer", 0.0), ("w:gutter", 0.0)];
        let margins =
            margins.into_iter().chain(distances).fold(tag("w:pgMar"), |all, (side, width)| all.set(side, twips(width)));

        let paper = tag("w:pgSz").set("w:w", twips(size.width)).set("w:h", twips(size.height));
        let gap = (rest.area.width() - rest.width * rest.columns as f64) / (rest.columns.max(2) - 1) as f64;
        let pages =
            [(Some(rest), "default"), (first, "first")].into_iter().filter_map(|(page, kind)| Some((page?, kind)));
        let references = Vec::from_iter(pages.flat_map(|(page, kind)| self.margin_parts(page, kind)));

        tag("w:sectPr")
            .with_all(references)
            .with(if size.width > size.height { paper.set("w:orient", "landscape") } else { paper })
            .with(margins)
            .with(tag("w:cols").set("w:num", rest.columns).set("w:space", twips(gap)))
            .with_all(first.map(|_| tag("w:titlePg")))
    }

    /// Stores a page's header, which holds its frame, and its footer. Gives the references to them.
    fn margin_parts(&mut self, page: &Stationery, kind: &str) -> [Tag; 2] {
        let progress = Progress {
            page: if kind == "first" { 1 } else { self.handover.page_count.min(2) },
            pages: self.handover.page_count,
            section_depth: self.top_depth(),
        };
        let of_document = std::mem::take(&mut self.package.relationships);
        let frame = Frame { page, progress, styles: &self.styles, package: &mut self.package }.runs();
        let own = std::mem::replace(&mut self.package.relationships, of_document);

        let number = self.package.next_id();
        let header = root("w:hdr").with(spacer(page.size.height - page.area.y1, Vec::new(), frame));
        let footer = root("w:ftr").with(spacer(page.area.y0, Vec::new(), Vec::new()));
        let header = self.package.add_part(&format!("header{number}"), "header", header, own);
        let footer = self.package.add_part(&format!("footer{number}"), "footer", footer, Default::default());
        [("w:headerReference", header), ("w:footerReference", footer)]
            .map(|(name, id)| tag(name).set("w:type", kind).set("r:id", id))
    }
}
