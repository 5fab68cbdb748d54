//! The figures of stairs. Expected values follow from the models' boxes.

use kurbo::Shape;

use crate::lettering::texts;
use crate::models::{block, house};
use crate::schedules::with_properties;
use crate::support::{Desk, HOUSE};

/// A stair of solid steps, each given by its outline in plan and its top.
pub fn stair(steps: &[([f64; 4], f64)]) -> String {
    let part = |(&([x0, y0, x1, y1], top), number): (&([f64; 4], f64), u32)| {
        let whole = block(&format!("T{number}"), "IfcStair", 1, [x0, y0, top - 0.05, x1, y1, top]);
        whole[whole.find("Gp: ").unwrap() + 5..whole.rfind("] }").unwrap()].to_owned()
    };
    let faces = Vec::from_iter(steps.iter().zip(1..).map(part)).join(", ");
    format!("_STAIR: {{ TT: ['IfcStair'], TB: [1], P1: [['GlobalId', 'STAIR', 0]], G1: {{ Gp: [{faces}] }} }},\n")
}

/// Treads of 0.27 by 1.1 that climb eastwards from a point.
pub fn treads([x, y, foot]: [f64; 3], count: u32, rise: f64) -> Vec<([f64; 4], f64)> {
    let tread = |at: f64| ([x + 0.27 * at, y, x + 0.27 * (at + 1.0), y + 1.1], foot + rise * (at + 1.0));
    (0..count).map(f64::from).map(tread).collect()
}

fn figures_in(desk: &Desk, arguments: &str) -> Vec<String> {
    let all = desk.sheets(arguments).into_iter().flat_map(|sheet| texts(&sheet));
    all.filter(|text| text.element.starts_with("__flight")).map(|text| text.words).collect()
}

fn figures(stair: &str) -> Vec<String> {
    figures_in(&Desk::with("m.bimml", &house(stair)), "")
}

#[test]
fn the_measured_figures_of_the_example_are_those_that_it_states() {
    let desk = || Desk::with("house.ifc", HOUSE);
    assert_eq!(figures_in(&desk(), ""), ["16 × 187.5 / 260", "1000 wide"]);
    assert_eq!(figures_in(&desk(), "--standard gost"), ["16 × 187,5 / 260", "ширина 1000"]);
    assert_eq!(figures_in(&desk(), "--standard us"), ["16 R @ 7 3/8\", T 10 1/4\"", "3'-3 3/8\" wide"]);
}

#[test]
fn the_last_riser_counts_whether_it_leads_to_a_tread_or_to_the_floor() {
    for count in [14, 15] {
        assert_eq!(figures(&stair(&treads([2.0, 2.0, 0.0], count, 0.2))), ["15 × 200 / 270", "1100 wide"], "{count}");
    }
}

#[test]
fn a_landing_ends_a_flight() {
    let landing = vec![([3.08, 2.0, 4.28, 3.1], 1.0)];
    let steps = [treads([2.0, 2.0, 0.0], 4, 0.2), landing, treads([4.28, 2.0, 1.0], 9, 0.2)].concat();
    let found = figures(&stair(&steps));
    assert_eq!(found[..2], ["5 × 200 / 270", "1100 wide"]);
}

#[test]
fn a_flight_of_uneven_risers_has_no_figures() {
    let mut steps = treads([2.0, 2.0, 0.0], 14, 0.2);
    steps[5].1 += 0.01;
    assert_eq!(figures(&stair(&steps)), [""; 0]);
}

#[test]
fn a_flight_that_ends_in_the_air_has_figures_only_if_it_states_a_count_that_fits() {
    let loose = stair(&treads([2.0, 2.0, 0.0], 8, 0.2));
    let stating = |count: u32| with_properties(loose.clone(), &format!("['NumberOfRisers', {count}, 0]"));

    assert_eq!(figures(&loose), [""; 0]);
    assert_eq!(figures(&stating(9)), ["9 × 200 / 270", "1100 wide"]);
    assert_eq!(figures(&stating(15)), [""; 0]);
}

#[test]
fn the_riser_between_two_stairs_that_follow_on_counts_once() {
    let lower = stair(&treads([2.0, 2.0, 0.0], 4, 0.2));
    let upper = stair(&treads([3.08, 2.0, 0.8], 10, 0.2)).replace("STAIR", "UPPER");
    let mut found = figures(&(lower + &upper));
    found.retain(|line| line.contains('×'));
    found.sort();
    assert_eq!(found, ["11 × 200 / 270", "4 × 200 / 270"]);
}

#[test]
fn a_flight_whose_first_step_is_sunk_in_the_floor_has_no_figures() {
    assert_eq!(figures(&stair(&treads([2.0, 2.0, -0.12], 15, 0.208))), [""; 0]);
    assert_eq!(figures(&stair(&treads([2.0, 2.0, -0.18], 15, 0.212))), [""; 0]);
}

#[test]
fn like_flights_of_one_stair_are_figured_once_on_the_plan_where_it_starts() {
    let landing = vec![([3.89, 2.0, 5.09, 3.1], 1.5)];
    let steps = [treads([2.0, 2.0, 0.0], 7, 0.1875), landing, treads([5.09, 2.0, 1.5], 7, 0.1875)].concat();
    let open_floor = house(&stair(&steps)).lines().filter(|line| !line.contains("_SLAB2")).collect::<String>();
    assert_eq!(figures_in(&Desk::with("m.bimml", &open_floor), ""), ["8 × 187.5 / 270", "1100 wide"]);
}

#[test]
fn the_ledge_of_a_landing_is_no_step() {
    let landing = stair(&[([2.0, 2.0, 2.15, 4.0], 0.51), ([2.15, 2.0, 3.5, 4.0], 0.6)]);
    let plan = Desk::with("m.bimml", &house(&landing)).view("m.bimml --plan Ground");

    // A walking line would have the slanting barbs of its arrow.
    let mut pieces = plan.of("STAIR").flat_map(|stroke| stroke.path.segments()).peekable();
    assert!(pieces.peek().is_some());
    assert!(pieces.all(|piece| piece.bounding_box().size().min_side() < 0.01));
}
