//! The document's styles as Word's. Those that Word has built in go by its names for them.

use std::collections::BTreeMap;

use bimpub_bimml::Colour;
use bimpub_infodoc::{Handover, Part, TextAlign, TextStyle};
use serde::Deserialize;

use super::markup::{Tag, border, hex, paragraph_properties, root, run_properties, shading, tag, twips, value};

pub const CODE: &str = "VerbatimChar";
pub const LINK: &str = "Hyperlink";
pub const NOTE_MARK: &str = "FootnoteReference";
pub const GRID: &str = "TableGrid";
const BAR_COLOUR: Colour = Colour::rgba([190, 190, 190, 255]);
/// Word's own style for single spacing counts this many to a line.
const LINE: f64 = 240.0;

/// `styles/word.json5`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct WordFonts {
    fonts: BTreeMap<String, String>,
    pub stroke_font: String,
    pub stroke_font_width: f64,
}

/// What a paragraph is for. Each has a style.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Text,
    Heading(u8),
    Unnumbered,
    Appendix,
    Title,
    Subtitle,
    Author,
    ContentsHeading,
    Entry(u8),
    CaptionEntry,
    /// A line of a title page.
    Cover,
    Item,
    Quote,
    Code,
    Formula,
    Caption,
    TableCaption,
    FigureCaption,
    Figure,
    Cell,
    HeaderCell,
    Footnote,
}

impl Purpose {
    /// Those that every file has, for the client to go on with.
    #[rustfmt::skip]
    const USUAL: [Self; 16] = [
        Self::Text, Self::Heading(1), Self::Heading(2), Self::Heading(3), Self::Heading(4), Self::Heading(5),
        Self::Heading(6), Self::Title, Self::Item, Self::Quote, Self::Caption, Self::TableCaption, Self::FigureCaption,
        Self::Cell, Self::HeaderCell, Self::Footnote,
    ];

    /// The style's name, the parts that give its look, and what it is based on.
    fn facts(self) -> (String, Vec<Part>, Option<Self>) {
        const CHAPTER: Option<Purpose> = Some(Purpose::Heading(1));
        let (name, parts, base): (_, &[Part], _) = match self {
            Self::Heading(depth) => return (format!("heading {depth}"), vec![Part::Heading(depth)], None),
            Self::Entry(depth) => return (format!("toc {depth}"), vec![Part::Entry], None),
            Self::Text => ("Body Text", &[Part::Text], None),
            Self::Unnumbered => ("Unnumbered Heading", &[Part::Heading(1), Part::Unnumbered], CHAPTER),
            Self::Appendix => ("Appendix Heading", &[Part::Heading(1), Part::Appendix], CHAPTER),
            Self::Title => ("Title", &[Part::Title], None),
            Self::Subtitle => ("Subtitle", &[Part::Subtitle], None),
            Self::Author => ("Author", &[Part::Subtitle], None),
            Self::ContentsHeading => ("TOC Heading", &[Part::Heading(1), Part::Unnumbered], None),
            Self::CaptionEntry => ("table of figures", &[Part::Entry], None),
            Self::Cover => ("Title Page", &[Part::Subtitle], None),
            Self::Item => ("List Paragraph", &[Part::Text, Part::Item], None),
            Self::Quote => ("Quote", &[Part::Text, Part::Quote], None),
            Self::Code => ("Source Code", &[Part::Code], None),
            Self::Formula => ("Equation", &[Part::Text, Part::Formula], None),
            Self::Caption => ("caption", &[Part::FigureCaption], None),
            Self::TableCaption => ("Table Caption", &[Part::TableCaption], Some(Self::Caption)),
            Self::FigureCaption => ("Image Caption", &[Part::FigureCaption], Some(Self::Caption)),
            Self::Figure => ("Figure", &[Part::Figure], None),
            Self::Cell => ("Table Text", &[Part::Cell], None),
            Self::HeaderCell => ("Table Heading", &[Part::Cell, Part::HeaderCell], None),
            Self::Footnote => ("footnote text", &[Part::Text, Part::Footnote], None),
        };
        (name.into(), parts.into(), base)
    }

    pub fn name(self) -> String {
        self.facts().0
    }

    pub fn parts(self) -> Vec<Part> {
        self.facts().1
    }

    /// Its name with each word in capitals, as Word makes ids.
    pub fn id(self) -> String {
        let name = self.facts().0.replace("toc", "TOC");
        name.split(' ').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
    }

    /// The look that it has in no class.
    pub fn usual_look(self, handover: &Handover) -> TextStyle {
        self.fitted(handover.cascade.element(None, &self.parts()), handover)
    }

    /// Word has only paragraphs, so those of a table, a figure or a quotation take on the spaces of the whole.
    pub fn fitted(self, mut look: TextStyle, handover: &Handover) -> TextStyle {
        let of = |part| handover.cascade.element(None, &[part]);
        match self {
            Self::Cell | Self::HeaderCell => {
                look.before = look.padding / 2.0;
                look.after = look.padding / 2.0;
                look.ledge = 0.0;
                look.ground = Colour::WHITE;
            }
            Self::TableCaption => {
                look.before = of(Part::Cell).before;
                look.keep = true;
            }
            Self::FigureCaption | Self::Caption => look.after = of(Part::Figure).after,
            Self::Quote => look.indent += look.padding,
            _ => {}
        }
        look
    }
}

/// A style that a class of the document has, where it differs from the first one of its purpose.
struct Variant {
    purpose: Purpose,
    name: String,
    look: TextStyle,
}

/// The styles that the text has used so far.
pub struct Styles<'a> {
    handover: &'a Handover<'a>,
    pub fonts: WordFonts,
    looks: BTreeMap<Purpose, TextStyle>,
    variants: Vec<Variant>,
}

impl<'a> Styles<'a> {
    pub fn new(handover: &'a Handover<'a>, fonts: WordFonts) -> Self {
        Self { handover, fonts, looks: BTreeMap::new(), variants: Vec::new() }
    }

    /// The property that gives a paragraph a style with this look. The first look of a purpose becomes its own.
    pub fn apply(&mut self, purpose: Purpose, class: &str, look: &TextStyle) -> Tag {
        if self.looks.entry(purpose).or_insert_with(|| look.clone()) == look {
            return value("w:pStyle", purpose.id());
        }

        let known = self.variants.iter().position(|variant| variant.purpose == purpose && variant.look == *look);
        let at = known.unwrap_or_else(|| {
            // A comma would start an alias, and the count keeps the name apart from all others.
            let class = String::from_iter(class.chars().filter(|letter| letter.is_alphanumeric()).take(60));
            let name = format!("{class} ({})", self.variants.len() + 1);
            self.variants.push(Variant { purpose, name, look: look.clone() });
            self.variants.len() - 1
        });
        value("w:pStyle", format!("Class{}", at + 1))
    }

    /// The same for a paragraph that is of no class.
    pub fn apply_usual(&mut self, purpose: Purpose) -> Tag {
        self.apply(purpose, &purpose.id(), &purpose.usual_look(self.handover))
    }

    pub fn font(&self, name: &str) -> Tag {
        let name = self.fonts.fonts.get(name).map_or(name, String::as_str);
        ["w:ascii", "w:hAnsi", "w:cs"].into_iter().fold(tag("w:rFonts"), |fonts, script| fonts.set(script, name))
    }

    /// The properties that turn letters of the look `from` into `to`. With no `from`, all are stated.
    pub fn letters(&self, to: &TextStyle, from: Option<&TextStyle>) -> Vec<Tag> {
        let differs = |same: fn(&TextStyle, &TextStyle) -> bool| from.is_none_or(|from| !same(from, to));
        let switch = |name, is_on: bool| value(name, u8::from(is_on));
        let half_points = ((to.size * 2.0).round() as u32).max(2);
        let shift = match (to.sup, to.sub) {
            (true, _) => "superscript",
            (_, true) => "subscript",
            _ => "baseline",
        };

        let all = [
            (differs(|a, b| a.font == b.font), vec![self.font(&to.font)]),
            (differs(|a, b| a.bold == b.bold), vec![switch("w:b", to.bold), switch("w:bCs", to.bold)]),
            (differs(|a, b| a.italic == b.italic), vec![switch("w:i", to.italic), switch("w:iCs", to.italic)]),
            (differs(|a, b| a.strike == b.strike), vec![switch("w:strike", to.strike)]),
            (differs(|a, b| a.colour == b.colour), vec![value("w:color", hex(to.colour))]),
            (differs(|a, b| a.size == b.size), vec![value("w:sz", half_points), value("w:szCs", half_points)]),
            (
                differs(|a, b| a.underline == b.underline),
                vec![value("w:u", if to.underline { "single" } else { "none" })],
            ),
            (differs(|a, b| a.ground == b.ground) && from.is_some(), vec![shading(to.ground)]),
            (differs(|a, b| [a.sup, a.sub] == [b.sup, b.sub]), vec![value("w:vertAlign", shift)]),
        ];
        all.into_iter().filter(|(is_needed, _)| *is_needed).flat_map(|(_, properties)| properties).collect()
    }

    /// The look of a purpose's own style.
    pub fn look(&self, purpose: Purpose) -> TextStyle {
        self.looks.get(&purpose).cloned().unwrap_or_else(|| purpose.usual_look(self.handover))
    }

    /// `styles.xml`. `numbered` has the numbering of the styles that count their paragraphs.
    pub fn into_part(mut self, numbered: &BTreeMap<Purpose, Tag>) -> Tag {
        for purpose in Purpose::USUAL {
            self.looks.insert(purpose, self.look(purpose));
        }

        let plain = self.handover.cascade.plain();
        let mut letters = self.letters(plain, None);
        letters.push(language(&self.handover.content.language));
        let defaults = tag("w:docDefaults").with(tag("w:rPrDefault").with_all(run_properties(letters)));
        let normal = style("paragraph", "Normal", "Normal").set("w:default", 1).with(tag("w:qFormat"));

        let own = self.looks.iter().map(|(&purpose, look)| {
            let (name, _, base) = purpose.facts();
            let uncounted = base.filter(|base| numbered.contains_key(base)).map(|_| no_number());
            let numbering = numbered.get(&purpose).cloned().or(uncounted);
            self.paragraph_style(style("paragraph", &purpose.id(), &name), purpose, base, look, numbering)
        });
        let variants = self.variants.iter().enumerate().map(|(at, Variant { purpose, name, look })| {
            let start = style("paragraph", &format!("Class{}", at + 1), name).set("w:customStyle", 1);
            self.paragraph_style(start, *purpose, Some(*purpose), look, None)
        });
        root("w:styles").with(defaults).with(normal).with_all(own).with_all(variants).with_all(self.other_styles())
    }

    fn paragraph_style(
        &self,
        start: Tag,
        purpose: Purpose,
        base: Option<Purpose>,
        look: &TextStyle,
        numbering: Option<Tag>,
    ) -> Tag {
        let depth = match purpose {
            Purpose::Heading(depth) => Some(depth),
            Purpose::Unnumbered | Purpose::Appendix => Some(1),
            _ => None,
        };
        let mut properties = layout(look);
        properties.extend(numbering);
        properties.extend(depth.into_iter().flat_map(|depth| [tag("w:keepLines"), value("w:outlineLvl", depth - 1)]));
        if purpose == Purpose::Quote && look.rule > 0.0 {
            properties.push(tag("w:pBdr").with(border("w:left", look.rule, BAR_COLOUR).set("w:space", 8)));
        }
        if matches!(purpose, Purpose::Entry(_) | Purpose::CaptionEntry) {
            let stop = value("w:tab", "right").set("w:leader", "dot");
            properties.push(tag("w:tabs").with(stop.set("w:pos", twips(self.handover.sections[0].rest.width))));
        }

        // The ground is the paragraph's, and not that of its letters.
        let mut inherited = base.map_or_else(|| self.handover.cascade.plain().clone(), |base| self.look(base));
        inherited.ground = look.ground;
        let letters = self.letters(look, Some(&inherited));
        start
            .with(value("w:basedOn", base.map_or("Normal".into(), Purpose::id)))
            .with_all(depth.map(|_| value("w:next", Purpose::Text.id())))
            .with(tag("w:qFormat"))
            .with_all(paragraph_properties(properties))
            .with_all(run_properties(letters))
    }

    /// Those of letters and of tables.
    fn other_styles(&self) -> Vec<Tag> {
        let cascade = self.handover.cascade;
        let of_letters = |(id, name, tag_name)| {
            let mut look = cascade.plain().clone();
            cascade.apply_tag(tag_name, &mut look);
            style("character", id, name).with_all(run_properties(self.letters(&look, Some(cascade.plain()))))
        };
        let letters =
            [(CODE, "Verbatim Char", "code"), (LINK, "Hyperlink", "link"), (NOTE_MARK, "footnote reference", "sup")];

        let cell = cascade.element(None, &[Part::Cell]);
        let grid = style("table", GRID, "Table Grid").with(tag("w:tblPr").with_all(ruling(&cell)));
        letters.into_iter().map(of_letters).chain([grid]).collect()
    }
}

fn style(kind: &str, id: &str, name: &str) -> Tag {
    tag("w:style").set("w:type", kind).set("w:styleId", id).with(value("w:name", name))
}

/// The borders and the padding of a table whose cells have this look.
pub fn ruling(cell: &TextStyle) -> [Tag; 2] {
    let sides = ["w:top", "w:left", "w:bottom", "w:right", "w:insideH", "w:insideV"];
    let padding = ["w:left", "w:right"].map(|side| tag(side).set("w:w", twips(cell.padding)).set("w:type", "dxa"));
    [
        tag("w:tblBorders").with_all(sides.map(|side| border(side, cell.rule, Colour::BLACK))),
        tag("w:tblCellMar").with_all(padding),
    ]
}

/// All that a look says of a paragraph as a whole.
fn layout(look: &TextStyle) -> Vec<Tag> {
    let spacing =
        spacing(look.before, look.after).set("w:line", (look.interval * LINE).round()).set("w:lineRule", "auto");
    let mut properties = vec![
        value("w:keepNext", u8::from(look.keep)),
        value("w:pageBreakBefore", u8::from(look.new_page)),
        tag("w:widowControl"),
        value("w:suppressAutoHyphens", u8::from(!look.hyphens)),
        spacing,
        indents(look.indent, look.ledge),
        alignment(look.align),
    ];
    properties.extend(look.paint().map(shading));
    properties
}

pub fn spacing(before: f64, after: f64) -> Tag {
    tag("w:spacing").set("w:before", twips(before)).set("w:after", twips(after))
}

/// `ledge` is how much further right the first line starts.
pub fn indents(left: f64, ledge: f64) -> Tag {
    tag("w:ind")
        .set("w:left", twips(left))
        .set(if ledge < 0.0 { "w:hanging" } else { "w:firstLine" }, twips(ledge.abs()))
}

pub fn alignment(align: TextAlign) -> Tag {
    value("w:jc", ["left", "center", "right", "both"][align as usize])
}

/// Takes a paragraph out of the list that its style has.
pub fn no_number() -> Tag {
    tag("w:numPr").with(value("w:numId", 0))
}

/// Word checks spelling only in a language that has its country.
pub fn language(code: &str) -> Tag {
    let is_code =
        code.len() <= 20 && code.split('-').all(|part| part.chars().all(|letter| letter.is_ascii_alphanumeric()));
    match code {
        "ru" => value("w:lang", "ru-RU"),
        _ if code == "en" || code.is_empty() || !is_code => value("w:lang", "en-US"),
        _ => value("w:lang", code),
    }
}
