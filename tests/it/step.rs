//! STEP parts and assemblies, and the exact faces that they and IGES give.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};
use std::path::Path;

use bimpub_bimml::{Diagnostics, Lod, MemoryFiles, Model3, Prime, Source, read_document};
use bimpub_brep::exact::{Form, Requirement, Solid};
use serde_json::Value;

use crate::corpus::{assert_agrees, corpus};
use crate::support::{Desk, assert_near};

const BUSHES: &str = include_str!("../cases/bushes.step");

/// The model as it is stored, so that all of it has been through a file.
fn stored(desk: &Desk, path: &Path) -> (Model3, String) {
    let said = desk.run_on("convert --force", &[path.into(), desk.path("stored.bimml")]).success().stderr;
    let source = Source::new("stored.bimml", String::from_utf8(desk.read("stored.bimml")).unwrap());
    let document = read_document(&source, &MemoryFiles::default(), &mut Diagnostics::default()).unwrap();
    let Some(Prime::Model3(model)) = document.primes.first() else { panic!("no model") };
    (Model3::clone(model), said)
}

fn read(text: &str) -> (Model3, String) {
    let desk = Desk::with("a.step", text);
    stored(&desk, &desk.path("a.step"))
}

/// The exact faces of each part that is placed.
fn solids(model: &Model3) -> Vec<Solid> {
    let of_part = |id| model.elements.iter().find(|element| element.id == id);
    let parts = model.elements.iter().filter_map(|element| of_part(element.prototype.clone()?));
    parts.filter_map(|part| Some(Solid::from_extra(&part.extra).unwrap()?.into_owned())).collect()
}

/// The diameters of hollow cylinders, in micrometres.
fn bores(model: &Model3) -> BTreeSet<i64> {
    let faces = solids(model).into_iter().flat_map(|solid| solid.faces).filter(|face| face.is_hollow);
    let diameter = |form| if let Form::Cylinder { radius, .. } = form { Some(2.0 * radius) } else { None };
    faces
        .filter_map(|face| diameter(face.form))
        .map(|size| (size * model.units.millimetres() * 1e3).round() as i64)
        .collect()
}

/// The lasting id of each part, with where its origin is.
fn places(model: &Model3) -> BTreeSet<(String, i64)> {
    let parts = model.placed(Lod::default()).unwrap().into_iter().filter(|placed| !placed.primitives.is_empty());
    parts.map(|part| (part.attributes.lasting_id().unwrap().into(), part.placement.translation.x as i64)).collect()
}

#[test]
fn an_assembly_has_its_parts_in_their_places_and_units() {
    let desk = Desk::with("a.stp", BUSHES);
    let info = &desk.run("info a.stp --json").json()["primes"][0];
    assert_eq!(info["elements"], 3);

    // One bush stands at x = -40, and the other lies from 50 to 80. The wedge is an inch long.
    let found = [0, 3, 4, 5].map(|at| (info["box"][at].as_f64().unwrap() * 1e4).round() / 10.0);
    assert_near(found, [-50.0, 80.0, 25.4, 30.0]);

    let (model, said) = read(BUSHES);
    assert!(!said.contains("warning"), "{said}");
    let placed = model.placed(Lod::default()).unwrap();
    let bush = placed.iter().find(|part| part.attributes.lasting_id() == Some("B-20:1")).unwrap();
    assert_eq!(bush.attributes.property("Name").unwrap().to_string(), "Втулка");
    assert_eq!(bush.attributes.style.material.as_ref().unwrap().name, "Bronze");
    assert_eq!(bush.primitives[0].shape.mesh().unwrap().paints.len(), 1);

    let wedge = placed.iter().find(|part| part.attributes.lasting_id() == Some("Wedge:1")).unwrap();
    assert_near([wedge.primitives[0].shape.mesh().unwrap().volume()], [25.4_f64.powi(3) / 6.0]);
}

#[test]
fn faces_are_exact_where_the_mesh_is_not() {
    let solid = solids(&read(BUSHES).0).remove(0);
    assert_near(solid.bounds.size().to_array(), [20.0, 20.0, 30.0]);
    assert!((solid.volume / (PI * (100.0 - 25.0) * 30.0) - 1.0).abs() < 1e-4, "{}", solid.volume);

    let [Requirement::Dimension(fit)] = &solid.requirements[..] else { panic!("{:?}", solid.requirements) };
    let bore = &solid.faces[fit.faces[0]];
    let Form::Cylinder { radius, .. } = bore.form else { panic!("{bore:?}") };
    let sweep = bore.sweep.unwrap();
    assert_near([radius, sweep.turn, sweep.heights[1] - sweep.heights[0]], [5.0, TAU, 30.0]);
    assert!(bore.is_hollow && fit.fit == "H7");
}

#[test]
fn parts_keep_their_ids_when_the_records_are_numbered_and_ordered_anew() {
    let expected = BTreeSet::from([("B-20:1".into(), -40), ("B-20:2".into(), 50), ("Wedge:1".into(), 0)]);
    assert_eq!(places(&read(BUSHES).0), expected);

    let again = BUSHES.replace("#130", "#930");
    let again = again.replace("NAUO1", "NAUO9").replace(',', " ,\r\n");
    assert_eq!(places(&read(&again).0), expected);
}

#[test]
fn a_face_that_fails_is_named_and_the_rest_is_drawn() {
    let (model, said) = read(&BUSHES.replace("#63=PLANE", "#63=ODD_SURFACE"));
    assert!(["a.step:", "Втулка", "#67", "ODD_SURFACE"].iter().all(|word| said.contains(word)), "{said}");
    assert_eq!(solids(&model)[0].faces.len(), 3);
}

#[test]
fn damaged_files_are_refused_with_their_cause() {
    let in_itself = "#151=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#73,#73,$);\nENDSEC;\nEND";
    for (text, cause) in [
        (BUSHES[..BUSHES.len() / 2].to_owned(), "stops before its end"),
        (BUSHES.replace("ENDSEC;\nEND", in_itself), "in themselves"),
        (BUSHES.replace("#113=", "#913="), "placement #113"),
        (BUSHES.replace("MANIFOLD_", "").replace("TESSELLATED_SOLID", "POINT"), "no solid or surface"),
    ] {
        Desk::with("a.step", &text).run("build a.step").fails(1, &["a.step", cause]);
    }
}

#[test]
fn real_files_agree_with_open_cascade() {
    let Some(folder) = corpus().map(|corpus| corpus.join("step")) else { return };
    let expected: Value = serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    let desk = Desk::empty();

    for (name, peer) in expected.as_object().unwrap() {
        let ours = &desk.run_on("info --json", &[folder.join(name)]).json()["primes"][0];
        assert_agrees(name, ours, peer);
        assert_eq!(ours["elements"], peer["solids"], "{name}");

        let (model, said) = stored(&desk, &folder.join(name));
        assert!(!said.contains("warning"), "{name}: {said}");
        let volume = solids(&model).iter().map(|solid| solid.volume).sum::<f64>() * model.units.metres().powi(3);
        assert!((volume / peer["volume"].as_f64().unwrap() - 1.0).abs() < 5e-4, "{name}: {volume}");

        let found = bores(&model);
        for bore in peer["bores"].as_array().unwrap().iter().map(|bore| bore.as_f64().unwrap() * 1e3) {
            assert!(found.iter().any(|&ours| (ours as f64 - bore).abs() <= 1.01), "{name}: {bore} in {found:?}");
        }
    }

    // Its holes are written as splines.
    assert_eq!(bores(&stored(&desk, &folder.join("assembly-214.stp")).0), BTreeSet::from([10_000]));
}

#[test]
fn the_tolerances_of_a_real_file_name_their_faces() {
    let Some(corpus) = corpus() else { return };
    let solid = solids(&stored(&Desk::empty(), &corpus.join("step/ctc-01-ap242.stp")).0).remove(0);
    assert!(solid.requirements.iter().all(|requirement| !requirement.faces().is_empty()));

    // A stated diameter is that of its faces.
    let mut frames = BTreeSet::new();
    let mut diameters = 0;
    for requirement in &solid.requirements {
        match requirement {
            Requirement::Dimension(size) if size.name == "diameter" && size.nominal.is_some() => {
                let Form::Cylinder { radius, .. } = solid.faces[size.faces[0]].form else { panic!("{size:?}") };
                assert!((2.0 * radius - size.nominal.unwrap()).abs() < 1e-3, "{size:?}");
                diameters += 1;
            }
            Requirement::Tolerance(frame) => {
                let datums = String::from_iter(frame.datums.iter().map(|datum| datum.label.as_str()));
                frames.insert(format!("{} {} {datums}", frame.kind, frame.value));
            }
            _ => {}
        }
    }
    assert_eq!(diameters, 7);
    let stated = [
        "flatness 0.2 ",
        "perpendicularity 1.5 A",
        "position 0.75 ABC",
        "surface_profile 0.5 A",
        "surface_profile 1.25 ABC",
    ];
    assert_eq!(Vec::from_iter(frames), stated);
}
