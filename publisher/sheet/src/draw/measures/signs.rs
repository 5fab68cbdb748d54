//! The north arrow, the scale bar and the height of zero, which go in the corners that the chains leave free.

use bimpub_bimml::{Primitive2, PropertyValue};
use bimpub_page::RemarkKind;
use bimpub_page::notation::{FOOT, INCH, Notation};
use glam::DVec2;
use kurbo::{Point, Rect, Vec2};

use super::Measuring;
use super::level::level_text;
use super::surround::measures_surround;
use crate::draw::annotation::Proposal;
use crate::draw::ink::{centred, circle, line, plain_text, rectangle, solid, text_width};
use crate::facts::datum::Datum;
use crate::standard::measures::Measures;
use crate::view::space::Metres;

const BAR: f64 = 1.2;

impl Measures {
    pub(super) fn bar_height(&self) -> f64 {
        BAR + 1.0 + self.figure_size
    }
}

fn sign_area(work: &Measuring) -> Rect {
    (work.body + measures_surround(work.drafting, work.view.draft)).intersect(work.view.free_area.inset(-1.0))
}

fn add_sign(work: &mut Measuring, name: &'static str, words: &str, options: Vec<(f64, Vec<Primitive2>)>) {
    match work.clearest_sign(options) {
        Some(drawing) => work.annotations.add(Proposal::new(name, RemarkKind::Sign), drawing),
        None => work.left_out.push(words.to_owned()),
    }
}

pub(super) fn north_arrow(work: &mut Measuring) {
    let stated = work.view.building.head().properties.iter().find(|property| &*property.name == "TrueNorth");
    let degrees = stated.and_then(|property| match &property.value {
        PropertyValue::Number(degrees) => Some(*degrees),
        other => other.as_text()?.trim().parse().ok(),
    });

    let degrees = degrees.filter(|degrees| degrees.is_finite()).unwrap_or_default();
    let north = DVec2::from_angle(degrees.to_radians()).perp().extend(0.0);
    let north = work.view.way_on_paper(north);
    let inside = sign_area(work).inset(-work.style.north_size / 2.0 - 1.0);
    let corners = [(inside.x0, inside.y1), (inside.x1, inside.y1), (inside.x0, inside.y0), (inside.x1, inside.y0)];
    let option = |(rank, corner): (u8, (f64, f64))| (0.1 * f64::from(rank), compass(work, corner.into(), north));
    add_sign(work, "north", "the north arrow", (0..).zip(corners).map(option).collect());
}

fn compass(work: &Measuring, middle: Point, north: Vec2) -> Vec<Primitive2> {
    let style = work.style;
    let letter = work.style.figure_size;
    let radius = ((style.north_size - letter) / 2.0).abs();
    let centre = middle - north * letter / 2.0;
    let tip = centre + north * radius;
    let notch = centre - north * radius * 0.4;
    let [left, right] = [0.5, -0.5].map(|half| centre - north * radius * 0.866 + north.turn_90() * radius * half);
    vec![
        circle(style.thin, centre, radius),
        solid(style.thin, [tip, left, notch]),
        line(style.thin, [tip, right, notch, left, tip]),
        centred(work.drafting, &style.north, letter, tip + north * (letter / 2.0 + 0.9), f64::INFINITY),
    ]
}

/// Says which height of the model the levels count from, unless that is the model's own zero.
pub(super) fn datum_sign(work: &mut Measuring) {
    let drafting = work.drafting;
    let height = work.view.building.fact::<Datum>().height;
    if height.abs() < 0.0005 {
        return;
    }

    let words = format!("{} = {}", level_text(drafting, 0.0), drafting.captions.level(height));
    let size = work.style.figure_size;
    let inside = sign_area(work).inset(-1.0);
    let half = text_width(drafting, &words, size) / 2.0;

    // The bottom left corner comes first, and then the paper above it.
    let columns = [inside.x0 + half, inside.x1 - half];
    let rows = (0..).map(|row| inside.y0 + 2.0 * size * f64::from(row)).take_while(|y| y + size < inside.y1);
    let starts = rows.flat_map(|y| columns.map(|x| Point::new(x, y)));
    let option = |(rank, start): (u16, Point)| {
        (0.01 * f64::from(rank), vec![Primitive2::Text(plain_text(drafting, &words, size, start))])
    };
    add_sign(work, "datum", "the height of its zero", (0..u16::MAX).zip(starts).map(option).collect());
}

/// The longest bar of a round length that finds clear paper.
pub(super) fn scale_bar(work: &mut Measuring) {
    let outline = sign_area(work);
    let longest = work.style.longest_bar;
    let steps = bar_steps(work.drafting.captions.notation, longest / work.paper(Metres(1.0)));
    let rounds = steps.into_iter().flat_map(|step| [5, 4, 3, 2, 1].map(|count| (count, step)));
    let fitting = rounds.filter(|&(count, step)| work.paper(Metres(f64::from(count) * step)) <= longest + 1e-6);
    let mut options = Vec::new();
    for (count, step) in fitting.take(4) {
        let length = work.paper(Metres(f64::from(count) * step));
        let left = outline.x0 + 1.0;
        let right = outline.x1 - length - 2.0;
        let top = outline.y1 - work.style.bar_height();
        let starts = [(0.0, (right, outline.y0)), (0.02, (left, outline.y0)), (2.0, (right, top))];
        let shortfall = 0.3 * (1.0 - length / longest);
        options
            .extend(starts.map(|(penalty, start)| (penalty + shortfall, bar_drawing(work, start.into(), count, step))));
    }
    add_sign(work, "scaleBar", "the scale bar", options);
}

/// A longer and a shorter round step for a bar of at most `longest`. All are in metres.
fn bar_steps(notation: Notation, longest: f64) -> [f64; 2] {
    match notation {
        Notation::Metric => [1.0, 0.1].map(|share| share * 10_f64.powf(longest.log10().floor())),
        // Bars in feet count 1, 2, 4, 8 and so on.
        Notation::Imperial => {
            let unit = if longest < 4.0 * FOOT { INCH } else { FOOT };
            [0.25, 0.125].map(|share| share * unit * 2_f64.powf((longest / unit).log2().floor()))
        }
    }
}

/// `count` steps of `step` metres. A single step is halved.
fn bar_drawing(work: &Measuring, start: Point, count: u32, step: f64) -> Vec<Primitive2> {
    let style = work.style;
    let metres = f64::from(count) * step;
    let parts = count.max(2);
    let part = work.paper(Metres(metres)) / f64::from(parts);
    let block = |index: u32| {
        let rect = Rect::from_origin_size(start + (f64::from(index) * part, 0.0), (part, BAR));
        rectangle(style.thin, index.is_multiple_of(2).then_some(style.thin.colour), rect)
    };

    let (number, unit) = if metres > 0.99 { (metres, &style.units[0]) } else { (metres * 1000.0, &style.units[1]) };
    let label = |words: &str, x: f64| {
        Primitive2::Text(plain_text(work.drafting, words, style.figure_size, start + (x, BAR + 1.0)))
    };

    let end = match work.drafting.captions.notation {
        Notation::Metric => format!("{} {unit}", work.drafting.captions.number(number)),
        Notation::Imperial => work.drafting.captions.length(metres).replace("-0\"", ""),
    };
    (0..parts).map(block).chain([label("0", 0.0), label(&end, work.paper(Metres(metres)))]).collect()
}
