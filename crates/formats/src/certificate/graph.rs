//! The body of a graph certificate. The other kinds use its walk schemes and sets.

use certreach_model::exact::RowScheme;
use certreach_model::joint::JointWalk;
use certreach_model::{
    Answer, Certificate, Claim, CompactSeparator, Matrix, Production, ProductionId, Query, Row,
    Selection, Separator, SetDag, SetId, Vertex, WalkScheme, narrow,
};
use serde::de::{DeserializeSeed, Error, MapAccess};
use serde::ser::SerializeMap;
use serde::{Deserializer, Serialize, Serializer};

use super::codec::Binary;
use super::decoder::{Decoder, Room};
use super::encoder::Encoder;
use super::error::Decoded;
use super::json::{Each, Json, Object, Of, Streamed, one_of, value};

/// The fields of a certificate that is being read from JSON.
struct Fields(Certificate, Option<RowScheme>, Option<Vec<JointWalk>>);

object!(Fields, (Fields(Certificate { vertices, symbols, indexes, claim, scheme, separator }, rows, walks)),
    "vertices" vertices, "symbols" symbols, "indexes" indexes,
    "claim" claim, "scheme" scheme, "separator" separator, "row_scheme" rows, "joint_walks" walks);
record!(Answer, (Answer { query: Query { source, target }, reachable }),
    "source" source, "target" target, "reachable" reachable);
record!(Selection, (Selection { sources, targets }), "sources" sources, "targets" targets);
record!(CompactSeparator, (CompactSeparator { sets, matrices }), "sets" sets, "matrices" matrices);
record!(Matrix, (Matrix { symbol, rows }), "symbol" symbol, "rows" rows);
object!(Row, (Row { index, source, set }), "index" index or None, "source" source, "set" set);
object!((Production, Vec<ProductionId>), (Production { symbol, index, source, target }, parts),
    "symbol" symbol, "index" index or None, "source" source, "target" target,
    "parts" parts or Vec::new());
object!((Vec<Vertex>, Vec<SetId>), (members, children),
    "members" members or Vec::new(), "children" children or Vec::new());

fn is_exact(certificate: &Certificate) -> bool {
    matches!(certificate.claim, Claim::Exact(_))
}

/// Only answers have joint walks.
fn has_joint_walks(certificate: &Certificate) -> bool {
    matches!(certificate.claim, Claim::Answers(_)) && !certificate.scheme.joint.is_empty()
}

/// The first version of the format that can state the claim.
pub(super) fn version_of(certificate: &Certificate) -> u64 {
    let is_new = matches!(certificate.claim, Claim::Exact(_) | Claim::Slice(..))
        || matches!(certificate.separator, Some(Separator::Chain(_)));
    1 + u64::from(is_new || has_joint_walks(certificate))
}

/// All that stands before the separator.
pub(super) fn encode_head(certificate: &Certificate, encoder: &mut Encoder) {
    [&certificate.vertices, &certificate.symbols, &certificate.indexes]
        .iter()
        .for_each(|it| it.encode(encoder));
    match &certificate.claim {
        Claim::Answers(answers) if has_joint_walks(certificate) => {
            answers.encode(encoder.tag(4));
            certificate.scheme.joint.encode(encoder);
        }
        Claim::Answers(answers) => answers.encode(encoder.tag(0)),
        Claim::NoPairMissing(selection) => selection.encode(encoder.tag(1)),
        Claim::Exact(selection) => selection.encode(encoder.tag(2)),
        Claim::Slice(selection, edges) => {
            selection.encode(encoder.tag(3));
            edges.encode(encoder);
        }
        _ => unreachable!("every kind of claim has an encoding"),
    }
    certificate.scheme.encode(encoder);
}

impl Binary for Certificate {
    fn encode(&self, encoder: &mut Encoder) {
        encode_head(self, encoder);
        self.separator.encode(encoder);
        if is_exact(self) {
            self.scheme.rows.encode(encoder);
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (vertices, symbols) = (Binary::decode(decoder)?, Binary::decode(decoder)?);
        let (indexes, tag) = (Binary::decode(decoder)?, decoder.number()?);
        let claim = match tag {
            0 | 4 => Claim::Answers(Binary::decode(decoder)?),
            1 => Claim::NoPairMissing(Binary::decode(decoder)?),
            2 => Claim::Exact(Binary::decode(decoder)?),
            3 => Claim::Slice(Binary::decode(decoder)?, Binary::decode(decoder)?),
            tag => return Err(decoder.malformed(format!("{tag} is no kind of claim"))),
        };
        let walks: Vec<JointWalk> = if tag == 4 { Binary::decode(decoder)? } else { Vec::new() };
        if tag == 4 && walks.is_empty() {
            return Err(decoder.malformed("the list of joint walks is empty"));
        }
        let (scheme, separator) = (Binary::decode(decoder)?, Binary::decode(decoder)?);
        let mut certificate = Self { vertices, symbols, indexes, claim, scheme, separator };
        certificate.scheme.joint = walks;
        if is_exact(&certificate) {
            certificate.scheme.rows = Binary::decode(decoder)?;
        }
        Ok(certificate)
    }
}

impl Object for Certificate {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("vertices", &Of(&self.vertices))?;
        map.serialize_entry("symbols", &Of(&self.symbols))?;
        map.serialize_entry("indexes", &Of(&self.indexes))?;
        map.serialize_entry("claim", &Of(&self.claim))?;
        map.serialize_entry("scheme", &Of(&self.scheme))?;
        map.serialize_entry("separator", &Of(&self.separator))?;
        if is_exact(self) {
            map.serialize_entry("row_scheme", &Of(&self.scheme.rows))?;
        } else if has_joint_walks(self) {
            map.serialize_entry("joint_walks", &Of(&self.scheme.joint))?;
        }
        Ok(())
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        let Fields(mut certificate, rows, walks) = Fields::parse_fields(map)?;
        if rows.is_some() != is_exact(&certificate) {
            return Err(M::Error::custom("an exact claim has a `row_scheme`, and no other has"));
        }
        let has_walks = walks.is_some();
        certificate.scheme.rows = rows.unwrap_or_default();
        certificate.scheme.joint = walks.unwrap_or_default();
        if has_walks != has_joint_walks(&certificate) {
            return Err(M::Error::custom("`joint_walks` is for answers, and is not empty"));
        }
        Ok(certificate)
    }
}

impl Object for Claim {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        match self {
            Self::Answers(answers) => map.serialize_entry("answers", &Of(answers)),
            Self::NoPairMissing(ends) => map.serialize_entry("no_pair_missing", &Of(ends)),
            Self::Exact(ends) => map.serialize_entry("exact", &Of(ends)),
            Self::Slice(ends, edges) => {
                map.serialize_entry("slice", &Of(&(ends.clone(), edges.clone())))
            }
            _ => unreachable!("every kind of claim has an encoding"),
        }
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        one_of(map, &["answers", "no_pair_missing", "exact", "slice"], |key, map| match key {
            "slice" => value(map).map(|(ends, edges)| Self::Slice(ends, edges)),
            "exact" => value(map).map(Self::Exact),
            "answers" => value(map).map(Self::Answers),
            _ => value(map).map(Self::NoPairMissing),
        })
    }
}

/// One side of a selection.
impl Binary for Option<Vec<Vertex>> {
    fn encode(&self, encoder: &mut Encoder) {
        self.is_some().encode(encoder);
        self.iter().for_each(|vertices| vertices.encode(encoder));
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        bool::decode(decoder)?.then(|| Vec::decode(decoder)).transpose()
    }
}

impl Binary for Option<Separator> {
    fn encode(&self, encoder: &mut Encoder) {
        match self {
            None => encoder.number(0_u8),
            Some(Separator::Compact(separator)) => separator.encode(encoder.tag(1)),
            Some(Separator::Dense(separator)) => separator.encode(encoder.tag(2)),
            Some(Separator::Chain(chain)) => chain.encode(encoder.tag(3)),
            Some(_) => unreachable!("every form of separator has an encoding"),
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        match decoder.number()? {
            0 => Ok(None),
            1 => Binary::decode(decoder).map(Separator::Compact).map(Some),
            2 => Binary::decode(decoder).map(Separator::Dense).map(Some),
            3 => Binary::decode(decoder).map(|chain| Some(Separator::Chain(Box::new(chain)))),
            tag => Err(decoder.malformed(format!("{tag} is no form of separator"))),
        }
    }
}

impl Object for Separator {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        match self {
            Self::Compact(separator) => map.serialize_entry("compact", &Of(separator)),
            Self::Dense(separator) => map.serialize_entry("dense", &Of(separator)),
            Self::Chain(chain) => map.serialize_entry("chain", &Of(&**chain)),
            _ => unreachable!("every form of separator has an encoding"),
        }
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        one_of(map, &["compact", "dense", "chain"], |key, map| match key {
            "chain" => value(map).map(|chain| Self::Chain(Box::new(chain))),
            "compact" => value(map).map(Self::Compact),
            _ => value(map).map(Self::Dense),
        })
    }
}

impl Binary for Vec<Row> {
    fn encode(&self, encoder: &mut Encoder) {
        let indexed = self.iter().any(|row| row.index.is_some());
        indexed.encode(encoder);
        encoder.count(self.len());
        let (mut source, mut set) = (0, 0);
        for row in self {
            if indexed {
                row.index.encode(encoder);
            }
            encoder.delta(&mut source, row.source.0);
            encoder.delta(&mut set, row.set.0);
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (indexed, mut source, mut set) = (bool::decode(decoder)?, 0, 0);
        decoder.list(|decoder| {
            let index = if indexed { Binary::decode(decoder)? } else { None };
            let source = Vertex(decoder.delta(&mut source)?);
            Ok(Row { index, source, set: SetId(decoder.delta(&mut set)?) })
        })
    }
}

impl Binary for WalkScheme {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.productions().len());
        let mut source = 0;
        for (position, (production, parts)) in self.iter().enumerate() {
            production.symbol.encode(encoder);
            production.index.encode(encoder);
            encoder.delta(&mut source, production.source.0);
            encoder.delta(&mut { source }, production.target.0);
            encoder.deltas(&mut narrow(position), parts.iter().map(|part| part.0));
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (mut scheme, mut parts, mut room) = (Self::default(), Vec::new(), Room::default());
        let mut last = 0;
        for position in 0..narrow(decoder.count()?) {
            let (symbol, index) = (Binary::decode(decoder)?, Binary::decode(decoder)?);
            let source = Vertex(decoder.delta(&mut last)?);
            let target = Vertex(decoder.delta(&mut { last })?);
            decoder.deltas(&mut { position }, &mut room, |part| parts.push(ProductionId(part)))?;
            scheme.push(Production { symbol, index, source, target }, parts.drain(..));
        }
        Ok(scheme)
    }
}

impl Json for WalkScheme {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        Streamed(|| self.iter().map(|(head, parts)| (head, parts.to_vec()))).serialize(output)
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let (mut scheme, mut room) = (Self::default(), Room::default());
        let mut add = |(head, parts): (Production, Vec<ProductionId>)| {
            room.take(parts.len().max(1)).map(|()| _ = scheme.push(head, parts))
        };
        Each(&mut add).deserialize(parser).map(|()| scheme)
    }
}

impl Binary for SetDag {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.len());
        let mut last = 0;
        for (position, (members, children)) in self.iter().enumerate() {
            encoder.deltas(&mut last, members.iter().map(|member| member.0));
            encoder.deltas(&mut narrow(position), children.iter().map(|child| child.0));
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (mut sets, mut members, mut children) = (Self::default(), Vec::new(), Vec::new());
        let (mut last, [mut member_room, mut child_room]) = (0, [Room::default(); 2]);
        for position in 0..narrow(decoder.count()?) {
            decoder.deltas(&mut last, &mut member_room, |member| members.push(Vertex(member)))?;
            decoder.deltas(&mut { position }, &mut child_room, |it| children.push(SetId(it)))?;
            sets.push(members.drain(..), children.drain(..));
        }
        Ok(sets)
    }
}

impl Json for SetDag {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        Streamed(|| self.iter().map(|set| (set.0.to_vec(), set.1.to_vec()))).serialize(output)
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let (mut sets, mut room) = (Self::default(), Room::default());
        let mut add = |(members, children): (Vec<Vertex>, Vec<SetId>)| {
            let size = members.len().max(children.len()).max(1);
            room.take(size).map(|()| _ = sets.push(members, children))
        };
        Each(&mut add).deserialize(parser).map(|()| sets)
    }
}
