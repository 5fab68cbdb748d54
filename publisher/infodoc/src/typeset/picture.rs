//! Pictures and drawings, fitted to their fields (BimML §14.8).

use std::sync::Arc;

use bimpub_bimml::{Class2, Colour, Diagnostics, Model2, Pen, Place, Result};
use bimpub_page::frame::extent::extent;
use bimpub_page::{Group, GroupKind, Item, Shape};
use kurbo::{Affine, Shape as _, Size, TranslateScale, Vec2};

use super::Setter;
use super::blocks::{Laid, Task};
use super::lines::Bed;
use super::slice::{Mark, Measure, Slice, attach, total_height};
use super::styles::BlockStyle;
use crate::content::{Figure, Picture, PictureSource};
use crate::{Part, TextAlign};

/// A pixel at 96 to the inch.
const PIXEL: f64 = 25.4 / 96.0;
/// Room around a drawing at full size for the margins that the illustrator leaves, on both sides together.
const DRAWING_MARGINS: Size = Size::new(2.1, 2.1);
const PLACEHOLDER: Size = Size::new(70.0, 20.0);
const PLACEHOLDER_COLOUR: Colour = Colour::rgba([150, 150, 150, 255]);
/// The share of a column that a figure with its caption may take, so that a heading still fits above it.
pub(super) const TALLEST: f64 = 0.85;

/// By how much `size` can be multiplied and still fit in `room`.
fn fit(size: Size, room: Size) -> f64 {
    (room.width / size.width).min(room.height / size.height)
}

/// Whether a drawing comes from an SVG or a PDF file. Such a one takes the layout's field, as any picture does.
fn is_picture_file(model: &Model2) -> bool {
    model
        .head
        .place
        .file_name()
        .is_some_and(|name| name.to_lowercase().ends_with(".svg") || crate::pdf_page(name).is_some())
}

/// The field that the author gives, as far as the column allows.
fn asked(picture: &Picture, room: Size) -> Option<Size> {
    let side = |asked: Option<bimpub_bimml::Mm>, most: f64| asked.map_or(most, |asked| asked.0.max(0.1).min(most));
    picture
        .width
        .or(picture.height)
        .map(|_| Size::new(side(picture.width, room.width), side(picture.height, room.height)))
}

impl Setter<'_> {
    pub(super) fn figure(&self, figure: &Figure, block_style: &BlockStyle, task: Task) -> Result<Laid> {
        let of_caption = self.block_style(task.block, vec![Part::FigureCaption]);
        let caption = self.caption(self.label(task)?, &figure.caption, &of_caption, task)?;
        let bed = Bed::new(&block_style.style, task.left, task.measure.room.width);
        let tallest = task.measure.room.height * TALLEST;
        let room = Size::new(bed.right - bed.left, (tallest - total_height(&caption)).max(tallest / 2.0));
        let (items, size) = self.picture(&figure.picture, Measure { room, ..task.measure }, &task.block.place)?;
        let share = match bed.align {
            TextAlign::Centre => 0.5,
            TextAlign::Right => 1.0,
            _ => 0.0,
        };
        let mut slices = vec![Slice::of(size.height, items.into_iter().map(Mark::Item).collect())];
        slices[0].shift(Vec2::new(bed.left + (room.width - size.width) * share, -size.height));
        attach(&mut slices, caption, of_caption.style.before);
        Ok(Laid::new(slices, &block_style.style))
    }

    /// Items whose origin is their lower left corner, and their size.
    pub(super) fn picture(&self, picture: &Picture, measure: Measure, place: &Place) -> Result<(Vec<Item>, Size)> {
        let room = Size::new(measure.room.width.max(1.0), measure.room.height.max(1.0));
        let asked = asked(picture, room);
        let usual = Size::new(measure.field.width.min(room.width), measure.field.height.min(room.height));
        match &picture.source {
            PictureSource::Raster(raster) => {
                let natural = raster.size() * PIXEL;
                let most = if measure.enlarges { f64::INFINITY } else { 1.0 };
                let size = natural * asked.map_or_else(|| fit(natural, usual).min(most), |field| fit(natural, field));
                let transform = Affine::scale_non_uniform(size.width, size.height);
                Ok((vec![Item::Picture(bimpub_page::Picture { raster: raster.clone(), transform })], size))
            }
            PictureSource::Model(model) => {
                let mut said = Diagnostics::default();
                let drawn = self.drawing(model, asked, if is_picture_file(model) { usual } else { room }, &mut said);
                self.say(said.into_vec().into_iter().map(|diagnostic| diagnostic.or_at(place)));
                drawn.map_err(|error| error.or_at(place))
            }
            PictureSource::Placeholder(address) => {
                let size = match (picture.width.zip(picture.height), asked) {
                    (Some((width, height)), _) => {
                        let field = Size::new(width.0, height.0);
                        field * fit(field, room).min(1.0)
                    }
                    (None, Some(field)) => PLACEHOLDER * fit(PLACEHOLDER, field),
                    (None, None) => PLACEHOLDER * fit(PLACEHOLDER, room).min(1.0),
                };
                Ok((
                    self.placeholder(if picture.description.is_empty() { address } else { &picture.description }, size),
                    size,
                ))
            }
        }
    }

    /// A drawing has a size of its own, and a view takes a standard scale.
    fn drawing(
        &self,
        model: &Arc<Model2>,
        asked: Option<Size>,
        room: Size,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Vec<Item>, Size)> {
        let is_view = model.class == Class2::Pm2D || model.size.is_none();
        let field = match asked {
            Some(asked) => asked,
            // A drawing on paper that states no size is as large as what it holds, and is not enlarged.
            None if is_view && model.class != Class2::Pm2D => {
                let drawn = extent(model, Some(self.workshop.fonts))?.unwrap_or_default().size();
                (drawn * model.units.millimetres() + DRAWING_MARGINS).min(room)
            }
            None => room,
        };
        let view = is_view.then(|| (self.workshop.illustrator)(model, field, diagnostics)).transpose()?;
        let page =
            bimpub_page::draw(view.as_ref().unwrap_or(model), self.workshop.fonts, self.workshop.files, diagnostics)?;
        let factor = fit(page.size, field).min(if is_view || asked.is_none() { 1.0 } else { f64::INFINITY });
        // All of a figure is the document's own, and model and special groups do not nest.
        let layers = page.items.into_iter().flat_map(|item| match item {
            Item::Group(Group { kind: GroupKind::Model | GroupKind::Special, items }) => items,
            other => vec![other],
        });
        let mut items: Vec<Item> = layers.collect();
        items.iter_mut().for_each(|item| item.transform(TranslateScale::scale(factor)));
        Ok((items, page.size * factor))
    }

    /// A box with as much of the words as fits in one line.
    fn placeholder(&self, words: &str, size: Size) -> Vec<Item> {
        const MOST_LETTERS: usize = 80;
        let inline_style = self.styles.plain(&self.styles.part(&[Part::Footnote]));
        let ends = words.char_indices().map(|(at, letter)| at + letter.len_utf8()).take(MOST_LETTERS);
        let end = ends.take_while(|&end| inline_style.width(&words[..end]) < size.width - 2.0 * inline_style.em).last();
        let shown = end.map(|end| if end < words.len() { format!("{}…", &words[..end]) } else { words.into() });
        let text = shown.map(|shown| {
            inline_style.lettering(
                &shown,
                |width| (size.width - width) / 2.0,
                size.height / 2.0 - 0.3 * inline_style.em,
            )
        });
        let frame =
            Shape::stroked(size.to_rect().to_path(0.0), Pen { colour: PLACEHOLDER_COLOUR, ..Pen::DEFAULT }, None);
        [Item::Shape(frame)].into_iter().chain(text.map(Item::Text)).collect()
    }
}
