//! From a value to the type of an option.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use bavart_core::Sampler;
use bavart_io::{
    Aggregate, DateOrder, DecimalMark, Frequency, Keep, Layout, ModelName, ResponseMethod,
};

use crate::fault::Fault;
use crate::value::Value;

/// What is wrong with a value. The option's name is added later.
#[derive(Debug)]
pub enum Refusal {
    /// What it should have been, and what it was.
    Expected(String, String),
    /// What it was, and the library's reason for refusing it.
    Unknown(String, String),
    Fault(Fault),
}

impl<E: Into<Fault>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::Fault(error.into())
    }
}

pub fn expected<T>(what: &str, value: &Value) -> Result<T, Refusal> {
    Err(Refusal::Expected(what.to_owned(), value.to_string()))
}

pub trait Convert: Sized {
    fn convert(value: &Value) -> Result<Self, Refusal>;
}

impl<T: Convert> Convert for Option<T> {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match value {
            Value::Null => Ok(None),
            _ => T::convert(value).map(Some),
        }
    }
}

/// Marks the types whose lists are plain. The others are written in phrases.
pub trait Item: Convert {}
impl Item for String {}
impl Item for f64 {}
impl Item for usize {}
impl Item for PathBuf {}
impl Item for ModelName {}

impl<T: Item> Convert for Vec<T> {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match value {
            // The names that an R vector often has by accident.
            Value::Map(entries) => entries.iter().map(|(_, item)| T::convert(item)).collect(),
            _ => value.items().iter().map(T::convert).collect(),
        }
    }
}

impl<T: Item, const N: usize> Convert for [T; N] {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match value {
            // Names would suggest that the order does not matter.
            Value::Map(_) => None,
            _ => Vec::convert(value)?.try_into().ok(),
        }
        .map_or_else(|| expected(&format!("a list of {N}"), value), Ok)
    }
}

impl Convert for bool {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match value {
            Value::Flag(flag) => Ok(*flag),
            _ => expected("true or false", value),
        }
    }
}

impl Convert for f64 {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match *value {
            Value::Number(number) => Ok(number),
            Value::Integer(number) => Ok(number as f64),
            _ => expected("a number", value),
        }
    }
}

impl Convert for u64 {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match value {
            Value::Integer(number) => (*number).try_into().ok(),
            Value::Number(number) if number.fract() == 0.0 => (*number as i128).try_into().ok(),
            // R has no other way to write a seed of 64 bits.
            Value::Text(digits) if digits.len() > 15 => digits.parse().ok(),
            _ => None,
        }
        .map_or_else(|| expected("a whole number, 0 or more", value), Ok)
    }
}

impl Convert for usize {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        (u64::convert(value)?.try_into()).or_else(|_| expected("a smaller number", value))
    }
}

/// A number may be a year, a sheet or a series' name.
impl Convert for String {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match value {
            Value::Text(text) => Ok(text.clone()),
            Value::Integer(_) | Value::Number(_) => Ok(value.to_string()),
            _ => expected("text", value),
        }
    }
}

impl Convert for PathBuf {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        let Value::Text(text) = value else {
            return expected("a path", value);
        };
        Ok(match text.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => text.into(),
        })
    }
}

impl Convert for Duration {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        Self::try_from_secs_f64(f64::convert(value)?).or_else(|_| expected("in seconds", value))
    }
}

/// A delimiter.
impl Convert for u8 {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        match String::convert(value)?.as_bytes() {
            b"tab" => Ok(b'\t'),
            b"space" => Ok(b' '),
            b"comma" => Ok(b','),
            b"semicolon" => Ok(b';'),
            &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
            _ => expected("one character", value),
        }
    }
}

/// Lines, of which either end may be missing.
impl Convert for RangeInclusive<usize> {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        let end = |end, open| Some(Option::convert(end).ok()?.unwrap_or(open));
        match value.items() {
            [first, last] => end(first, 1).zip(end(last, usize::MAX)),
            _ => None,
        }
        .filter(|(first, last)| first <= last)
        .map_or_else(
            || expected("the first and the last line", value),
            |(first, last)| Ok(first..=last),
        )
    }
}

impl Convert for ModelName {
    fn convert(value: &Value) -> Result<Self, Refusal> {
        let parsed = String::convert(value)?.parse::<Self>();
        parsed.map_err(|why| Refusal::Unknown(value.to_string(), why.to_string()))
    }
}

/// Which inner loops to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    Auto,
    Portable,
}

pub fn choose<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Result<T, Refusal> {
    let is_it = |choice: &&(&str, T)| matches!(value, Value::Text(word) if word == choice.0);
    let words = Vec::from_iter(choices.iter().map(|choice| format!("{:?}", choice.0)));
    (choices.iter().find(is_it)).map_or_else(|| expected(&words.join(" or "), value), |c| Ok(c.1))
}

macro_rules! words {
    ($($kind:ident { $($word:literal => $variant:ident),+ })+) => {$(
        impl Convert for $kind {
            fn convert(value: &Value) -> Result<Self, Refusal> {
                choose(value, &[$(($word, Self::$variant)),+])
            }
        }
    )+};
}

words! {
    Aggregate { "last" => Last, "mean" => Mean }
    DateOrder { "dmy" => DayFirst, "mdy" => MonthFirst, "ymd" => YearFirst }
    DecimalMark { "point" => Point, "comma" => Comma }
    Frequency { "monthly" => Monthly, "quarterly" => Quarterly, "annual" => Annual }
    Keep { "auto" => Auto, "memory" => Memory, "file" => File }
    Kernel { "auto" => Auto, "portable" => Portable }
    Layout { "wide" => Wide, "long" => Long, "across" => Across }
    ResponseMethod { "paper" => Paper, "koop" => Koop }
    Sampler { "exact" => Exact, "paper" => Paper }
}
