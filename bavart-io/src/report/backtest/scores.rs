//! The table of absolute scores.

use crate::report::error::{ReportError, check_length};
use crate::report::page::Section;
use crate::report::table::{Column, table};

/// Named scores for each model, series and horizon.
#[derive(Clone, Debug)]
pub struct ScoreTable {
    headings: Vec<String>,
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
struct Row {
    model: String,
    series: String,
    horizon: usize,
    scores: Vec<f64>,
}

impl ScoreTable {
    /// A table with no rows yet. Its columns are the model, series and horizon, then `headings`.
    pub fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            headings: headings.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
        }
    }

    /// Adds a row. Scores are shown to four significant digits, or as whole numbers if all in
    /// their column are whole.
    ///
    /// # Errors
    /// If `scores` has not one value for each heading.
    pub fn add_row(
        &mut self,
        model: impl Into<String>,
        series: impl Into<String>,
        horizon: usize,
        scores: &[f64],
    ) -> Result<(), ReportError> {
        let (model, series) = (model.into(), series.into());
        let what = format!("the row of {model} for {series} at horizon {horizon}");
        check_length(what, self.headings.len(), scores.len())?;
        self.rows.push(Row {
            model,
            series,
            horizon,
            scores: scores.to_vec(),
        });
        Ok(())
    }

    pub(super) fn section(&self) -> Section {
        let guide = "The scores behind the comparisons. Most depend on the units of the series, \
            so compare models only within one series and horizon.";
        let rows = || self.rows.iter();
        let mut columns = vec![
            Column::text("Model", rows().map(|row| &row.model)),
            Column::text("Series", rows().map(|row| &row.series)),
            Column::fixed("Horizon", rows().map(|row| row.horizon as f64), 0),
        ];
        for (index, heading) in self.headings.iter().enumerate() {
            columns.push(Column::numbers(
                heading,
                rows().map(|row| row.scores[index]),
            ));
        }
        Section::new("All scores", guide).with_html(table(&columns))
    }
}
