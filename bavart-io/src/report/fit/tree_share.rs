//! How much of the conditional mean is non-linear.

use crate::report::draw::{Colour, Key, share_bars};
use crate::report::figure::{Figure, Layout};
use crate::report::page::Section;

/// As many bars as a printed page holds with ease.
const BARS_PER_PANEL: usize = 25;

pub(super) fn section(shares: &[(String, [f64; 3])]) -> Section {
    let guide = "The share of each series’ conditional mean that the trees carry, beside the \
        linear part. Near 0%, a linear VAR describes the series well; a band well above 0% \
        suggests that non-linearity matters.";
    let panel = |(part, shares)| {
        let name = if part == 0 {
            "By series"
        } else {
            "By series, continued"
        };
        share_bars(name, shares, Colour::MID_BLUE, Colour::NAVY)
    };
    Section::new("Non-linearity", guide).with_figures([Figure {
        name: "tree-share".into(),
        title: "Share carried by the trees".into(),
        subtitle: "Per cent of the conditional mean".into(),
        legend: vec![
            Key::dot("Median", Colour::NAVY),
            Key::area("16–84%", Colour::MID_BLUE),
        ],
        layout: Layout::Natural,
        panels: shares
            .chunks(BARS_PER_PANEL)
            .enumerate()
            .map(panel)
            .collect(),
    }])
}
