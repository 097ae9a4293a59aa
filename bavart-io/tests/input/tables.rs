//! Joining tables and reducing their frequency.

use bavart_io::{Aggregate, Frequency, ReadOptions, Selection, Table};

use crate::{assert_fails, csv, read, read_with};

fn join(files: [(&str, &str); 2]) -> Result<Table, bavart_io::DataError> {
    let table = |(name, text): (&str, &str)| {
        Table::from_bytes(name, text.as_bytes(), &ReadOptions::default())
    };
    Table::join(files.map(|file| table(file).unwrap()).into())
}

#[test]
fn files_join_on_their_periods() {
    let joined = join([
        ("a", "d,x\n2020-01-31,1\n2020-02-28,2"),
        ("b", "d,y\nMar 2020,4\nFeb 2020,3"),
    ]);
    assert_eq!(
        csv(&joined.unwrap()),
        "date,x,y\n2020-01,1,\n2020-02,2,3\n2020-03,,4\n"
    );
    assert_fails(
        join([("a", "d,x\n2020-01,1"), ("b", "d,y\n2020Q1,3")]),
        "a is monthly and b is quarterly",
    );
    assert_fails(join([("a", "x\n1\n2"), ("b", "y\n3")]), "differ in length");
}

#[test]
fn series_of_one_name_continue_each_other_unless_they_disagree() {
    let early = ("a.csv", "d,x\n2020-01,1\n2020-02,2");
    let continued = join([early, ("b.csv", "d,x\n2020-02,2\n2020-03,3")]).unwrap();
    assert_eq!(csv(&continued), "date,x\n2020-01,1\n2020-02,2\n2020-03,3\n");
    assert_eq!(
        join([early, ("b.csv", "d,x\n2020-02,9")]).unwrap().names(),
        ["a.x", "b.x"]
    );
}

#[test]
fn days_reduce_to_whole_months() {
    // The value is the day of the month. February ends on a holiday, and March is cut short.
    let days = jiff::civil::date(2021, 1, 20)
        .series(jiff::Span::new().days(1))
        .take(50);
    let rows: String = days
        .filter(|day| day.weekday().to_monday_one_offset() <= 5)
        .map(|day| match (day.month(), day.day()) {
            (2, 26) => format!("{day},ND\n"),
            (_, number) => format!("{day},{number}\n"),
        })
        .collect();
    let daily = read(format!("date,x\n{rows}"));
    let last = daily
        .clone()
        .reduce(Frequency::Monthly, Aggregate::Last)
        .unwrap();
    assert_eq!(csv(&last), "date,x\n2021-01,29\n2021-02,25\n");
    assert!(last.notices()[1].contains("2021-03"));
    let mean = daily.reduce(Frequency::Monthly, Aggregate::Mean).unwrap();
    assert_eq!(
        csv(&mean),
        format!("date,x\n2021-02,{}\n", (15.0 + 50.0 + 85.0 + 94.0) / 19.0)
    );
}

#[test]
fn a_quarter_needs_its_months() {
    let monthly = read("d,x,y,z\n2020-01,1,1,oops\n2020-02,2,,2\n2020-03,6,3,3\n2020-04,4,4,4");
    let reduce = |aggregate| {
        monthly
            .clone()
            .reduce(Frequency::Quarterly, aggregate)
            .unwrap()
    };
    assert_eq!(csv(&reduce(Aggregate::Last)), "date,x,y,z\n2020-Q1,6,3,3\n");
    assert_eq!(csv(&reduce(Aggregate::Mean)), "date,x,y,z\n2020-Q1,3,,\n");
    assert_fails(
        reduce(Aggregate::Mean).select(&Selection::default()),
        "z at 2020-Q1 (line 2)",
    );
    assert_fails(
        reduce(Aggregate::Last).reduce(Frequency::Monthly, Aggregate::Last),
        "cannot be reduced",
    );
}

#[test]
fn a_published_frequency_is_preferred_to_a_reduced_one() {
    let text = "d,x\n2020 Q1,10\n2020 Q2,20\n2020 JAN,1\n2020 FEB,2\n2020 MAR,3";
    let table = read_with(text, |options| {
        options.frequency = Some(Frequency::Quarterly)
    });
    assert_eq!(csv(&table.unwrap()), "date,x\n2020-Q1,10\n2020-Q2,20\n");
}
