//! Messages, with options and functions spelled as each language spells them.

use bavart_io::{FitOptions, Message, ReadOptions, Reference, ReportOptions, printable};

use crate::fault::Fault;
use crate::value::Value;

/// Who is calling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// The Python package.
    Python,
    /// The R package.
    R,
}

impl Language {
    pub(crate) fn wording(self) -> fn(Reference<'_>) -> String {
        match self {
            Self::Python => |reference| Self::Python.spell(reference),
            Self::R => |reference| Self::R.spell(reference),
        }
    }

    /// Options that stand side by side, as flags do, become one list to paste into a call.
    pub(crate) fn word(self, message: &Message) -> String {
        let mut options = Vec::new();
        let text = message.worded(|reference| {
            let spelled = self.spell(reference);
            if matches!(reference, Reference::Option { .. }) {
                options.push(spelled.trim_matches('`').to_owned());
            }
            spelled
        });
        (options.windows(2)).fold(text, |text, pair| {
            text.replace(&pair.join("` `"), &pair.join(", "))
        })
    }

    /// `from` is a word of Python's own.
    fn keyword(self, name: &str) -> &str {
        match (self, name) {
            (Self::Python, "from") => "from_",
            _ => name,
        }
    }

    fn spell(self, reference: Reference<'_>) -> String {
        match reference {
            Reference::Option { name, value } => {
                let (equals, yes) = match self {
                    Self::Python => ("=", "True"),
                    Self::R => (" = ", "TRUE"),
                };
                let name = self.keyword(name);
                // The library writes `FILE` and the like where the user's own value goes.
                let is_blank = |value: &&str| ["FILE", "NAME", "DATE", "N"].contains(value);
                match value.filter(|value| !is_blank(value)) {
                    None if is_switch(name) => format!("`{name}{equals}{yes}`"),
                    None => format!("`{name}`"),
                    Some(value) if value.parse::<f64>().is_ok() => {
                        format!("`{name}{equals}{value}`")
                    }
                    Some(value) => format!("`{name}{equals}{value:?}`"),
                }
            }
            Reference::Action { name, subject } => {
                let file = subject.map_or(String::new(), |file| format!("{file:?}"));
                match (self, name) {
                    (Self::Python, "resume") => format!("`bavart.resume({file})`"),
                    (Self::Python, "data") => "`bavart.read()`".into(),
                    (Self::R, "resume") => format!("`resume({file})`"),
                    (Self::R, "data") => "`read_data()`".into(),
                    (Self::R, "forecast") => "`predict()`".into(),
                    _ => format!("`{name}()`"),
                }
            }
            Reference::Options => "arguments".into(),
            other => other.to_string(),
        }
    }

    /// The `kind` and the `text` of an error.
    pub(crate) fn error(self, fault: Fault) -> Value {
        let (kind, text) = match fault {
            Fault::Library(error) => (
                format!("{:?}", error.kind()).to_lowercase(),
                self.word(error.message()),
            ),
            Fault::Usage(text) => ("usage".into(), text),
            Fault::Option(name, rest) => {
                ("usage".into(), format!("`{}` {rest}", self.keyword(name)))
            }
            Fault::Internal(text) => (
                "internal".into(),
                format!("this is a bug in bavart, and not in your call: {text}"),
            ),
        };
        Value::record([
            ("event", "error".to_owned().into()),
            ("kind", kind.into()),
            ("text", printable(&text).into_owned().into()),
        ])
    }
}

/// Whether an option is false by default, so that to name it is to ask for true.
fn is_switch(name: &str) -> bool {
    let defaults = <(ReadOptions, FitOptions, ReportOptions)>::default();
    format!("{defaults:?}").contains(&format!(" {name}: false"))
}
