//! Serde encodings that can gain fields and still load what earlier releases wrote.
//!
//! A format such as postcard has no field names, so a reader cannot see that a field is absent.
//! [`extensible`] therefore writes a value in one of two ways:
//!
//! - While every added field has its type's default, only the first release's fields are written.
//! - Otherwise one of those fields holds a *mark*, a value that the first release never wrote.
//!   After them come that field's true value, the number of added fields as a byte, and the added
//!   fields in their order.
//!
//! A format for people, such as JSON, needs no mark: it names the added fields that are in use.
//!
//! To add a field, put it at the end of the type's `added` list. Its type's default must mean what
//! the crate did before.

use serde::de::{Deserialize, Error, SeqAccess};

/// The names of the two fields between the first release's and the added ones.
pub(crate) const UNMARKED: &str = "unmarked";
pub(crate) const COUNT: &str = "added";

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(crate) fn next_field<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(
    fields: &mut A,
    name: &'static str,
) -> Result<T, A::Error> {
    fields
        .next_element()?
        .ok_or_else(|| Error::missing_field(name))
}

/// Implements the serde traits for a struct. Every value that is read has passed its `validate`.
macro_rules! extensible {
    (
        $name:ident,
        first: [$($first:ident),*],
        mark: $marked:ident = $mark:expr,
        added: [$($added:ident),*]
    ) => {
        const _: () = {
            use crate::encoding::{COUNT, UNMARKED, next_field};
            use serde::de::{self, MapAccess, SeqAccess};
            use serde::ser::SerializeStruct;

            const FIRST: &[&str] = &[$(stringify!($first)),*];
            const ADDED: &[&str] = &[$(stringify!($added)),*];
            const ALL: &[&str] = &[$(stringify!($first),)* UNMARKED, COUNT, $(stringify!($added)),*];

            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, sink: S) -> Result<S::Ok, S::Error> {
                    let in_use = 0 $(+ usize::from(!crate::encoding::is_default(&self.$added)))*;
                    let marked = !sink.is_human_readable() && (in_use > 0 || self.$marked == $mark);
                    let len = if marked { ALL.len() } else { FIRST.len() + in_use };
                    let mut fields = sink.serialize_struct(stringify!($name), len)?;
                    $(if marked && stringify!($first) == stringify!($marked) {
                        fields.serialize_field(stringify!($first), &$mark)?;
                    } else {
                        fields.serialize_field(stringify!($first), &self.$first)?;
                    })*
                    if marked {
                        fields.serialize_field(UNMARKED, &self.$marked)?;
                        fields.serialize_field(COUNT, &(ADDED.len() as u8))?;
                    }
                    $(if marked || !crate::encoding::is_default(&self.$added) {
                        fields.serialize_field(stringify!($added), &self.$added)?;
                    })*
                    fields.end()
                }
            }

            // Version 0.1.0 had these, so a caller need not have imported the traits.
            #[doc(hidden)]
            impl $name {
                pub fn serialize<S: serde::Serializer>(&self, sink: S) -> Result<S::Ok, S::Error> {
                    serde::Serialize::serialize(self, sink)
                }

                pub fn deserialize<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
                    serde::Deserialize::deserialize(source)
                }
            }

            struct Reader;

            impl<'de> de::Visitor<'de> for Reader {
                type Value = $name;

                fn expecting(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                    f.write_str(concat!("struct ", stringify!($name)))
                }

                fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<$name, A::Error> {
                    let mut value = $name {
                        $($first: next_field(&mut fields, stringify!($first))?,)*
                        $($added: Default::default(),)*
                    };
                    if value.$marked == $mark {
                        value.$marked = next_field(&mut fields, UNMARKED)?;
                        let count: u8 = next_field(&mut fields, COUNT)?;
                        let _written = ADDED.get(..count.into()).ok_or_else(|| {
                            de::Error::custom("it has fields from a later release")
                        })?;
                        $(if _written.contains(&stringify!($added)) {
                            value.$added = next_field(&mut fields, stringify!($added))?;
                        })*
                    }
                    Ok(value)
                }

                fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<$name, A::Error> {
                    $(let mut $first = None;)*
                    $(let mut $added = Default::default();)*
                    let mut unmarked = None;
                    while let Some(key) = fields.next_key::<alloc::string::String>()? {
                        match key.as_str() {
                            $(stringify!($first) => $first = Some(fields.next_value()?),)*
                            $(stringify!($added) => $added = fields.next_value()?,)*
                            UNMARKED => unmarked = Some(fields.next_value()?),
                            _ => drop(fields.next_value::<de::IgnoredAny>()?),
                        }
                    }
                    let mut value = $name {
                        $($first: $first.ok_or_else(|| de::Error::missing_field(stringify!($first)))?,)*
                        $($added,)*
                    };
                    if let Some(unmarked) = unmarked {
                        value.$marked = unmarked;
                    }
                    Ok(value)
                }
            }

            impl<'de> serde::Deserialize<'de> for $name {
                fn deserialize<D: serde::Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
                    let value = source.deserialize_struct(stringify!($name), ALL, Reader)?;
                    value.validate().map_err(de::Error::custom)?;
                    Ok(value)
                }
            }
        };
    };
}
