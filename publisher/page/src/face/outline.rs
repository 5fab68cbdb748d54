//! TrueType and OpenType faces.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bimpub_bimml::memo::Key;
use harfrust::{Buffer, Script, ShapeOptions, ShapePlan, ShaperFont};
use kurbo::{Affine, BezPath, Point, Rect, Shape};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::Glyph;

pub(crate) type FontData = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// One face of a TrueType or OpenType file, measured in heights of a capital. Faces with one key are equal.
pub struct OutlineFace {
    pub(crate) key: String,
    /// The PostScript name.
    pub name: String,
    /// The face's number in its file.
    pub index: u32,
    /// The size of the em square.
    pub em: f64,
    /// The box that holds any of the glyphs.
    pub bounds: Rect,
    pub bold: bool,
    pub italic: bool,
    /// The size of one unit of the file.
    unit: f64,
    data: FontData,
    shaper: harfrust::Font,
    /// The shaping plan of each script so far. Making a plan takes far longer than shaping a word with it.
    plans: Mutex<Vec<(Option<Script>, Arc<ShapePlan>)>>,
    /// The codes of the characters that the face has, sorted.
    characters: OnceLock<Vec<u32>>,
    digest: OnceLock<Key>,
}

impl OutlineFace {
    pub(crate) fn read(source: &str, data: FontData, index: u32) -> Option<Self> {
        let font = FontRef::from_index((*data).as_ref(), index).ok()?;
        font.outline_glyphs().format()?;
        let metrics = font.metrics(Size::unscaled(), LocationRef::default());
        let em = f64::from(metrics.units_per_em.max(1));
        // Many fonts state the height of their capitals wrongly or not at all.
        let measured = font.charmap().map('H').map(|glyph| draw(&font, glyph).bounding_box().y1);
        let heights = measured.into_iter().chain(metrics.cap_height.map(f64::from));
        let unit = 1.0 / heights.into_iter().find(|height| *height > 0.1 * em).unwrap_or(0.7 * em);
        let corners = metrics.bounds.map(|b| Rect::new(b.x_min.into(), b.y_min.into(), b.x_max.into(), b.y_max.into()));
        let name = font.localized_strings(StringId::POSTSCRIPT_NAME).english_or_first();
        Some(Self {
            key: format!("{source}#{index}"),
            name: name.map(|name| name.to_string()).unwrap_or_default(),
            index,
            em: em * unit,
            bounds: corners.unwrap_or_default().scale_from_origin(unit),
            bold: font.attributes().weight.value() >= 600.0,
            italic: font.attributes().style != skrifa::attribute::Style::Normal,
            unit,
            shaper: harfrust::Font::new(data.clone(), index)?,
            data: data.clone(),
            plans: Mutex::default(),
            characters: OnceLock::new(),
            digest: OnceLock::new(),
        })
    }

    pub(crate) fn digest(&self) -> &Key {
        self.digest.get_or_init(|| Key::of(&(&self.key, Key::of_bytes((*self.data).as_ref()), self.index)))
    }

    /// The whole file.
    pub fn data(&self) -> &[u8] {
        (*self.data).as_ref()
    }

    /// The name of its family, by which it is found again.
    pub(crate) fn family(&self) -> String {
        let ids = [StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME];
        let name =
            ids.into_iter().find_map(|id| Some(self.font()?.localized_strings(id).english_or_first()?.to_string()));
        name.unwrap_or_default()
    }

    fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.data(), self.index).ok()
    }

    pub(crate) fn find(&self, character: char) -> Option<u16> {
        let glyph = self.font()?.charmap().map(character).filter(|glyph| *glyph != GlyphId::NOTDEF)?;
        glyph.to_u32().try_into().ok()
    }

    pub(crate) fn has(&self, character: char) -> bool {
        let characters = self.characters.get_or_init(|| {
            let mappings = self.font().into_iter().flat_map(|font| font.charmap().mappings());
            let mut known: Vec<u32> = mappings.filter(|pair| pair.1 != GlyphId::NOTDEF).map(|pair| pair.0).collect();
            known.sort_unstable();
            known
        });
        characters.binary_search(&character.into()).is_ok()
    }

    /// The plan for the buffer's script, from which its direction follows too.
    fn plan(&self, buffer: &Buffer) -> Arc<ShapePlan> {
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, plan)) = plans.iter().find(|(script, _)| *script == buffer.script()) {
            return plan.clone();
        }
        let plan = Arc::new(ShapePlan::new(&self.shaper, buffer.direction(), buffer.script(), None, &[]));
        plans.push((buffer.script(), plan.clone()));
        plan
    }

    pub(crate) fn path(&self, glyph: u16) -> BezPath {
        Affine::scale(self.unit) * self.font().map(|font| draw(&font, glyph.into())).unwrap_or_default()
    }

    pub(crate) fn advance(&self, glyph: u16) -> f64 {
        let metrics = self.font().map(|font| font.glyph_metrics(Size::unscaled(), LocationRef::default()));
        f64::from(metrics.and_then(|metrics| metrics.advance_width(glyph.into())).unwrap_or_default()) * self.unit
    }

    /// The glyphs for characters with their byte ranges, each placed from its own origin, and their advances.
    pub(crate) fn shape(&self, characters: &[(usize, char)], end: usize) -> Vec<(Glyph, f64)> {
        let mut buffer = Buffer::new();
        characters.iter().for_each(|&(at, character)| buffer.push(character.into(), at as u32));
        buffer.guess_segment_properties();
        let plan = self.plan(&buffer);
        if harfrust::shape(&ShaperFont::new(&self.shaper), &mut buffer, ShapeOptions::new().plan(Some(&plan))).is_err()
        {
            return Vec::new();
        }
        let mut starts: Vec<usize> = buffer.glyph_infos().iter().map(|info| info.cluster as usize).collect();
        starts.sort_unstable();
        let mut previous = None;
        let glyphs = buffer.glyph_infos().iter().zip(buffer.glyph_positions()).map(|(info, place)| {
            let start = info.cluster as usize;
            let next = starts.get(starts.partition_point(|&other| other <= start)).copied().unwrap_or(end);
            let text = if previous.replace(start) == Some(start) { start..start } else { start..next };
            let position = Point::new(f64::from(place.x_offset) * self.unit, f64::from(place.y_offset) * self.unit);
            (Glyph::new(info.glyph_id as u16, position, text), f64::from(place.x_advance) * self.unit)
        });
        glyphs.collect()
    }
}

impl PartialEq for OutlineFace {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for OutlineFace {}

impl Hash for OutlineFace {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl fmt::Debug for OutlineFace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.key)
    }
}

/// A glyph in the units of its file. A damaged one is blank.
fn draw(font: &FontRef, glyph: GlyphId) -> BezPath {
    let mut pen = PathPen(BezPath::new());
    let drawn = font.outline_glyphs().get(glyph).and_then(|outline| outline.draw(Size::unscaled(), &mut pen).ok());
    drawn.map(|_| pen.0).unwrap_or_default()
}

struct PathPen(BezPath);

impl OutlinePen for PathPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to((x1, y1), (x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to((x1, y1), (x2, y2), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
