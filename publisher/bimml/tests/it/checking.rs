use bimpub_bimml::*;

use crate::support::*;

fn faults(text: &str) -> Vec<String> {
    let mut found = Diagnostics::default();
    let document = read_despite_faults(&Source::new("test", text), &MemoryFiles::default(), &mut found).unwrap();
    check(&document, &mut found);
    found.as_slice().iter().map(|fault| format!("{:?} {fault}", fault.severity)).collect()
}

#[track_caller]
fn assert_one(text: &str, parts: &[&str]) {
    let found = faults(text);
    assert_eq!(found.len(), 1, "{found:#?}");
    assert_says(&found[0], parts);
}

#[test]
fn a_sound_file_has_no_faults() {
    assert_eq!(faults(&case("blocks.bimml")), [""; 0]);
}

#[test]
fn faults_of_all_kinds_come_at_once() {
    let found =
        faults("{M$Me3D: {\n_1: {S: [3]},\n_1: {},\n_2: {E: 7},\n_3: {G1: {Ga: [[[[0,0,0], [1,0,0], [0,1,0]]]]}}}}");
    let starts = [
        "Error test:3:1: the key `_1`",
        "Error test:2:10: the index 3",
        "Error test:4:5: element `2`",
        "Warning test:5:5: element `3` has an open",
    ];
    assert_eq!(found.len(), starts.len());
    found.iter().zip(starts).for_each(|(fault, start)| assert_says(fault, &[start]));
}

#[test]
fn references_must_find_something() {
    assert_one("{V$Tm3D: {s$header: {Source: {Parent: 'X'}}}}", &["Error", "no prime `X`"]);
    assert_one("{M$Me3D: {}, V$Tm3D: {s$header: {Filters: ['M']}}}", &["Error", "a filter is needed"]);
    assert_one("{S$Td2D: {s$header: {SheetSize: 'A3'}, __1__vp: {Model: ['X']}}}", &["Error", "no prime `X`"]);
    assert_one("{S$Td2D: {s$header: {SheetSize: 'A3'}, __1__dp: {Ins: 'X'}}}", &["Error", "no prime `X`"]);
    assert_one("{M$Me3D: {_1: {}}, S$Ms3D: {s$header: {Parent: 'M'}, Element: ['_1', '_2']}}", &["no element `2`"]);
    assert_one("{M$Me3D: {_1: {}, $$1: {L: ['_1', '_2'], G: ['$$3']}}}", &["do not exist: 2, 3"]);
    assert_one("{A$Me3D: {}, B$Me3D: {LinkBase: ['A'], _1: {LL: [5]}}}", &["`A` has no element `5`"]);
    assert_one("{$Level: [[1, '', '', 0, 3]], M$Me3D: {_1: {TB: [2]}}}", &["`$Level`"]);
    assert_one("{M$Me3D: {_1: {G1: {En: 0}}}}", &["no `ExtGeom`"]);
    assert_one("{D$Pa2D: {_1: {ps: [[1, [0,0,0], [0,0], 0, 'X', 1]]}}}", &["no prime `X`"]);
    assert_one("{M$Me3D: {s$header: {Link: ['X']}}}", &["Warning", "not here: X"]);
    assert_one("{M$Me3D: {}, M$Pa2D: {}}", &["Error", "the id `M` too"]);
}

#[test]
fn loops_are_errors() {
    assert_one("{M$Me3D: {_$1: {E: 1}}}", &["Error", "loop"]);
    assert_one("{$Lib3D: {_$1: {E: 1}}}", &["Error", "loop"]);
    assert_one("{M$Me3D: {$$1: {G: [2]}, $$2: {G: [3]}, $$3: {L: ['$$2']}}}", &["loop: `$$2`, `$$3`"]);
    assert_one("{A$Tm3D: {s$header: {Parent: 'B'}}, B$Tm3D: {s$header: {Parent: 'A'}}}", &["loop: `A`, `B`"]);
    let chain: String = (0..20_000).map(|at| format!("$${at}: {{G: [{}]}},", (at + 1) % 20_000)).collect();
    assert_one(&format!("{{M$Me3D: {{{chain}}}}}"), &["19992 more"]);
}

#[test]
fn what_can_still_be_drawn_is_a_warning() {
    let identity = |id: &str| format!("{{{id}$Me3D: {{s$id: ['{id}', '00000000-0000-0000-0000-000000000000']}}}}");
    assert_one(&identity("HOME"), &["Warning", "`A000`"]);
    assert_eq!([faults(&identity("A000")), faults(&identity("HOUSE"))].concat(), [""; 0]);
    assert_one("{M$Me3D: {_1: {Zz: 1}, _2: {Zz: 2}}}", &["Warning test:1:20", "`Zz` is unknown (2 times)"]);
    assert_one("{K$As3D: {}}", &["Warning", "`K$As3D`"]);
    assert_one("{M$Me3D: {_1: {P1: [['Моё свойство', ''], ['Моё_свойство', '']]}}}", &["Warning", "twice"]);
    assert_one("{M$Me3D: {_1: {P1: [['Моё_свойство_1', ''], ['Моё_свойство.1', '']]}}}", &["Warning", "twice"]);
    assert_one("{M$Me3D: {_1: {P1: [['@node', 'X']]}}}", &["Warning", "names no other set"]);
}

#[test]
fn a_body_is_closed_where_one_edge_meets_two() {
    let faces = "[[0,0,0],[1,0,0],[0,2,0]], [[1,0,0],[2,0,0],[0,2,0]], [[0,0,0],[2,0,0],[0,0,2]], [[0,0,0],[0,2,0],[0,0,2]], [[2,0,0],[0,2,0],[0,0,2]]";
    assert_eq!(faults(&format!("{{M$Me3D: {{_1: {{Ga: [[{faces}]]}}}}}}")), [""; 0]);
}

#[test]
fn endless_faults_are_counted() {
    let elements: String = (0..600).map(|at| format!("_{at}: {{S: [1]}},")).collect();
    let found = faults(&format!("{{M$Me3D: {{{elements}}}}}"));
    assert_eq!(found.len(), 501);
    assert_says(&found[500], &["100 more faults"]);
}

#[test]
fn a_panic_becomes_an_error_that_names_the_file() {
    let place = bimpub_bimml::Place::file("damaged.ttf");
    let fault = bimpub_bimml::guarded::<()>(&place, || panic!("glyph {} is out of range", 7)).unwrap_err();
    assert_eq!(fault.place.file_name(), Some("damaged.ttf"));
    assert!(fault.cause.ends_with("glyph 7 is out of range"), "{fault}");
}
