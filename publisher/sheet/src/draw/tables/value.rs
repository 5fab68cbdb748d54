//! What a table can say of an element.

use bimpub_bimml::template::fill_from;
use bimpub_bimml::{Category, Level, Place, Placed3, PropertyValue, class_noun, general_class};
use bimpub_page::notation::{FOOT, Notation, inches};
use glam::DVec3;

use super::content::Cell;
use super::divisions::MorePanels;
use super::exact;
use super::fabric::{Fabric, fabric_cell};
use super::glazing::{Glazing, glazing_cell};
use super::part_marks::LaidOutParts;
use super::reader::Reader;
use super::sketch::likeness;
use crate::facts::datum::Datum;
use crate::facts::register::gauge::{outline_area, sides, top_heights, volume, width_and_height};
use crate::facts::register::naming::{known_operations, operations, stated, type_name};
use crate::facts::register::sections::measured_section;
use crate::facts::storey_of;

/// A size under this many metres is given in inches to a thousandth, where no fraction is exact.
const SMALL_PART: f64 = FOOT;

/// What a column shows, or a test looks at.
pub enum Value {
    Measure(Measure),
    /// A name or a path, and where it is asked for.
    Property(String, Place),
}

/// A value that is worked out rather than read from one property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Count,
    Mark,
    /// The mark, else the row's number.
    Position,
    Name,
    Type,
    Class,
    Storey,
    Material,
    Operation,
    Profile,
    Size,
    Length,
    Width,
    Height,
    Thickness,
    /// The level of its top, or those of both ends of a top that slopes.
    Top,
    Diameter,
    /// How many reinforcing bars the element is.
    Bars,
    Area,
    Volume,
    Mass,
    /// A drawing, which is made once for a whole row. Until then its cells hold what tells drawings apart.
    Sketch,
    Fabric(Fabric),
    Glazing(Glazing),
}

pub const MEASURES: &[(&str, Measure)] = &[
    ("count", Measure::Count),
    ("mark", Measure::Mark),
    ("number", Measure::Mark),
    ("position", Measure::Position),
    ("name", Measure::Name),
    ("type", Measure::Type),
    ("class", Measure::Class),
    ("storey", Measure::Storey),
    ("material", Measure::Material),
    ("operation", Measure::Operation),
    ("profile", Measure::Profile),
    ("size", Measure::Size),
    ("length", Measure::Length),
    ("width", Measure::Width),
    ("height", Measure::Height),
    ("thickness", Measure::Thickness),
    ("top", Measure::Top),
    ("diameter", Measure::Diameter),
    ("bars", Measure::Bars),
    ("area", Measure::Area),
    ("volume", Measure::Volume),
    ("mass", Measure::Mass),
    ("sketch", Measure::Sketch),
    ("product", Measure::Fabric(Fabric::Product)),
    ("measuredArea", Measure::Fabric(Fabric::MeasuredArea)),
    ("floorFinish", Measure::Fabric(Fabric::FloorFinish)),
    ("wallFinish", Measure::Fabric(Fabric::WallFinish)),
    ("ceilingFinish", Measure::Fabric(Fabric::CeilingFinish)),
    ("wallArea", Measure::Fabric(Fabric::WallArea)),
    ("ceilingArea", Measure::Fabric(Fabric::CeilingArea)),
    ("rooms", Measure::Fabric(Fabric::Rooms)),
    ("fromRoom", Measure::Fabric(Fabric::FromRoom)),
    ("toRoom", Measure::Fabric(Fabric::ToRoom)),
    ("openingSize", Measure::Fabric(Fabric::OpeningSize)),
    ("drawnSize", Measure::Fabric(Fabric::DrawnSize)),
    ("zoneRooms", Measure::Fabric(Fabric::ZoneRooms)),
    ("wallType", Measure::Fabric(Fabric::WallType)),
    ("slabType", Measure::Fabric(Fabric::SlabType)),
    ("curtainWall", Measure::Glazing(Glazing::Mark)),
    ("panels", Measure::Glazing(Glazing::Panels)),
    ("panelSizes", Measure::Glazing(Glazing::PanelSizes)),
    ("fillers", Measure::Glazing(Glazing::Fillers)),
    ("levels", Measure::Glazing(Glazing::Levels)),
    ("floorType", Measure::Fabric(Fabric::FloorType)),
    ("buildUp", Measure::Fabric(Fabric::BuildUp)),
    ("totalThickness", Measure::Fabric(Fabric::TotalThickness)),
    ("lintelType", Measure::Fabric(Fabric::LintelType)),
    ("lintelPosition", Measure::Fabric(Fabric::LintelPosition)),
];

impl Value {
    pub fn named(name: &str, place: Place) -> Self {
        let measure = MEASURES.iter().find(|(known, _)| *known == name);
        measure.map_or_else(|| Self::Property(name.to_owned(), place), |&(_, measure)| Self::Measure(measure))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Property(name, _) => name,
            Self::Measure(measure) => MEASURES.iter().find(|(_, known)| known == measure).map_or("", |(name, _)| name),
        }
    }

    /// Whether it is summed unless its column says otherwise.
    pub fn adds_up(&self) -> bool {
        use Fabric::{CeilingArea, MeasuredArea, WallArea};
        matches!(
            self,
            Self::Measure(
                Measure::Count
                    | Measure::Bars
                    | Measure::Area
                    | Measure::Volume
                    | Measure::Fabric(MeasuredArea | WallArea | CeilingArea)
            )
        )
    }
}

impl Reader<'_> {
    pub fn cell(&self, value: &Value, placed: &Placed3) -> Cell {
        let name = match value {
            Value::Measure(measure) => return self.measure(*measure, placed).unwrap_or_default(),
            Value::Property(name, _) => name,
        };

        let words = &self.schedules.words;
        match stated(&placed.attributes, name).next().or_else(|| placed.attributes.file_at(name)) {
            Some(&PropertyValue::Number(number)) => Cell::Number(number, None),
            Some(&PropertyValue::Bool(flag)) => Cell::text(if flag { &words.yes } else { &words.no }),
            other => other.map(|value| Cell::text(&value.to_string())).unwrap_or_default(),
        }
    }

    /// The cell, and then each member of a value that is a list, such as each of an element's systems.
    pub fn cells(&self, value: &Value, placed: &Placed3) -> Vec<Cell> {
        let mut cells = vec![self.cell(value, placed)];
        if let Value::Property(name, _) = value
            && let Some(list @ PropertyValue::Other(_)) = stated(&placed.attributes, name).next()
        {
            let members = list.members().into_iter().map(|member| Cell::text(&member.to_string()));
            cells.extend(members.filter(|cell| *cell != Cell::Blank));
        }
        cells
    }

    /// A property with its unit, such as `12 mm`. Areas, volumes and masses need none, being in the usual ones.
    pub fn amount(&self, value: &Value, placed: &Placed3) -> Option<Cell> {
        let Value::Property(name, _) = value else { return None };
        let property = placed.attributes.find(name)?;
        let (_, unit) = property.amount()?;
        let words = self.captions.amount(property).filter(|_| !matches!(unit, "" | "m²" | "m³" | "kg"))?;
        Some(Cell::Text(words))
    }

    /// Its name, else its level.
    pub fn storey_name(&self, level: &Level) -> String {
        let zero = self.building.fact::<Datum>().height;
        let height = || self.captions.level(level.bottom * self.building.model.units.metres() - zero);
        self.captions.storey_name(level).map_or_else(height, String::from)
    }

    fn measure(&self, measure: Measure, placed: &Placed3) -> Option<Cell> {
        let element = &*placed.attributes;
        let id = &placed.element.id;
        let rules = &self.schedules.parts;
        let room = self.register.rooms.get(id).or_else(|| self.register.zones.get(id));
        let millimetres = |metres: f64| Cell::Number(metres * 1000.0, Some(0));
        let curtain_wall = self.curtain_wall(placed);
        Some(match measure {
            Measure::Width if curtain_wall.is_some() => millimetres(curtain_wall?.width?),
            Measure::Height if curtain_wall.is_some() => millimetres(curtain_wall?.height?),
            Measure::Count => Cell::Number(1.0, Some(0)),
            Measure::Mark | Measure::Position => {
                let registered =
                    room.map(|room| &room.number).or_else(|| self.register.marks.by_element.get(id)).cloned();
                let of_part = || self.building.fact::<LaidOutParts>().marks.get(id).cloned();
                Cell::text(&registered.or_else(of_part).or_else(|| self.naming.own_mark(element))?)
            }
            Measure::Name => Cell::text(&room.map(|room| room.name.clone()).or_else(|| own_name(placed))?),
            Measure::Type => Cell::text(&self.type_of(placed)),
            Measure::Class => Cell::text(self.class(placed)?),
            Measure::Storey => Cell::text(&self.storey_name(storey_of(self.building, placed)?)),
            Measure::Material => Cell::text(&element.style.material.as_ref()?.name),
            Measure::Operation => Cell::text(&self.operation(placed)?),
            Measure::Profile => Cell::text(&rules.profile(element).or_else(|| self.exact_profile(placed))?),
            Measure::Size => Cell::text(&self.size(placed)?),
            Measure::Length => millimetres(self.length(placed)?),
            Measure::Width => millimetres(width_and_height(placed)?[0]),
            Measure::Height => millimetres(width_and_height(placed)?[1]),
            Measure::Thickness => millimetres(sides(placed)?[2].length()),
            Measure::Top => {
                let zero = self.building.fact::<Datum>().height;
                let [low, high] = top_heights(placed)?.map(|height| self.captions.level(height - zero));
                Cell::Text(if low == high { high } else { format!("{low} … {high}") })
            }
            Measure::Diameter => Cell::Number((element.exact.as_ref()?.diameter()? * 1e4).round() / 10.0, None),
            Measure::Bars => {
                Cell::Number(Some(element.exact.as_ref()?.bars.len()).filter(|&bars| bars > 0)? as f64, Some(0))
            }
            Measure::Area => Cell::Number(room.map_or_else(|| face_area(placed), |room| room.area)?, Some(2)),
            Measure::Volume => Cell::Number(volume(placed)?, Some(3)),
            Measure::Mass => Cell::Number(rules.mass(element)?, Some(2)),
            Measure::Sketch => Cell::text(&likeness(self, placed)?),
            Measure::Fabric(value) => fabric_cell(self, value, placed)?,
            Measure::Glazing(value) => glazing_cell(self, value, placed)?,
        })
    }

    /// How a door opens, or how a window is divided and how its sashes open.
    fn operation(&self, placed: &Placed3) -> Option<String> {
        let words = &self.schedules.words;
        let mark = self.register.marks.by_element.get(&placed.element.id);
        if let Some(count) = mark.and_then(|mark| self.building.fact::<MorePanels>().0.get(mark)) {
            return count.map(|count| fill_from(&words.drawn_panels, &[("Count", &count.to_string())]));
        }

        let whole = known_operations(placed).iter().find_map(|way| words.terms.get(way));
        let mut sashes = Vec::from_iter(operations(placed).filter_map(|way| words.sashes.get(&way)));
        sashes.sort();
        sashes.dedup();

        let all = Vec::from_iter(whole.into_iter().chain(sashes).map(String::as_str));
        (!all.is_empty()).then(|| all.join(", "))
    }

    fn class<'p>(&'p self, placed: &'p Placed3) -> Option<&'p str> {
        let class = general_class(placed.attributes.types.first()?);
        Some(self.schedules.words.terms.get(class).map_or(class_noun(class), String::as_str))
    }

    /// Never empty. A type that is named after its profile does not say what the element is.
    fn type_of(&self, placed: &Placed3) -> String {
        let profile = self.schedules.parts.profile(&placed.attributes);
        let name = Some(type_name(&placed.attributes)).filter(|name| !name.is_empty());
        let name = if name == profile { own_name(placed).or(name) } else { name };
        let name = match (name, self.schedules.parts.designation(&placed.attributes)) {
            (Some(name), Some(section)) if profile.is_none() && !name.contains(section) => {
                Some(format!("{name}, {section}"))
            }
            (name, _) => name,
        };

        // An id that an author wrote names a part, but a hash does not.
        let id = placed.element.id.as_str();
        let is_hash =
            id.len() >= 13 && id.bytes().all(|byte| byte.is_ascii_uppercase() || matches!(byte, b'0'..=b'9' | b'_'));
        let unnamed = self.schedules.words.terms.get("part").filter(|_| is_hash).map_or(id, String::as_str);
        name.unwrap_or_else(|| self.class(placed).unwrap_or(unnamed).to_owned())
    }

    fn size(&self, placed: &Placed3) -> Option<String> {
        let figure = |metres: f64| {
            if self.captions.notation == Notation::Imperial {
                return if metres < SMALL_PART { inches(metres) } else { self.captions.length(metres) };
            }

            let decimals = if metres < 0.01 { None } else { Some(0) };
            Cell::Number((metres * 1e5).round() / 100.0, decimals).rounded().words(self.captions.decimal_mark())
        };

        if self.register.marks.by_element.contains_key(&placed.element.id) {
            return Some(width_and_height(placed)?.map(|side| self.captions.length(side)).join("×"));
        }

        let exact = || self.exact_profile(placed).filter(|_| !exact::is_block(&placed.attributes));
        let named = self.schedules.parts.profile(&placed.attributes).or_else(exact);

        // A box does not tell a tube or an angle from a block, and a program's own name for a section says little.
        let is_member = matches!(placed.attributes.category(), Category::Beam | Category::Column | Category::Member);
        if is_member
            && named.as_ref().is_none_or(|name| name.contains('_'))
            && let Some((section, length)) = measured_section(placed)
            && let Some(sizes) = section.size(".")
        {
            let sizes = self.captions.notation.sizes(&sizes, self.captions.decimal_mark());
            return Some(format!("{sizes}, L={}", figure(length)));
        }

        Some(match named {
            Some(profile) => {
                self.length(placed).map(|length| format!("{profile}, L={}", figure(length))).unwrap_or(profile)
            }
            None => sides(placed)?.map(|side| figure(side.length())).join("×"),
        })
    }

    fn exact_profile(&self, placed: &Placed3) -> Option<String> {
        exact::profile(&placed.attributes, self.captions)
    }

    fn length(&self, placed: &Placed3) -> Option<f64> {
        let rules = &self.schedules.parts;
        if placed.attributes.category() == Category::Wall {
            return Some(width_and_height(placed)?[0]);
        }

        let cut = rules.profile(&placed.attributes).and_then(|_| rules.cut_length(placed));
        let exact = exact::length(&placed.attributes, self.building.model.units.metres());

        // The box around a group of unlike bars is the length of none of them.
        let has_bars = placed.attributes.exact.as_ref().is_some_and(|exact| !exact.bars.is_empty());
        cut.or(exact).or_else(|| Some(sides(placed).filter(|_| !has_bars)?[0].length()))
    }
}

fn own_name(placed: &Placed3) -> Option<String> {
    stated(&placed.attributes, "Name").next().map(ToString::to_string)
}

/// Seen square to its largest side: a wall less its openings, or a roof along its slope.
fn face_area(placed: &Placed3) -> Option<f64> {
    let [long, wide, _] = sides(placed)?.map(DVec3::normalize_or_zero);
    outline_area(placed, long, wide)
}
