//! `\image` (BimML §14.8).

use bimpub_bimml::memo::{Key, MemoryCache};
use bimpub_bimml::{Diagnostic, Diagnostics, Mm, Place, Result};

use super::Resolver;
use crate::content::{Picture, PictureSource};
use crate::infotext::Argument;
use crate::picture_files::{is_metafile, read_raster};

const SIDES: std::ops::RangeInclusive<f64> = 0.1..=10_000.0;

impl Resolver<'_> {
    pub(super) fn picture(&mut self, name: &str, keys: &[Argument], place: &Place) -> Result<Picture> {
        let mut width = None;
        let mut height = None;
        let mut description = String::new();
        for pair in keys.chunks(2) {
            match pair {
                [Argument::Key(key), Argument::Word(value)] if key == "w" => width = Some(side(value, place)?),
                [Argument::Key(key), Argument::Word(value)] if key == "h" => height = Some(side(value, place)?),
                [Argument::Key(key), Argument::Word(value)] if key == "xalt" => description.clone_from(value),
                _ => {
                    let hint = "its keys are `-w WIDTH` and `-h HEIGHT`, in millimetres; a name with spaces is quoted";
                    return Err(Diagnostic::error(place, format!("`\\image {name}` has the wrong keys")).hint(hint));
                }
            }
        }
        if !self.pictures.contains_key(name) {
            let source = self.picture_source(name, place)?;
            self.pictures.insert(name.into(), source);
        }
        Ok(Picture { source: self.pictures[name].clone(), description, width, height })
    }

    fn picture_source(&mut self, name: &str, place: &Place) -> Result<PictureSource> {
        if name.contains("://") || name.starts_with("//") {
            let cause = format!("the picture `{name}` is on the web and is not fetched");
            self.say(Diagnostic::warning(place, cause).hint("save it beside the document, and refer to that file"));
            return Ok(PictureSource::Placeholder(name.into()));
        }
        let mut said = Diagnostics::default();
        let drawing = self.world.drawing(name, place, &mut said);
        said.into_vec().into_iter().for_each(|fault| self.say(fault.or_at(place)));
        if let Some(drawing) = drawing? {
            return Ok(PictureSource::Model(drawing));
        }
        let bytes = self.world.file(name)?;
        if is_metafile(name, &bytes) {
            let cause = format!("the picture `{name}` is a Windows metafile, and an empty frame stands for it");
            self.say(Diagnostic::warning(place, cause).hint("save it as SVG, PDF or PNG"));
            return Ok(PictureSource::Placeholder(name.rsplit('/').next().unwrap_or(name).into()));
        }

        let key = || Key::of(&("raster", Key::of_bytes(&bytes)));
        MemoryCache::take(self.world.shelf(), key, || read_raster(bytes.clone())).map(PictureSource::Raster).map_err(
            |cause| {
                let shown = &name[..name.floor_char_boundary(100)];
                Diagnostic::error(place, format!("the picture `{shown}` cannot be shown: {cause}"))
                    .hint("save it as PNG, JPEG or SVG")
            },
        )
    }
}

fn side(value: &str, place: &Place) -> Result<Mm> {
    let number = value.replace(',', ".").parse().ok().filter(|number| SIDES.contains(number));
    number.map(Mm).ok_or_else(|| {
        Diagnostic::error(place, format!("`{value}` is not a size for a picture")).hint(format!(
            "give millimetres, from {} to {}",
            SIDES.start(),
            SIDES.end()
        ))
    })
}
