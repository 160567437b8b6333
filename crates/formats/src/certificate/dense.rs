//! The matrices of a dense separator, and the pieces of its products.

use certreach_model::dense::{
    BitMatrix, BitRows, DenseMatrix, DenseSeparator, MOST_VERTICES, Piece,
};
use certreach_model::{Index, Symbol, Vertex, narrow};
use serde::de::{Error, MapAccess};
use serde::ser::SerializeMap;

use super::codec::Binary;
use super::decoder::Decoder;
use super::encoder::Encoder;
use super::error::Decoded;
use super::json::{Object, Of, Streamed, one_of, value};

record!(DenseSeparator, (DenseSeparator { matrices }), "matrices" matrices);

impl Binary for DenseMatrix {
    fn encode(&self, encoder: &mut Encoder) {
        let (BitRows { sources, bits }, mut bytes) = (&self.rows, Vec::new());
        self.symbol.encode(encoder);
        self.index.encode(encoder);
        encoder.count(bits.columns());
        encoder.count(sources.len().min(bits.rows()));
        for (source, row) in sources.iter().zip(0..bits.rows()) {
            source.encode(encoder);
            bytes.clear();
            bytes.extend(bits.row(row).iter().flat_map(|word| word.to_le_bytes()));
            encoder.bytes(&bytes[..bits.columns().div_ceil(8)]);
        }
    }

    fn decode(decoder: &mut Decoder) -> Decoded<Self> {
        let (symbol, index) = (Binary::decode(decoder)?, Binary::decode(decoder)?);
        let (columns, mut words) = (decode_side(decoder)?, Vec::new());
        let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &it| word << 8 | u64::from(it));
        let sources = decoder.list(|decoder| {
            let source = Vertex::decode(decoder)?;
            words.extend(decoder.take(columns.div_ceil(8))?.chunks(8).map(word));
            Ok(source)
        })?;
        let bits = decoded_bits(decoder, sources.len(), columns, words)?;
        Ok(Self { symbol, index, rows: BitRows { sources, bits } })
    }
}

/// The number of rows or columns of a matrix.
pub(super) fn decode_side(decoder: &mut Decoder) -> Decoded<usize> {
    side(decoder.count()?).map_err(|cause| decoder.malformed(cause))
}

fn side(side: usize) -> Result<usize, String> {
    let long = || format!("a dense row or column has more than {MOST_VERTICES} entries");
    (side <= MOST_VERTICES).then_some(side).ok_or_else(long)
}

pub(super) fn decoded_bits(
    decoder: &Decoder,
    rows: usize,
    columns: usize,
    words: Vec<u64>,
) -> Decoded<BitMatrix> {
    let spills = || decoder.malformed("a matrix has a one past its last column");
    BitMatrix::from_words(rows, columns, words).ok_or_else(spills)
}

/// In JSON a row of bits is a string of `0` and `1`.
pub(super) fn digits(bits: &BitMatrix, row: usize) -> String {
    (0..bits.columns()).map(|column| if bits.get(row, column) { '1' } else { '0' }).collect()
}

pub(super) fn parsed_bits(rows: &[String], columns: usize) -> Result<BitMatrix, String> {
    if let Some(digits) = rows.iter().find(|digits| digits.len() != columns) {
        return Err(format!("a row of a matrix has {} entries, and not {columns}", digits.len()));
    }
    let mut bits = BitMatrix::zero(rows.len(), columns);
    for (row, digits) in rows.iter().enumerate() {
        for (column, digit) in digits.bytes().enumerate().filter(|it| it.1 != b'0') {
            if digit != b'1' {
                return Err("a row of a matrix has an entry outside the range 0 to 1".to_owned());
            }
            bits.set(row, column, true);
        }
    }
    Ok(bits)
}

struct ParsedMatrix(Symbol, Option<Index>, u32, Vec<(Vertex, String)>);

object!(ParsedMatrix, (ParsedMatrix(symbol, index, columns, rows)),
    "symbol" symbol, "index" index, "columns" columns, "rows" rows);
object!((Vertex, String), (source, bits), "source" source, "bits" bits);

impl Object for DenseMatrix {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let BitRows { sources, bits } = &self.rows;
        let row = |(&source, row): (&Vertex, usize)| (source, digits(bits, row));
        map.serialize_entry("symbol", &Of(&self.symbol))?;
        self.index.iter().try_for_each(|index| map.serialize_entry("index", &Of(index)))?;
        map.serialize_entry("columns", &narrow(bits.columns()))?;
        map.serialize_entry("rows", &Streamed(|| sources.iter().zip(0..bits.rows()).map(row)))
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        let ParsedMatrix(symbol, index, columns, rows) = Object::parse_fields(map)?;
        let (sources, rows): (_, Vec<_>) = rows.into_iter().unzip();
        let bits = side(columns as usize).and_then(|columns| parsed_bits(&rows, columns));
        Ok(Self { symbol, index, rows: BitRows { sources, bits: bits.map_err(M::Error::custom)? } })
    }
}

/// The tags of the pieces. What follows the last piece starts with neither.
const PRODUCT: u8 = 1;
const ROW: u8 = 2;

/// Writes a piece. The entries of a row take the fewest bytes that its largest one needs.
pub(super) fn encode_piece(encoder: &mut Encoder, piece: Piece, bytes: &mut Vec<u8>) {
    match piece {
        Piece::Product(factors) => factors.to_vec().encode(encoder.tag(PRODUCT)),
        Piece::Row { index, source, entries } => {
            index.encode(encoder.tag(ROW));
            source.encode(encoder);
            encoder.count(entries.len());
            let width = match entries.iter().fold(0, |digits, entry| digits | entry) {
                ..=0xff => pack::<1>(entries, bytes),
                0x100..=0xffff => pack::<2>(entries, bytes),
                _ => pack::<4>(entries, bytes),
            };
            encoder.count(width);
            encoder.bytes(bytes);
        }
        _ => unreachable!("every kind of piece has an encoding"),
    }
}

fn pack<const WIDTH: usize>(entries: &[u32], bytes: &mut Vec<u8>) -> usize {
    bytes.resize(entries.len() * WIDTH, 0);
    for (bytes, entry) in bytes.as_chunks_mut::<WIDTH>().0.iter_mut().zip(entries) {
        bytes.copy_from_slice(&entry.to_le_bytes()[..WIDTH]);
    }
    WIDTH
}

pub(super) fn has_piece(decoder: &mut Decoder) -> Decoded<bool> {
    Ok(matches!(decoder.peek(1)?.first(), Some(&(PRODUCT | ROW))))
}

pub(super) fn decode_pieces(decoder: &mut Decoder, visit: &mut dyn FnMut(Piece)) -> Decoded<()> {
    let mut entries = Vec::new();
    while has_piece(decoder)? {
        if decoder.take(1)? == [PRODUCT] {
            visit(Piece::Product(&Vec::decode(decoder)?));
            continue;
        }
        let (index, source) = (Binary::decode(decoder)?, Binary::decode(decoder)?);
        let columns = decode_side(decoder)?;
        match decoder.number()? {
            1 => unpack::<1>(decoder.take(columns)?, &mut entries),
            2 => unpack::<2>(decoder.take(2 * columns)?, &mut entries),
            4 => unpack::<4>(decoder.take(4 * columns)?, &mut entries),
            width => {
                let cause = format!("an entry has {width} bytes, and not 1, 2 or 4");
                return Err(decoder.malformed(cause));
            }
        }
        visit(Piece::Row { index, source, entries: &entries });
    }
    Ok(())
}

fn unpack<const WIDTH: usize>(bytes: &[u8], entries: &mut Vec<u32>) {
    entries.clear();
    entries.extend(bytes.as_chunks::<WIDTH>().0.iter().map(|bytes| {
        let mut whole = [0; 4];
        whole[..WIDTH].copy_from_slice(bytes);
        u32::from_le_bytes(whole)
    }));
}

/// A piece in JSON, which owns what it holds.
pub(super) enum JsonPiece {
    Factors(Vec<Symbol>),
    Row((Option<Index>, Vertex, Vec<u32>)),
}

object!((Option<Index>, Vertex, Vec<u32>), (index, source, entries),
    "index" index or None, "source" source, "entries" entries);

impl JsonPiece {
    pub(super) fn new(piece: Piece) -> Self {
        match piece {
            Piece::Product(factors) => Self::Factors(factors.to_vec()),
            Piece::Row { index, source, entries } => Self::Row((index, source, entries.to_vec())),
            _ => unreachable!("every kind of piece has an encoding"),
        }
    }

    pub(super) fn piece(&self) -> Piece<'_> {
        match *self {
            Self::Factors(ref factors) => Piece::Product(factors),
            Self::Row((index, source, ref entries)) => Piece::Row { index, source, entries },
        }
    }
}

impl Object for JsonPiece {
    fn print_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        match self {
            Self::Factors(factors) => map.serialize_entry("factors", &Of(factors)),
            Self::Row(row) => map.serialize_entry("row", &Of(row)),
        }
    }

    fn parse_fields<'de, M: MapAccess<'de>>(map: M) -> Result<Self, M::Error> {
        one_of(map, &["factors", "row"], |key, map| match key {
            "factors" => value(map).map(Self::Factors),
            _ => value(map).map(Self::Row),
        })
    }
}
