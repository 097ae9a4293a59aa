//! What series and their responses are measured in.

use crate::sample::{Sample, Transform};
use crate::text::listed;

/// What a response of a series with this transform is measured in.
pub fn of_response(transform: Transform, levels: bool) -> &'static str {
    match transform {
        Transform::LogDiff | Transform::YearOnYear { .. } if levels => "percent",
        Transform::LogDiff | Transform::YearOnYear { .. } => "percentage points",
        Transform::Log | Transform::LogChange | Transform::SecondLogChange => "log points",
        Transform::GrowthChange => "fraction",
        _ => "data units",
    }
}

/// What the series itself is measured in.
pub fn of_series(transform: Transform, levels: bool) -> &'static str {
    match transform {
        _ if levels => "as in the data",
        Transform::None => "as in the data",
        Transform::Diff => "change per period",
        Transform::Log => "logarithm",
        Transform::LogDiff => "percent growth per period",
        Transform::YearOnYear { .. } => "percent growth over a year",
        Transform::SecondDiff => "second difference",
        Transform::LogChange => "change in the logarithm",
        Transform::SecondLogChange => "second difference of the logarithm",
        Transform::GrowthChange => "change in growth, as a fraction",
    }
}

/// One of the two functions above.
pub type Unit = fn(Transform, bool) -> &'static str;

/// The series under each unit.
pub fn groups(sample: &Sample, unit: Unit, levels: bool) -> Vec<(&'static str, Vec<&String>)> {
    let mut groups: Vec<(&str, Vec<&String>)> = Vec::new();
    for (name, &transform) in sample.names().iter().zip(sample.transforms()) {
        let unit = unit(transform, levels);
        match groups.iter_mut().find(|group| group.0 == unit) {
            Some(group) => group.1.push(name),
            None => groups.push((unit, vec![name])),
        }
    }
    groups
}

/// The units in one line, for a plot.
pub fn caption(sample: &Sample, unit: Unit, levels: bool) -> String {
    let groups = groups(sample, unit, levels);
    let part = |(unit, names): &(&str, Vec<&String>)| match groups.len() {
        1 => (*unit).to_owned(),
        _ => format!("{unit} ({})", listed(names)),
    };
    let parts: Vec<_> = groups.iter().map(part).collect();
    format!("Units: {}", parts.join("; "))
}
