//! The body of a certificate about a machine.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use certreach_model::automaton::{
    Cell, Invariant, Letter, MachineCertificate, Move, Point, Proof, RunScheme, Segment, Subject,
    Surface,
};
use certreach_model::{Names, ProductionId, SetId, narrow};
use serde::de::{DeserializeSeed, Error, MapAccess};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::codec::Binary;
use super::container::{self, CertificateFormat};
use super::decoder::{Decoder, Room};
use super::encoder::Encoder;
use super::error::{CertificateError, Decoded};
use super::json::{Each, Json, Object, Of, Scalar, Streamed, one_of, value};

const KIND: &str = "automaton";

/// Writes a certificate about a machine. The output needs no buffer of its own, and is flushed.
pub fn write_certificate(
    certificate: &MachineCertificate,
    format: CertificateFormat,
    mut output: impl Write,
) -> io::Result<()> {
    let MachineCertificate { states, symbols, subject, proof } = certificate;
    let body = (states.clone(), symbols.clone(), Claim(*subject, Cow::Borrowed(proof)));
    container::write(&mut output, (KIND, 1), format, &body)
}

/// Reads a certificate about a machine, in either format.
pub fn read_certificate(mut input: impl Read) -> Result<MachineCertificate, CertificateError> {
    let (states, symbols, Claim(subject, proof)) = container::read(&mut input, KIND)?;
    Ok(MachineCertificate { states, symbols, subject, proof: proof.into_owned() })
}

struct Claim<'a>(Subject, Cow<'a, Proof>);

record!((Names, Names, Claim<'_>), (states, symbols, claim),
    "states" states, "symbols" symbols, "claim" claim);
record!(Invariant, (Invariant { exits, sets, rows }), "exits" exits, "sets" sets, "rows" rows);
object!((Segment, Vec<ProductionId>), (Segment { start, first }, parts),
    "start" start, "move" first or None, "parts" parts or Vec::new());
tuple!(Point, (Point { state, cell }), state, cell);
tuple!(Surface, (Surface { point: Point { state, cell }, top }), state, cell, top);
tuple!((Surface, SetId), (surface, set), surface, set);

/// The claims, by their tags. An even one has a run.
const CLAIMS: [&str; 4] = ["accepted", "rejected", "nonempty", "empty"];

impl Claim<'_> {
    fn new(tag: usize, proof: Proof) -> Self {
        Self(if tag < 2 { Subject::Word } else { Subject::Language }, Cow::Owned(proof))
    }

    fn tag(&self) -> u8 {
        2 * u8::from(self.0 != Subject::Word) + u8::from(!matches!(*self.1, Proof::Run(_)))
    }
}

impl Binary for Claim<'_> {
    fn encode(&self, encoder: &mut Encoder) {
        match &*self.1 {
            Proof::Run(scheme) => scheme.encode(encoder.tag(self.tag())),
            Proof::Invariant(invariant) => invariant.encode(encoder.tag(self.tag())),
            _ => unreachable!("every kind of proof has an encoding"),
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        match decoder.id()? as usize {
            tag @ (0 | 2) => Ok(Self::new(tag, Proof::Run(Binary::decode(decoder)?))),
            tag @ (1 | 3) => Ok(Self::new(tag, Proof::Invariant(Binary::decode(decoder)?))),
            tag => Err(decoder.malformed(format!("{tag} is no claim about a machine"))),
        }
    }
}

impl Object for Claim<'_> {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let key = CLAIMS[usize::from(self.tag())];
        match &*self.1 {
            Proof::Run(scheme) => map.serialize_entry(key, &Of(scheme)),
            Proof::Invariant(invariant) => map.serialize_entry(key, &Of(invariant)),
            _ => unreachable!("every kind of proof has an encoding"),
        }
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        one_of(map, &CLAIMS, |key, map| match CLAIMS.iter().take_while(|&&it| it != key).count() {
            tag @ (0 | 2) => Ok(Self::new(tag, Proof::Run(value(map)?))),
            tag => Ok(Self::new(tag, Proof::Invariant(value(map)?))),
        })
    }
}

impl Binary for RunScheme {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.segments().len());
        for (position, (Segment { start, first }, parts)) in self.iter().enumerate() {
            start.encode(encoder);
            encoder.optional(first.map(|first| letter_code(first.letter)));
            first.iter().for_each(|first| first.next.encode(encoder));
            encoder.deltas(&mut narrow(position), parts.iter().map(|part| part.0));
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (mut scheme, mut parts, mut room) = (Self::default(), Vec::new(), Room::default());
        for position in 0..narrow(decoder.count()?) {
            let start = Surface::decode(decoder)?;
            let first = decoder.optional()?.map(|code| -> Decoded<_> {
                Ok(Move { letter: letter_of(decoder, code.into())?, next: Point::decode(decoder)? })
            });
            let first = first.transpose()?;
            decoder.deltas(&mut { position }, &mut room, |part| parts.push(ProductionId(part)))?;
            scheme.push(Segment { start, first }, parts.drain(..));
        }
        Ok(scheme)
    }
}

impl Json for RunScheme {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        Streamed(|| self.iter().map(|(head, parts)| (head, parts.to_vec()))).serialize(output)
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let (mut scheme, mut room) = (Self::default(), Room::default());
        let mut add = |(head, parts): (Segment, Vec<ProductionId>)| {
            room.take(parts.len().max(1)).map(|()| _ = scheme.push(head, parts))
        };
        Each(&mut add).deserialize(parser).map(|()| scheme)
    }
}

impl Json for Move {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        (Of(&Cell::On(self.letter)), Of(&self.next)).serialize(output)
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        match Deserialize::deserialize(parser)? {
            (Of(Cell::On(letter)), Of(next)) => Ok(Self { letter, next }),
            _ => {
                Err(D::Error::custom("a move must start with a letter, `left_end` or `right_end`"))
            }
        }
    }
}

impl Binary for Cell {
    #[inline]
    fn encode(&self, encoder: &mut Encoder) {
        encoder.number(match *self {
            Self::Unread => 0,
            Self::At(position) => 2 * u64::from(position) + 1,
            Self::On(letter) => 2 * u64::from(letter_code(letter)) + 2,
        });
    }

    #[inline]
    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        match decoder.number()? {
            0 => Ok(Self::Unread),
            code if code % 2 == 0 => letter_of(decoder, code / 2 - 1).map(Self::On),
            code => decoder.narrow(code / 2).map(Self::At),
        }
    }
}

impl Json for Cell {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::At(position) => position.serialize(output),
            Self::Unread => "unread".serialize(output),
            Self::On(Letter::LeftEnd) => "left_end".serialize(output),
            Self::On(Letter::RightEnd) => "right_end".serialize(output),
            Self::On(Letter::Plain(letter)) => letter.serialize(output),
        }
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let other = "expected a position, a letter, `left_end`, `right_end` or `unread`";
        match Scalar::deserialize(parser)? {
            Scalar::Number(position) => Ok(Self::At(position)),
            Scalar::Word(word) => Ok(match &*word {
                "unread" => Self::Unread,
                "left_end" => Self::On(Letter::LeftEnd),
                "right_end" => Self::On(Letter::RightEnd),
                _ => Self::On(Letter::Plain(word.parse().map_err(|_| D::Error::custom(other))?)),
            }),
        }
    }
}

fn letter_code(letter: Letter) -> u32 {
    match letter {
        Letter::LeftEnd => 0,
        Letter::RightEnd => 1,
        Letter::Plain(letter) => 2 + u32::from(letter),
    }
}

fn letter_of(decoder: &Decoder, code: u64) -> Decoded<Letter> {
    match code {
        0 => Ok(Letter::LeftEnd),
        1 => Ok(Letter::RightEnd),
        _ => (u32::try_from(code - 2).ok().and_then(char::from_u32).map(Letter::Plain))
            .ok_or_else(|| decoder.malformed(format!("{code} is no letter"))),
    }
}
