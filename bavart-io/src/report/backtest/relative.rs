//! The red-and-green heatmaps of scores relative to the benchmark.

use crate::report::draw::{Arrow, Cell, Colour, Entry, Key, heatmap};
use crate::report::figure::{Figure, Layout};
use crate::report::page::Section;
use crate::report::text::{fixed, scientific};

/// The ratio, and its inverse, at which the colour stops deepening. It is fixed so that one
/// failed model does not bleach the rest, and so that heatmaps can be compared.
const DEEPEST: f64 = 1.25;

/// One model's average loss as a ratio to the benchmark's, for one series and horizon.
#[derive(Clone, Debug)]
pub struct RelativeScore {
    model: String,
    series: String,
    horizon: usize,
    ratio: f64,
    p_value: Option<f64>,
}

impl RelativeScore {
    /// A `ratio` below one beats the benchmark. The `p_value` of the Diebold-Mariano test, if
    /// any, earns one, two or three asterisks below 0.10, 0.05 and 0.01.
    pub fn new(
        model: impl Into<String>,
        series: impl Into<String>,
        horizon: usize,
        ratio: f64,
        p_value: Option<f64>,
    ) -> Self {
        Self {
            model: model.into(),
            series: series.into(),
            horizon,
            ratio,
            p_value,
        }
    }
}

fn cell(ratio: f64, p_value: Option<f64>) -> Cell {
    if !ratio.is_finite() || ratio < 0.0 {
        return Cell::missing();
    }
    let text = if ratio < 100.0 {
        fixed(ratio, 2)
    } else {
        scientific(ratio, 0)
    };
    // Short of the full colour, on which dark text is hard to read.
    let strength = 0.72 * (ratio.ln().abs() / DEEPEST.ln()).min(1.0);
    let (fill, arrow) = if text == "1.00" {
        (Colour::BLANK, None)
    } else if ratio < 1.0 {
        (Colour::BLUISH_GREEN.tint(strength), Some(Arrow::Down))
    } else {
        (Colour::VERMILION.tint(strength), Some(Arrow::Up))
    };
    let mark = match p_value {
        Some(0.0..0.01) => "***",
        Some(0.01..0.05) => "**",
        Some(0.05..0.10) => "*",
        _ => "",
    };
    Cell {
        text,
        fill,
        arrow,
        mark,
    }
}

fn figure(score: &str, scores: &[RelativeScore], benchmark: &str) -> Figure {
    let entries: Vec<_> = (scores.iter())
        .map(|score| Entry {
            panel: score.horizon,
            row: &score.model,
            column: &score.series,
            cell: cell(score.ratio, score.p_value),
        })
        .collect();
    let key = |(ratio, meaning)| {
        let Cell {
            text, fill, arrow, ..
        } = cell(ratio, None);
        Key::cell(format!("{text}{meaning}"), fill, arrow)
    };
    let scale = [
        (1.0 / DEEPEST, " or less (better)"),
        (0.9, ""),
        (1.0, ""),
        (1.1, ""),
        (DEEPEST, " or more (worse)"),
    ];
    let mut subtitle = String::from("Rows are models and columns are series.");
    if scores.iter().any(|score| score.p_value.is_some()) {
        subtitle += " Diebold–Mariano test: *p<0.10, **p<0.05, ***p<0.01.";
    }
    Figure {
        name: format!("relative {score}"),
        title: format!("{score} relative to {benchmark}"),
        subtitle,
        legend: scale.map(key).into(),
        layout: Layout::Natural,
        panels: heatmap("Horizon", &entries),
    }
}

pub(super) fn msfe_section(scores: &[RelativeScore], benchmark: &str) -> Section {
    let guide = "Each model’s mean squared forecast error (MSFE), divided by the benchmark’s. \
        Below 1 (green, with a solid triangle pointing down) the model is more accurate: 0.90 \
        means squared errors 10% smaller. Asterisks mark differences that are hard to put down to \
        chance, though among many cells a few will be marked by luck.";
    Section::new("Point forecasts", guide).with_figures([figure("MSFE", scores, benchmark)])
}

pub(super) fn crps_section(scores: &[RelativeScore], benchmark: &str) -> Section {
    let guide = "Each model’s continuous ranked probability score (CRPS), divided by the \
        benchmark’s. The CRPS judges the whole predictive distribution, and rewards one that is \
        both narrow and close to the outcome. Below 1 the model does better than the benchmark.";
    Section::new("Density forecasts", guide).with_figures([figure("CRPS", scores, benchmark)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colour_and_arrow_follow_the_printed_ratio() {
        let look = |ratio| {
            let cell = cell(ratio, None);
            (cell.fill, cell.arrow)
        };
        assert_eq!(
            look(0.5),
            (Colour::BLUISH_GREEN.tint(0.72), Some(Arrow::Down))
        );
        assert_eq!(look(2.0), (Colour::VERMILION.tint(0.72), Some(Arrow::Up)));
        assert_eq!(look(0.998), (Colour::BLANK, None));
        assert_eq!(look(f64::NAN), (Colour::BLANK, None));
    }

    #[test]
    fn asterisks_follow_the_p_value() {
        let marks = [0.0, 0.01, 0.049, 0.05, 0.1, f64::NAN].map(|p| cell(0.9, Some(p)).mark);
        assert_eq!(marks, ["***", "**", "**", "*", "", ""]);
    }
}
