//! The entries of a legend.

use super::canvas::Canvas;
use super::style::{Arrow, Colour, Pen};

enum Symbol {
    Line(Pen),
    Dot(Colour),
    Area(Colour, Option<Arrow>),
}

pub(crate) struct Key {
    pub(crate) label: String,
    symbol: Symbol,
}

impl Key {
    pub(crate) fn line(label: impl Into<String>, pen: Pen) -> Self {
        Self {
            label: label.into(),
            symbol: Symbol::Line(pen),
        }
    }

    pub(crate) fn dot(label: impl Into<String>, fill: Colour) -> Self {
        Self {
            label: label.into(),
            symbol: Symbol::Dot(fill),
        }
    }

    pub(crate) fn area(label: impl Into<String>, fill: Colour) -> Self {
        Self::cell(label, fill, None)
    }

    pub(crate) fn cell(label: impl Into<String>, fill: Colour, arrow: Option<Arrow>) -> Self {
        Self {
            label: label.into(),
            symbol: Symbol::Area(fill, arrow),
        }
    }

    pub(crate) fn swatch(&self) -> Canvas {
        let (width, height) = (24.0, 12.0);
        let mut canvas = Canvas::new(width, height);
        match self.symbol {
            Symbol::Line(pen) => {
                canvas.segment((0.0, height / 2.0), (width, height / 2.0), pen.sample());
            }
            Symbol::Dot(fill) => canvas.dot((width - 6.0, height / 2.0), fill),
            Symbol::Area(fill, arrow) => {
                canvas.rectangle((0.0, 0.0), (width, height), fill);
                if let Some(arrow) = arrow {
                    canvas.arrow((width / 2.0, height / 2.0), arrow);
                }
            }
        }
        canvas
    }
}
