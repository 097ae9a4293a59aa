//! A panel of lines and bands over two axes, drawn with plotters.

use plotters::coord::cartesian::Cartesian2d;
use plotters::prelude::{
    ChartBuilder, ChartContext, Circle, Color, DrawingAreaErrorKind, IntoDrawingArea, IntoFont,
    PathElement, Polygon, Rectangle, SVGBackend,
};

use super::axis::{Axis, Horizontal, TICK_FONT_SIZE, drawable};
use super::canvas::{Anchor, Canvas, Panel, Point};
use super::outline::{thin, unbroken};
use super::style::{Colour, FONT_FAMILY, Font, Pen};
use crate::report::text::{shorten, widest};

/// plotters rounds to whole units, which makes curves jagged, so it draws this much too large.
const SCALE: f64 = 10.0;
/// plotters divides font sizes by this.
const FONT_FACTOR: f64 = 1.24;
const FOOTER: f64 = 22.0;
const LABEL_FONT: Font = Font {
    size: 10.0,
    ..Font::PLAIN
};
/// The width of the strokes that join lines to their names.
const LEADER: f64 = 26.0;

type Context<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

struct Line {
    rows: Vec<[f64; 2]>,
    pen: Pen,
    name: Option<String>,
}

/// Bands lie under lines; otherwise what is added later lies on top.
pub(crate) struct Chart {
    size: Point,
    /// Rows of position, lower edge and upper edge.
    bands: Vec<(Vec<[f64; 3]>, Colour)>,
    lines: Vec<Line>,
    /// Values that the vertical axis must reach.
    reach: Vec<f64>,
    zero_line: bool,
}

impl Chart {
    pub(crate) fn small() -> Self {
        Self {
            size: (300.0, 185.0),
            bands: Vec::new(),
            lines: Vec::new(),
            reach: Vec::new(),
            zero_line: false,
        }
    }

    pub(crate) fn large() -> Self {
        Self {
            size: (450.0, 270.0),
            ..Self::small()
        }
    }

    pub(crate) fn reaching(mut self, values: &[f64]) -> Self {
        self.reach.extend(values);
        self
    }

    pub(crate) fn with_zero_line(self) -> Self {
        Self {
            zero_line: true,
            ..self.reaching(&[0.0])
        }
    }

    /// Shades between the entries `lower` and `upper` of each row.
    pub(crate) fn band<const N: usize>(
        &mut self,
        positions: &[f64],
        rows: &[[f64; N]],
        [lower, upper]: [usize; 2],
        fill: Colour,
    ) {
        let rows = positions
            .iter()
            .zip(rows)
            .map(|(&x, row)| [x, row[lower], row[upper]]);
        self.bands.push((rows.collect(), fill));
    }

    /// A line with a `name` has it written at its right end.
    pub(crate) fn line(
        &mut self,
        positions: &[f64],
        values: impl Iterator<Item = f64>,
        pen: Pen,
        name: Option<&str>,
    ) {
        let rows = positions.iter().zip(values).map(|(&x, y)| [x, y]).collect();
        self.lines.push(Line {
            rows,
            pen,
            name: name.map(str::to_owned),
        });
    }

    pub(crate) fn draw(&self, name: &str, horizontal: Horizontal) -> Panel {
        let frame = self.frame(horizontal);
        let mut panel = Panel::new(name, self.size, frame.left);
        let canvas = &mut panel.canvas;
        frame.layer(canvas, "", draw_axes);
        for (rows, fill) in &self.bands {
            frame.layer(canvas, "", |chart| frame.draw_band(chart, rows, *fill));
        }
        if self.zero_line {
            let y = frame.pixel_row(0.0);
            canvas.segment(
                (frame.left, y),
                (frame.right, y),
                Pen::solid(Colour::GREY, 0.8),
            );
        }
        for Line { rows, pen, .. } in &self.lines {
            frame.layer(canvas, &pen.dash_attribute(SCALE), |chart| {
                frame.draw_line(chart, rows, *pen)
            });
        }
        self.name_lines(canvas, &frame);
        if !self.points().any(|(x, y)| drawable(x) && drawable(y)) {
            let centre = ((frame.left + frame.right) / 2.0, self.size.1 / 2.0 - 8.0);
            canvas.text(centre, "No values to show", Font::MUTED, Anchor::Middle);
        }
        panel
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        let edges = self.bands.iter().flat_map(|(rows, _)| rows);
        let lines = self.lines.iter().flat_map(|line| &line.rows);
        edges
            .flat_map(|&[x, lower, upper]| [(x, lower), (x, upper)])
            .chain(lines.map(|&[x, y]| (x, y)))
    }

    fn frame(&self, horizontal: Horizontal) -> Frame {
        let y = Axis::vertical(
            self.points()
                .map(|point| point.1)
                .chain(self.reach.iter().copied()),
        );
        let left = (y.label_width() + 10.0).max(40.0);
        let names = widest(
            self.lines.iter().filter_map(|line| line.name.as_ref()),
            LABEL_FONT.size,
        );
        let right = self.size.0
            - if names > 0.0 {
                LEADER + 2.0 + names.min(100.0)
            } else {
                0.0
            };
        let x = Axis::horizontal(
            horizontal,
            self.points().map(|point| point.0),
            right - left - 16.0,
        );
        // The last label may be centred on the right edge.
        let right = right.min(self.size.0 - (x.label_width() / 2.0).max(14.0));
        Frame {
            x,
            y,
            size: self.size,
            left,
            right,
        }
    }

    /// Writes names in the order in which their lines end, moved apart so that none overlap.
    fn name_lines(&self, canvas: &mut Canvas, frame: &Frame) {
        let mut ends: Vec<(f64, &str, Pen)> = (self.lines.iter())
            .filter_map(|line| {
                let [_, value] = unbroken(&line.rows).last()?.last()?;
                Some((frame.pixel_row(*value), line.name.as_deref()?, line.pen))
            })
            .collect();
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (spacing, bottom) = (LABEL_FONT.size + 1.5, self.size.1 - FOOTER);
        if ends.len() as f64 * spacing > bottom - Panel::HEADER {
            // There is no room, and the legend names them too.
            return;
        }
        let mut above = f64::NEG_INFINITY;
        for (index, &(end, name, pen)) in ends.iter().enumerate() {
            let lowest = bottom - (ends.len() - index) as f64 * spacing + spacing / 2.0;
            let y = end.max(above + spacing).min(lowest);
            let (bend, start) = (frame.right + 11.0, frame.right + LEADER);
            canvas.segment(
                (frame.right + 1.0, end),
                (bend, y),
                Pen::solid(pen.colour, 0.4),
            );
            canvas.segment((bend, y), (start - 3.0, y), pen.sample());
            let name = shorten(name, LABEL_FONT.size, self.size.0 - start);
            canvas.text((start, y + 3.5), &name, LABEL_FONT, Anchor::Start);
            above = y;
        }
    }
}

/// The axes, and the pixels between which they lie.
struct Frame {
    x: Axis,
    y: Axis,
    size: Point,
    left: f64,
    right: f64,
}

fn units(pixels: f64) -> u32 {
    (pixels * SCALE).round() as u32
}

impl Frame {
    fn pixel_row(&self, value: f64) -> f64 {
        let bottom = self.size.1 - FOOTER;
        bottom - self.y.fraction(value) * (bottom - Panel::HEADER)
    }

    fn thinned(&self, points: impl Iterator<Item = Point>) -> Vec<Point> {
        let column = |x| (self.x.fraction(x) * (self.right - self.left)) as i64;
        thin(&points.collect::<Vec<_>>(), column)
    }

    /// Lets plotters draw into a group of its own, which can carry the attributes, such as
    /// dashes, that plotters cannot write.
    fn layer(
        &self,
        canvas: &mut Canvas,
        attributes: &str,
        draw: impl FnOnce(&mut Context) -> Drawn,
    ) {
        let mut svg = String::new();
        {
            let size = (units(self.size.0), units(self.size.1));
            let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            ChartBuilder::on(&area)
                .margin_top(units(Panel::HEADER))
                .margin_right(units(self.size.0 - self.right))
                .x_label_area_size(units(FOOTER))
                .y_label_area_size(units(self.left))
                .build_cartesian_2d(self.x.clone(), self.y.clone())
                .and_then(|mut chart| draw(&mut chart))
                .expect("drawing into a string cannot fail");
        }
        let content = svg.split_once('>').map_or("", |(_, content)| content);
        canvas.group(
            &format!(
                "transform=\"scale({})\" stroke-linejoin=\"round\"{attributes}",
                1.0 / SCALE
            ),
            content.trim().trim_end_matches("</svg>"),
        );
    }

    fn draw_band(&self, chart: &mut Context, rows: &[[f64; 3]], fill: Colour) -> Drawn {
        let (area, style) = (chart.plotting_area(), fill.rgb().filled());
        for run in unbroken(rows) {
            if let [[x, lower, upper]] = *run {
                // A lone point has no area, so it becomes a bar.
                let range = area.get_x_range();
                let half = (range.end - range.start) / 60.0;
                area.draw(&Rectangle::new(
                    [(x - half, upper), (x + half, lower)],
                    style,
                ))?;
            } else {
                let mut outline = self.thinned(run.iter().map(|row| (row[0], row[1])));
                outline.extend(self.thinned(run.iter().rev().map(|row| (row[0], row[2]))));
                area.draw(&Polygon::new(outline, style))?;
            }
        }
        Ok(())
    }

    fn draw_line(&self, chart: &mut Context, rows: &[[f64; 2]], pen: Pen) -> Drawn {
        let (area, colour) = (chart.plotting_area(), pen.colour.rgb().mix(pen.opacity));
        for run in unbroken(rows) {
            if let [[x, y]] = *run {
                area.draw(&Circle::new(
                    (x, y),
                    units(pen.width * 1.5),
                    colour.filled(),
                ))?;
            } else {
                let points = self.thinned(run.iter().map(|&[x, y]| (x, y)));
                area.draw(&PathElement::new(
                    points,
                    colour.stroke_width(units(pen.width)),
                ))?;
            }
        }
        Ok(())
    }
}

fn draw_axes(chart: &mut Context) -> Drawn {
    let font = (FONT_FAMILY, TICK_FONT_SIZE * SCALE * FONT_FACTOR).into_font();
    chart
        .configure_mesh()
        .disable_x_mesh()
        .bold_line_style(Colour::RULE.rgb().stroke_width(units(0.7)))
        .axis_style(Colour::GREY.rgb().stroke_width(units(0.6)))
        .set_all_tick_mark_size(units(3.0))
        .label_style(font.color(&Colour::GREY.rgb()))
        .draw()
}
