//! The cascade of BimML §14.11: from style sheets to the look of each element and each stretch of its text.

mod sheet;
mod style;
mod value;

use std::cell::Cell;

use bimpub_bimml::json5::Node;
use bimpub_bimml::{Diagnostics, Result};

use crate::DocumentTheme;
use crate::content::{Block, BlockKind, Class, Container, Content, HeadingKind, Marking};
use sheet::{Rule, Selector, Settings, Sheet};
pub use style::{TextAlign, TextStyle};

/// How many bases one style may follow. A level may build on a class, which counts from its levels again.
const MOST_BASES: usize = 256;

/// What a piece of a document is for, whatever its class. Styles name these in `xPart`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Text,
    /// A heading of this depth, from 1 to 6.
    Heading(u8),
    /// A heading of depth 1 in a long document.
    Chapter,
    Unnumbered,
    Appendix,
    Title,
    Subtitle,
    /// The markers of lists.
    List,
    Item,
    Quote,
    Code,
    TableCaption,
    Cell,
    HeaderCell,
    Figure,
    FigureCaption,
    /// A displayed formula.
    Formula,
    Footnote,
    /// An entry of the list of sources.
    Source,
    /// A line of the contents.
    Entry,
    TopEntry,
}

impl Part {
    const NAMES: [(&str, Self); 26] = [
        ("text", Self::Text),
        ("heading1", Self::Heading(1)),
        ("heading2", Self::Heading(2)),
        ("heading3", Self::Heading(3)),
        ("heading4", Self::Heading(4)),
        ("heading5", Self::Heading(5)),
        ("heading6", Self::Heading(6)),
        ("chapter", Self::Chapter),
        ("unnumbered", Self::Unnumbered),
        ("appendix", Self::Appendix),
        ("title", Self::Title),
        ("subtitle", Self::Subtitle),
        ("list", Self::List),
        ("item", Self::Item),
        ("quote", Self::Quote),
        ("code", Self::Code),
        ("tableCaption", Self::TableCaption),
        ("cell", Self::Cell),
        ("headerCell", Self::HeaderCell),
        ("figure", Self::Figure),
        ("figureCaption", Self::FigureCaption),
        ("formula", Self::Formula),
        ("footnote", Self::Footnote),
        ("source", Self::Source),
        ("entry", Self::Entry),
        ("topEntry", Self::TopEntry),
    ];

    /// The parts that a block's main text plays, the most general first.
    pub fn of(block: &Block) -> Vec<Self> {
        match &block.kind {
            BlockKind::Heading { depth, kind, .. } => {
                let special = match kind {
                    HeadingKind::Unnumbered if *depth == 1 => Some(Self::Unnumbered),
                    HeadingKind::Appendix => Some(Self::Appendix),
                    _ => None,
                };
                [Self::Heading((*depth).clamp(1, 6))].into_iter().chain(special).collect()
            }
            BlockKind::Code { .. } => vec![Self::Code],
            BlockKind::Table(_) => vec![Self::Cell],
            BlockKind::Figure(_) => vec![Self::Figure],
            _ => {
                let is_within =
                    |is_quote| block.nesting.iter().any(|nest| (nest.container == Container::Quote) == is_quote);
                let nested = [is_within(true).then_some(Self::Quote), is_within(false).then_some(Self::Item)];
                let formula = matches!(block.kind, BlockKind::Formula { .. }).then_some(Self::Formula);
                let source = block.is_source.then_some(Self::Source);
                [Self::Text].into_iter().chain(nested.into_iter().flatten()).chain(formula).chain(source).collect()
            }
        }
    }

    /// Whether the standard has such a thing, so that a document's own styles say all about its letters.
    fn is_standard(self) -> bool {
        matches!(self, Self::Text | Self::Heading(_))
    }
}

/// A document's own style sheet, over those of its templates and the ready one.
pub struct Cascade<'a> {
    classes: &'a [Class],
    /// The sheets of the templates and then the document's. There may be none.
    own: Stack,
    /// Those of each component that is inserted.
    components: Vec<Stack>,
    ready: Sheet,
}

/// Style sheets that lie over each other, from the lowest.
struct Stack {
    sheets: Vec<Sheet>,
    /// What every class starts from.
    plain: TextStyle,
}

/// What one style is looked up in.
struct Route<'s> {
    /// The sheets whose rules for classes count.
    sheets: &'s [Sheet],
    component: Option<&'s Stack>,
    parts: &'s [Part],
    /// How many more bases may be followed.
    bases: Cell<usize>,
}

/// A style on its way down the cascade.
struct Descent {
    style: TextStyle,
    /// What relative values count from.
    reference: TextStyle,
}

impl<'a> Cascade<'a> {
    /// Reads the style sheets of the document, of its templates and of its components, and the theme's ready one.
    pub fn new(content: &'a Content, theme: &DocumentTheme, diagnostics: &mut Diagnostics) -> Result<Self> {
        let sheets = Sheet::read_all(content.styles(), diagnostics)?;
        let ready = Sheet::read(&theme.style, None, diagnostics)?;
        let main = if sheets.is_empty() { std::slice::from_ref(&ready) } else { &sheets };
        let own = Stack { plain: plain_of(main, TextStyle::default()), sheets };

        let component = |styles: &Vec<Node>| {
            let sheets = Sheet::read_all(styles, diagnostics)?;
            Ok(Stack { plain: plain_of(&sheets, own.plain.clone()), sheets })
        };
        let components = content.component_styles.iter().map(component).collect::<Result<_>>()?;
        Ok(Self { classes: &content.classes, own, components, ready })
    }

    /// The style that every class starts from: the defaults, with the sheet's first font and its `Plain`.
    pub fn plain(&self) -> &TextStyle {
        &self.own.plain
    }

    /// The style of a block's main text.
    pub fn block(&self, block: &Block) -> TextStyle {
        self.element(self.classes.get(block.class.0 as usize), &Part::of(block))
    }

    /// The style of text that plays these parts in an element of this class, or in none.
    pub fn element(&self, class: Option<&Class>, parts: &[Part]) -> TextStyle {
        let component = class.and_then(|class| {
            let stack = self.components.get(class.component?)?;
            stack.sheets.iter().any(|sheet| sheet.styles(class)).then_some(stack)
        });
        let sheets = match component {
            Some(component) => &component.sheets[..],
            None if self.own.sheets.is_empty() => std::slice::from_ref(&self.ready),
            None => &self.own.sheets[..],
        };
        let route = Route { sheets, component, parts, bases: Cell::new(MOST_BASES) };
        self.descend(&route, class.map(|class| &*class.name), class.map(|class| class.level)).style
    }

    /// The style of a stretch of text. Each tag counts from what the class and the outer tags have made.
    pub fn marked(&self, base: &TextStyle, marking: &Marking) -> TextStyle {
        let mut style = base.clone();
        for tag in &marking.tags {
            let component = tag.component.and_then(|at| self.components.get(at));
            let component = component.filter(|stack| stack.sheets.iter().any(|sheet| sheet.has_tag(&tag.name)));
            let sheets = &component.unwrap_or(&self.own).sheets;
            let _ = self.apply_tag_in(sheets, &tag.name, &mut style) || self.apply_tag(&tag.code, &mut style);
        }
        style
    }

    /// Applies a tag to the style, and says whether any sheet has it. Links to the web have the tag `link`, and marks
    /// of footnotes `sup`.
    pub fn apply_tag(&self, name: &str, style: &mut TextStyle) -> bool {
        self.apply_tag_in(&self.own.sheets, name, style)
    }

    /// Applies the rule of each sheet that has one, or else the ready sheet's.
    fn apply_tag_in(&self, sheets: &[Sheet], name: &str, style: &mut TextStyle) -> bool {
        let mut is_known = false;
        for (at, sheet) in sheets.iter().enumerate() {
            for rule in tag_chain(sheet, name) {
                rule.outside_base.iter().for_each(|base| _ = self.apply_tag_in(&sheets[..at], base, style));
                adjust(sheet, &rule.settings, style);
                is_known = true;
            }
        }
        if !is_known {
            tag_chain(&self.ready, name).iter().for_each(|rule| adjust(&self.ready, &rule.settings, style));
        }
        is_known || self.ready.has_tag(name)
    }

    /// Goes through the levels, the parts, the masks and the class's own rules.
    fn descend(&self, route: &Route, name: Option<&str>, level: Option<i64>) -> Descent {
        let plain = &route.component.unwrap_or(&self.own).plain;
        let mut descent = Descent { style: plain.clone(), reference: plain.clone() };
        let parts = route.parts.iter();
        self.apply_parts(&self.ready, parts.clone().filter(|part| part.is_standard()), &mut descent.style);

        let rules = || route.sheets.iter().flat_map(|sheet| sheet.classes.iter().map(move |rule| (sheet, rule)));
        let mut levels: Vec<_> = rules()
            .filter_map(|(sheet, rule)| match rule.selector {
                Selector::Level(own) if level.is_some_and(|level| own <= level) => Some((own, sheet, rule)),
                _ => None,
            })
            .collect();
        levels.sort_by_key(|&(own, ..)| own);
        for (own, sheet, rule) in levels {
            let inherited = descent.style.clone();
            self.apply_rule(route, sheet, rule, &mut descent);
            // A higher level gives its values to count from, and not its looks.
            if Some(own) != level {
                descent.style = inherited;
            }
        }

        self.apply_parts(&self.ready, parts.clone().filter(|part| !part.is_standard()), &mut descent.style);
        for sheet in [&self.own].into_iter().chain(route.component).flat_map(|stack| &stack.sheets) {
            self.apply_parts(sheet, parts.clone(), &mut descent.style);
        }

        let Some(name) = name else { return descent };
        for sheet in route.sheets {
            let suits = |rule: &&Rule| matches!(&rule.selector, Selector::Mask(mask) if mask.is_match(name));
            let named = sheet.classes.iter().rfind(|rule| rule.is_named(name));
            for rule in sheet.classes.iter().filter(suits).chain(named) {
                self.apply_rule(route, sheet, rule, &mut descent);
            }
        }
        descent
    }

    fn apply_rule(&self, route: &Route, sheet: &Sheet, rule: &Rule, descent: &mut Descent) {
        let bases = &route.bases;
        bases.set(bases.get().saturating_sub(usize::from(rule.base.is_some() || rule.outside_base.is_some())));
        let of_class = |name: &str| {
            let level = self.classes.iter().find(|class| *class.name == *name).map(|class| class.level);
            self.descend(route, Some(name), level).style
        };
        let base = match (rule.base.map(|base| &sheet.classes[base]), &rule.outside_base) {
            _ if bases.get() == 0 => None,
            (Some(Rule { selector: Selector::Name(name), .. }), _) | (None, Some(name)) => Some(of_class(name)),
            (Some(Rule { selector: Selector::Level(level), .. }), _) => {
                Some(self.descend(route, None, Some(*level)).style)
            }
            (Some(mask), _) => {
                let mut masked = self.descend(route, None, None);
                self.apply_rule(route, sheet, mask, &mut masked);
                Some(masked.style)
            }
            (None, None) => None,
        };
        if let Some(base) = base {
            *descent = Descent { style: base.clone(), reference: base };
        }
        let reference = descent.reference.clone();
        for (property, value) in &rule.settings {
            sheet.palette.apply(*property, value, &reference, &mut descent.style);
            sheet.palette.apply(*property, value, &reference, &mut descent.reference);
        }
    }

    fn apply_parts<'p>(&self, sheet: &Sheet, parts: impl Iterator<Item = &'p Part>, style: &mut TextStyle) {
        let is_under_own = !self.own.sheets.is_empty() && std::ptr::eq(sheet, &self.ready);
        for part in parts {
            let settings = sheet.parts.iter().filter(|(known, _)| known == part).flat_map(|(_, settings)| settings);
            let applies =
                |(property, _): &&_| !(is_under_own && part.is_standard()) || style::Property::is_extension(*property);
            adjust(sheet, &settings.filter(applies).cloned().collect(), style);
        }
    }
}

/// The style with each sheet's first font and its `Plain`.
fn plain_of(sheets: &[Sheet], mut style: TextStyle) -> TextStyle {
    for sheet in sheets {
        if sheet.has_fonts {
            style.font = sheet.palette.font(0);
        }
        adjust(sheet, &sheet.plain, &mut style);
    }
    style
}

/// The sheet's rule for a tag, after those that it builds on. There are none if the sheet lacks the tag.
fn tag_chain<'s>(sheet: &'s Sheet, name: &str) -> Vec<&'s Rule> {
    let own = sheet.tags.iter().rfind(|rule| rule.is_named(name));
    let mut chain = Vec::from_iter(std::iter::successors(own, |rule| Some(&sheet.tags[rule.base?])));
    chain.reverse();
    chain
}

/// Applies settings whose relative values count from the style itself.
fn adjust(sheet: &Sheet, settings: &Settings, style: &mut TextStyle) {
    let reference = style.clone();
    settings.iter().for_each(|(property, value)| sheet.palette.apply(*property, value, &reference, style));
}
