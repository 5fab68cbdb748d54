//! The files of results and of tracks: names, units and numbers in their headers, and reports that list all of them.

use super::workbook::workbook;
use super::{Page, corners, info, page};
use crate::support::{Desk, assert_near};

/// Three squares in a row, with a set of this kind in a CSV file.
fn squares(kind: u32, quantities: &str) -> Desk {
    let model = format!(
        "{{ M$Se3D: {{
            PointBase: [[0, 0, 0], [1, 0, 0], [2, 0, 0], [3, 0, 0], [0, 1, 0], [1, 1, 0], [2, 1, 0], [3, 1, 0]],
            ElementBase: [[220, 1, 1, 2, 6, 5], [220, 1, 2, 3, 7, 6], [220, 1, 3, 4, 8, 7]],
            SetBase: [[1, 0, 1, 0, {kind}, 2, 1, 0, 0, {quantities}]] }} }}"
    );
    Desk::with("m.bimml", &model)
}

fn moments(name: &str, bytes: impl AsRef<[u8]>) -> Desk {
    let desk = squares(2, "'wpMx', 'wpMy'");
    desk.write(name, bytes);
    desk
}

fn whole_report(desk: &Desk) -> String {
    Vec::from_iter(desk.sheets("m.bimml").iter().flat_map(|sheet| Page(sheet.source.clone()).texts())).join(" ")
}

#[test]
fn columns_go_by_their_names_and_rows_by_their_numbers_in_any_unit() {
    let shown = |desk: Desk| page(&desk, "![](table:set.1)").assert_says(&["My, kN·m/m 1 12.5 -3 2 8 -4 3 1.5 -5"]);
    for text in [
        "12500,-3000\n8000,-4000\n1500,-5000\n",
        "Along,Across\n12500,-3000\n8000,-4000\n1500,-5000\n",
        "wpMy,wpMx\n-3000,\"12,500\"\n-4000,8000\n-5000,\"1,500\"\n",
        "wpMx (kN·m/m),wpMy [N*m/m]\n12.5,-3000\n8,-4000\n1.5,-5000\n",
        "Slab 2\n\nMy;Mx;Remark\nкНм/м;kNm/m;\n(3,0);12,5;ok\n–4;8;1..2\n-5;1,5*;\nTotal;22;\n",
        ",\"Moments, kN·m/m\",\nElement No.,wpMx,wpMy\n3,1.5,-5\n1,12.5,-3\n2,8,-4\n",
        "EID,wpMx_kNm/m,wpMy\n2,8,-4 kN·m/m\n3,1.5,-5 kN·m/m\n1,12.5,-3 kN·m/m\n",
        "Му;Мх\n-3000;12500\n-4000;8000\n-5000;1500\n",
        "# wpMy wpMx\n-3000 12500\n-4000 8000\n-5000 1500\n",
    ] {
        shown(moments("M_ValueSet_1.csv", text));
    }
    shown(moments("M_ValueSet_1.xlsx", workbook(&[("S", "wpMy|wpMx, kN·m/m\n-3000|12.5\n-4000|8\n-5000|1.5")])));
    shown(moments(
        "M_ValueSet_1.md",
        "| wpMy | wpMx |\n|-|-|\n| -3000 | 12500 |\n| -4000 | 8000 |\n| -5000 | 1500 |\n",
    ));
}

#[test]
fn a_header_that_may_mislead_is_an_error() {
    for (header, words) in [
        ("wpMy,wpMxx", &["M_ValueSet_1.csv:1:6", "did you mean `wpMx`"][..]),
        ("wMy,wMx", &["has no column `wpMx`"]),
        ("wpMx,Other", &["has no column `wpMy`"]),
        ("wpNx,wpNy", &["has no column `wpMx`"]),
        ("Moment Y,Moment X", &["has no column `wpMx`"]),
        ("wpMx,wpMx", &["two columns"]),
        ("Element,Value", &["has no column"]),
        ("wpMx (kop),wpMy", &["M_ValueSet_1.csv:1:1", "unknown unit `kop`"]),
        ("wpMx,wpMy\nkop,kop", &["unknown unit `kop`"]),
        ("wpMx,wpMy (mm)", &["`mm`", "`N·m/m`"]),
        ("\"Moments, kN·m/m\"\n\nwpMx,wpMy", &["title", "`kN·m/m`"]),
    ] {
        moments("M_ValueSet_1.csv", format!("{header}\n1,4\n2,5\n3,6\n")).run("check m.bimml").fails(1, words);
    }
    for (rows, words) in [
        ("1,0,0\n4,0,0\n3,0,0", &["M_ValueSet_1.csv:3:1", "`4`"][..]),
        ("1,0,0\n2,0,0\n2,0,0", &["M_ValueSet_1.csv:4:1", "already"]),
        ("1,0,0\n2,0\n3,0,0", &["M_ValueSet_1.csv:3:1", "should have 3"]),
        ("", &["has 0 rows"]),
    ] {
        moments("M_ValueSet_1.csv", format!("Element,wpMx,wpMy\n{rows}")).run("check m.bimml").fails(1, words);
    }
}

#[test]
fn one_column_may_have_decimal_commas_or_the_numbers_of_its_rows() {
    for text in [
        "suT\n20,5\n21\n22,25\n",
        "suT, °C\n20,5\n21,0\n22,25\n",
        "No,suT\n3,22.25\n2,21\n1,20.5\n",
        "suT (K)\n293.65\n294.15\n295.4",
    ] {
        let desk = squares(2, "'suT'");
        desk.write("M_ValueSet_1.csv", text);
        page(&desk, "![](table:set.1)").assert_says(&["1 20.5 2 21 3 22.25"]);
    }
    let desk = squares(2, "'suT'");
    desk.write("M_ValueSet_1.csv", "1,20\n2,21\n3,22\n");
    desk.run("check m.bimml").fails(1, &["has 2 values, but should have 1"]);
}

#[test]
fn vertices_go_by_their_element_and_node() {
    let desk = squares(3, "'suT'");
    let rows = [(3, [3, 4, 7, 8]), (1, [1, 2, 5, 6]), (2, [2, 3, 6, 7])]
        .map(|(element, nodes)| nodes.map(|node| format!("{node},{element},{element}{node}\n")).concat());
    desk.write("M_ValueSet_1.csv", format!("Node,Element,suT\n{}", rows.concat()));
    page(&desk, "![](table:set.1)").assert_says(&["1 1 11 1 2 12 1 6 16 1 5 15 2 2 22"]);
}

#[test]
fn an_element_may_have_a_gap_but_a_node_may_not() {
    let desk = moments("M_ValueSet_1.csv", "wpMx,wpMy\n1,4\nn/a,5\n3,6\n");
    page(&desk, "![](figure:wpMx.1)\n\n![](table:set.1)").assert_says(&["1 1 4 2 — 5 3 3 6"]);

    let desk = squares(1, "'vnDz'");
    desk.write("M_ValueSet_1.csv", "vnDz\n1\n2\nn/a\n4\n5\n6\n7\n8\n");
    desk.run("check m.bimml").fails(1, &["M_ValueSet_1.csv:4:1", "no gaps"]);
}

#[test]
fn a_track_and_its_clock_go_by_their_headers() {
    let body = "G1: { Qa: [[[[0, 0, 0], [1, 0, 0], [0, 0, 1]]]] }";
    let desk = Desk::with("m.bimml", &format!("{{ A$Aa3D: {{ __1: {{ {body}, TF: [['dx', 'dy']] }} }} }}"));
    desk.write("Track_A_0.csv", "Time (min),Step\n0,1\n2,2\n");
    desk.write("Track_A_1.csv", "dy (mm),Remark,Step,dx\n0,start,1,0\n4000,end,2,6\n");
    assert_near(corners(&info(&desk, "--param T=60")), [3.0, 2.0, 0.0, 4.0, 2.0, 1.0]);
}

#[test]
fn a_report_has_all_sets_and_all_rows() {
    let points = Vec::from_iter((0..450).map(|at| [1000 + at, 0, 0]));
    let model = format!("{{ M$Fe3D: {{ PointBase: {points:?}, NodeBase: {:?} }} }}", Vec::from_iter(1..=450));
    let report = whole_report(&Desk::with("m.bimml", &model));
    assert!((1..=450).all(|node| report.contains(&format!(" {node} {} 0 0", 999 + node))));

    let sets = "[1, 0, 1, 0, 2, 1, 1, 0, 0, 'wlNz'],".repeat(14);
    let values = String::from_iter((1..=14).map(|set| format!("ValueSet_{set}: [{}],", 700 + set)));
    let bar = "PointBase: [[0, 0, 0], [1, 0, 0]], ElementBase: [[110, 1, 1, 2]]";
    let report =
        whole_report(&Desk::with("m.bimml", &format!("{{ M$Fe3D: {{ {bar}, SetBase: [{sets}], {values} }} }}")));
    for set in 1..=14 {
        assert!(
            report.contains(&format!("Axial force N. Set {set} ")) && report.contains(&format!("N 1 {}", 700 + set)),
            "{set}"
        );
    }
}

#[test]
fn a_property_is_charted_for_all_agents() {
    let agent =
        |id| format!("__{id}: {{ P2: [['Pulse', 0, 0]], DP: [[1, 2, 1]] }}, P__{id}: [[60, 0, {}, 10]],", 10 * id);
    let desk = Desk::with("m.bimml", &format!("{{ A$Aa3D: {{ {} }} }}", String::from_iter((1..=30).map(agent))));
    page(&desk, "![](figure:property.Pulse)").assert_says(&["300", "Pulse (all 30 agents)"]);
}
