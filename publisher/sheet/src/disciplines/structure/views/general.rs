//! The legend and the notes of a structural set.

use bimpub_bimml::{LineType, Pen};
use kurbo::Point;

use super::findings::weighed;
use crate::captions::Fields;
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::Skeleton;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::rules::Role;
use crate::disciplines::structure::words::Words;
use crate::drafting::Drafting;
use crate::draw::ink::{circle, line};
use crate::draw::panel::{Panel, Sample};
use crate::facts::ModelFacts;
use crate::facts::datum::Datum;
use crate::standard::set_style::SetStyle;

/// The legend and the notes, as far as they are true of the model.
pub fn general_panels(drafting: &Drafting, model: &ModelFacts) -> Vec<Panel> {
    let style = drafting.settings::<SetStyle>();
    let samples = samples(drafting, model.fact());
    let notes = notes(drafting, model);
    let legend =
        (style.legend && samples.len() > 1).then(|| Panel::legend(drafting, &style.words.legend_title, &samples));
    let notes = (!notes.is_empty()).then(|| Panel::notes(drafting, &style.words.notes_title, &notes));
    legend.into_iter().chain(notes).collect()
}

fn samples(drafting: &Drafting, skeleton: &Skeleton) -> Vec<Sample> {
    let look = drafting.settings::<Look>();
    let thin = drafting.measures.thin;
    let stroke = |pen: Pen, ends: [(f64, f64); 2]| line(pen, ends.map(Point::from));
    let level = |pen: Pen| vec![stroke(pen, [(-10.0, 0.0), (10.0, 0.0)])];
    let has = |test: fn(&Member) -> bool| skeleton.members.iter().any(test);

    let mut range = level(thin);
    range.extend([-10.0, 10.0].map(|x| stroke(drafting.measures.medium, [(x, -1.2), (x, 1.2)])));
    range.extend([stroke(look.bar_pen, [(-3.0, -4.5), (-3.0, 4.5)]), circle(thin, Point::new(-3.0, 0.0), 0.9)]);

    let dashed = Pen { line_type: LineType::Dashed, ..look.line_pen };
    let all = [
        ("lineLegend", has(Member::is_linear), level(look.line_pen)),
        ("braceLegend", has(|member| member.is_linear() && member.role == Role::Brace), level(dashed)),
        ("contextLegend", true, level(look.context_pen)),
        ("rangeLegend", !skeleton.reinforcement.positions.is_empty(), range),
    ];
    let shown = all.into_iter().filter(|(_, is_shown, _)| *is_shown);
    shown.map(|(key, _, drawing)| Sample { drawing, words: drafting.settings::<Words>().say(key, &[]) }).collect()
}

fn notes(drafting: &Drafting, model: &ModelFacts) -> Vec<String> {
    let skeleton = model.fact::<Skeleton>();
    let zero = model.fact::<Datum>().height;
    let is_true = |key: &&String| match key.as_str() {
        "height" => zero.abs() >= 0.0005,
        "marks" => skeleton.members.iter().any(|member| !member.is_mark_stated),
        "lines" => skeleton.members.iter().any(Member::is_linear),
        "masses" => weighed(&skeleton.members).next().is_some(),
        "bars" | "barsAndLinks" => !skeleton.reinforcement.positions.is_empty(),
        "unread" => !skeleton.reinforcement.unread.is_empty(),
        _ => true,
    };

    let fields = Fields::from([("Zero", drafting.captions.level(0.0)), ("Height", drafting.captions.level(zero))]);
    let words = drafting.settings::<Words>();
    let templates =
        drafting.settings::<Look>().notes.iter().filter(is_true).map(|key| words.notes.get(key).unwrap_or(key));
    templates.map(|template| drafting.captions.fill(template, &fields)).collect()
}
