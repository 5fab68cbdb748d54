//! The values that tell how a building is put together: its rooms' finishes, its openings and its types of wall.

use bimpub_bimml::template::fill_from;
use bimpub_bimml::{Category, ElementId, Placed3, PropertyValue, property_names};
use bimpub_page::notation::Notation;

use super::content::Cell;
use super::drawn::{FACETS, Mismatch, is_piece_of_glazing};
use super::reader::Reader;
use crate::facts::heights::sill_and_head;
use crate::facts::openings::Openings;
use crate::facts::openings::outdoors::faces_open_air;
use crate::facts::register::build_ups::{BuildUp, Ply};
use crate::facts::register::gauge::width_and_height;
use crate::facts::register::lintels::Lintels;
use crate::facts::register::naming::{stated, stated_texts};
use crate::facts::register::natural_order;
use crate::facts::register::shapes::{RoomShape, RoomShapes};
use crate::facts::register::surfaces::RoomSurfaces;

/// One of these values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fabric {
    Product,
    MeasuredArea,
    FloorFinish,
    WallFinish,
    CeilingFinish,
    WallArea,
    CeilingArea,
    Rooms,
    FromRoom,
    ToRoom,
    OpeningSize,
    DrawnSize,
    ZoneRooms,
    WallType,
    SlabType,
    FloorType,
    BuildUp,
    TotalThickness,
    LintelType,
    LintelPosition,
}

/// Absent where the element has no such value.
pub fn fabric_cell(reader: &Reader, value: Fabric, placed: &Placed3) -> Option<Cell> {
    let id = &placed.element.id;
    let naming = &reader.naming.rooms;
    let words = &reader.schedules.words;
    let text = |names: &[String]| Some(Cell::text(&stated_texts(&placed.attributes, names).next()?));
    let area = |area: Option<f64>| Some(Cell::Number(area?, Some(2)));
    let surfaces = || reader.building.fact::<RoomSurfaces>().0.get(id);
    let lintels = || reader.building.fact::<Lintels>().group_of(id);
    let build_up = |category| reader.build_up(placed).filter(|_| placed.attributes.category() == category);

    match value {
        Fabric::Product => Some(Cell::text(&reader.naming.product_name(&placed.attributes)?)),
        Fabric::MeasuredArea => area(reader.register.rooms.get(id).or(reader.register.zones.get(id))?.measured_area),
        Fabric::FloorFinish => text(&naming.floor_finish),
        Fabric::WallFinish => text(&naming.wall_finish),
        Fabric::CeilingFinish => text(&naming.ceiling_finish),
        Fabric::WallArea => area(surfaces()?.walls),
        Fabric::CeilingArea => area(surfaces()?.ceiling),
        Fabric::FromRoom => Some(Cell::text(&sides(reader, placed)?[0])),
        Fabric::ToRoom => Some(Cell::text(&sides(reader, placed)?[1])),
        Fabric::Rooms => {
            let Some(mut sides) = sides(reader, placed) else {
                reader.building.fact::<Openings>().of(id)?;
                reader.building.fact::<RoomShapes>().all.first()?;
                return Some(Cell::text(&words.no_rooms));
            };
            if sides[0] == sides[1] {
                return Some(Cell::text(&fill_from(&words.within, &[("Room", &sides[0])])));
            }

            let is_no_room = |side: &String| *side == words.outside || *side == words.no_room;
            sides.sort_by(|a, b| is_no_room(a).cmp(&is_no_room(b)).then_with(|| natural_order(a, b)));
            Some(Cell::text(&fill_from(&words.between, &[("First", &sides[0]), ("Second", &sides[1])])))
        }
        Fabric::OpeningSize => {
            let opening = reader.building.fact::<Openings>().of(id)?;
            let stated = width_and_height(placed)?;

            // An arch has no jambs, and a window may run from one storey's wall into the next.
            let is_stated =
                |measured: f64, stated: f64| !opening.walls.is_empty() && (measured - stated).abs() < FACETS;
            let marked = || sill_and_head(reader.building, id).filter(|[sill, head]| is_stated(head - sill, stated[1]));
            let [sill, head] = opening.hole.or_else(marked)?;
            if is_piece_of_glazing(opening, opening.heights[1]) {
                return None;
            }

            let width =
                opening.clear_width.or(Some(opening.gap.width()).filter(|&width| is_stated(width, stated[0])))?;
            let figure = |measured: f64, stated: f64| {
                reader.captions.length(if (measured - stated).abs() < FACETS { stated } else { measured })
            };

            let width = figure(width, stated[0]);
            let height = figure(head - sill, stated[1]);
            Some(Cell::text(&fill_from(&words.opening_size, &[("Width", &width), ("Height", &height)])))
        }
        Fabric::DrawnSize => {
            reader.register.marks.by_element.get(id)?;
            let mismatch = Mismatch::of(reader.building, placed)?;
            let [width, height] = mismatch.drawn.map(|side| reader.captions.length(side));
            let template = if mismatch.is_of_gap { &words.other_opening } else { &words.other_body };
            Some(Cell::text(&fill_from(template, &[("Width", &width), ("Height", &height)])))
        }
        Fabric::ZoneRooms => {
            reader.register.zones.get(id)?;
            let rooms = reader.building.fact::<RoomShapes>().within(placed, reader.building.model.units.metres());
            let mut numbers = Vec::from_iter(rooms.iter().map(|room| reader.register.rooms[&room.id].number.as_str()));
            numbers.sort_by(|a, b| natural_order(a, b));
            Some(Cell::text(&numbers.join(", ")))
        }
        Fabric::WallType => Some(Cell::text(&build_up(Category::Wall)?.mark)),
        Fabric::SlabType => Some(Cell::text(&build_up(Category::Slab).or_else(|| build_up(Category::Roof))?.mark)),
        Fabric::FloorType => Some(Cell::text(&build_up(Category::Room)?.mark)),
        Fabric::BuildUp => Some(Cell::text(&listed_plies(reader, reader.build_up(placed)?))),
        Fabric::TotalThickness => Some(millimetres(reader.build_up(placed)?.thickness())),
        Fabric::LintelType => Some(Cell::text(&lintels()?.mark)),
        Fabric::LintelPosition => {
            Some(Cell::text(&lintels()?.pieces.iter().find(|piece| piece.id == *id)?.position.to_string()))
        }
    }
}

/// The numbers of the rooms that a door opens from and into. Absent if it has a room on neither side.
fn sides(reader: &Reader, placed: &Placed3) -> Option<[String; 2]> {
    let opening = reader.building.fact::<Openings>().of(&placed.element.id)?;
    let rooms = reader.building.fact::<RoomShapes>().beside(opening);
    rooms.iter().flatten().next()?;

    // A side with no room may be a shaft or a room that was not modelled.
    let is_outer = |placed: &Placed3| {
        stated(&placed.attributes, &property_names().is_outer).any(|value| *value == PropertyValue::Bool(true))
    };
    let walls = opening.walls.iter().filter_map(|wall| reader.building.element(wall));
    let is_said_outer = walls.chain([placed]).any(is_outer);
    let side = if rooms[0].is_none() { -1.0 } else { 1.0 };

    let is_zone = |id: &ElementId| reader.register.zones.contains_key(id);
    let named = |room: Option<&RoomShape>| match room {
        Some(room) => reader.register.rooms[&room.id].number.clone(),
        None if is_said_outer || faces_open_air(reader.building, opening, side, is_zone) => {
            reader.schedules.words.outside.clone()
        }
        None => reader.schedules.words.no_room.clone(),
    };
    Some(rooms.map(named))
}

/// To a tenth, which is left out if it is zero.
fn millimetres(metres: f64) -> Cell {
    Cell::Number((metres * 1e4).round() / 10.0, None)
}

/// A line for each ply, numbered as in the sketch.
fn listed_plies(reader: &Reader, build_up: &BuildUp) -> String {
    let words = &reader.schedules.words;
    let line = |ply: &Ply| {
        let material = Some(ply.name()).filter(|name| !name.is_empty()).unwrap_or(&words.unnamed_ply);
        let thickness = match reader.captions.notation {
            Notation::Metric => millimetres(ply.thickness).words(reader.captions.decimal_mark()),
            Notation::Imperial => reader.captions.length(ply.thickness),
        };
        fill_from(&words.ply, &[("Material", material), ("Thickness", &thickness)])
    };

    let lines = Vec::from_iter(build_up.finish.iter().cloned().chain(build_up.plies.iter().map(line)));
    match &lines[..] {
        [only] => only.clone(),
        _ => Vec::from_iter(lines.iter().zip(1..).map(|(line, number)| format!("{number}. {line}"))).join("\n"),
    }
}
