//! Flat drawings among the views of other models: under their plans, and as details on their sheets.

use bimpub_bimml::{Diagnostic, Prime, Result};
use bimpub_sheet::{Group, Share, Subject, Underlay, View, ViewKind, find_views};

use super::Lowering;
use super::views::nothing_named;

impl Lowering<'_> {
    /// Tells each plan which drawings lie under it.
    pub(super) fn lay_underlays(&mut self, subjects: &mut [Subject]) -> Result<()> {
        for head in self.lowered.document.primes.iter().map(Prime::head) {
            let Some(underlay) = Underlay::of(head) else { continue };
            let mut groups = Vec::from_iter(subjects.iter_mut().filter_map(|subject| match subject {
                Subject::Views(group) if is_in_sets(group, &underlay.sets) => Some(group),
                _ => None,
            }));

            let named = |name: &str, group: &Group| find_views(name, group.views.iter().map(View::names));
            for name in &underlay.views {
                let plans =
                    |group: &Group| named(name, group).into_iter().filter(|&at| is_plan(&group.views[at])).count();
                if groups.iter().all(|group| plans(group) == 0) {
                    let known = groups.iter().flat_map(|group| &group.views).filter(|view| is_plan(view));
                    let error = nothing_named(name, &head.place, known.map(|view| view.key.as_str()));
                    return Err(Diagnostic { cause: format!("the set has no plan `{name}` to lie under"), ..error });
                }
            }

            for group in &mut groups {
                let chosen = Vec::from_iter(underlay.views.iter().flat_map(|name| named(name, group)));
                for (at, view) in group.views.iter_mut().enumerate() {
                    if is_plan(view) && (underlay.views.is_empty() || chosen.contains(&at)) {
                        view.underlays.push(head.id.clone());
                    }
                }
            }
        }
        Ok(())
    }

    /// Moves the flat drawings among the subjects of one entry of `sheets` to its first other one. They keep their scales.
    pub(super) fn join_details(&self, subjects: &mut Vec<Subject>) -> Result<()> {
        let is_drawing = |view: &View| {
            let prime = view.chain.last().and_then(|id| self.lowered.document.get(id));
            matches!(prime, Some(Prime::Model2(model)) if model.has_text_to_scale())
        };
        let is_detail =
            |subject: &Subject| subject.group().is_some_and(|group| group.views.first().is_some_and(is_drawing));
        let other = subjects.iter().position(|subject| subject.group().is_some() && !is_detail(subject));
        let Some(host) = other.or_else(|| subjects.iter().position(is_detail)) else { return Ok(()) };

        let mut details = Vec::new();
        for at in (0..subjects.len()).rev() {
            if at != host && is_detail(&subjects[at]) {
                details.push((at, subjects.remove(at)));
            }
        }

        let host = host - details.iter().filter(|(at, _)| *at < host).count();
        let Subject::Views(host) = &mut subjects[host] else { return Ok(()) };
        for whole in details.iter().rev().filter_map(|(_, subject)| subject.group()) {
            let mut detail = whole.clone();
            self.drafting.keep_scales(&mut detail, whole)?;
            host.views.extend(detail.views);
            host.asked.fixed.extend(detail.asked.fixed);
        }
        Ok(())
    }
}

fn is_plan(view: &View) -> bool {
    view.draft.kind.is_level() || view.draft.kind == ViewKind::Site
}

fn is_in_sets(group: &Group, sets: &[String]) -> bool {
    sets.is_empty() || Share::of(&group.about).and_then(|share| share.set).is_some_and(|set| sets.contains(&set))
}
