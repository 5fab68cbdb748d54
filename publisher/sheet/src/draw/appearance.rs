//! Rules of appearance: colours, fills, hatches, pens, half-tone and dashes for the elements that a rule chooses.
//!
//! They are applied after a discipline's passes, so they reach finishes and symbols too.

use bimpub_bimml::json5::Node;
use bimpub_bimml::settings::{Located, Settings, field_readers, within};
use bimpub_bimml::{
    Brush, Colour, Element2, ElementId, Figure, FigureClass, LegendRow, LineType, Mm, Outline, Pen, PropertyValue,
    Result, Style, suggestion,
};
use bimpub_geom::{Area, polygon};
use bimpub_page::RemarkKind;
use kurbo::{BezPath, Size};
use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::annotation::Proposal;
use super::finish::Finishes;
use super::finish::lines::{FLATNESS, add, figures, figures_mut, retain};
use super::legend::{draw_legend, legend_size};
use super::pass::Work;
use super::picker::Picker;
use super::placed_view::PlacedView;
use crate::drafting::Drafting;
use crate::facts::choice::Choice;
use crate::facts::tracked::TrackedModel;
use crate::standard::set_style::SetStyle;
use crate::standard::view_style::ViewStyle;
use crate::view::draft::Draft;

/// In millimetres: a thinner cut has its outline in the colour of its fill.
const THINNEST_FILL: f64 = 1.0;

/// One rule of appearance.
pub struct Rule {
    pub choice: Choice,
    look: Look,
    /// What the legend says of it. Without words it has no row there.
    legend: Option<String>,
    node: Node,
}

/// What a rule changes.
#[derive(Clone, Default)]
struct Look {
    /// Of lines, and of the lines of hatches.
    colour: Option<Colour>,
    fill: Option<Colour>,
    hatch: Option<Brush>,
    pen: Option<Mm>,
    is_halftone: Option<bool>,
    is_dashed: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct RuleKeys {
    #[serde(alias = "color")]
    colour: Option<Node>,
    fill: Option<Node>,
    hatch: Option<Located<String>>,
    #[serde(deserialize_with = "pen_width")]
    pen: Option<Mm>,
    halftone: Option<bool>,
    dashed: Option<bool>,
    legend: Option<String>,
}

field_readers! {
    pen_width: Mm = |node| within(node, 0.01..=10.0).map(Mm);
}

impl Rule {
    /// Reads a rule as a project or an `xDraft` writes it.
    pub fn read(drafting: &Drafting, node: &Node) -> Result<Self> {
        let settings = Settings::of(node).with_numbers_as_texts();
        let choice: Choice = settings.part()?;
        let keys: RuleKeys = settings.read_strictly()?;
        choice.sieve(&node.place())?;

        let style = drafting.settings::<ViewStyle>();
        let look = Look {
            colour: keys.colour.map(|colour| style.colour(&colour)).transpose()?,
            fill: keys.fill.map(|fill| style.colour(&fill)).transpose()?,
            hatch: keys.hatch.map(|name| hatch_named(drafting, &name)).transpose()?,
            pen: keys.pen,
            is_halftone: keys.halftone,
            is_dashed: keys.dashed,
        };
        Ok(Self { choice, look, legend: keys.legend, node: node.clone() })
    }

    /// Its row of the legend, if it has one.
    fn legend_row(&self, drafting: &Drafting, draft: &Draft) -> Option<Element2> {
        let halftone = drafting.settings::<ViewStyle>().halftone;
        let usual_title = &drafting.settings::<SetStyle>().words.legend_title;
        let brush = self.look.area_brush().map(|brush| self.look.brush(brush, halftone));
        let row = LegendRow {
            title: draft.legend_title.as_ref().unwrap_or(usual_title).clone(),
            value: PropertyValue::Text(self.legend.as_deref()?.into()),
            until: None,
            style: Style { pen: Some(self.look.pen(Pen::DEFAULT, halftone)), brush, material: None },
        };
        Some(row.into_element(ElementId::default()))
    }
}

fn hatch_named(drafting: &Drafting, name: &Located<String>) -> Result<Brush> {
    let symbols = drafting.settings::<Finishes>().symbols();
    let found = symbols.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    found.map(|(_, brush)| brush.clone()).ok_or_else(|| {
        let hint = suggestion(name, symbols.iter().map(|(known, _)| known.as_str()));
        name.node.error(format!("the standard has no hatch `{}`", name.value)).hint(hint)
    })
}

fn rules_of(drafting: &Drafting, draft: &Draft) -> Result<Vec<Rule>> {
    draft.appearance.iter().map(|node| Rule::read(drafting, node)).collect()
}

/// What the legend of a view's rules takes on paper, if every rule finds something to change.
pub fn appearance_legend_size(drafting: &Drafting, draft: &Draft) -> Result<Size> {
    let rows = Vec::from_iter(rules_of(drafting, draft)?.iter().filter_map(|rule| rule.legend_row(drafting, draft)));
    Ok(legend_size(drafting, &rows))
}

/// What that legend takes beside another of this size.
pub fn with_appearance_legend(drafting: &Drafting, draft: &Draft, other: Size) -> Result<Size> {
    let own = appearance_legend_size(drafting, draft)?;
    Ok(Size::new(other.width + own.width, other.height.max(own.height)))
}

/// A colour that keeps this share of its strength on white paper.
pub fn lightened(colour: Colour, share: f64) -> Colour {
    let light = |channel: u8| (255.0 - f64::from(255 - channel) * share).round() as u8;
    Colour { red: light(colour.red), green: light(colour.green), blue: light(colour.blue), ..colour }
}

/// Draws an image in half-tone.
pub fn tone_down(drafting: &Drafting, image: &mut Element2) {
    let look = Look { colour: None, fill: None, hatch: None, pen: None, is_halftone: Some(true), is_dashed: None };
    look.apply(image, drafting.settings::<ViewStyle>().halftone);
}

/// Applies the rules of one view.
pub struct Painter<'a> {
    rules: Vec<(Rule, Picker<'a>)>,
}

impl<'a> Painter<'a> {
    pub fn new(drafting: &Drafting, draft: &Draft, model: &TrackedModel<'a>) -> Result<Self> {
        let with_picker =
            |rule: Rule| Picker::new(&rule.choice, &rule.node.place(), model).map(|picker| (rule, picker));
        Ok(Self { rules: rules_of(drafting, draft)?.into_iter().map(with_picker).collect::<Result<_>>()? })
    }

    /// The elements that are dashed. What stays beside a wall that is to go has to end in a line of its own.
    pub fn unjoined(&self, images: &[Element2]) -> FxHashSet<ElementId> {
        let is_dashed = |image: &&Element2| self.look_of(image).is_some_and(|look| look.is_dashed == Some(true));
        images.iter().filter(is_dashed).map(|image| image.id.clone()).collect()
    }

    /// Changes the images, and adds the legend of the rules that have found any.
    pub fn paint(&self, view: &PlacedView, work: &mut Work) {
        let drafting = view.drafting;
        let used = self.rules.iter().filter(|(_, picker)| work.images.iter().any(|image| picker.picks(image)));
        let mut rows = Vec::from_iter(used.filter_map(|(rule, _)| rule.legend_row(drafting, view.draft)));
        rows.dedup();
        if !rows.is_empty() {
            let legend = draw_legend(drafting, &rows, view.placement.rules_legend);
            work.annotations.add(Proposal::new("legend", RemarkKind::Sign), legend);
        }

        let halftone = drafting.settings::<ViewStyle>().halftone;
        for image in &mut work.images {
            if let Some(look) = self.look_of(image) {
                look.apply(image, halftone);
            }
        }
    }

    /// Absent where no rule chooses the element.
    fn look_of(&self, image: &Element2) -> Option<Look> {
        let looks = self.rules.iter().filter(|(_, picker)| picker.picks(image)).map(|(rule, _)| rule.look.clone());
        looks.reduce(|earlier, later| Look {
            colour: later.colour.or(earlier.colour),
            fill: later.fill.or(earlier.fill),
            hatch: later.hatch.or(earlier.hatch),
            pen: later.pen.or(earlier.pen),
            is_halftone: later.is_halftone.or(earlier.is_halftone),
            is_dashed: later.is_dashed.or(earlier.is_dashed),
        })
    }
}

impl Look {
    fn apply(&self, image: &mut Element2, halftone: f64) {
        let area_brush = self.area_brush();
        if let Some(brush) = &area_brush {
            cover(image, brush);
        }

        // The outline of a thin cut would hide its fill.
        let is_thin = |face: &Figure| Area::inside(&face.outline.to_path(), FLATNESS).thickness() < THINNEST_FILL;
        let ink =
            self.fill.filter(|_| figures(image, FigureClass::Hatch).map(is_thin).reduce(|a, b| a && b) == Some(true));
        for outline in figures_mut(image).filter(|figure| figure.class == Some(FigureClass::Cut)) {
            outline.pen = outline.pen.map(|pen| Pen { colour: ink.unwrap_or(pen.colour), ..pen });
        }

        for figure in figures_mut(image) {
            figure.pen = figure.pen.map(|pen| self.pen(pen, halftone));
            figure.brush = figure.brush.take().map(|brush| self.brush(brush, halftone));
        }
    }

    /// What it covers an element with, if anything.
    fn area_brush(&self) -> Option<Brush> {
        let hatch = self.hatch.clone().or(self.fill.map(Brush::solid))?;
        Some(Brush { background: self.fill.unwrap_or(hatch.background), ..hatch })
    }

    fn pen(&self, pen: Pen, halftone: f64) -> Pen {
        Pen {
            colour: self.toned(self.colour.unwrap_or(pen.colour), halftone),
            line_type: if self.is_dashed == Some(true) { LineType::Dashed } else { pen.line_type },
            width: self.pen.unwrap_or(pen.width),
        }
    }

    fn brush(&self, mut brush: Brush, halftone: f64) -> Brush {
        // A thin cut and a dot are filled with the ink of their lines.
        let is_ink = brush.background == Colour::BLACK && self.fill.is_none();
        brush.background = self.toned(self.colour.filter(|_| is_ink).unwrap_or(brush.background), halftone);
        if let Some(hatching) = &mut brush.hatching {
            hatching.colour = self.toned(self.colour.unwrap_or(hatching.colour), halftone);
        }
        brush
    }

    fn toned(&self, colour: Colour, halftone: f64) -> Colour {
        if self.is_halftone == Some(true) && colour.alpha > 0 { lightened(colour, halftone) } else { colour }
    }
}

/// Gives a brush to the faces in which the fabric is cut, and to all that shows of any other element.
fn cover(image: &mut Element2, brush: &Brush) {
    let is_cut = figures(image, FigureClass::Hatch).next().is_some();
    retain(image, |figure| figure.class != Some(FigureClass::Fill));
    if is_cut && image.attributes.category().is_fabric() {
        let faces = figures_mut(image).filter(|figure| figure.class == Some(FigureClass::Hatch));
        return faces.for_each(|face| face.brush = Some(brush.clone()));
    }

    retain(image, |figure| figure.class != Some(FigureClass::Hatch));
    let region: BezPath = image.own.contours.iter().flat_map(|ring| polygon(ring.points.iter().copied())).collect();
    if !region.elements().is_empty() {
        let outline = Outline::Path(region);
        add(image, Figure { pen: None, brush: Some(brush.clone()), outline, class: Some(FigureClass::Fill) });
    }
}
