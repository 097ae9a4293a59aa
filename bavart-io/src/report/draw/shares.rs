//! Named intervals on a scale from 0% to 100%.

use super::canvas::{Anchor, Panel};
use super::style::{Colour, Font, Pen};
use crate::report::text::{MISSING, fixed, shorten, widest};

const ROW_HEIGHT: f64 = 22.0;
const LABEL_ROOM: f64 = 140.0;
const SCALE_WIDTH: f64 = 280.0;

/// A row for each name: a bar from the first share to the third, and a dot at the second. The
/// drawing stops at 0 and 1; the number beside it does not.
pub(crate) fn share_bars(
    name: &str,
    rows: &[(String, [f64; 3])],
    bar: Colour,
    dot: Colour,
) -> Panel {
    let font = Font::PLAIN;
    let left = widest(rows.iter().map(|row| &row.0), font.size).min(LABEL_ROOM) + 14.0;
    let bottom = Panel::HEADER + rows.len() as f64 * ROW_HEIGHT;
    let x = |share: f64| left + share.clamp(0.0, 1.0) * SCALE_WIDTH;
    let percent = |share: f64| fixed(100.0 * share, 0) + "%";
    let mut panel = Panel::new(name, (x(1.0) + 50.0, bottom + 18.0), left);
    let canvas = &mut panel.canvas;
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        canvas.segment(
            (x(share), Panel::HEADER),
            (x(share), bottom),
            Pen::solid(Colour::RULE, 1.0),
        );
        canvas.text(
            (x(share), bottom + 13.0),
            &percent(share),
            Font::MUTED,
            Anchor::Middle,
        );
    }
    for (index, (label, [lower, middle, upper])) in rows.iter().enumerate() {
        let y = Panel::HEADER + (index as f64 + 0.5) * ROW_HEIGHT;
        canvas.text(
            (left - 10.0, y + 4.0),
            &shorten(label, font.size, LABEL_ROOM),
            font,
            Anchor::End,
        );
        if lower.is_finite() && upper.is_finite() && lower <= upper {
            canvas.rectangle((x(*lower), y - 5.0), (x(*upper) - x(*lower), 10.0), bar);
        }
        let number = if middle.is_finite() {
            canvas.dot((x(*middle), y), dot);
            percent(*middle)
        } else {
            MISSING.to_owned()
        };
        canvas.text((x(1.0) + 42.0, y + 4.0), &number, font, Anchor::End);
    }
    panel
}
