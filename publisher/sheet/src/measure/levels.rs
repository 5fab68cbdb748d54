//! Level marks, and the chains of heights beside sections and elevations.

use std::collections::BTreeMap;

use bimpub_bimml::{Align, Primitive2, Text2};
use bimpub_page::{Mention, Remark, RemarkKind};
use kurbo::{Line, Point, Vec2};

use super::chain::Stop;
use super::ink::line;
use super::outer::ends;
use super::paper::{LEFT, RIGHT};
use super::piece::{Kind, Piece};
use super::skyline::{Run, run_at, skyline};
use super::{Measures, Measuring};
use crate::Drafting;
use crate::draft::ViewKind;
use crate::shown::mention;

/// From the building to the tip of a mark, half the width of its arrow, and from the tip to the shelf.
const STANDOFF: f64 = 8.0;
const ARROW: f64 = 1.6;
const STEM: f64 = 2.6;
/// Between a text and its shelf or its box.
pub(super) const PADDING: f64 = 0.9;
/// Between two marks.
const APART: f64 = 0.7;
/// The least step in a chain that the roof or the ground may add.
const LEAST_STEP: f64 = 3.0;
/// In metres: less of a door or a window shows only where it is seen from its edge.
const NARROWEST_OPENING: f64 = 0.25;

#[derive(Clone)]
struct Level {
    /// On paper.
    y: f64,
    about: Option<Mention>,
    /// The X of the ridge, the eaves or the like that has this level.
    feature: Option<f64>,
}

impl Measures {
    pub(super) fn level_mark_height(&self) -> f64 {
        STEM + PADDING + self.figure_size
    }
}

impl Drafting<'_> {
    pub(super) fn level_text(&self, metres: f64) -> String {
        let sign = if metres.abs() < 0.0005 { self.measures.zero_sign.as_str() } else { "" };
        format!("{sign}{}", self.captions.level(metres))
    }

    pub(super) fn level_mark_width(&self) -> f64 {
        STANDOFF + 2.0 * PADDING + self.width(&self.level_text(20.0), self.measures.figure_size)
    }
}

impl Measuring<'_, '_> {
    /// Marks go on the left and chains on the right.
    pub(super) fn heights(&mut self, has_marks: bool, has_chains: bool) {
        let floors = self.view.building.floors();
        let floors: Vec<_> = floors.iter().filter_map(|&floor| self.level(floor, None)).collect();
        let (whole, roof) = (self.top_and_bottom(), self.ridge_and_eaves());
        if has_marks && !floors.is_empty() {
            let (top, bottom) = whole.split_at(whole.len().min(1));
            self.level_marks(&[&floors, &self.ground(LEFT), top, &roof, &self.openings(LEFT, 2), bottom].concat());
        }
        if has_chains {
            let storeys = [whole, floors].concat();
            let openings = self.openings(RIGHT, 1);
            let mut all = [storeys.clone(), openings.clone()].concat();
            for level in [self.ground(RIGHT), roof].concat() {
                let splits_openings =
                    openings.iter().any(|one| one.y < level.y) && openings.iter().any(|one| one.y > level.y);
                let is_apart = all.iter().all(|other| (other.y - level.y).abs() >= LEAST_STEP);
                all.extend((is_apart && !splits_openings).then_some(level));
            }
            let [all, storeys] = [all, storeys].map(|levels| self.stops_at(levels));
            let mut chains = vec![all, storeys.clone(), ends(&storeys).unwrap_or_default()];
            chains.dedup_by_key(|stops| stops.len());
            chains.into_iter().enumerate().for_each(|(row, stops)| self.chain_in_row(RIGHT, row, stops));
        }
    }

    /// Absent outside the building. `piece` has that height.
    fn level(&self, height: f64, piece: Option<&Piece>) -> Option<Level> {
        let y = self.rounded(height);
        let slack = self.paper(0.001) + 0.01;
        let is_feature = piece.is_some_and(|piece| !piece.kind.is_opening());
        let tips = self.pieces.iter().take_while(|_| is_feature).filter(|piece| piece.is_built());
        let tips = tips.filter_map(|piece| piece.tips).flatten().filter(|tip| (tip.y - y).abs() < slack + 0.02);
        let feature = tips.map(|tip| tip.x).reduce(f64::min);
        let level = Level { y, about: piece.map(|piece| mention(piece.placed)), feature };
        (self.body.y0 - slack..=self.body.y1 + slack).contains(&y).then_some(level)
    }

    /// Where a height lies on paper, at whole millimetres from zero so that chains and marks agree.
    fn rounded(&self, height: f64) -> f64 {
        let zero = self.view.building.zero();
        let height = zero + ((height - zero) * 1000.0 + 0.01).round() / 1000.0;
        self.view.on_paper(self.view.plane.origin.with_z(height)).y
    }

    fn height_at(&self, y: f64) -> f64 {
        self.view.in_model(Point::new(self.body.x0, y)).z
    }

    fn top_and_bottom(&self) -> Vec<Level> {
        let mut ends = self.extremes(RIGHT);
        ends.sort_by(|a, b| b.at.y.total_cmp(&a.at.y));
        let level = |Stop { at, .. }| {
            let reaches = |piece: &&Piece| [piece.bounds.y0, piece.bounds.y1].iter().any(|y| (y - at.y).abs() < 1e-3);
            let built = self.pieces.iter().filter(|piece| piece.is_built());
            self.level(self.height_at(at.y), built.filter(reaches).min_by_key(|piece| piece.bounds.x0.round() as i64))
        };
        ends.into_iter().filter_map(level).collect()
    }

    /// A floor is no element, so its stop speaks of a slab or a wall that reaches its height.
    fn stops_at(&self, mut levels: Vec<Level>) -> Vec<Stop> {
        levels.sort_by(|a, b| a.y.total_cmp(&b.y));
        levels.dedup_by(|b, a| b.y - a.y < self.paper(0.0005));
        let nearest = |y: f64| {
            let distance = |piece: &Piece| (piece.bounds.y0 - y).abs().min((piece.bounds.y1 - y).abs());
            let built = self.pieces.iter().filter(|piece| matches!(piece.kind, Kind::Slab | Kind::Wall));
            built.min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|piece| mention(piece.placed))
        };
        let stop =
            |Level { y, about, .. }| Stop { at: Point::new(self.body.x1, y), about: about.or_else(|| nearest(y)) };
        levels.into_iter().map(stop).collect()
    }

    /// Where the cut terrain meets one side of the building.
    fn ground(&self, side: Vec2) -> Vec<Level> {
        let terrain = self.pieces.iter().filter(|piece| piece.kind == Kind::Terrain);
        let runs = terrain.flat_map(|piece| piece.cut.iter().filter_map(move |&line| Run::new(line, piece)));
        let (ground, x) = (skyline(&runs.collect::<Vec<_>>()), self.edge(side) * side.x);
        let level = run_at(&ground, x).map(|run| Level {
            y: self.rounded(self.height_at(run.height(x))),
            about: Some(mention(run.owner.placed)),
            feature: None,
        });
        level.into_iter().filter(|level| (self.view.room.y0..self.body.y1).contains(&level.y)).collect()
    }

    /// Of the largest roof in the view, and the top of the walls if that is higher. Without either, the commonest tops.
    fn ridge_and_eaves(&self) -> Vec<Level> {
        let of_kind = |kind| self.pieces.iter().filter(move |piece| piece.kind == kind);
        let roofs = of_kind(Kind::Roof).map(|piece| (piece, piece.placed.bounds()));
        let roof = roofs.max_by_key(|(_, bounds)| (bounds.size().x * bounds.size().y * 10.0).round() as i64);
        let wall = of_kind(Kind::Wall).max_by(|a, b| a.bounds.y1.total_cmp(&b.bounds.y1));
        let mut levels = Vec::new();
        if let Some((piece, bounds)) = roof {
            levels.extend([bounds.max.z, bounds.min.z].into_iter().filter_map(|z| self.level(z, Some(piece))));
        }
        let parapet = wall.filter(|wall| levels.iter().all(|level| level.y < wall.bounds.y1));
        levels.extend(parapet.and_then(|wall| self.level(wall.placed.bounds().max.z, Some(wall))));
        if levels.is_empty() { self.commonest_tops() } else { levels }
    }

    /// The heights at which the widest rows of elements end.
    fn commonest_tops(&self) -> Vec<Level> {
        const MOST: usize = 5;
        let mut tops = BTreeMap::new();
        for piece in self.pieces.iter().filter(|piece| piece.is_built() && piece.bounds.height() > 1.0) {
            let top = piece.placed.bounds().max.z;
            tops.entry((top * 1000.0).round() as i64).or_insert((0.0, top, piece)).0 += piece.bounds.width();
        }
        let mut tops: Vec<_> = tops.into_values().filter(|top| top.0 > self.body.width() / 5.0).collect();
        tops.sort_by_key(|top| -top.0.round() as i64);
        tops.into_iter().filter_map(|(_, top, piece)| self.level(top, Some(piece))).take(MOST).collect()
    }

    /// The sills and heads of each storey's `most` commonest openings, windows before doors. In a section they are
    /// those that it cuts near one side.
    fn openings(&self, side: Vec2, most: usize) -> Vec<Level> {
        let building = self.view.building;
        let is_near = |piece: &Piece| self.edge(side) - piece.bounds.center().x * side.x < self.body.width() / 3.0;
        let shows = |piece: &&Piece| match self.view.draft.kind {
            ViewKind::Elevation => piece.bounds.width() > self.paper(NARROWEST_OPENING),
            _ => !piece.cut.is_empty() && is_near(piece),
        };
        let mut sorts = BTreeMap::new();
        for piece in self.pieces.iter().filter(|piece| piece.kind.is_opening()).filter(shows) {
            let Some(span @ [sill, _]) = building.sill_and_head(&piece.placed.element.id) else { continue };
            let storey = building.floors().partition_point(|&floor| floor < sill + 0.3);
            let key = (storey, piece.kind == Kind::Door, span.map(|z| (z * 1000.0).round() as i64));
            sorts.entry(key).or_insert((0, span, piece)).0 += 1;
        }
        let mut sorts: Vec<_> = sorts.into_iter().collect();
        sorts.sort_by_key(|&((storey, is_door, _), (count, ..))| (storey, is_door, -count));
        let chosen = sorts.chunk_by(|a, b| a.0.0 == b.0.0).flat_map(|storey| storey.iter().take(most));
        chosen.flat_map(|&(_, (_, span, piece))| span.map(|z| self.level(z, Some(piece)))).flatten().collect()
    }

    /// Marks as many levels as have room, the earlier first.
    fn level_marks(&mut self, levels: &[Level]) {
        let mut chosen: Vec<&Level> = Vec::new();
        for level in levels {
            let place = chosen.partition_point(|other| other.y > level.y);
            chosen.insert(place, level);
            if self.ways(&chosen).is_none() {
                chosen.remove(place);
            }
        }
        let zero = self.view.building.zero();
        for (level, way) in chosen.iter().zip(self.ways(&chosen).unwrap_or_default()).rev() {
            let drawing = self.level_mark(&self.drafting.level_text(self.height_at(level.y) - zero), level, way);
            if self.board.clutter(self.drafting.area(&drawing[..1])).is_some() {
                let about = Vec::from_iter(level.about.clone());
                self.add("level", &Remark { about, ..Remark::new(RemarkKind::Level) }, drawing);
            }
        }
    }

    /// For descending levels: 1 where the mark stands on its level, and -1 where it has to hang from it.
    fn ways(&self, levels: &[&Level]) -> Option<Vec<f64>> {
        let (height, mut ceiling) = (self.style.level_mark_height(), self.view.room.y1);
        let way = |&&Level { y, .. }: &&Level| {
            let (stands, fits) = (y + height + APART < ceiling, y + APART < ceiling);
            ceiling = if stands { y } else { y - height };
            fits.then_some(if stands { 1.0 } else { -1.0 })
        };
        levels.iter().map(way).collect()
    }

    /// The text comes first. The extension line goes on to a ridge or the like if it crosses nothing on the way.
    fn level_mark(&self, words: &str, &Level { y, feature, .. }: &Level, way: f64) -> Vec<Primitive2> {
        let (style, tip) = (self.style, Point::new(self.body.x0 - STANDOFF, y));
        let [left, right] = [-ARROW, ARROW].map(|x| tip + (x, ARROW * way));
        let (corner, width) = (tip + (0.0, STEM * way), self.drafting.width(words, style.figure_size));
        let lift = if way > 0.0 { PADDING } else { -PADDING - style.figure_size };
        let text = self.drafting.lettered(words, style.figure_size, corner + (-PADDING, lift));
        let (arrow, foot) = match style.levels_on_triangles {
            true => (line(style.thin, [left, tip, right, left]), left.midpoint(right)),
            false => (line(style.medium, [left, tip, right]), tip),
        };
        let before = |x: f64| Point::new(x.max(self.body.x0) - 1.0, y);
        let is_open = |&x: &f64| self.board.crossings(Line::new(tip, before(x))).is_some_and(|lines| lines < 1.9);
        vec![
            Primitive2::Text(Text2 { align: Align::Right, ..text }),
            line(style.thin, [tip - (ARROW, 0.0), before(feature.filter(is_open).unwrap_or(self.body.x0))]),
            arrow,
            line(style.thin, [foot, corner, corner - (width + 1.5 * PADDING, 0.0)]),
        ]
    }
}
