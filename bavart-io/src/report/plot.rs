//! A report's figures as named SVG documents.

use std::collections::BTreeSet;
use std::slice;

use super::page::Section;

/// One plot as an SVG document, with its own title and legend.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plot {
    /// A file name without extension, unique within the report. It has only lower-case ASCII
    /// letters, digits and hyphens.
    pub stem: String,
    /// The content of the file.
    pub svg: String,
}

/// Every figure whole and then, if it has several panels, each of them alone.
pub(super) fn plots(sections: &[Section]) -> Vec<Plot> {
    let mut taken = BTreeSet::new();
    let mut plots = Vec::new();
    for figure in sections.iter().flat_map(|section| &section.figures) {
        let stem = unique(slug(&figure.name), &mut taken);
        plots.push(Plot {
            stem: stem.clone(),
            svg: figure.svg(&figure.panels),
        });
        if figure.panels.len() > 1 {
            plots.extend(figure.panels.iter().map(|panel| Plot {
                stem: unique(format!("{stem}-{}", slug(&panel.name)), &mut taken),
                svg: figure.svg(slice::from_ref(panel)),
            }));
        }
    }
    plots
}

/// Lower case, because some file systems ignore case.
fn slug(name: &str) -> String {
    let words = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    slug.truncate(60);
    match slug.trim_end_matches('-') {
        "" => "panel".to_owned(),
        slug => slug.to_owned(),
    }
}

fn unique(wanted: String, taken: &mut BTreeSet<String>) -> String {
    let (mut stem, mut copy) = (wanted.clone(), 1);
    while !taken.insert(stem.clone()) {
        copy += 1;
        stem = format!("{wanted}-{copy}");
    }
    stem
}
