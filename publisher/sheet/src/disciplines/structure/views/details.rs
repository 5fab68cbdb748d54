//! Which marks get drawings of their own, and those drawings' views.

use std::collections::BTreeMap;

use bimpub_bimml::{PrimeId, ProjectionKind, Scale};
use bimpub_geom::{around, range};
use glam::DVec3;
use kurbo::{Insets, Size};

use super::projector::{Projector, Request};
use crate::disciplines::structure::aspect::Aspect;
use crate::disciplines::structure::look::Look;
use crate::disciplines::structure::model::bars::Bar;
use crate::disciplines::structure::model::member::Member;
use crate::disciplines::structure::model::piece::Piece;
use crate::disciplines::structure::model::{Skeleton, Specimen};
use crate::disciplines::structure::rules::{Role, Rules, Stuff, is_asked};
use crate::disciplines::structure::sights::{Sight, cuts, is_plank, is_prismatic, is_top_bar, lies_flat, main_sight};
use crate::disciplines::structure::words::Words;
use crate::disciplines::structure::workpiece::{Workpiece, parts};
use crate::drafting::Drafting;
use crate::facts::register::natural_order;
use crate::facts::{ModelFacts, millimetres};
use crate::view::draft::{ALIGNED, Addition, Draft, ViewKind};
use crate::view::{Bundled, View};

/// The most paper for the main view of a member, for that of a slab or a wall at the largest scale, and for a section
/// of a beam or a column.
const WHOLE: Size = Size::new(440.0, 300.0);
const PANEL: Size = Size::new(320.0, 200.0);
const CROSS_SECTION: Size = Size::new(75.0, 75.0);
/// The same for the section of a plank, which has to show its ribs and cores.
const PLANK_SECTION: Size = Size::new(160.0, 75.0);
/// The same for an assembly and a part, once they are shortened.
const ASSEMBLY: Size = Size::new(400.0, 160.0);
const PART: Size = Size::new(150.0, 70.0);
/// The most millimetres to a metre: of a member, of a cross-section or an assembly, and of a part.
const LARGEST: [f64; 3] = [51.0, 101.0, 201.0];
/// The same of a larger slab or wall.
const LARGEST_PANEL: f64 = 21.0;

/// What annotations take around a view, in millimetres.
const FORMWORK_ROOM: Insets = Insets::new(12.0, 25.0, 25.0, 9.0);
const FORMWORK_CUT_ROOM: Insets = Insets::new(8.0, 18.0, 19.0, 3.0);
const BARS_ROOM: Insets = Insets::new(26.0, 29.0, 30.0, 16.0);
const BAR_CUT_ROOM: Insets = Insets::new(24.0, 16.0, 24.0, 14.0);
const SHOP_ROOM: Insets = Insets::new(10.0, 16.0, 22.0, 26.0);

/// In metres: a bar that is no deeper in a section's direction of sight may show in it as a line.
const FLAT_BAR: f64 = 0.06;

/// The marks that get formwork drawings, each as the positions of its members, and those that are left without.
pub fn castings<'s>(rules: &Rules, skeleton: &'s Skeleton) -> (Vec<&'s [usize]>, Vec<&'s [usize]>) {
    let is_casting = |member: &Member| {
        member.main().stuff == Stuff::Concrete
            && member.role != Role::Fitting
            && is_asked(&rules.formwork, &member.mark)
    };
    let kinds =
        Vec::from_iter(skeleton.kinds.iter().map(Vec::as_slice).filter(|kind| is_casting(&skeleton.members[kind[0]])));

    let are_too_many = kinds.len() > rules.most_formwork && rules.formwork == ["*"];
    kinds.into_iter().partition(|kind| !are_too_many || !skeleton.cage(kind[0]).is_empty())
}

/// Whether two marks are plain blocks or cylinders with no bars or parts, whose drawings would be the same.
fn are_twins(skeleton: &Skeleton, one: &[usize], other: &[usize]) -> bool {
    /// The share of its box that a block with no hole or notch fills.
    const FULL: f64 = 0.999_99;

    let likeness = |kind: &[usize]| {
        let Specimen { member, bars, has_one_level, .. } = skeleton.specimen(kind);
        let main = member.main();
        let is_plain = member.diameter.is_some() || main.volume > FULL * member.stance.volume();
        let sizes = member.stance.size.to_array().map(millimetres);
        let levels = has_one_level.then(|| member.heights().map(millimetres));
        (is_plain && bars.is_empty() && member.pieces.len() == 1).then(|| (member.role, main.likeness(), sizes, levels))
    };
    likeness(one).is_some_and(|own| Some(own) == likeness(other))
}

/// The marks that get assembly drawings.
pub fn assemblies<'s>(rules: &Rules, skeleton: &'s Skeleton) -> Vec<&'s [usize]> {
    let is_asked = |member: &Member| member.main().stuff.is_stock() && is_asked(&rules.assemblies, &member.mark);
    skeleton.kinds.iter().map(Vec::as_slice).filter(|kind| is_asked(&skeleton.members[kind[0]])).collect()
}

/// The marks that get part drawings, each with all its pieces.
pub fn asked_parts<'s>(rules: &Rules, skeleton: &'s Skeleton) -> Vec<(&'s str, Vec<&'s Piece>)> {
    let mut by_mark = BTreeMap::<&str, Vec<&Piece>>::new();
    parts(skeleton)
        .filter(|(mark, _)| is_asked(&rules.parts, mark))
        .for_each(|(mark, piece)| by_mark.entry(mark).or_default().push(piece));

    let mut asked = Vec::from_iter(by_mark);
    asked.sort_by(|a, b| natural_order(a.0, b.0));
    asked
}

/// The key of the view of a casting beside which its tables go.
pub fn casting_key(specimen: &Specimen) -> String {
    let kind = if specimen.bars.is_empty() { "formwork" } else { "bars" };
    format!("{kind}:{}", specimen.member.mark)
}

/// Makes the views of single members.
pub struct Detailer<'a, 'd> {
    pub drafting: &'a Drafting<'a>,
    pub model: &'a ModelFacts<'a>,
    pub projector: &'a mut Projector<'d>,
}

/// One view of a member.
struct Detail {
    aspect: Aspect,
    key: String,
    title: String,
    sight: Sight,
    scale: Scale,
    /// What its window is to hold.
    points: Vec<DVec3>,
}

impl Detailer<'_, '_> {
    /// The formwork of each mark of concrete, and its reinforcement.
    pub fn casting_views(&mut self) -> Vec<View> {
        let words = self.drafting.settings::<Words>();
        let skeleton = self.model.fact::<Skeleton>();

        let mut views = Vec::new();
        let rules = self.drafting.settings::<Rules>();
        let kinds = castings(rules, skeleton).0;

        // A range of marks is true only where none between them is left out.
        for twins in kinds.chunk_by(|a, b| rules.formwork == ["*"] && are_twins(skeleton, a, b)) {
            let specimen = skeleton.specimen(twins[0]);
            let names = words.of(specimen.member.role);
            let marks = Vec::from_iter(twins.iter().map(|kind| skeleton.members[kind[0]].mark.as_str()));
            let mark = &match marks[..] {
                [first, _, .., last] => format!("{first} … {last}"),
                _ => marks.join(", "),
            };
            let several = [("Members", names.many.as_str()), ("Marks", Bundled::MARKS)];
            let [alone, together] = match specimen.bars.is_empty() {
                true => [
                    words.say("formworkSheet", &[("Members", &names.one), ("Marks", mark)]),
                    words.say("formworkSheet", &several),
                ],
                false => [
                    words.say("reinforcedSheet", &[("Member", &names.one), ("Mark", mark)]),
                    words.say("reinforcedSheets", &several),
                ],
            };

            let mut own = self.casting(&specimen, mark);
            for view in &mut own {
                let key_of = |other: &&str| view.key.replacen(&format!(":{}", marks[0]), &format!(":{other}"), 1);
                view.aliases.extend(marks[1..].iter().map(key_of));
            }
            views.extend(in_bundle(own, "castings", Bundled { mark: mark.clone(), alone, together }));
        }
        views
    }

    /// The assemblies and the parts that are asked for.
    pub fn shop_views(&mut self) -> Vec<View> {
        let words = self.drafting.settings::<Words>();
        let rules = self.drafting.settings::<Rules>();
        let skeleton = self.model.fact::<Skeleton>();
        let bundled = |mark: &str, alone: &str, together: &str| Bundled {
            mark: mark.to_owned(),
            alone: words.say(alone, &[("Mark", mark)]),
            together: words.say(together, &[("Marks", Bundled::MARKS)]),
        };

        let mut views = Vec::new();
        for kind in assemblies(rules, skeleton) {
            let member = &skeleton.members[kind[0]];
            let own = self.workpiece(Aspect::Assembly, &member.mark, member.pieces.iter().collect());
            views.extend(in_bundle(own, "assemblies", bundled(&member.mark, "assemblySheet", "assemblySheets")));
        }
        for (mark, pieces) in asked_parts(rules, skeleton) {
            let own = self.workpiece(Aspect::Part, mark, vec![pieces[0]]);
            views.extend(in_bundle(own, "parts", bundled(mark, "onePartSheet", "partSheet")));
        }
        views
    }

    /// `marks` are all that the views stand for.
    fn casting(&mut self, specimen: &Specimen, marks: &str) -> Vec<View> {
        let words = self.drafting.settings::<Words>();
        let member = specimen.member;
        let mark = member.mark.as_str();
        let has_bars = !specimen.bars.is_empty();

        let outline = Vec::from_iter(
            member.solids().skip(1).map(|piece| piece.body).chain([member.stance]).flat_map(|body| body.corners()),
        );
        let with_parts =
            [outline.clone(), member.pieces[1..].iter().flat_map(|piece| piece.body.corners()).collect()].concat();
        let with_bars =
            [outline.clone(), specimen.bars.iter().flat_map(|bar| bar.points.iter().copied()).collect()].concat();

        let main = main_sight(member);
        let size = size_of(main, &with_bars);
        let is_small = is_prismatic(member) || (size * LARGEST[0]).max(PANEL) == PANEL;
        let scale = self.scale(size, WHOLE, if is_small { LARGEST[0] } else { LARGEST_PANEL });
        let whole = |aspect: Aspect, key: String, points: &[DVec3]| Detail {
            aspect,
            key,
            title: words.say(aspect.name(), &[("Mark", marks)]),
            sight: main,
            scale,
            points: points.to_vec(),
        };
        let section = |aspect: Aspect, kind: &str, (index, sight): (usize, Sight)| {
            let is_flat = |bar: &&Bar| {
                let [near, far] = range(bar.points.iter().map(|point| point.dot(sight.plane.normal)));
                aspect == Aspect::BarCut && far - near < FLAT_BAR
            };
            let bars = specimen.bars.iter().filter(is_flat).flat_map(|bar| &bar.points);
            let points = Vec::from_iter(outline.iter().chain(bars).copied());
            let size = size_of(sight, &outline);
            let own_scale = match index {
                _ if is_prismatic(member) => self.scale(size, CROSS_SECTION, LARGEST[1]),
                0 if is_plank(member) && aspect == Aspect::FormworkCut => self.scale(size, PLANK_SECTION, LARGEST[0]),
                _ => scale,
            };
            Detail {
                aspect,
                key: format!("{kind}:{mark}/{}", index + 1),
                title: words.say(aspect.name(), &[("Mark", marks), ("Label", &words.section_label(index))]),
                sight,
                scale: own_scale,
                points,
            }
        };

        let mut details = Vec::new();
        if member.role != Role::Cage {
            details.push(whole(Aspect::Formwork, format!("formwork:{mark}"), &with_parts));
            details.extend(
                cuts(member, false).into_iter().enumerate().map(|cut| section(Aspect::FormworkCut, "formwork", cut)),
            );
        }
        if has_bars {
            let is_on_top = |bar: &_| is_top_bar(member, bar);
            if lies_flat(member) && specimen.bars.iter().any(is_on_top) && !specimen.bars.iter().all(is_on_top) {
                details.push(whole(Aspect::BottomBars, format!("bars:{mark}"), &with_bars));
                details.push(whole(Aspect::TopBars, format!("bars:{mark}/top"), &with_bars));
            } else {
                let is_low = |&point: &DVec3| member.stance.local(point).z < -0.1 * member.stance.size.z;
                let is_bottom =
                    member.role == Role::Slab && specimen.bars.iter().flat_map(|bar| &bar.points).all(is_low);
                let aspect = if is_bottom && lies_flat(member) { Aspect::BottomBars } else { Aspect::Bars };
                details.push(whole(aspect, format!("bars:{mark}"), &with_bars));
            }
            let sections = cuts(member, true).into_iter().enumerate().filter(|_| member.role != Role::Cage);
            details.extend(sections.map(|cut| section(Aspect::BarCut, "bars", cut)));
        }

        let concrete = self.projector.only(&format!("concrete of {mark}"), member.solids());
        let has_parts = member.pieces.len() > member.solids().count();
        let all = if has_parts {
            self.projector.only(&format!("pieces of {mark}"), member.pieces.iter())
        } else {
            concrete.clone()
        };
        let filters = |detail: &Detail| if detail.aspect == Aspect::Formwork { &all } else { &concrete };
        details.into_iter().map(|detail| self.view(mark, filters(&detail), detail)).collect()
    }

    fn workpiece(&mut self, aspect: Aspect, mark: &str, pieces: Vec<&Piece>) -> Vec<View> {
        let words = self.drafting.settings::<Words>();
        let Some(workpiece) = Workpiece::new(self.model, pieces) else { return Vec::new() };
        let body = workpiece.body;
        let [x, y, z] = body.axes;

        let (room, largest, end) = match aspect {
            Aspect::Assembly => (ASSEMBLY, LARGEST[1], Aspect::AssemblyEnd),
            _ => (PART, LARGEST[2], Aspect::PartEnd),
        };
        let drawn_end = |scale| workpiece.shortened(scale, body.size.x / 2.0);
        let fits = |scale: &Scale| {
            let size = Size::new(drawn_end(*scale) + body.size.x / 2.0, body.size.y.max(body.size.z))
                * scale.millimetres_per_metre();
            scale.millimetres_per_metre() <= largest && size.width <= room.width && size.height <= room.height
        };
        let scale =
            self.drafting.style.scales.usual().find(fits).unwrap_or_else(|| self.drafting.style.scales.at_most(0.0));

        let lost = body.size.x / 2.0 - drawn_end(scale);
        let corners = body.corners().map(|corner| if body.local(corner).x > 0.0 { corner - x * lost } else { corner });
        let detail = |aspect, phrase: &str, suffix: &str, normal, up| Detail {
            aspect,
            key: format!("{}:{mark}{suffix}", if end == Aspect::PartEnd { "part" } else { "assembly" }),
            title: words.say(phrase, &[("Mark", mark)]),
            sight: Sight::before(&body, normal, up),
            scale,
            points: corners.to_vec(),
        };
        let mut details = vec![detail(aspect, "front", "", y, z)];
        if workpiece.pieces.len() > 1 || !workpiece.pieces[0].is_plate {
            details.extend([detail(end, "end", "/end", x, z), detail(aspect, "top", "/top", -z, y)]);
        }

        let filters = self.projector.only(&details[0].key, workpiece.pieces.iter().copied());
        details.into_iter().map(|detail| self.view(mark, &filters, detail)).collect()
    }

    fn view(&mut self, mark: &str, filters: &[PrimeId], detail: Detail) -> View {
        let Detail { aspect, key, title, sight, scale, points } = detail;
        let (kind, room): (fn(_) -> _, _) = match aspect {
            Aspect::Formwork => (ProjectionKind::Whole, FORMWORK_ROOM),
            Aspect::FormworkCut => (ProjectionKind::Cut, FORMWORK_CUT_ROOM),
            Aspect::BarCut => (ProjectionKind::Cut, BAR_CUT_ROOM),
            Aspect::Bars | Aspect::BottomBars | Aspect::TopBars => (ProjectionKind::Whole, BARS_ROOM),
            _ => (ProjectionKind::Whole, SHOP_ROOM),
        };
        let has_hidden_edges = !matches!(aspect, Aspect::FormworkCut | Aspect::BarCut);
        let request = Request { subject: mark, sight, kind, depth: None, has_hidden_edges, filters, points: &points };

        use Addition::{Dimensions, Finish, Levels, Marks, Notes, Sections};
        let has_levels = matches!(aspect, Aspect::Formwork | Aspect::FormworkCut) && sight.up.z > ALIGNED;
        let left = if has_levels { self.drafting.settings::<Look>().level_room } else { room.x0 };
        let draft = Draft {
            additions: vec![Finish, Dimensions, Levels, Sections, Marks, Notes],
            speciality: Some(aspect.speciality(Insets { x0: left, ..room })),
            ..Draft::full(if has_levels { ViewKind::Elevation } else { ViewKind::Other })
        };
        self.projector.project(View { key, draft, scale: Some(scale), ..View::whole(Vec::new(), title) }, &request)
    }

    /// The largest usual scale at which a size in metres fits in `room`.
    fn scale(&self, size: Size, room: Size, largest: f64) -> Scale {
        let most = (room.width / size.width).min(room.height / size.height).min(largest);
        self.drafting.style.scales.usual_at_most(most)
    }
}

/// The views of one mark, which stay together and share their sheets only with others of the bundle.
fn in_bundle(views: Vec<View>, bundle: &str, thing: Bundled) -> impl Iterator<Item = View> {
    views.into_iter().map(move |view| View { bundle: Some(bundle.to_owned()), bundled: Some(thing.clone()), ..view })
}

fn size_of(sight: Sight, points: &[DVec3]) -> Size {
    let frame = sight.frame();
    around(points.iter().map(|&point| frame.project(point))).unwrap_or_default().size()
}
