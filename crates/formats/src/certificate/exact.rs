//! The row scheme of an exact claim.

use certreach_model::Lists;
use certreach_model::exact::{Bound, Lemma, Link, Node, Reason, RowScheme};
use serde::de::{DeserializeSeed, MapAccess};
use serde::ser::SerializeMap;
use serde::{Deserializer, Serialize, Serializer};

use super::codec::Binary;
use super::decoder::{Decoder, Room};
use super::encoder::Encoder;
use super::error::Decoded;
use super::json::{Each, Json, Object, Of, Streamed, one_of, value};

/// The fields of a [`RowScheme`] that is being read.
struct Parts {
    definitions: Vec<Vec<Bound>>,
    lemmas: Vec<Lemma>,
    nodes: Vec<Node>,
    steps: Lists<Link>,
}

struct LinkFields {
    from: u32,
    to: u32,
    lemma: Option<u32>,
    index: Option<certreach_model::Index>,
}

record!(Parts, (Parts { definitions, lemmas, nodes, steps }),
    "definitions" definitions, "lemmas" lemmas, "nodes" nodes, "steps" steps);
record!(Bound, (Bound { before, after, within }), "before" before, "after" after, "within" within);
record!(Lemma, (Lemma { word, within, reason }), "word" word, "within" within, "reason" reason);
record!((u32, u32, u32), (by, at, then), "by" by, "at" at, "then" then);
object!(Node, (Node { base, symbol, index }), "base" base, "symbol" symbol, "index" index or None);
object!(LinkFields, (LinkFields { from, to, lemma, index }),
    "from" from, "to" to, "lemma" lemma or None, "index" index or None);

impl From<Parts> for RowScheme {
    fn from(Parts { definitions, lemmas, nodes, steps }: Parts) -> Self {
        let mut scheme = Self::default();
        (scheme.definitions, scheme.lemmas) = (definitions, lemmas);
        (scheme.nodes, scheme.steps) = (nodes, steps);
        scheme
    }
}

impl Binary for RowScheme {
    fn encode(&self, encoder: &mut Encoder) {
        self.definitions.encode(encoder);
        self.lemmas.encode(encoder);
        self.nodes.encode(encoder);
        self.steps.encode(encoder);
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        Parts::decode(decoder).map(Self::from)
    }
}

impl Object for RowScheme {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("definitions", &Of(&self.definitions))?;
        map.serialize_entry("lemmas", &Of(&self.lemmas))?;
        map.serialize_entry("nodes", &Of(&self.nodes))?;
        map.serialize_entry("steps", &Of(&self.steps))
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        Parts::parse_fields(map).map(Self::from)
    }
}

impl Binary for Reason {
    fn encode(&self, encoder: &mut Encoder) {
        match self {
            Self::Given => encoder.number(0_u8),
            &Self::Rewritten { by, at, then } => (by, at, then).encode(encoder.tag(1)),
            Self::Fitted(premises) => premises.encode(encoder.tag(2)),
            _ => unreachable!("every reason has an encoding"),
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        match decoder.number()? {
            0 => Ok(Self::Given),
            1 => Binary::decode(decoder).map(|(by, at, then)| Self::Rewritten { by, at, then }),
            2 => Binary::decode(decoder).map(Self::Fitted),
            tag => Err(decoder.malformed(format!("{tag} is no reason for a lemma"))),
        }
    }
}

impl Object for Reason {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        match self {
            Self::Given => map.serialize_entry("given", &true),
            &Self::Rewritten { by, at, then } => {
                map.serialize_entry("rewritten", &Of(&(by, at, then)))
            }
            Self::Fitted(premises) => map.serialize_entry("fitted", &Of(premises)),
            _ => unreachable!("every reason has an encoding"),
        }
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        one_of(map, &["given", "rewritten", "fitted"], |key, map| match key {
            "given" if value(map)? => Ok(Self::Given),
            "given" => Err(serde::de::Error::custom("`given` is not `true`")),
            "rewritten" => value(map).map(|(by, at, then)| Self::Rewritten { by, at, then }),
            _ => value(map).map(Self::Fitted),
        })
    }
}

impl Binary for Vec<Node> {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.len());
        let mut base = 0;
        for node in self {
            encoder.delta(&mut base, node.base);
            node.symbol.encode(encoder);
            node.index.encode(encoder);
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let mut base = 0;
        decoder.list(|decoder| {
            let base = decoder.delta(&mut base)?;
            Ok(Node { base, symbol: Binary::decode(decoder)?, index: Binary::decode(decoder)? })
        })
    }
}

impl Binary for Lists<Link> {
    fn encode(&self, encoder: &mut Encoder) {
        encoder.count(self.len());
        let mut from = 0;
        for step in self.iter() {
            encoder.count(step.len());
            for link in step {
                encoder.delta(&mut from, link.from);
                encoder.delta(&mut { from }, link.to);
                encoder.optional(link.lemma());
                link.index().encode(encoder);
            }
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (mut steps, mut links, mut room) = (Self::default(), Vec::new(), Room::default());
        let mut last = 0;
        for _ in 0..decoder.count()? {
            for _ in 0..decoder.count_within(&mut room)? {
                let from = decoder.delta(&mut last)?;
                let to = decoder.delta(&mut { last })?;
                links.push(Link::new(from, to, decoder.optional()?, Binary::decode(decoder)?));
            }
            steps.push(links.drain(..));
        }
        Ok(steps)
    }
}

impl Json for Lists<Link> {
    fn print<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let fields = |&link: &Link| LinkFields {
            from: link.from,
            to: link.to,
            lemma: link.lemma(),
            index: link.index(),
        };
        Streamed(|| self.iter().map(|step| Vec::from_iter(step.iter().map(fields))))
            .serialize(output)
    }

    fn parse<'de, D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        let (mut steps, mut room) = (Self::default(), Room::default());
        let link = |it: LinkFields| Link::new(it.from, it.to, it.lemma, it.index);
        let mut add = |step: Vec<LinkFields>| {
            room.take(step.len().max(1)).map(|()| steps.push(step.into_iter().map(link)))
        };
        Each(&mut add).deserialize(parser).map(|()| steps)
    }
}
