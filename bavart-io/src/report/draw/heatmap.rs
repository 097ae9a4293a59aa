//! Coloured tables with a number in every cell.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

use super::canvas::{Anchor, Canvas, Panel};
use super::style::{Arrow, Colour, Font};
use crate::report::grouping::{distinct, group_by};
use crate::report::text::{MISSING, shorten, widest};

const FONT: Font = Font::PLAIN;
const ROW_HEIGHT: f64 = 22.0;
const LABEL_ROOM: f64 = 140.0;
/// A wider table goes on in another panel, so that its numbers stay legible on paper.
const MOST_COLUMNS: usize = 12;
const ARROW_WIDTH: f64 = 10.0;
const MARK_WIDTH: f64 = 13.0;

pub(crate) struct Cell {
    pub(crate) text: String,
    pub(crate) fill: Colour,
    pub(crate) arrow: Option<Arrow>,
    /// Up to three asterisks after the text.
    pub(crate) mark: &'static str,
}

impl Cell {
    pub(crate) fn plain(text: String, fill: Colour) -> Self {
        Self {
            text,
            fill,
            arrow: None,
            mark: "",
        }
    }

    pub(crate) fn missing() -> Self {
        Self::plain(MISSING.to_owned(), Colour::BLANK)
    }
}

/// A cell and its place.
pub(crate) struct Entry<'a> {
    pub(crate) panel: usize,
    pub(crate) row: &'a str,
    pub(crate) column: &'a str,
    pub(crate) cell: Cell,
}

/// One panel for each number, called `panel_noun` and that number. All have the same rows and
/// columns. Of two entries for one place, the later is shown.
pub(crate) fn heatmap(panel_noun: &str, entries: &[Entry]) -> Vec<Panel> {
    let rows = distinct(entries.iter().map(|entry| entry.row));
    let columns = distinct(entries.iter().map(|entry| entry.column));
    let parts = columns.len().div_ceil(MOST_COLUMNS).max(1);
    let grid = Grid::new(&rows, &columns, entries);
    let mut groups = group_by(entries, |entry| entry.panel);
    groups.sort_by_key(|(number, _)| *number);

    let mut panels = Vec::new();
    for (number, entries) in groups {
        let cells = entries
            .iter()
            .map(|entry| ((entry.row, entry.column), &entry.cell))
            .collect();
        for (part, columns) in columns.chunks(columns.len().div_ceil(parts)).enumerate() {
            let part = if parts > 1 {
                format!(", part {}", part + 1)
            } else {
                String::new()
            };
            panels.push(grid.draw(
                &format!("{panel_noun} {number}{part}"),
                &rows,
                columns,
                &cells,
            ));
        }
    }
    panels
}

/// The measures that all panels of a heatmap share, in pixels.
struct Grid {
    left: f64,
    top: f64,
    cell_width: f64,
    /// How far right of a cell's centre its text ends.
    text_end: f64,
    /// How far left of a cell's centre its arrow lies.
    arrow_offset: f64,
    /// How far slanted column names reach up and right; zero if the names fit unslanted.
    slant: f64,
}

impl Grid {
    fn new(rows: &[&str], columns: &[&str], entries: &[Entry]) -> Self {
        let cells = || entries.iter().map(|entry| &entry.cell);
        let text = widest(cells().map(|cell| &cell.text), FONT.size);
        let arrow = if cells().any(|cell| cell.arrow.is_some()) {
            ARROW_WIDTH
        } else {
            0.0
        };
        let mark = if cells().any(|cell| !cell.mark.is_empty()) {
            MARK_WIDTH
        } else {
            0.0
        };
        let content = arrow + text + mark;
        let least = (content + 8.0).max(38.0);
        let names = widest(columns, FONT.size).min(LABEL_ROOM);
        let (cell_width, slant) = if names + 4.0 <= least.max(420.0 / columns.len() as f64) {
            (least.max(names + 4.0), 0.0)
        } else {
            (least, names * FRAC_1_SQRT_2)
        };
        Self {
            left: widest(rows, FONT.size).min(LABEL_ROOM) + 8.0,
            top: Panel::HEADER + 16.0 + slant,
            cell_width,
            text_end: content / 2.0 - mark,
            arrow_offset: (content - ARROW_WIDTH) / 2.0,
            slant,
        }
    }

    fn draw(
        &self,
        name: &str,
        rows: &[&str],
        columns: &[&str],
        cells: &BTreeMap<(&str, &str), &Cell>,
    ) -> Panel {
        let centre = |column: usize| self.left + (column as f64 + 0.5) * self.cell_width;
        let overhang = (self.slant - self.cell_width / 2.0).max(0.0);
        let width = self.left + (columns.len() as f64 * self.cell_width + overhang).max(120.0);
        let height = self.top + rows.len() as f64 * ROW_HEIGHT;
        let mut panel = Panel::new(name, (width, height), self.left);
        let canvas = &mut panel.canvas;
        let label = |name| shorten(name, FONT.size, LABEL_ROOM);
        let anchor = if self.slant > 0.0 {
            Anchor::Slanted
        } else {
            Anchor::Middle
        };
        for (index, column) in columns.iter().enumerate() {
            canvas.text(
                (centre(index), self.top - 6.0),
                &label(column),
                FONT,
                anchor,
            );
        }
        let missing = Cell::missing();
        for (index, row) in rows.iter().enumerate() {
            let y = self.top + (index as f64 + 0.5) * ROW_HEIGHT;
            canvas.text((self.left - 7.0, y + 4.0), &label(row), FONT, Anchor::End);
            for (index, column) in columns.iter().enumerate() {
                let cell = cells.get(&(*row, *column)).copied().unwrap_or(&missing);
                self.draw_cell(canvas, centre(index), y, cell);
            }
        }
        panel
    }

    fn draw_cell(&self, canvas: &mut Canvas, x: f64, y: f64, cell: &Cell) {
        let (width, height) = (self.cell_width - 1.5, ROW_HEIGHT - 1.5);
        canvas.rectangle(
            (x - width / 2.0, y - height / 2.0),
            (width, height),
            cell.fill,
        );
        canvas.text((x + self.text_end, y + 4.0), &cell.text, FONT, Anchor::End);
        if let Some(arrow) = cell.arrow {
            canvas.arrow((x - self.arrow_offset, y), arrow);
        }
        if !cell.mark.is_empty() {
            canvas.text(
                (x + self.text_end + 0.5, y + 4.0),
                cell.mark,
                FONT,
                Anchor::Start,
            );
        }
    }
}
