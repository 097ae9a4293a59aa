//! The frame that both reports share: title, warnings, sections and settings.

use super::figure::Figure;
use super::text::escape;

/// What frames a report: the title and warnings that open it, and the settings and notes that
/// close it.
#[derive(Clone, Debug)]
pub struct Preamble {
    title: String,
    settings: Vec<(String, String)>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Preamble {
    /// A preamble with only a title.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            settings: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Adds a line to the list of settings.
    pub fn add_setting(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.settings.push((name.into(), value.into()));
    }

    /// Adds a remark, shown quietly with the settings.
    pub fn add_note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    /// Adds a warning, shown prominently under the title.
    pub fn add_warning(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }

    fn settings_section(&self) -> Section {
        let entry = |(name, value): &(String, String)| {
            format!(
                "<div><dt>{}</dt><dd>{}</dd></div>\n",
                escape(name),
                escape(value)
            )
        };
        let entries: String = self.settings.iter().map(entry).collect();
        let list = if entries.is_empty() {
            entries
        } else {
            format!("<dl>\n{entries}</dl>\n")
        };
        let notes = self.notes.iter().map(|text| notice("note", "Note:", text));
        Section::new("Settings", "The choices that produced these results.")
            .with_html(list)
            .with_html(notes.collect())
    }

    /// The whole page, with the markup `lead` under its title. Sections with nothing to show are
    /// left out.
    pub(super) fn page(&self, lead: &str, sections: Vec<Section>) -> String {
        let sections = sections.into_iter().chain([self.settings_section()]);
        let (mut links, mut body) = (String::new(), String::new());
        for section in sections.filter(|section| !section.is_empty()) {
            let anchor = section.heading.to_lowercase().replace(' ', "-");
            links += &format!("<a href=\"#{anchor}\">{}</a>\n", section.heading);
            body += &format!("<section id=\"{anchor}\">\n{}</section>\n", section.html());
        }
        let warnings = self
            .warnings
            .iter()
            .map(|text| notice("warning", "Warning:", text));
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<link rel=\"icon\" href=\"data:,\">\n\
             <style>\n{style}</style>\n</head>\n<body>\n\
             <header>\n<h1>{title}</h1>\n<nav>\n{links}</nav>\n{lead}{warnings}</header>\n\
             <main>\n{body}</main>\n<footer>Made with bavart {version}.</footer>\n\
             </body>\n</html>\n",
            title = escape(&self.title),
            style = include_str!("page.css"),
            warnings = warnings.collect::<String>(),
            version = env!("CARGO_PKG_VERSION"),
        )
    }
}

/// A boxed paragraph. Its `lead` says in words what its colour says.
pub(super) fn notice(class: &str, lead: &str, text: &str) -> String {
    format!(
        "<p class=\"notice {class}\"><strong>{lead}</strong> {}</p>\n",
        escape(text)
    )
}

/// A heading, a guide to reading, then any tables, then any figures.
pub(super) struct Section {
    heading: &'static str,
    guide: String,
    content: String,
    pub(super) figures: Vec<Figure>,
}

impl Section {
    pub(super) fn new(heading: &'static str, guide: &str) -> Self {
        Self {
            heading,
            guide: escape(guide),
            content: String::new(),
            figures: Vec::new(),
        }
    }

    pub(super) fn with_html(mut self, html: String) -> Self {
        self.content += &html;
        self
    }

    pub(super) fn with_figures(mut self, figures: impl IntoIterator<Item = Figure>) -> Self {
        let drawn = figures
            .into_iter()
            .filter(|figure| !figure.panels.is_empty());
        self.figures.extend(drawn);
        self
    }

    /// Adds `text`, if there is any, to each figure's subtitle.
    pub(super) fn captioned(mut self, text: &str) -> Self {
        for figure in self.figures.iter_mut().filter(|_| !text.is_empty()) {
            figure.subtitle += &format!(". {text}");
        }
        self
    }

    fn is_empty(&self) -> bool {
        self.content.is_empty() && self.figures.is_empty()
    }

    fn html(&self) -> String {
        let Self {
            heading,
            guide,
            content,
            ..
        } = self;
        let figures: String = self.figures.iter().map(Figure::html).collect();
        format!("<h2>{heading}</h2>\n<p class=\"guide\">{guide}</p>\n{content}{figures}")
    }
}
