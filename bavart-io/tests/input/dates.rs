//! Spellings of dates, alone and in columns, and the calendar past a sample's end.

use bavart_io::{Date, Frequency, Sample, Selection};
use jiff::ToSpan;
use jiff::civil::{self, Weekday};

use crate::{assert_fails, read};

#[test]
fn spellings_with_one_meaning_parse() {
    let cases = [
        ("1999", "1999|FY1999|1999 [YR1999]"),
        (
            "1999-Q3",
            "1999Q3|1999-q3|Q3 1999|1999:Q3|3Q99|1999-III|T3 1999|3. Quartal 1999",
        ),
        (
            "1999-07",
            "1999-07|1999M07|1999m7|1999Jul|July 1999|7/1999|199907|Jul-99|juil. 1999|1999年7月",
        ),
        (
            "1999-07-19",
            "19990719|19.07.1999|7/19/99|19 Jul 99|19jul1999|Monday, July 19th, 1999|1999-W29",
        ),
        (
            "1999-07-19",
            "1999-07-19T10:00:00+02:00|7/19/1999 0:00|1999/07/19 12:00:00 AM",
        ),
    ];
    for (expected, spellings) in cases {
        for spelling in spellings.split('|') {
            assert_eq!(
                spelling.parse::<Date>().expect(spelling).to_string(),
                expected
            );
        }
    }
}

#[test]
fn other_text_is_refused() {
    for text in [
        "",
        "soon",
        "1999-13",
        "1999-02-30",
        "1999Q5",
        "12",
        "-1999",
        "M2",
        "99999999999",
    ] {
        assert_fails(text.parse::<Date>(), "is not a date");
    }
    assert_fails("01/02/2003".parse::<Date>(), "2003-02-01 or 2003-01-02");
    assert_fails(Date::parse("1999-01", Frequency::Undated), "row number");
}

#[test]
fn decimal_years_mark_the_start_of_a_period() {
    for (text, expected) in [
        ("1999", 1999.0),
        ("1999Q2", 1999.25),
        ("2000-07-02", 2000.5),
    ] {
        assert_eq!(text.parse::<Date>().unwrap().decimal_year(), expected);
    }
}

fn column(days: &[civil::Date], format: &str) -> String {
    let rows: String = days
        .iter()
        .map(|day| format!("\"{}\",0.5\n", day.strftime(format)))
        .collect();
    format!("when,x\n{rows}")
}

fn is_weekday(day: &civil::Date) -> bool {
    !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday)
}

#[test]
fn every_calendar_reads_alike_in_every_spelling_and_direction() {
    let formats = [
        "%d/%m/%Y",
        "%-m/%-d/%Y",
        "%d.%m.%y",
        "%m/%d/%y",
        "%y-%m-%d",
        "%d %b %y",
        "%Y%m%d",
    ];
    for start in (0..12).map(|k| civil::date(1948 + 5 * k, 1 + k as i8, 1 + (k * k % 28) as i8)) {
        let calendars: [(Frequency, Vec<civil::Date>); 5] = [
            (Frequency::Daily, start.series(1.day()).take(70).collect()),
            (
                Frequency::BusinessDaily,
                start.series(1.day()).filter(is_weekday).take(70).collect(),
            ),
            (Frequency::Weekly, start.series(1.week()).take(70).collect()),
            (
                Frequency::Monthly,
                start.series(1.month()).take(70).collect(),
            ),
            (
                Frequency::Quarterly,
                start.series(3.months()).take(70).collect(),
            ),
        ];
        for (frequency, mut days) in calendars {
            let iso = read(column(&days, "%F"));
            assert_eq!((iso.frequency(), iso.dates().len()), (frequency, 70));
            for format in formats {
                days.reverse();
                match crate::read_with(column(&days, format), |_| {}) {
                    Ok(table) => assert_eq!(
                        table.dates()[0].to_string()[2..],
                        iso.dates()[0].to_string()[2..]
                    ),
                    Err(error) => panic!("{frequency} from {start} as {format}: {error}"),
                }
            }
        }
    }
}

#[test]
fn two_digit_years_are_followed_across_centuries() {
    let days: Vec<_> = civil::date(1913, 1, 1)
        .series(1.month())
        .take(12 * 110)
        .collect();
    assert_eq!(
        read(column(&days, "%b-%y")).dates(),
        read(column(&days, "%F")).dates()
    );
}

#[test]
fn future_dates_continue_each_calendar() {
    let friday = civil::date(2023, 12, 29);
    let check = |days: Vec<civil::Date>, future: Vec<civil::Date>| {
        let sample = Sample::new(&read(column(&days, "%F")), &Selection::default()).unwrap();
        for (periods, day) in future.iter().enumerate() {
            assert_eq!(sample.date_after(periods).to_string(), day.to_string());
        }
        assert!(sample.date_after(usize::MAX) > sample.date_after(30));
    };
    for last in friday.series(1.day()).take(7) {
        let run = |step: i64| last.series(step.days());
        check(run(-1).take(20).collect(), run(1).take(30).collect());
        check(run(-7).take(20).collect(), run(7).take(30).collect());
        if is_weekday(&last) {
            let trading = |step| run(step).filter(is_weekday).take(30).collect();
            check(trading(-1), trading(1));
        }
    }
}
