//! The named arguments of one call.

use crate::convert::{Convert, Refusal};
use crate::fault::Fault;
use crate::value::Value;

/// It remembers which names were looked for: those are the function's options.
#[derive(Debug, Default)]
pub struct Arguments {
    given: Vec<(String, Value)>,
    pub known: Vec<&'static str>,
}

impl Arguments {
    pub fn new(given: Vec<(String, Value)>) -> Self {
        Self {
            given,
            known: Vec::new(),
        }
    }

    /// The value of an option, unless it is absent or null.
    pub fn get<T: Convert>(&mut self, name: &'static str) -> Result<Option<T>, Fault> {
        if !self.known.contains(&name) {
            self.known.push(name);
        }
        let mut values = (self.given.iter())
            .filter(|(given, value)| given == name && !matches!(value, Value::Null));
        let value = values.next();
        if values.next().is_some() {
            return Err(Fault::Option(name, "is given twice".into()));
        }
        let converted = value.map(|(_, value)| T::convert(value)).transpose();
        converted.map_err(|refusal| match refusal {
            Refusal::Expected(what, found) => {
                Fault::Option(name, format!("must be {what}, not {found}"))
            }
            Refusal::Unknown(found, why) => {
                Fault::Option(name, format!("cannot be {found}: {why}"))
            }
            Refusal::Fault(fault) => fault,
        })
    }

    /// Overwrites the library's default, if the option is given.
    pub fn set<T: Convert>(&mut self, name: &'static str, field: &mut T) -> Result<(), Fault> {
        if let Some(value) = self.get(name)? {
            *field = value;
        }
        Ok(())
    }

    /// Fails on a name that nothing looked for.
    pub fn finish(&self) -> Result<(), Fault> {
        let mut names = self.given.iter().map(|(name, _)| name.as_str());
        let Some(unknown) = names.find(|name| !self.known.contains(name)) else {
            return Ok(());
        };
        if unknown.is_empty() {
            return Err(Fault::Usage("an option is given without its name".into()));
        }
        let shared = |name: &str| {
            let pairs = name.chars().zip(unknown.chars());
            pairs.take_while(|(a, b)| a == b).count()
        };
        let nearest = self.known.iter().rev().max_by_key(|name| shared(name));
        let hint = nearest
            .filter(|name| shared(name) >= 3)
            .map_or(String::new(), |name| format!(": is it `{name}`?"));
        Err(Fault::Usage(format!(
            "there is no option `{unknown}` here{hint}"
        )))
    }
}

pub fn required<T>(name: &'static str, value: Option<T>) -> Result<T, Fault> {
    value.ok_or_else(|| Fault::Option(name, "is needed".into()))
}

/// Sets each named field from the argument of the same name.
macro_rules! pass_on {
    ($arguments:expr => $options:expr; $($name:ident),+) => {
        $($arguments.set(stringify!($name), &mut $options.$name)?;)+
    };
}
pub(crate) use pass_on;
