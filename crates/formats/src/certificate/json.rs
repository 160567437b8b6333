//! The values of the JSON format, on serde's parser and printer.
//!
//! serde's derived readers would also take an array in place of an object, so none is used.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A value with a form in JSON.
pub(super) trait Json: Sized {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error>;

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error>;

    /// What it means to leave out a field of this type, if that is allowed.
    fn absent() -> Option<Self> {
        None
    }
}

/// A value whose form is an object.
pub(super) trait Object: Sized {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error>;

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error>;
}

impl<T: Object> Json for T {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let mut map = output.serialize_map(None)?;
        self.print_fields(&mut map)?;
        map.end()
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_map(Fields(PhantomData))
    }
}

struct Fields<T>(PhantomData<T>);

impl<'de, T: Object> Visitor<'de> for Fields<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<T, M::Error> {
        T::parse_fields(map)
    }
}

/// A [`Json`] value as serde wants it.
pub(super) struct Of<T>(pub T);

impl<T: Json> Serialize for Of<&T> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        self.0.print(output)
    }
}

impl<'de, T: Json> Deserialize<'de> for Of<T> {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        T::parse(parser).map(Self)
    }
}

/// An array whose entries are made while it is written, and never held together.
pub(super) struct Streamed<F>(pub F);

impl<F: Fn() -> I, I: IntoIterator<Item: Json>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeSeq;
        let mut array = output.serialize_seq(None)?;
        self.0().into_iter().try_for_each(|entry| array.serialize_element(&Of(&entry)))?;
        array.end()
    }
}

/// Reads an array, and passes on one entry at a time. The function may say what is wrong with it.
pub(super) struct Each<'a, T>(pub &'a mut dyn FnMut(T) -> Result<(), String>);

impl<'de, T: Json> DeserializeSeed<'de> for Each<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de, T: Json> Visitor<'de> for Each<'_, T> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an array")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut array: S) -> Result<(), S::Error> {
        while let Some(Of(entry)) = array.next_element()? {
            self.0(entry).map_err(S::Error::custom)?;
        }
        Ok(())
    }
}

/// Reads a key, which must be one of these.
pub(super) struct Key(pub &'static [&'static str]);

impl<'de> DeserializeSeed<'de> for Key {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<&'static str, D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key {
    type Value = &'static str;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the name of a field")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<&'static str, E> {
        self.0.iter().copied().find(|&it| it == key).ok_or_else(|| E::unknown_field(key, self.0))
    }
}

/// The value of the field whose key has just been read.
pub(super) fn value<'de, T: Json, M: MapAccess<'de>>(map: &mut M) -> Result<T, M::Error> {
    map.next_value().map(|Of(value)| value)
}

/// Reads an object that has just one of the fields `keys`.
pub(super) fn one_of<'de, T, M: MapAccess<'de>>(
    mut map: M,
    keys: &'static [&'static str],
    parse: impl FnOnce(&str, &mut M) -> Result<T, M::Error>,
) -> Result<T, M::Error> {
    let not_one = || M::Error::custom(format!("expected just one of `{}`", keys.join("`, `")));
    let key = map.next_key_seed(Key(keys))?.ok_or_else(not_one)?;
    let value = parse(key, &mut map)?;
    map.next_key_seed(Key(keys))?.map_or(Ok(value), |_| Err(not_one()))
}

/// A value that is a number or a word.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a string, or a number from 0 to 2^32 - 1")]
pub(super) enum Scalar {
    Number(u32),
    Word(String),
}

/// Values that serde spells as the format does.
macro_rules! plain {
    ($($type:ty),*) => {$(
        impl Json for $type {
            fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
                self.serialize(output)
            }

            fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
                Self::deserialize(parser)
            }
        }
    )*};
}

plain!(u32, bool, String);

impl<T: Json> Json for Vec<T> {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_seq(self.iter().map(Of))
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        Vec::deserialize(parser).map(|all| all.into_iter().map(|Of(entry)| entry).collect())
    }
}

impl<T: Json> Json for Option<T> {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Of).serialize(output)
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        Option::deserialize(parser).map(|found| found.map(|Of(value)| value))
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}
