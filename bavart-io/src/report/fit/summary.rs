//! The table that describes the data.

use crate::report::page::Section;
use crate::report::table::{Column, table};

/// The descriptive statistics of one series, after its transform.
#[derive(Clone, Debug)]
pub struct SeriesSummary {
    series: String,
    transform: String,
    observations: usize,
    statistics: [f64; 5],
}

impl SeriesSummary {
    /// `statistics` are the mean, standard deviation, minimum, maximum and last value.
    pub fn new(
        series: impl Into<String>,
        transform: impl Into<String>,
        observations: usize,
        statistics: [f64; 5],
    ) -> Self {
        Self {
            series: series.into(),
            transform: transform.into(),
            observations,
            statistics,
        }
    }
}

pub(super) fn section(rows: &[SeriesSummary]) -> Section {
    let guide = "The series as the model sees them, after any transform. A minimum or maximum \
        many standard deviations from the mean points to an outlier or a slip in the file.";
    let mut columns = vec![
        Column::text("Series", rows.iter().map(|row| &row.series)),
        Column::text("Transform", rows.iter().map(|row| &row.transform)),
        Column::fixed(
            "Observations",
            rows.iter().map(|row| row.observations as f64),
            0,
        ),
    ];
    for (index, heading) in ["Mean", "Std. dev.", "Minimum", "Maximum", "Last"]
        .into_iter()
        .enumerate()
    {
        columns.push(Column::numbers(
            heading,
            rows.iter().map(|row| row.statistics[index]),
        ));
    }
    Section::new("Data", guide).with_html(table(&columns))
}
