//! Real drawings, against what `ezdxf` finds in them.

use serde_json::Value;

use super::{assert_within, box_of};
use crate::prerequisites::corpus;
use crate::support::Desk;

fn texts_of(prime: &Value) -> Vec<&str> {
    prime["texts"].as_array().unwrap().iter().filter_map(Value::as_str).collect()
}

#[test]
fn boxes_and_texts_agree_with_ezdxf() {
    let Some(folder) = corpus().map(|corpus| corpus.join("dxf")) else { return };
    let expected: Value = serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();

    for (name, peer) in expected.as_object().unwrap() {
        let ours = Desk::empty().run_on("info --json", &[folder.join(name)]).json()["primes"][0].take();
        let said = texts_of(&ours).join(" ");
        texts_of(peer).iter().for_each(|text| assert!(said.contains(text), "{name} lacks {text}"));
        if peer["box"].is_null() {
            continue;
        }

        // Our box has only the starts of texts, and the peer's has their letters and their frames.
        let [found, outer] = [box_of(&ours), box_of(peer)];
        if texts_of(peer).is_empty() {
            assert_within(found, outer, 1e-3);
        } else {
            let is_inside = (0..2).all(|at| found[at] >= outer[at] - 1e-3 && found[at + 2] <= outer[at + 2] + 1e-3);
            assert!(is_inside, "{name}: {found:?}");
            assert_within([found[0], found[1], found[3]], [outer[0], outer[1], outer[3]], (outer[3] - outer[1]) * 0.03);
        }
    }
}

#[test]
fn a_dwg_is_drawn_as_its_twin() {
    let Some(folder) = corpus().map(|corpus| corpus.join("dxf")) else { return };
    let [dxf, dwg] = ["example_2018.dxf", "example_2018.dwg"].map(|name| {
        let desk = Desk::empty();
        desk.run_on("build --format svg -o out", &[folder.join(name)]).success();
        desk.svgs().remove(0)
    });

    assert_eq!(dxf.texts, dwg.texts);
    assert_eq!(dxf.strokes.len(), dwg.strokes.len());
    for stroke in &dxf.strokes {
        let [a, b] = [&dxf, &dwg].map(|sheet| sheet.bounds(&stroke.element));
        assert_within([a.x0, a.y0, a.x1, a.y1], [b.x0, b.y0, b.x1, b.y1], 0.01);
    }
}

#[test]
fn a_layout_is_the_sheet_with_its_viewports_at_their_scales() {
    let Some(folder) = corpus().map(|corpus| corpus.join("dxf")) else { return };
    let desk = Desk::empty();
    desk.run_on("build --format svg -o out", &[folder.join("flange.dxf")]).success();

    let sheets = desk.svgs();
    assert_eq!(sheets.len(), 1);
    assert_within([sheets[0].size.width, sheets[0].size.height], [297.0, 210.0], 1e-6);
    assert!(["Flange", "42", "R5", "Ø28"].iter().all(|text| sheets[0].says(text)), "{:?}", sheets[0].texts);
}
