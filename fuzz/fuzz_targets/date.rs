//! A date that parses prints as text that means the same date, alone and in a column.
#![no_main]

use bavart_io::{Date, ReadOptions, Table};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for line in text.lines() {
        let Ok(date) = line.parse::<Date>() else {
            continue;
        };
        // An ISO week at the edge of the range can begin in the year before it.
        if date.decimal_year() >= 1200.0 && date.decimal_year() < 2401.0 {
            assert_eq!(date.to_string().parse(), Ok(date));
        }
        assert!((1199.0..2402.0).contains(&date.decimal_year()));
    }
    let rows: String = text
        .lines()
        .map(|line| format!("\"{}\",0.5\n", line.replace('"', "")))
        .collect();
    let file = format!("date,x\n{rows}");
    if let Ok(table) = Table::from_bytes("column", file.as_bytes(), &ReadOptions::default()) {
        assert!(
            table
                .dates()
                .is_sorted_by(|a, b| a < b && a.decimal_year() < b.decimal_year())
        );
    }
});
