//! Writing results.

use bavart_io::{Cell, Format, Results};

use crate::{read, written};

fn example() -> Results {
    let mut results = Results::new(["series", "n", "mean"]);
    results.push(["a, \"b\"".into(), 12.into(), (1.0 / 3.0).into()]);
    results.push(["物価".into(), Cell::Empty, 152_478.26.into()]);
    results.push(["c".into(), 3.into(), (-1.234_567e-8).into()]);
    results.push(["d".into(), 4.into(), f64::NAN.into()]);
    results
}

#[test]
fn a_table_is_rounded_and_aligned_on_the_point() {
    let expected = "\
series   n            mean
a, \"b\"  12       0.33333
物価        152478
c        3      -1.2346e-8
d        4
";
    assert_eq!(written(&example(), Format::Table), expected);
}

#[test]
fn json_is_an_array_of_objects() {
    let json: serde_json::Value = serde_json::from_str(&written(&example(), Format::Json)).unwrap();
    assert_eq!(
        json[0],
        serde_json::json!({"series": "a, \"b\"", "n": 12, "mean": 1.0 / 3.0})
    );
    assert!(json[1]["n"].is_null() && json[3]["mean"].is_null());
    assert_eq!(written(&Results::new(["a"]), Format::Json), "[\n]\n");
}

#[test]
fn csv_reads_back_to_the_same_bits_at_any_scale() {
    let values: Vec<f64> = (-300..300)
        .map(|power| (f64::from(power) + 0.1).sin() * 10f64.powi(power))
        .collect();
    let mut results = Results::new(["x"]);
    values
        .iter()
        .for_each(|&value| results.push([value.into()]));
    let table = read(written(&results, Format::Csv));
    assert!((0..values.len()).all(|row| table.value(row, 0) == Some(values[row])));
}

#[test]
fn formulas_are_defused_and_read_back() {
    let names = ["=SUM(A1)", "+x", "-y", "@z", "'=w", "'plain"];
    let mut results = Results::new(names);
    results.push(names.map(|_| (-1.5).into()));
    let text = written(&results, Format::Csv);
    assert!(
        text.starts_with("'=SUM(A1),'+x,'-y,'@z,''=w,'plain\n-1.5,"),
        "{text}"
    );
    assert_eq!(read(text).names(), names);
}

#[test]
fn control_characters_are_never_written() {
    let mut results = Results::new(["a\u{1b}[2J"]);
    results.push(["\t=b\u{9b}\r\u{202e}".into()]);
    for format in [Format::Table, Format::Csv, Format::Json] {
        assert!(!written(&results, format).contains(['\u{1b}', '\u{9b}', '\t', '\r', '\u{202e}']));
    }
    assert!(written(&results, Format::Csv).contains("\n' =b"));
}
