//! The plans of one building: of its floors, its roof and its ceilings.

use bimpub_bimml::{Diagnostic, Diagnostics, ProjectionKind, Result, list_some};

use super::spec::ViewSpec;
use super::titles::{Counted, ceiling_title, named_title, plan_label, plan_title, shared_title, title_by_level};
use crate::drafting::Drafting;
use crate::facts::ModelFacts;
use crate::facts::datum::Datum;
use crate::facts::floors::{floors_of, walked_on};
use crate::facts::survey::Survey;
use crate::facts::survey::alike::Band;
use crate::facts::survey::part::Part;
use crate::facts::survey::standing::Standing;
use crate::facts::survey::storeys::Plan;
use crate::standard::setting_out::{SettingOut, StatedStorey};
use crate::view::draft::{Addition, ViewKind};

/// Two storeys are alike if they are so from this far under their floors to this far over them, in metres.
const COMPARED: [f64; 2] = [0.05, 2.0];
/// A floor no higher than this over the zero, in metres, is at the ground or under it, and is never a typical one.
const GROUND: f64 = 1.5;

const ON_CEILINGS: [Addition; 7] = [
    Addition::Finish,
    Addition::Axes,
    Addition::Dimensions,
    Addition::Levels,
    Addition::North,
    Addition::ScaleBar,
    Addition::Rooms,
];

/// Makes the plans of one building.
pub struct Planner<'p, 'a> {
    drafting: &'p Drafting<'p>,
    facts: &'p ModelFacts<'a>,
    survey: &'p Survey<'a>,
    /// Every level that holds anything, from the lowest up.
    levels: Vec<Plan<'a>>,
    zero: f64,
    /// The project's `storeys`.
    stated: Option<&'p [StatedStorey]>,
}

impl<'p, 'a> Planner<'p, 'a> {
    pub fn new(
        drafting: &'p Drafting<'p>,
        facts: &'p ModelFacts<'a>,
        survey: &'p Survey<'a>,
        building: Option<usize>,
    ) -> Self {
        let stated = drafting.settings::<SettingOut>().storeys.as_deref();
        let mut levels = survey.levels();
        for plan in &mut levels {
            plan.floor = walked_on(floors_of(facts, building), plan.floor);
            if stated.into_iter().flatten().any(|storey| storey.means(&plan.level.name, plan.floor)) {
                plan.standing = Standing::Storey;
            }
        }
        Self { drafting, facts, survey, levels, zero: facts.fact::<Datum>().height, stated }
    }

    /// Whether the project lists the storeys that get plans, and not this one.
    fn is_unwanted(&self, plan: &Plan) -> bool {
        self.stated.is_some_and(|stated| !stated.iter().any(|storey| storey.means(&plan.level.name, plan.floor)))
    }

    /// Warns of the project's `storeys` that the model does not have.
    fn report_lost_storeys(&self, diagnostics: &mut Diagnostics) {
        let has_plan = |storey: &StatedStorey| {
            self.levels.iter().any(|plan| storey.means(&plan.level.name, plan.floor))
                || self.levels.is_empty() && storey.floor.is_some()
        };
        let others = self.stated.into_iter().flatten().filter(|storey| !has_plan(storey));
        others
            .filter_map(|storey| storey.warning_if_lost(self.facts.model))
            .for_each(|warning| diagnostics.push(warning));
    }

    /// A plan for each level, then the roof plan, then the ceiling plans. Those that the set leaves out are spare.
    pub fn specs(&self, diagnostics: &mut Diagnostics) -> Result<Vec<ViewSpec>> {
        self.report_lost_storeys(diagnostics);
        let mut specs = match self.levels.is_empty() {
            true => self.guessed_plans(diagnostics)?,
            false => self.levels.iter().map(|plan| self.plan(plan)).collect::<Result<_>>()?,
        };
        let top = specs.iter().rposition(|spec| !spec.view.is_spare);

        let top_floor = top.and_then(|top| specs[top].view.draft.floor);
        let mut roof = self.view_from_above(top_floor)?;
        let holds_level = self.levels.iter().any(|plan| plan.standing == Standing::Reference(None));
        roof.view.is_spare = !holds_level && top_floor.is_some_and(|floor| !self.survey.has_top_over(floor));
        specs.push(roof);

        let mut stand_ins = Vec::from_iter(self.levels.iter().map(|plan| self.stand_in(plan)));
        stand_ins.resize(specs.len() - 1, None);
        stand_ins.push(top.filter(|_| specs[specs.len() - 1].view.is_spare));
        if self.stated.is_none() {
            self.share_plans(&mut specs, &mut stand_ins)?;
        }
        self.tell_titles_apart(&mut specs)?;
        hand_over(&mut specs, &stand_ins);

        specs.extend(self.ceilings()?);
        Ok(specs)
    }

    /// It is a roof plan only where the model has a roof, but is known by that title for any building with walls.
    fn view_from_above(&self, top_floor: Option<f64>) -> Result<ViewSpec> {
        let top_floor = top_floor.filter(|_| self.survey.has_walls());
        let has_roof = top_floor.is_some_and(|floor| self.survey.has_roof_over(floor));
        let title = self.drafting.captions.phrase(if has_roof { "roof" } else { "top" }, "")?;

        let mut spec = ViewSpec::new("top", "roof", ViewKind::Roof, title, self.survey.roof());
        if top_floor.is_some() && !has_roof {
            spec.view.aliases.push(self.drafting.captions.phrase("roof", "")?);
        }
        Ok(spec)
    }

    fn plan(&self, plan: &Plan) -> Result<ViewSpec> {
        let seed = format!("plan {}", plan.lasting_name());
        let key = format!("plan:{}", plan.level.name.trim());
        let title = plan_title(self.drafting, plan, self.zero)?;
        let by_name = named_title(self.drafting, &[(0, plan)], self.zero)?;

        let mut spec = ViewSpec::new(&seed, &key, ViewKind::Plan, title, plan.vantage.clone());
        spec.view.draft.level = Some(plan.level.number);
        spec.view.draft.floor = Some(plan.floor);
        spec.view.is_spare =
            plan.standing != Standing::Storey || self.is_unwanted(plan) || self.shows_only_background(plan);
        spec.view.aliases.extend((by_name != spec.view.title).then_some(by_name));
        Ok(spec.labelled(plan_label(self.drafting, &[(0, plan)], self.zero)))
    }

    /// Whether all that the plan would show is drawn in grey.
    fn shows_only_background(&self, plan: &Plan) -> bool {
        let ProjectionKind::Cut(plane) = plan.vantage.sight else { return false };
        let bottom = plan.vantage.depth.map_or(f64::NEG_INFINITY, |depth| plane.origin.z - depth);
        let shows = |part: &Part| part.in_model.min.z < plane.origin.z && part.in_model.max.z > bottom;

        let parts = self.survey.parts();
        parts.iter().any(|part| part.is_background) && !parts.iter().any(|part| !part.is_background && shows(part))
    }

    fn guessed_plans(&self, diagnostics: &mut Diagnostics) -> Result<Vec<ViewSpec>> {
        let mut floors = Vec::from_iter(self.stated.into_iter().flatten().filter_map(|storey| storey.floor));
        floors.sort_by(f64::total_cmp);
        floors.dedup();
        let plans = if self.stated.is_some() { self.survey.plans_at(&floors) } else { self.survey.guessed_plans() };

        let mut specs = Vec::new();
        for ((floor, vantage), number) in plans.into_iter().zip(1..) {
            let label = self.drafting.captions.level(floor - self.zero);
            let title = self.drafting.captions.phrase("planAt", &label)?;
            let key = format!("plan:{number}");

            let mut spec = ViewSpec::new(&key, &key, ViewKind::Plan, title, vantage);
            spec.view.draft.floor = Some(floor);
            specs.push(spec.labelled(label));
        }

        if !specs.is_empty() && self.stated.is_none() {
            let floors = list_some(specs.iter().map(|spec| &spec.view.label));
            let cause = format!("the model has no storeys, so floors are taken to lie where its walls start: {floors}");
            let hint =
                "state the model's heights of the floors with `storeys` in bimpub.json5, or export it with its storeys";
            diagnostics.push(Diagnostic::note(&self.facts.model.head.place, cause).hint(hint));
        }
        Ok(specs)
    }

    /// The position of the view that shows a level which has no plan. The roof plan follows the levels.
    fn stand_in(&self, plan: &Plan) -> Option<usize> {
        match plan.standing {
            Standing::Storey => None,
            Standing::Reference(None) => Some(self.levels.len()),
            Standing::Shared(number) | Standing::Reference(Some(number)) => {
                self.levels.iter().position(|other| other.level.number == number)
            }
        }
    }

    /// The levels that are storeys, each with its position among all.
    fn storeys(&self) -> Vec<(usize, &Plan<'a>)> {
        self.levels.iter().enumerate().filter(|(_, plan)| plan.standing == Standing::Storey).collect()
    }

    /// Gathers the storeys that are alike. Each band comes with its storey's place among the storeys.
    fn families(&self, places: &[usize], bands: &[Band]) -> Vec<Vec<usize>> {
        let is_typical = |at: &usize| places[*at] > 0 && bands[*at].floor > self.zero + GROUND;
        let (typical, others): (Vec<_>, Vec<_>) = (0..bands.len()).partition(is_typical);
        let typical_bands = Vec::from_iter(typical.iter().map(|&at| bands[at].clone()));
        let leaders = self.survey.first_alike(self.facts, &typical_bands);

        let family =
            |leader| Vec::from_iter(typical.iter().zip(&leaders).filter(|(_, own)| **own == leader).map(|(at, _)| *at));
        let families = (0..typical.len()).map(family).filter(|family| !family.is_empty());
        others.into_iter().map(|at| vec![at]).chain(families).collect()
    }

    /// Lets the lowest of the storeys that are alike stand for the rest.
    fn share_plans(&self, specs: &mut [ViewSpec], stand_ins: &mut [Option<usize>]) -> Result<()> {
        let storeys = self.storeys();
        let band = |floor: f64| Band { floor, heights: floor - COMPARED[0]..floor + COMPARED[1] };
        let bands = Vec::from_iter(storeys.iter().map(|(_, plan)| band(plan.floor)));

        for family in self.families(&Vec::from_iter(0..storeys.len()), &bands).iter().filter(|family| family.len() > 1)
        {
            let counted: Vec<Counted> = family.iter().map(|&place| (place, storeys[place].1)).collect();
            let leader = storeys[family[0]].0;
            let title = shared_title(self.drafting, &counted, self.zero)?;
            widen(&mut specs[leader], title, plan_label(self.drafting, &counted, self.zero));

            for &place in &family[1..] {
                specs[storeys[place].0].view.is_spare = true;
                stand_ins[storeys[place].0] = Some(leader);
            }
        }
        Ok(())
    }

    /// Storeys of one name are titled by their levels.
    fn tell_titles_apart(&self, specs: &mut [ViewSpec]) -> Result<()> {
        let titles =
            Vec::from_iter(specs.iter().filter(|spec| !spec.view.is_spare).map(|spec| spec.view.title.clone()));

        for (spec, plan) in specs.iter_mut().zip(&self.levels) {
            if titles.iter().filter(|title| **title == spec.view.title).count() > 1 {
                let title = title_by_level(self.drafting, &[(0, plan)], self.zero)?;
                spec.view.aliases.push(std::mem::replace(&mut spec.view.title, title));
            }
        }
        Ok(())
    }

    fn ceilings(&self) -> Result<Vec<ViewSpec>> {
        let storeys = self.storeys();
        let mut places = Vec::new();
        let mut bands = Vec::new();
        let mut specs = Vec::new();
        for (place, &(_, plan)) in storeys.iter().enumerate() {
            let next = storeys.get(place + 1).map_or(f64::INFINITY, |(_, above)| above.floor);
            let Some((vantage, heights)) = self.survey.ceiling(plan.floor..next, self.drafting.settings()) else {
                continue;
            };

            let seed = format!("ceiling {}", plan.lasting_name());
            let key = format!("ceiling:{}", plan.level.name.trim());
            let title = ceiling_title(self.drafting, &[(place, plan)], self.zero)?;
            let mut spec = ViewSpec::new(&seed, &key, ViewKind::Ceiling, title, vantage);
            spec.view.draft.level = Some(plan.level.number);
            spec.view.draft.additions = ON_CEILINGS.to_vec();
            spec.view.is_spare = self.is_unwanted(plan);

            specs.push(spec.labelled(plan_label(self.drafting, &[(place, plan)], self.zero)));
            bands.push(Band { floor: plan.floor, heights });
            places.push(place);
        }

        for family in self.families(&places, &bands).iter().filter(|family| family.len() > 1 && self.stated.is_none()) {
            let counted: Vec<Counted> = family.iter().map(|&at| (places[at], storeys[places[at]].1)).collect();
            let title = ceiling_title(self.drafting, &counted, self.zero)?;
            widen(&mut specs[family[0]], title, plan_label(self.drafting, &counted, self.zero));

            for &at in &family[1..] {
                let names = specs[at].names();
                specs[at].view.is_spare = true;
                specs[family[0]].view.stands_for.extend(names);
            }
        }
        Ok(specs)
    }

    /// Names the levels that have no plan, and where to find what they hold.
    pub fn note(&self) -> Option<Diagnostic> {
        let set_aside = Vec::from_iter(self.levels.iter().filter(|plan| plan.standing != Standing::Storey));
        let example = set_aside.first().filter(|_| self.stated.is_none())?.level.name.trim();
        let names = list_some(set_aside.iter().map(|plan| format!("`{}`", plan.level.name.trim())));

        let cause = format!("these levels are no storeys of their own, and show on other plans: {names}");
        let hint = format!(
            "`views: [\"plan:{example}\"]` in bimpub.json5 gives one its plan, and `storeys` lists all that get one"
        );
        Some(Diagnostic::note(&self.facts.model.head.place, cause).hint(hint))
    }
}

/// Makes the plan of one storey that of several. It marks no levels, which would be true of one alone.
fn widen(spec: &mut ViewSpec, title: String, label: String) {
    let view = &mut spec.view;

    view.aliases.push(std::mem::replace(&mut view.title, title));
    view.aliases.push(std::mem::replace(&mut view.label, label));
    view.draft.additions.retain(|addition| *addition != Addition::Levels);
}

/// Gives the names and the level of each spare plan to the view that stands in for it.
fn hand_over(specs: &mut [ViewSpec], stand_ins: &[Option<usize>]) {
    if stand_ins.iter().all(Option::is_none) {
        return;
    }

    for at in 0..specs.len() {
        let line = std::iter::successors(Some(at), |&at| stand_ins[at]);
        let shown = line.take(specs.len()).last().unwrap_or(at);

        // A count takes in the spare plans, which sheets do not have.
        specs[shown].view.stands_for.push(format!("plan:{}", at + 1));
        if shown != at {
            let names = specs[at].names();
            let level = specs[at].view.draft.level;
            specs[shown].view.stands_for.extend(names);
            specs[shown].view.other_levels.extend(level);
        }
    }
}
