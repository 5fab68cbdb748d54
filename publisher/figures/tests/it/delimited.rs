//! CSV and TXT, however they were saved.

use bimpub_bimml::{MemoryFiles, Result};
use bimpub_figures::delimited::{Delimited, parse_number};

fn open(name: &str, bytes: &[u8], width: Option<usize>) -> Result<Delimited> {
    Delimited::read(&MemoryFiles([(name.into(), bytes.into())].into()), name, width)
}

fn numbers(name: &str, bytes: &[u8], width: usize) -> Result<Vec<f64>> {
    open(name, bytes, Some(width))?.numbers("ValueSet_1", width)
}

#[test]
fn every_dialect_gives_the_numbers_of_the_clean_file() {
    let utf16: Vec<u8> = "\u{FEFF}t\tu\n0\t1,5\n60\t-2000,25\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let dialects: [&[u8]; 13] = [
        b"0,1.5\n60,-2000.25\n",
        b"0;1,5\r\n60;-2000,25",
        b"\xEF\xBB\xBF0, 1.5\r60, -2.00025e3\r\x1A",
        b"time,value\n0,1.5\n\n60,-2000.25\n,\n",
        b"\xC2\xF0\xE5\xEC\xFF, \xF1;\xCF\xF0\xEE\xE3\xE8\xE1, \xEC\xEC\r\n0;1,5;\r\n60;-2 000,25;\r\n",
        b"\"0\",\"1,5\"\n\"60\",\"-2.000,25\"\n",
        b"sep=|\n0|1.5\n60|-2,000.25\n",
        b"  0   1.5\n 60  -0.200025D4 \n",
        b"Time s  Value mm\n0 1,5\n60 -2000,25\n",
        b"0\t\t1.5\n60\t\t-2000.25\n",
        b"# a logger; its \"notes\n0,1.5\n// more\n60,-2000.25\n",
        b"time;1\n0;1,5\n60;-2000,25\n",
        &utf16,
    ];
    for (bytes, name) in dialects.iter().flat_map(|bytes| [(bytes, "a.csv"), (bytes, "a.TXT")]) {
        assert_eq!(numbers(name, bytes, 2), Ok(vec![0.0, 1.5, 60.0, -2000.25]), "{}", bytes.escape_ascii());
    }
    assert_eq!(open("a.csv", dialects[4], None).unwrap().header.unwrap(), ["Время, с", "Прогиб, мм"]);
}

#[test]
fn the_width_tells_a_decimal_comma_from_a_separator() {
    assert_eq!(numbers("a.csv", b"u\n1,5\n2\n3,25\n", 1).unwrap(), [1.5, 2.0, 3.25]);
    assert_eq!(numbers("a.csv", b"1,5\n3,25\n", 2).unwrap(), [1.0, 5.0, 3.0, 25.0]);
}

#[test]
fn quoted_cells_keep_separators_quotes_and_lines() {
    let mut rows = Vec::new();
    let file = open("a.csv", b"1,\"a, \"\"b\"\"\r\nc\",5\" pipe\n2,,d; e\n3,f,g\n", None).unwrap();
    let keep = file.each(|row| {
        rows.push(row.cells.join("|"));
        Ok(())
    });
    assert_eq!((keep, rows.join("/")), (Ok(()), "1|a, \"b\"\nc|5\" pipe/2||d; e/3|f|g".into()));
}

#[test]
fn a_fault_names_the_line_the_table_and_the_row() {
    for (text, expected) in [
        ("t,u\n0,1\n\n1,2,3\n", "a.csv:4:1: row 2 of `ValueSet_1` has 3 values, but should have 2"),
        ("0,1x\n1,2\n", "a.csv:1:1: row 1 of `ValueSet_1` has `1x` where a number should be"),
        ("0,1\n1,inf\n", "a.csv:2:1: row 2 of `ValueSet_1` has `inf`"),
        ("0,1\n1,2\n2,\"3\n", "a.csv:3:3: this quote is never closed"),
    ] {
        let error = numbers("a.csv", text.as_bytes(), 2).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    assert_eq!(["1,2,3", "1.02.2024", "12 34", "1e999", "-", ""].map(parse_number), [None; 6]);
}

#[test]
fn other_cells_tell_thousands_from_decimals() {
    let read = |bytes| numbers("a.csv", bytes, 2).unwrap();
    assert_eq!(read(b"0,808.5\n\"10,800\",1.250\n\"-1,000,000\",2\n"), [0.0, 808.5, 10_800.0, 1.25, -1e6, 2.0]);
    assert_eq!(read(b"0;808,5\n10.800;1,250\n"), [0.0, 808.5, 10_800.0, 1.25]);
    assert_eq!(read(b"0.125;2\n10.800;1\n"), [0.125, 2.0, 10.8, 1.0]);
    assert_eq!(read(b"0;2\n10,800;1\n"), [0.0, 2.0, 10.8, 1.0]);
}

#[test]
fn a_day_past_the_twelfth_tells_the_order_of_dates() {
    let first_date = |text: &str| {
        let file = open("a.csv", text.as_bytes(), None).unwrap();
        let moment = bimpub_figures::calendar::parse_moment(&file.table().unwrap().rows[0][0]).unwrap();
        (bimpub_figures::calendar::civil(moment), file.doubt().is_some())
    };
    let start = "5/6/2025 10:30,1\n".repeat(2000);
    assert_eq!(first_date(&format!("{start}5/13/2025,2\n")), ([2025, 5, 6], false));
    assert_eq!(first_date(&format!("{start}13/6/2025,2\n")), ([2025, 6, 5], false));
    assert_eq!(first_date(&start), ([2025, 6, 5], true));
    assert_eq!(first_date("05.06.2025,1\n"), ([2025, 6, 5], false));
}
