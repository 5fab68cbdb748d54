//! BimML §10.

use super::{BLUE, bounds, corners, info, page};
use crate::support::{Desk, assert_near};

/// `DG` and `DP` are those of §10.1.4. The boy walks 3 m east and 4 m north, and the girl has a track.
fn walkers() -> Desk {
    let desk = Desk::with("m.bimml", "{ AG$Aa3D: {
        __1236__tvChild: { AT: ['t', 'v', 'Child'], G1: { Qa: [[[[0, 0, 0], [0.5, 0, 0], [0, 0, 1]]]] },
          P2: [['Speed', 0, 0], ['Age', 9, 0], ['Dose', 0, 0]], P3: [['Mood', 0, 0], ['Pulse', 0, 0]] },
        __1234__svBoy: { AT: ['s', 'v', 'Boy'], E: 1236, DG: [[1, 'x', 'y'], [1, 'uz']], DP: [[1, 2, 1, 3], [1, 3, 2]] },
        G__1234: [[0, 0, 0, 3, 0, 2, 3, 4, 10], [0, 0, 1.5707963, 10]],
        P__1234: [[1.5, 0, 0, 0.5, 8, 10], [80, 0, 120, 10]],
        __1235: { E: 1236, T: [-2, 0, 0], TF: [['dx', 'dy'], [2, 1]] },
    } }");
    desk.write("Track_AG_0.csv", "1,0\n2,5\n3,10\n");
    desk.write("Track_AG_1235.txt", "1 0 0 0\n2 0 -1 0.2\n3 0 -6 1\n");
    desk
}

#[test]
fn agents_stand_where_their_data_sets_and_tracks_put_them() {
    let desk = walkers();
    assert_near(corners(&info(&desk, "")), [-2.0, 0.0, 0.0, 0.5, 0.0, 1.0]);
    assert_near(corners(&info(&desk, "--param T=10")), [-2.0, -6.0, 0.0, 3.0, 4.5, 1.0]);
    assert_near([corners(&info(&desk, "--param time=7.5"))[1]], [-3.5]);
    desk.write("Track_AG_1235.txt", "1 0 0 0\n4 0 0 0\n");
    desk.run("check m.bimml").fails(1, &["row 2 of `Track_AG_1235`", "step 4"]);
}

#[test]
fn trajectories_ways_and_properties() {
    let desk = walkers();
    let shown = page(&desk, "![](figure:tracks)\n\n![](table:agents)");
    shown.assert_says(&["1234 Boy 0 10 7 0.7", "1235 Child 0 10 6 0.6"]);
    let way = bounds(&shown.paths("stroke", BLUE)[..1]);
    assert_near([way.width() / way.height()], [0.75]);
    let chart = page(&desk, "![](figure:property.Pulse)");
    chart.assert_says(&["80", "120", "Time, s"]);
    assert_eq!(chart.paths("stroke", BLUE)[0].0, "1234");
    assert_eq!(
        info(&desk, "")["keys"].as_array().unwrap().iter().filter(|key| key.to_string().contains("property.")).count(),
        3
    );
}

#[test]
fn a_figure_counts_the_labels_that_found_no_room() {
    assert!(!page(&walkers(), "![](figure:positions)").texts().concat().contains("left out"));
    let ids = Vec::from_iter((0..20).map(|at| format!("9000000000{at:02}")));
    let body = "G1: { Qa: [[[[0, 0, 0], [0.5, 0, 0], [0, 0, 1]]]] }";
    let crowd = String::from_iter(ids.iter().map(|id| format!("__{id}: {{ {body} }},")));
    let shown = page(&Desk::with("m.bimml", &format!("{{ AG$Aa3D: {{ {crowd} }} }}")), "![](figure:positions)");
    let missing = ids.iter().filter(|id| !shown.texts().contains(id)).count();
    assert!((1..ids.len()).contains(&missing), "{missing}");
    shown.assert_says(&[&format!("Labels left out for lack of room: {missing}")]);
}
