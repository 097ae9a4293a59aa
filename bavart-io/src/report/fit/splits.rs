//! The heatmap of how often the trees split on each predictor.

use crate::report::draw::{Cell, Colour, Entry, Key, heatmap};
use crate::report::figure::{Figure, Layout};
use crate::report::page::Section;
use crate::report::text::fixed;

/// The colours cover at least this share of the largest count, so that noise stays pale.
const LEAST_SPAN: f64 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct SplitCount {
    pub(super) equation: String,
    pub(super) predictor: String,
    pub(super) lag: usize,
    pub(super) count: f64,
}

pub(super) fn section(splits: &[SplitCount]) -> Section {
    let guide = "How many rules in each equation’s trees use each lagged series. A predictor that \
        stands out in its row matters for that equation; the count says nothing of the sign or \
        size of its effect. Even an irrelevant predictor is used now and then.";
    let counts = || {
        splits
            .iter()
            .map(|split| split.count)
            .filter(|count| count.is_finite())
    };
    let most = counts().fold(0.0, f64::max);
    let least = counts().fold(most, f64::min);
    let decimals = usize::from(most < 100.0 && counts().any(|count| count.fract() != 0.0));
    // Counts cluster around the prior's even share, so a scale from zero would show nothing.
    let span = (most - least).max(LEAST_SPAN * most);
    let cell = |count: f64| {
        let strength = if span > 0.0 {
            (count - least) / span
        } else {
            0.0
        };
        Cell::plain(fixed(count, decimals), Colour::SKY_BLUE.tint(strength))
    };
    let entries: Vec<_> = (splits.iter())
        .map(|split| Entry {
            panel: split.lag,
            row: &split.equation,
            column: &split.predictor,
            cell: if split.count.is_finite() {
                cell(split.count)
            } else {
                Cell::missing()
            },
        })
        .collect();
    let mut scale = [least, least.midpoint(most), most]
        .map(cell)
        .into_iter()
        .collect::<Vec<_>>();
    scale.dedup_by(|a, b| a.text == b.text);
    Section::new("Split counts", guide).with_figures([Figure {
        name: "split-counts".into(),
        title: "Splitting rules by predictor".into(),
        subtitle: "Rows are equations and columns are predictors".into(),
        legend: scale
            .into_iter()
            .map(|cell| Key::area(cell.text, cell.fill))
            .collect(),
        layout: Layout::Natural,
        panels: heatmap("Lag", &entries),
    }])
}
