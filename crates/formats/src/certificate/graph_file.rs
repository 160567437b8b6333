//! Graph certificates. The body may end with integer products, which are never held together.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::io::{self, Read, Write};

use certreach_model::Certificate;
use certreach_model::dense::Piece;
use serde::de::{DeserializeSeed, Error, IntoDeserializer, MapAccess, Visitor};
use serde::ser::{SerializeMap, SerializeSeq};
use serde::{Deserializer, Serialize, Serializer};

use super::codec::Binary;
use super::container::{self, CertificateFormat};
use super::decoder::Decoder;
use super::dense::{JsonPiece, decode_pieces, encode_piece, has_piece};
use super::error::CertificateError;
use super::graph::version_of;
use super::json::{Each, Object, Of, value};

pub(super) const KIND: &str = "graph";

/// The fields of a JSON body besides `products`.
const OTHER_FIELDS: usize = 6;

type Visit<'a> = dyn FnMut(Piece) + 'a;

/// Writes a graph certificate. The output needs no buffer of its own, and is flushed.
pub fn write(
    certificate: &Certificate,
    format: CertificateFormat,
    mut output: impl Write,
) -> io::Result<()> {
    container::write(&mut output, (KIND, version_of(certificate)), format, certificate)
}

/// Reads a graph certificate in either format. The input needs no buffer of its own.
///
/// The products of an integer separator are passed over, which leaves its Boolean form.
/// [`read_with_products`](crate::dense::read_with_products) gives them.
pub fn read(input: impl Read) -> Result<Certificate, CertificateError> {
    read_with_products(input, |_, _| ()).map(|(certificate, _)| certificate)
}

/// The products of a file, yet to be read.
pub struct Products<'a>(&'a mut dyn FnMut(&mut Visit));

impl Products<'_> {
    /// Passes each piece to `sink`, until that fails or the file does.
    pub fn try_for_each<E>(self, mut sink: impl FnMut(Piece) -> Result<(), E>) -> Result<(), E> {
        let mut status = Ok(());
        (self.0)(&mut |piece| {
            if status.is_ok() {
                status = sink(piece);
            }
        });
        status
    }
}

/// Reads a graph certificate in either format, and calls `consume` if it has products.
///
/// What `consume` makes of them is given back only if the whole file is well formed, so it should
/// have no other effect. The input needs no buffer of its own.
pub fn read_with_products<T>(
    mut input: impl Read,
    consume: impl FnOnce(&Certificate, Products) -> T,
) -> Result<(Certificate, Option<T>), CertificateError> {
    // Only one of the two formats calls it.
    let consume = RefCell::new(Some(consume));
    let consume = |certificate: &Certificate, products: Products| {
        consume.take().map(|consume| consume(certificate, products))
    };
    let binary = |decoder: &mut Decoder| {
        let certificate = Certificate::decode(decoder)?;
        let made = match has_piece(decoder)? {
            true => offer(&certificate, consume, |visit| decode_pieces(decoder, visit))?,
            false => None,
        };
        Ok((certificate, made))
    };
    container::read_with(&mut input, KIND, |it| version_of(&it.0), binary, JsonBody(consume))
}

/// Lets `consume` run `read`, and runs it afterwards if `consume` did not.
fn offer<T, E>(
    certificate: &Certificate,
    consume: impl FnOnce(&Certificate, Products) -> T,
    mut read: impl FnMut(&mut Visit) -> Result<(), E>,
) -> Result<T, E> {
    let mut status = None;
    let made = consume(certificate, Products(&mut |visit| status = Some(read(visit))));
    status.unwrap_or_else(|| read(&mut |_| ())).map(|()| made)
}

struct JsonBody<F>(F);

impl<'de, T, F: FnOnce(&Certificate, Products) -> Option<T>> DeserializeSeed<'de> for JsonBody<F> {
    type Value = (Certificate, Option<T>);

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_map(self)
    }
}

impl<'de, T, F: FnOnce(&Certificate, Products) -> Option<T>> Visitor<'de> for JsonBody<F> {
    type Value = (Certificate, Option<T>);

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the body of a graph certificate")
    }

    fn visit_map<M: MapAccess<'de>>(self, map: M) -> Result<Self::Value, M::Error> {
        let mut fields = BeforeProducts { map, seen: 0, products: Found::Nothing };
        let certificate = Certificate::parse_fields(&mut fields)?;
        let BeforeProducts { mut map, products, .. } = fields;
        let made = match products {
            Found::Nothing => None,
            Found::Early(pieces) => offer(&certificate, self.0, |visit| {
                pieces.iter().for_each(|piece| visit(piece.piece()));
                Ok::<_, M::Error>(())
            })?,
            Found::Next => {
                let made = offer(&certificate, self.0, |visit| {
                    let mut pass = |piece: JsonPiece| {
                        visit(piece.piece());
                        Ok(())
                    };
                    map.next_value_seed(Each(&mut pass))
                })?;
                if map.next_key::<String>()?.is_some() {
                    return Err(M::Error::custom("the body has a field too many"));
                }
                made
            }
        };
        Ok((certificate, made))
    }
}

/// The fields of a body, which end where `products` is the last of them.
struct BeforeProducts<M> {
    map: M,
    seen: usize,
    products: Found,
}

enum Found {
    Nothing,
    /// Products that stand before what they are about cannot be streamed.
    Early(Vec<JsonPiece>),
    Next,
}

impl<'de, M: MapAccess<'de>> MapAccess<'de> for BeforeProducts<M> {
    type Error = M::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, M::Error> {
        while let Some(key) = self.map.next_key::<String>()? {
            match (&*key, &self.products) {
                ("products", Found::Nothing) if self.seen == OTHER_FIELDS => {
                    self.products = Found::Next;
                    break;
                }
                ("products", Found::Nothing) => self.products = Found::Early(value(&mut self.map)?),
                ("products", _) => return Err(M::Error::duplicate_field("products")),
                _ => {
                    self.seen += 1;
                    return seed.deserialize(key.into_deserializer()).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, M::Error> {
        self.map.next_value_seed(seed)
    }
}

/// Writes a graph certificate with the products that `produce` passes to its argument.
///
/// If `produce` fails, the output gets no end mark. A failure to write stops `produce` through its
/// argument, and is the outer error. The output needs no buffer of its own, and is flushed.
pub fn write_with_products<E>(
    certificate: &Certificate,
    format: CertificateFormat,
    output: impl Write,
    produce: impl FnOnce(&mut dyn FnMut(Piece) -> io::Result<()>) -> Result<(), E>,
) -> io::Result<Result<(), E>> {
    let (open, outcome) = (Cell::new(true), RefCell::new(Ok(())));
    let mut gate = Gate { output, open: &open, failure: None };
    let produce = |write: &mut Visit| {
        let produced = produce(&mut |piece| {
            write(piece);
            if open.get() { Ok(()) } else { Err(closed()) }
        });
        open.set(open.get() && produced.is_ok());
        *outcome.borrow_mut() = produced;
    };
    let heading = (KIND, version_of(certificate));
    let written = match format {
        CertificateFormat::Binary => container::write_binary(&mut gate, heading, |encoder| {
            certificate.encode(encoder);
            let mut bytes = Vec::new();
            produce(&mut |piece| encode_piece(encoder, piece, &mut bytes));
        }),
        CertificateFormat::Json => {
            let products = Produced(RefCell::new(Some(produce)));
            container::write_json(&mut gate, heading, &WithProducts(certificate, products))
        }
    };
    match (gate.failure, outcome.into_inner()) {
        (Some(failure), _) => Err(failure),
        (None, Err(failure)) => Ok(Err(failure)),
        (None, Ok(())) => written.map(Ok),
    }
}

/// An output that takes nothing more once it, or the producer, has failed.
struct Gate<'a, W> {
    output: W,
    open: &'a Cell<bool>,
    failure: Option<io::Error>,
}

impl<W: Write> Gate<'_, W> {
    fn pass(&mut self, step: impl FnOnce(&mut W) -> io::Result<()>) -> io::Result<()> {
        if self.open.get() {
            self.failure = step(&mut self.output).err();
            self.open.set(self.failure.is_none());
        }
        if self.open.get() { Ok(()) } else { Err(closed()) }
    }
}

impl<W: Write> Write for Gate<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pass(|output| output.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass(W::flush)
    }
}

fn closed() -> io::Error {
    io::Error::other("the certificate could not be written")
}

struct WithProducts<'a, P>(&'a Certificate, P);

impl<P: Serialize> Serialize for WithProducts<'_, P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.0.print_fields(&mut map)?;
        map.serialize_entry("products", &self.1)?;
        map.end()
    }
}

/// An array whose entries are pushed into it while it is written.
struct Produced<F>(RefCell<Option<F>>);

impl<F: FnOnce(&mut Visit)> Serialize for Produced<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut array, mut status) = (serializer.serialize_seq(None)?, Ok(()));
        if let Some(produce) = self.0.take() {
            produce(&mut |piece| {
                if status.is_ok() {
                    status = array.serialize_element(&Of(&JsonPiece::new(piece)));
                }
            });
        }
        status.and_then(|()| array.end())
    }
}
