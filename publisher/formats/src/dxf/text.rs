//! Texts of one line, attributes among them.

use acadrust::Text;
use acadrust::entities::mtext_format::parse_plain_text;
use acadrust::entities::{AttributeDefinition, AttributeEntity, TextHorizontalAlignment, TextVerticalAlignment};
use glam::DAffine3;
use kurbo::{Affine, Point, Vec2};

use super::lettering::{Face, Lettered, Run, words_of};
use super::space::{level, plane};
use crate::reader::Measure;

const BACKWARD: i16 = 2;
const UPSIDE_DOWN: i16 = 4;
/// How far letters reach under the baseline, as a share of their height.
const DESCENT: f64 = 0.3;

/// An attribute and its definition have the same fields as a text, under other names and types.
macro_rules! as_text {
    ($attribute:expr, $value:expr) => {{
        use TextHorizontalAlignment::{Aligned, Center, Fit, Left, Middle, Right};
        use TextVerticalAlignment as Vertical;

        let heights = [Vertical::Baseline, Vertical::Bottom, Vertical::Middle, Vertical::Top];
        Text {
            common: $attribute.common.clone(),
            value: $value.to_owned(),
            insertion_point: $attribute.insertion_point,
            alignment_point: Some($attribute.alignment_point),
            height: $attribute.height,
            rotation: $attribute.rotation,
            width_factor: $attribute.width_factor,
            oblique_angle: $attribute.oblique_angle,
            style: $attribute.text_style.clone(),
            horizontal_alignment: [Left, Center, Right, Aligned, Middle, Fit][$attribute.horizontal_alignment as usize],
            vertical_alignment: heights[$attribute.vertical_alignment as usize],
            normal: $attribute.normal,
            thickness: 0.0,
            generation_flags: $attribute.text_generation_flags,
        }
    }};
}

/// The text that shows an attribute.
pub fn of_attribute(attribute: &AttributeEntity) -> Text {
    as_text!(attribute, attribute.value)
}

/// The text that shows a value in the place of an attribute's definition.
pub fn of_definition(definition: &AttributeDefinition, value: &str) -> Text {
    as_text!(definition, value)
}

/// Lays out a text by its alignment.
pub fn lay_out(text: &Text, placement: &DAffine3, measure: Measure) -> Lettered {
    use TextHorizontalAlignment::{Aligned, Center, Fit, Left, Middle, Right};

    let face = Face::new(text.height, text.width_factor, text.oblique_angle);
    let mut runs = Vec::new();
    let mut length = 0.0;
    for span in parse_plain_text(&text.value).paragraphs.iter().flat_map(|paragraph| &paragraph.spans) {
        let run = Run { words: words_of(span), start: Point::new(length, 0.0), face: face.in_span(span) };
        length += run.face.length(&run.words, measure);
        runs.push(run);
    }

    let first = level(text.insertion_point);
    let second = text.alignment_point.map_or(first, level);
    let rise = match text.vertical_alignment {
        TextVerticalAlignment::Baseline => 0.0,
        TextVerticalAlignment::Bottom => -DESCENT,
        TextVerticalAlignment::Middle => 0.5,
        TextVerticalAlignment::Top => 1.0,
    };
    let sense = |flag: i16| if text.generation_flags & flag == 0 { 1.0 } else { -1.0 };
    let anchored = |at: Point, share: f64, rise: f64| {
        Affine::translate(-Vec2::new(length * share, face.height * rise))
            .then_scale_non_uniform(sense(BACKWARD), sense(UPSIDE_DOWN))
            .then_rotate(text.rotation)
            .then_translate(at.to_vec2())
    };

    let stretch = first.distance(second) / length;
    let between = |scale: Affine| scale.then_rotate((second - first).atan2()).then_translate(first.to_vec2());
    let own = match text.horizontal_alignment {
        Aligned if stretch.is_normal() => between(Affine::scale(stretch)),
        Fit if stretch.is_normal() => between(Affine::scale_non_uniform(stretch, 1.0)),
        Aligned | Fit => anchored(first, 0.0, 0.0),
        Left => anchored(if rise == 0.0 { first } else { second }, 0.0, rise),
        Center => anchored(second, 0.5, rise),
        Middle => anchored(second, 0.5, 0.5),
        Right => anchored(second, 1.0, rise),
    };
    Lettered { runs, plane: plane(placement, text.normal, text.insertion_point.z) * own, ..Lettered::default() }
}
