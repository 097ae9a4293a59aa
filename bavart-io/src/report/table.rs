//! HTML tables, built column by column.

use super::text::{escape, fixed, significant};

/// A heading and its cells, as plain text.
pub(super) struct Column {
    heading: String,
    cells: Vec<String>,
    class: &'static str,
}

impl Column {
    pub(super) fn text<'a>(heading: &str, cells: impl Iterator<Item = &'a String>) -> Self {
        Self {
            heading: heading.to_owned(),
            cells: cells.cloned().collect(),
            class: " class=\"name\"",
        }
    }

    pub(super) fn fixed(heading: &str, values: impl Iterator<Item = f64>, decimals: usize) -> Self {
        Self::numeric(heading, values.map(|value| fixed(value, decimals)))
    }

    /// Whole numbers if all are whole, and otherwise four significant digits.
    pub(super) fn numbers(heading: &str, values: impl Iterator<Item = f64> + Clone) -> Self {
        if values
            .clone()
            .all(|value| !value.is_finite() || value.fract() == 0.0)
        {
            Self::fixed(heading, values, 0)
        } else {
            Self::numeric(heading, values.map(significant))
        }
    }

    fn numeric(heading: &str, cells: impl Iterator<Item = String>) -> Self {
        Self {
            heading: heading.to_owned(),
            cells: cells.collect(),
            class: "",
        }
    }
}

/// A table of equally long columns, or nothing if they are empty.
pub(super) fn table(columns: &[Column]) -> String {
    let rows = columns
        .iter()
        .map(|column| column.cells.len())
        .min()
        .unwrap_or(0);
    if rows == 0 {
        return String::new();
    }
    let mut html = String::from("<div class=\"scroll\"><table>\n<thead><tr>");
    for Column { heading, class, .. } in columns {
        html += &format!("<th scope=\"col\"{class}>{}</th>", escape(heading));
    }
    html += "</tr></thead>\n<tbody>\n";
    for row in 0..rows {
        html += "<tr>";
        for Column { cells, class, .. } in columns {
            html += &format!("<td{class}>{}</td>", escape(&cells[row]));
        }
        html += "</tr>\n";
    }
    html + "</tbody></table></div>\n"
}
