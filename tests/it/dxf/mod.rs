//! DXF and DWG as input, and DWG as output.

mod corpus;
mod entities;
mod faults;
mod in_a_set;
mod layouts;

use serde_json::Value;

use crate::support::Desk;
use crate::svg::Svg;

const MILLIMETRES: &str = "9 $INSUNITS 70 4";

/// A DXF file from codes and values that spaces part. In a value, `~` is a space.
fn file(header: &str, tables: &str, blocks: &str, entities: &str) -> String {
    let sections = [("HEADER", header), ("TABLES", tables), ("BLOCKS", blocks), ("ENTITIES", entities)];
    let sections = sections.map(|(name, content)| format!("0 SECTION 2 {name} {content} 0 ENDSEC "));
    (sections.concat() + "0 EOF").split_whitespace().map(|word| word.replace('~', " ") + "\n").collect()
}

/// A drawing in millimetres with these blocks and entities.
fn drawing(blocks: &str, entities: &str) -> String {
    file(MILLIMETRES, "", blocks, entities)
}

fn block(name: &str, entities: &str) -> String {
    format!("0 BLOCK 2 {name} 10 0 20 0 {entities} 0 ENDBLK ")
}

/// What `info` says of a drawing's model space.
fn info(dxf: &str) -> Value {
    Desk::with("a.dxf", dxf).run("info --json a.dxf").json()["primes"][0].take()
}

fn box_of(prime: &Value) -> [f64; 4] {
    [0, 1, 2, 3].map(|at| prime["box"][at].as_f64().unwrap())
}

/// The drawing on a sheet, at full size.
fn plotted(dxf: &str) -> Svg {
    let desk = Desk::with("p/a.dxf", dxf);
    desk.write("p/bimpub.json5", "{ cover: false, contents: false, sheets: [{ show: 'a', scale: '1:1' }] }");
    desk.sheets("p -o out").remove(0)
}

#[track_caller]
fn assert_within<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance), "{found:?} is not {expected:?}");
}
