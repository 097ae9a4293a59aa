//! A titled set of panels with one legend, laid out for the page or for a file of its own.

use super::draw::{Anchor, Canvas, Font, Key, Panel};
use super::text::{escape, shorten, width, wrap};

/// How a figure's panels share the width of the page.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    /// Charts, three to a row.
    Small,
    /// Charts, two to a row.
    Large,
    /// Heatmaps, which keep their size and scroll on a narrow screen.
    Natural,
}

pub(super) struct Figure {
    /// The start of its file name.
    pub(super) name: String,
    pub(super) title: String,
    /// What the axes or cells measure.
    pub(super) subtitle: String,
    pub(super) legend: Vec<Key>,
    pub(super) layout: Layout,
    pub(super) panels: Vec<Panel>,
}

const MARGIN: f64 = 12.0;
const GAP: f64 = 16.0;
/// Holds three small or two large charts.
const ROW_WIDTH: f64 = 1000.0;

impl Figure {
    /// Each panel is an image of its own, so that the browser can reflow them.
    pub(super) fn html(&self) -> String {
        let (class, panels_per_sheet) = match self.layout {
            Layout::Small => ("small", 12),
            Layout::Large => ("large", 6),
            Layout::Natural => ("natural", 4),
        };
        let long = if self.panels.len() > panels_per_sheet {
            " class=\"long\""
        } else {
            ""
        };
        let mut html = format!(
            "<figure{long}>\n<figcaption><b>{}</b><small>{}</small>\n<div class=\"legend\">\n",
            escape(&self.title),
            escape(&self.subtitle),
        );
        for key in &self.legend {
            html += &format!(
                "<span>{}{}</span>\n",
                key.swatch().inline_svg(""),
                escape(&key.label)
            );
        }
        html += &format!("</div></figcaption>\n<div class=\"panels {class}\">\n");
        for Panel { name, canvas } in &self.panels {
            html += &format!(
                "<div class=\"scroll\" style=\"--width:{:.0}px\">{}</div>\n",
                canvas.width,
                canvas.inline_svg(name),
            );
        }
        html + "</div>\n</figure>\n"
    }

    /// An SVG document of `panels` under this figure's title and legend.
    pub(super) fn svg(&self, panels: &[Panel]) -> String {
        let largest = |side: fn(&Canvas) -> f64| {
            panels
                .iter()
                .map(|panel| side(&panel.canvas))
                .fold(0.0, f64::max)
                + GAP
        };
        let (across, down) = (
            largest(|canvas| canvas.width),
            largest(|canvas| canvas.height),
        );
        let most_columns = ((ROW_WIDTH / across) as usize).max(1);
        // Four panels look better as two and two than as three and one.
        let rows = panels.len().div_ceil(most_columns).max(1);
        let columns = panels.len().div_ceil(rows).max(1);
        let room = (columns as f64 * across - GAP).max(330.0);

        let mut sheet = Canvas::new(room + 2.0 * MARGIN, 0.0);
        let top = self.draw_caption(&mut sheet, room);
        for (index, panel) in panels.iter().enumerate() {
            let (row, column) = ((index / columns) as f64, (index % columns) as f64);
            sheet.place((MARGIN + column * across, top + row * down), &panel.canvas);
        }
        sheet.height = top + rows as f64 * down - GAP + MARGIN;
        sheet.document(&self.title)
    }

    /// Draws the title, subtitle and legend, and returns where they end.
    fn draw_caption(&self, sheet: &mut Canvas, room: f64) -> f64 {
        let mut y = MARGIN - 4.0;
        for (text, font) in [(&self.title, Font::TITLE), (&self.subtitle, Font::MUTED)] {
            for line in wrap(text, font.size, room) {
                y += font.size * 1.35;
                sheet.text((MARGIN, y), &line, font, Anchor::Start);
            }
        }
        let (font, line_height) = (Font::PLAIN, 17.0);
        let mut x = 0.0;
        y += line_height + 3.0;
        for key in &self.legend {
            let swatch = key.swatch();
            let indent = swatch.width + 5.0;
            let label = shorten(&key.label, font.size, room - indent);
            let length = indent + width(&label, font.size);
            if x > 0.0 && x + length > room {
                (x, y) = (0.0, y + line_height);
            }
            sheet.place((MARGIN + x, y - 10.0), &swatch);
            sheet.text((MARGIN + x + indent, y), &label, font, Anchor::Start);
            x += length + 12.0;
        }
        y + 12.0
    }
}
