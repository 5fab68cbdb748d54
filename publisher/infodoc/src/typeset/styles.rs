//! Styles joined to their fonts, and the cache of shaped words.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bimpub_bimml::memo::Key;
use bimpub_bimml::{Diagnostic, Mm};
use bimpub_page::{Fonts, Shaped, Text, Typeface};
use hypher::Lang;
use kurbo::Point;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::content::{ClassId, Content, MarkingId};
use crate::{Cascade, Part, TextStyle};

const SHARDS: usize = 16;
/// The size of raised and lowered text, in ems of the text around it.
const SCRIPT_SIZE: f64 = 0.7;
const SUP_RISE: f64 = 0.35;
const SUB_RISE: f64 = -0.15;

/// Values that are made once for all threads.
struct Memo<K, V>(Mutex<FxHashMap<K, Arc<V>>>);

pub(super) struct Styles<'a> {
    content: &'a Content,
    cascade: &'a Cascade<'a>,
    fonts: &'a Fonts,
    block_styles: Memo<BlockStyleKey, BlockStyle>,
    cases: Memo<CaseKey, Case>,
}

/// A class, parts and a language.
type BlockStyleKey = (Option<ClassId>, Vec<Part>, Option<Arc<str>>);
/// A family, whether it is bold and italic, and a language.
type CaseKey = (Arc<str>, bool, bool, Option<Arc<str>>);

/// The style of a block, and of the kinds of text in it.
pub(super) struct BlockStyle {
    pub style: TextStyle,
    language: Arc<str>,
    inline_styles: Memo<(MarkingId, Option<&'static str>), InlineStyle>,
    digest: OnceLock<Key>,
}

/// The style of a stretch of text.
pub(super) struct InlineStyle {
    pub style: TextStyle,
    /// The size of the em in millimetres, as it is drawn.
    pub em: f64,
    pub rise: f64,
    pub case: Arc<Case>,
    digest: OnceLock<Key>,
}

/// The words of one typeface in one language.
pub(super) struct Case {
    typeface: Typeface,
    /// The hyphenation patterns for Latin and other words, and for Cyrillic ones.
    patterns: [Option<Lang>; 2],
    words: [Mutex<FxHashMap<Box<str>, Arc<Word>>>; SHARDS],
    pub space: Shaped,
    pub hyphen: Shaped,
}

pub(super) struct Word {
    pub shaped: Shaped,
    joints: OnceLock<Vec<Joint>>,
}

/// Where a word may be divided.
pub(super) struct Joint {
    /// The first glyph after it.
    pub glyph: usize,
    pub takes_hyphen: bool,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V> Memo<K, V> {
    fn get(&self, key: K, make: impl FnOnce(&K) -> V) -> Arc<V> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(key).or_insert_with_key(|key| Arc::new(make(key))).clone()
    }
}

impl<'a> Styles<'a> {
    pub fn new(content: &'a Content, cascade: &'a Cascade, fonts: &'a Fonts) -> Self {
        Self { content, cascade, fonts, block_styles: Memo::default(), cases: Memo::default() }
    }

    /// Gives the style of text that plays these parts in a class, computed once. With no `language` it has the
    /// document's.
    pub fn block_style(
        &self,
        class: Option<ClassId>,
        parts: Vec<Part>,
        language: Option<&Arc<str>>,
    ) -> Arc<BlockStyle> {
        self.block_styles.get((class, parts, language.cloned()), |(_, parts, _)| BlockStyle {
            style: self.cascade.element(class.map(|class| self.content.class(class)), parts),
            language: language.unwrap_or(&self.content.language).clone(),
            inline_styles: Memo::default(),
            digest: OnceLock::new(),
        })
    }

    /// The style of something that belongs to no element.
    pub fn part(&self, parts: &[Part]) -> Arc<BlockStyle> {
        self.block_style(None, parts.to_vec(), None)
    }

    /// Gives the style of marked text in a block. `tag` goes inside the marking's own tags.
    pub fn inline_style(
        &self,
        block_style: &BlockStyle,
        marking: MarkingId,
        tag: Option<&'static str>,
    ) -> Arc<InlineStyle> {
        block_style.inline_styles.get((marking, tag), |_| {
            let marking = self.content.markings.get(marking.0 as usize).cloned().unwrap_or_default();
            let mut style = self.cascade.marked(&block_style.style, &marking);
            if let Some(tag) = tag {
                self.cascade.apply_tag(tag, &mut style);
            }
            let language =
                Some(marking.language.unwrap_or_else(|| block_style.language.clone())).filter(|_| marking.translate);
            let case = self.cases.get((style.font.clone(), style.bold, style.italic, language), |key| self.case(key));
            let (scale, rise) = match (style.sup, style.sub) {
                (true, _) => (SCRIPT_SIZE, SUP_RISE),
                (_, true) => (SCRIPT_SIZE, SUB_RISE),
                _ => (1.0, 0.0),
            };
            InlineStyle { em: style.em() * scale, rise: style.em() * rise, style, case, digest: OnceLock::new() }
        })
    }

    /// Gives the style of a block's text that has no tags.
    pub fn plain(&self, block_style: &BlockStyle) -> Arc<InlineStyle> {
        self.inline_style(block_style, MarkingId::default(), None)
    }

    /// The font of a stretch of text without its weight and its slope.
    pub fn upright(&self, inline_style: &InlineStyle) -> Arc<Case> {
        self.cases.get((inline_style.style.font.clone(), false, false, Some(self.content.language.clone())), |key| {
            self.case(key)
        })
    }

    fn case(&self, (font, bold, italic, language): &CaseKey) -> Case {
        let typeface = self.fonts.typeface(font, *bold, *italic);
        let space = typeface.shape(" ");
        let hyphen = typeface.shape("-");
        let patterns = language.as_deref().map_or([None; 2], patterns);
        Case { typeface, patterns, words: Default::default(), space, hyphen }
    }

    /// Collects the warnings of all the typefaces used so far, in no fixed order.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let cases = self.cases.0.lock().unwrap_or_else(PoisonError::into_inner);
        cases.values().flat_map(|case| case.typeface.warnings()).cloned().collect()
    }
}

/// A word in the other alphabet than its language's is taken for English or Russian.
fn patterns(language: &str) -> [Option<Lang>; 2] {
    const CYRILLIC: [&str; 6] = ["ru", "uk", "be", "bg", "sr", "mn"];
    let code = language.split(['-', '_']).next().unwrap_or_default().to_lowercase();
    match code.as_bytes().try_into().ok().and_then(Lang::from_iso) {
        None => [None; 2],
        own if CYRILLIC.contains(&&*code) => [Some(Lang::English), own],
        own => [own, Some(Lang::Russian)],
    }
}

impl BlockStyle {
    /// A digest of its `style` alone, which is taken once.
    pub fn digest(&self) -> &Key {
        self.digest.get_or_init(|| Key::of(&format!("{:?}", self.style)))
    }
}

impl InlineStyle {
    /// Styles with one digest set any text alike.
    pub fn digest(&self) -> &Key {
        let style = &self.style;
        let case = &self.case;
        self.digest.get_or_init(|| Key::of(&(format!("{style:?} {:?}", case.patterns), case.typeface.digest())))
    }

    /// The width of a space, in millimetres.
    pub fn space(&self) -> f64 {
        self.case.space.width * self.em
    }

    /// Adds glyphs to a line, with the first of them at `start` on the baseline.
    pub fn put(&self, shaped: &Shaped, glyphs: Range<usize>, start: Point, line: &mut Text) {
        let origin = Point::new(start.x - shaped.offset(glyphs.start) * self.em, start.y + self.rise);
        self.case.typeface.put(shaped, glyphs, origin, Mm(self.em), line);
    }

    /// Adds all of a shaped word to a line, from `start` on the baseline.
    pub fn put_all(&self, shaped: &Shaped, start: Point, line: &mut Text) {
        self.put(shaped, 0..shaped.glyphs.len(), start, line);
    }

    /// Makes an empty line in this style's colour, for `put` to add to.
    pub fn blank(&self) -> Text {
        Text { string: String::new(), reading: None, colour: self.style.colour, runs: Vec::new() }
    }

    /// Words that stand alone, starting where `left` says for their width.
    pub fn lettering(&self, words: &str, left: impl FnOnce(f64) -> f64, baseline: f64) -> Text {
        let word = self.case.word(words);
        let mut line = self.blank();
        self.put_all(&word.shaped, Point::new(left(word.shaped.width * self.em), baseline), &mut line);
        line
    }

    /// Measures words on one line, in millimetres.
    pub fn width(&self, words: &str) -> f64 {
        self.case.word(words).shaped.width * self.em
    }
}

impl Case {
    /// Adds a shaped word to a line, from `start` on the baseline and with an em of this many millimetres.
    pub fn put(&self, shaped: &Shaped, start: Point, em: f64, line: &mut Text) {
        self.typeface.put(shaped, 0..shaped.glyphs.len(), start, Mm(em), line);
    }

    /// Shapes a word, or takes it from the cache that all threads share.
    pub fn word(&self, text: &str) -> Arc<Word> {
        let shard = &self.words[(FxBuildHasher.hash_one(text) >> 24) as usize % SHARDS];
        let mut words = shard.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(word) = words.get(text) {
            return word.clone();
        }
        let word = Arc::new(Word { shaped: self.typeface.shape(text), joints: OnceLock::new() });
        words.insert(text.into(), word.clone());
        word
    }

    /// Finds where a word may be divided: between syllables, and in a name such as `a_b::c` after its separators. No
    /// joint splits a ligature.
    pub fn joints<'w>(&self, word: &'w Word) -> &'w [Joint] {
        word.joints.get_or_init(|| {
            let Shaped { text, glyphs, .. } = &word.shaped;
            let mut places = separators(text);
            if places.is_empty() {
                places = self.syllables(text);
            }
            let joint = |(byte, takes_hyphen): (usize, bool)| {
                let glyph = glyphs.partition_point(|glyph| (glyph.text.start as usize) < byte);
                (glyphs.get(glyph)?.text.start as usize == byte && glyph > 0).then_some(Joint { glyph, takes_hyphen })
            };
            places.into_iter().filter_map(joint).collect()
        })
    }

    /// Abbreviations and names with capitals inside stay whole.
    fn syllables(&self, text: &str) -> Vec<(usize, bool)> {
        let core = text.trim_start_matches(|letter: char| !letter.is_alphanumeric());
        let mut at = text.len() - core.len();
        let core = core.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        let is_word =
            core.len() < 100 && core.starts_with(char::is_alphabetic) && core.chars().skip(1).all(char::is_lowercase);
        let is_cyrillic = core.starts_with(|letter| ('\u{400}'..'\u{530}').contains(&letter));
        let Some(language) = self.patterns[usize::from(is_cyrillic)].filter(|_| is_word) else { return Vec::new() };
        let mut ends: Vec<_> = (hypher::hyphenate(core, language))
            .map(|syllable| {
                at += syllable.len();
                (at, true)
            })
            .collect();
        ends.pop();
        ends
    }
}

fn separators(text: &str) -> Vec<(usize, bool)> {
    let pairs = text.char_indices().zip(text.char_indices().skip(1));
    let is_joint = |first: char, second: char| matches!(first, '_' | ':' | '.' | '\\') && second.is_alphabetic();
    let joints = pairs.filter(|&((at, first), (_, second))| at > 2 && is_joint(first, second));
    joints.map(|(_, (at, _))| (at, false)).collect()
}
