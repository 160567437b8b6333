//! The body of a pushdown certificate.

use std::io::{self, Read, Write};

use certreach_model::dense::{BitMatrix, IntegerMatrix};
use certreach_model::pushdown::{
    Certificate, DenseSaturation, Pop, Products, Proof, RunScheme, Saturation, Transitions,
};
use certreach_model::{SetId, Symbol, Vertex};
use serde::de::{Error, MapAccess};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::codec::Binary;
use super::container::{self, CertificateFormat};
use super::decoder::Decoder;
use super::dense::{decode_side, decoded_bits, digits, parsed_bits};
use super::encoder::Encoder;
use super::error::{CertificateError, Decoded};
use super::json::{Json, Object, Of, Scalar, Streamed, one_of, value};

const KIND: &str = "pushdown";

/// Writes a pushdown certificate. The output needs no buffer of its own, and is flushed.
pub fn write_certificate(
    certificate: &Certificate,
    format: CertificateFormat,
    mut output: impl Write,
) -> io::Result<()> {
    container::write(&mut output, (KIND, 1), format, certificate)
}

/// Reads a pushdown certificate in either format. The input needs no buffer of its own.
pub fn read_certificate(mut input: impl Read) -> Result<Certificate, CertificateError> {
    container::read(&mut input, KIND)
}

record!(Certificate, (Certificate { states, nodes, symbols, proof }),
    "states" states, "nodes" nodes, "symbols" symbols, "proof" proof);
record!(RunScheme, (RunScheme { start, stack, scheme }), "start" start, "stack" stack, "scheme" scheme);
record!(Saturation, (Saturation { sets, rows }), "sets" sets, "rows" rows);
record!(Products, (Products { top, push, stages }), "top" top, "push" push, "stages" stages);
object!(Transitions, (Transitions { source, pop, targets }), "source" source, "pop" pop, "set" targets);
object!(DenseSaturation, (DenseSaturation { matrices, products }),
    "matrices" matrices, "products" products or None);

impl Binary for Proof {
    fn encode(&self, encoder: &mut Encoder) {
        match self {
            Self::Run(run) => run.encode(encoder.tag(0)),
            Self::Compact(saturation) => saturation.encode(encoder.tag(1)),
            Self::Dense(DenseSaturation { matrices, products }) => {
                matrices.encode(encoder.tag(if products.is_none() { 2 } else { 3 }));
                products.iter().for_each(|products| products.encode(encoder));
            }
            _ => unreachable!("every kind of proof has an encoding"),
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        match decoder.number()? {
            0 => Binary::decode(decoder).map(Self::Run),
            1 => Binary::decode(decoder).map(Self::Compact),
            tag @ (2 | 3) => Ok(Self::Dense(DenseSaturation {
                matrices: Vec::decode(decoder)?,
                products: (tag == 3).then(|| Vec::decode(decoder)).transpose()?,
            })),
            tag => Err(decoder.malformed(format!("{tag} is no kind of proof"))),
        }
    }
}

impl Object for Proof {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        match self {
            Self::Run(run) => map.serialize_entry("run", &Of(run)),
            Self::Compact(saturation) => map.serialize_entry("compact", &Of(saturation)),
            Self::Dense(it) if it.products.is_none() => map.serialize_entry("boolean", &Of(it)),
            Self::Dense(it) => map.serialize_entry("integer", &Of(it)),
            _ => unreachable!("every kind of proof has an encoding"),
        }
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        one_of(map, &["run", "compact", "boolean", "integer"], |key, map| match key {
            "run" => value(map).map(Self::Run),
            "compact" => value(map).map(Self::Compact),
            _ => match value::<DenseSaturation, _>(map)? {
                it if it.products.is_some() == (key == "integer") => Ok(Self::Dense(it)),
                _ => Err(M::Error::custom("`integer` has `products`, and `boolean` has none")),
            },
        })
    }
}

impl Binary for Vec<Transitions> {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.len());
        let (mut source, mut set) = (0, 0);
        for row in self {
            encoder.delta(&mut source, row.source.0);
            encoder.number(match row.pop {
                Pop::Nothing => 0,
                Pop::Any => 1,
                Pop::Symbol(symbol) => 2 + u64::from(symbol.0),
            });
            encoder.delta(&mut set, row.targets.0);
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (mut source, mut set) = (0, 0);
        decoder.list(|decoder| {
            let source = Vertex(decoder.delta(&mut source)?);
            let pop = match decoder.id()? {
                0 => Pop::Nothing,
                1 => Pop::Any,
                code => Pop::Symbol(Symbol(code - 2)),
            };
            Ok(Transitions { source, pop, targets: SetId(decoder.delta(&mut set)?) })
        })
    }
}

impl Json for Pop {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Symbol(symbol) => symbol.print(output),
            Self::Any => "any".serialize(output),
            Self::Nothing => "nothing".serialize(output),
        }
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        match Scalar::deserialize(parser)? {
            Scalar::Number(symbol) => Ok(Self::Symbol(Symbol(symbol))),
            Scalar::Word(word) if word == "any" => Ok(Self::Any),
            Scalar::Word(word) if word == "nothing" => Ok(Self::Nothing),
            _ => Err(D::Error::custom("expected a symbol's number, \"any\" or \"nothing\"")),
        }
    }
}

impl Binary for BitMatrix {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.rows());
        encoder.count(self.columns());
        let words = (0..self.rows()).flat_map(|row| self.row(row));
        words.for_each(|word| encoder.bytes(&word.to_le_bytes()));
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (rows, columns) = (decode_side(decoder)?, decode_side(decoder)?);
        let (words, _) = decoder.take(8 * rows * columns.div_ceil(64))?.as_chunks();
        let words = words.iter().copied().map(u64::from_le_bytes).collect();
        decoded_bits(decoder, rows, columns, words)
    }
}

impl Json for BitMatrix {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        Streamed(|| (0..self.rows()).map(|row| digits(self, row))).serialize(output)
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let rows = Vec::parse(parser)?;
        parsed_bits(&rows, rows.first().map_or(0, String::len)).map_err(D::Error::custom)
    }
}

impl Binary for IntegerMatrix {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.rows());
        encoder.count(self.columns());
        self.entries().iter().for_each(|entry| entry.encode(encoder));
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (rows, columns) = (decode_side(decoder)?, decode_side(decoder)?);
        let entries = (0..rows * columns).map(|_| decoder.id()).collect::<Decoded<_>>()?;
        Ok(Self::from_entries(rows, columns, entries).expect("so many were read"))
    }
}

impl Json for IntegerMatrix {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_seq((0..self.rows()).map(|row| self.row(row)))
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let rows = Vec::<Vec<u32>>::deserialize(parser)?;
        let columns = rows.first().map_or(0, Vec::len);
        let matrix = Self::from_entries(rows.len(), columns, rows.concat());
        let even = rows.iter().all(|row| row.len() == columns);
        matrix
            .filter(|_| even)
            .ok_or_else(|| D::Error::custom("the rows of a matrix differ in length"))
    }
}
