//! One declaration gives a value its form in both formats, for reading and for writing.
//!
//! Each macro takes a type, a pattern that both takes a value apart and builds one, and the
//! pattern's fields in the order of the file.

use certreach_model::automaton::{StackSymbol, State};
use certreach_model::{Index, Names, ProductionId, SetId, Symbol, Vertex};
use serde::de::DeserializeSeed;
use serde::{Deserializer, Serializer};

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::error::{Decoded, repeated_name};
use super::json::{Each, Json, Of};

/// A value with a form in the binary format.
pub(super) trait Binary: Sized {
    fn encode(&self, encoder: &mut Encoder);

    fn decode(decoder: &mut Decoder) -> Decoded<Self>;
}

/// In binary, the fields one after another.
macro_rules! sequence {
    ($type:ty, $pattern:tt, $($field:ident),*) => {
        #[allow(unused_parens, reason = "they delimit the pattern")]
        impl Binary for $type {
            #[inline]
            fn encode(&self, encoder: &mut Encoder) {
                let $pattern = self;
                $($field.encode(encoder);)*
            }

            #[inline]
            fn decode(decoder: &mut Decoder) -> Decoded<Self> {
                $(let $field = Binary::decode(decoder)?;)*
                Ok($pattern)
            }
        }
    };
}

/// In JSON, an object. A field with `or` is left out exactly when it has that value.
macro_rules! object {
    ($type:ty, $pattern:tt, $($key:literal $field:ident $(or $default:expr)?),*) => {
        #[allow(unused_parens, reason = "they delimit the pattern")]
        impl Object for $type {
            fn print_fields<M: serde::ser::SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
                let $pattern = self;
                $(if true $(&& *$field != $default)? {
                    map.serialize_entry($key, &Of($field))?;
                })*
                Ok(())
            }

            fn parse_fields<'de, M: serde::de::MapAccess<'de>>(mut map: M) -> Result<Self, M::Error> {
                use serde::de::Error;
                use $crate::certificate::json::{Json, Key, value};
                $(let mut $field = None;)*
                while let Some(key) = map.next_key_seed(Key(&[$($key),*]))? {
                    match key {
                        $($key if $field.is_none() => $field = Some(value(&mut map)?),)*
                        _ => return Err(M::Error::duplicate_field(key)),
                    }
                }
                $(let $field = $field$(.or(Some($default)))?.or_else(Json::absent);)*
                $(let $field = $field.ok_or_else(|| M::Error::missing_field($key))?;)*
                Ok($pattern)
            }
        }
    };
}

/// An object in JSON, and a sequence in binary.
macro_rules! record {
    ($type:ty, $pattern:tt, $($key:literal $field:ident),*) => {
        object!($type, $pattern, $($key $field),*);
        sequence!($type, $pattern, $($field),*);
    };
}

/// An array in JSON, or the field itself if there is just one, and a sequence in binary.
macro_rules! tuple {
    ($type:ty, $pattern:tt, $($field:ident),*) => {
        #[allow(unused_parens, reason = "they delimit the pattern")]
        impl Json for $type {
            fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
                let $pattern = self;
                serde::Serialize::serialize(&($(Of($field)),*), output)
            }

            fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
                let ($(Of($field)),*) = serde::Deserialize::deserialize(parser)?;
                Ok($pattern)
            }
        }
        sequence!($type, $pattern, $($field),*);
    };
}

tuple!(Vertex, (Vertex(id)), id);
tuple!(Symbol, (Symbol(id)), id);
tuple!(Index, (Index(id)), id);
tuple!(SetId, (SetId(id)), id);
tuple!(ProductionId, (ProductionId(id)), id);
tuple!(State, (State(id)), id);
tuple!(StackSymbol, (StackSymbol(id)), id);

impl Binary for u32 {
    #[inline]
    fn encode(&self, encoder: &mut Encoder) {
        encoder.number(*self);
    }

    #[inline]
    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        decoder.id()
    }
}

impl Binary for bool {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.number(*self);
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        match decoder.number()? {
            flag @ (0 | 1) => Ok(flag == 1),
            value => Err(decoder.malformed(format!("a flag is {value}, and not 0 or 1"))),
        }
    }
}

impl Binary for Option<Index> {
    #[inline]
    fn encode(&self, encoder: &mut Encoder) {
        encoder.optional(self.map(|index| index.0));
    }

    #[inline]
    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        Ok(decoder.optional()?.map(Index))
    }
}

impl<T: Binary> Binary for Vec<T> {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.len());
        self.iter().for_each(|entry| entry.encode(encoder));
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        decoder.list(T::decode)
    }
}

impl Binary for Names {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.names(self);
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        decoder.names()
    }
}

impl Json for Names {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_seq(self.iter())
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let mut names = Self::default();
        let mut add = |name: String| {
            let position = names.len();
            if names.intern(&name) as usize == position {
                Ok(())
            } else {
                Err(repeated_name(&name))
            }
        };
        Each(&mut add).deserialize(parser).map(|()| names)
    }
}
