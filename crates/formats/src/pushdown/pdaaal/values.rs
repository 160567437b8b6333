//! The small JSON values that systems and automata share.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Error, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::{Diagnostic, Source, excerpt};

/// Hands the next value to a visitor, whatever its type.
pub(super) struct Any<V>(pub V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Any<V> {
    type Value = V::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<V::Value, D::Error> {
        parser.deserialize_any(self.0)
    }
}

/// An object of which one key is read.
pub(super) struct Keyed<'a, S> {
    pub source: &'a Source,
    pub key: &'static str,
    pub value: S,
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Keyed<'_, S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "an object with the key `{}`", self.key)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<S::Value, M::Error> {
        let Self { source, key, value } = self;
        next_key(source, &mut map, &[key])?.ok_or_else(|| M::Error::missing_field(key))?;
        let value = map.next_value_seed(value)?;
        next_key(source, &mut map, &[key])?
            .map_or(Ok(value), |_| Err(M::Error::duplicate_field(key)))
    }
}

/// The next of `keys`. Others are passed over, with a warning if they could hold rules or edges.
pub(super) fn next_key<'de, M: MapAccess<'de>>(
    source: &Source,
    map: &mut M,
    keys: &[&'static str],
) -> Result<Option<&'static str>, M::Error> {
    while let Some(Text(found)) = map.next_key()? {
        if let Some(key) = keys.iter().find(|&&key| key == found) {
            return Ok(Some(key));
        } else if let Value::Array(_) | Value::Object(_) = map.next_value()? {
            source.warn(Diagnostic::warning(format!("the key {} is not read", excerpt(&found))));
        }
    }
    Ok(None)
}

/// A string, borrowed from the file unless it has escapes.
#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Text<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// A state as the file refers to it.
pub(super) enum Reference<'a> {
    Name(Cow<'a, str>),
    Number(u64),
}

impl<'de: 'a, 'a> Deserialize<'de> for Reference<'a> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(ReferenceVisitor { names: true })
    }
}

/// Reads a [`Reference`], which may be a name only if `names`.
#[derive(Clone, Copy)]
pub(super) struct ReferenceVisitor {
    pub names: bool,
}

impl<'de> Visitor<'de> for ReferenceVisitor {
    type Value = Reference<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.names {
            "a state's name or number"
        } else {
            "a number, since the states are numbered"
        })
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Reference::Number(number))
    }

    fn visit_borrowed_str<E: Error>(self, name: &'de str) -> Result<Self::Value, E> {
        if self.names { Ok(Reference::Name(name.into())) } else { self.visit_str(name) }
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Self::Value, E> {
        if !self.names {
            return Err(E::invalid_type(Unexpected::Str(name), &self));
        }
        Ok(Reference::Name(name.to_owned().into()))
    }
}
