//! What every certificate file has around its body: a signature, a version, a kind and an end mark.

use std::fmt;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::marker::PhantomData;

use serde::de::{DeserializeSeed, Error, MapAccess, Visitor};
use serde::{Deserializer, Serialize};

use super::codec::Binary;
use super::decoder::{BUFFER, Decoder};
use super::encoder::Encoder;
use super::error::{CertificateError, Decoded, printable};
use super::json::{Json, Key, Of};

/// The high bit and the line ends expose a transfer that treated the file as text.
const SIGNATURE: &[u8] = b"\x89CFL\r\n\x1a\n";
const END_MARK: &[u8] = b"\xffEND";
const JSON_FORMAT: &str = "certreach-certificate";
const LATEST_VERSION: u64 = 2;

/// The kind of question that a body is about, and the first version of the format that has it.
pub(super) type Heading<'a> = (&'a str, u64);

/// How a certificate is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CertificateFormat {
    /// Small and quick.
    #[default]
    Binary,
    /// Easy to read and write from any language.
    Json,
}

/// Writes a certificate of the given kind.
pub(super) fn write(
    output: &mut dyn Write,
    kind: Heading,
    format: CertificateFormat,
    body: &(impl Binary + Json),
) -> io::Result<()> {
    match format {
        CertificateFormat::Binary => write_binary(output, kind, |encoder| body.encode(encoder)),
        CertificateFormat::Json => write_json(output, kind, &Of(body)),
    }
}

/// Writes a binary certificate of the given kind.
pub(super) fn write_binary(
    output: &mut dyn Write,
    (kind, version): Heading,
    body: impl FnOnce(&mut Encoder),
) -> io::Result<()> {
    let mut encoder = Encoder::new(output);
    encoder.bytes(SIGNATURE);
    encoder.number(version);
    encoder.text(kind);
    body(&mut encoder);
    encoder.bytes(END_MARK);
    encoder.finish()
}

/// Writes a JSON certificate of the given kind.
pub(super) fn write_json(
    output: &mut dyn Write,
    (kind, version): Heading,
    body: &impl Serialize,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(BUFFER, output);
    writeln!(output, r#"{{"format":"{JSON_FORMAT}","version":{version},"kind":"{kind}","#)?;
    output.write_all(br#""body":"#)?;
    serde_json::to_writer(&mut output, body)?;
    output.write_all(b",\n\"end\":true}\n")?;
    output.flush()
}

/// Reads a certificate of a kind that version 1 has whole, in either format.
pub(super) fn read<T: Binary + Json>(input: &mut dyn Read, kind: &str) -> Decoded<T> {
    let binary = |decoder: &mut Decoder| T::decode(decoder).map(Of);
    read_with(input, kind, |_| 1, binary, PhantomData).map(|Of(body)| body)
}

/// As [`read`], for a body that is decoded by `binary` or parsed by `json`.
pub(super) fn read_with<T>(
    input: &mut dyn Read,
    kind: &str,
    version_of: impl FnOnce(&T) -> u64,
    binary: impl FnOnce(&mut Decoder) -> Decoded<T>,
    json: impl for<'de> DeserializeSeed<'de, Value = T>,
) -> Decoded<T> {
    let mut decoder = Decoder::new(input);
    if decoder.peek(3)?.starts_with("\u{feff}".as_bytes()) {
        decoder.take(3)?;
    }
    let (version, body) = match decoder.peek(1)?.first() {
        Some(b'{' | b' ' | b'\t' | b'\r' | b'\n') => read_json(decoder.into_reader(), kind, json),
        _ => read_binary(&mut decoder, kind, binary),
    }?;
    match version_of(&body) {
        right if right == version => Ok(body),
        right => Err(CertificateError::Malformed(format!(
            "it has format version {version}, and its claim belongs to version {right}"
        ))),
    }
}

fn read_binary<T>(
    decoder: &mut Decoder,
    kind: &str,
    body: impl FnOnce(&mut Decoder) -> Decoded<T>,
) -> Decoded<(u64, T)> {
    let start = decoder.peek(SIGNATURE.len())?;
    if start.iter().zip(SIGNATURE).any(|(found, right)| found != right) {
        let cause = match start {
            [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => "it is compressed; decompress it",
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "it is in UTF-16; write it with --cert FILE",
            _ => return Err(CertificateError::NotACertificate),
        };
        return Err(CertificateError::Malformed(cause.to_owned()));
    }
    decoder.take(SIGNATURE.len())?;
    let version = decoder.number()?;
    accept_version(version)?;
    accept_kind(decoder.text()?, kind)?;
    let body = body(decoder)?;
    if decoder.take(END_MARK.len())? != END_MARK {
        return Err(decoder.malformed("the end mark is missing"));
    }
    if !decoder.peek(1)?.is_empty() {
        return Err(decoder.malformed("there is data after the end mark"));
    }
    Ok((version, body))
}

fn accept_version(version: u64) -> Decoded<()> {
    let known = (1..=LATEST_VERSION).contains(&version);
    if known { Ok(()) } else { Err(CertificateError::Version(version)) }
}

fn accept_kind(found: &str, expected: &str) -> Decoded<()> {
    if found == expected {
        return Ok(());
    }
    let found = found.chars().take(40).collect();
    Err(CertificateError::Kind { found, expected: expected.to_owned() })
}

fn read_json<J>(
    input: impl Read,
    kind: &str,
    seed: impl for<'de> DeserializeSeed<'de, Value = J>,
) -> Decoded<(u64, J)> {
    let mut parser = serde_json::Deserializer::from_reader(BufReader::with_capacity(BUFFER, input));
    let mut refusal = None;
    let envelope = Envelope { kind, refusal: &mut refusal, seed: Some(seed) };
    let body = envelope.deserialize(&mut parser).and_then(|body| parser.end().map(|()| body));
    body.map_err(|error| match refusal {
        Some(refusal) => refusal,
        None if error.is_io() => CertificateError::Io(error.into()),
        None if error.is_eof() => {
            CertificateError::CutOff(format!("at line {} column {}", error.line(), error.column()))
        }
        None => CertificateError::Malformed(printable(&error.to_string())),
    })
}

/// Judges each header field as it arrives, so that a body of another kind or version is reported
/// as such and not as a syntax error.
struct Envelope<'a, S> {
    kind: &'a str,
    refusal: &'a mut Option<CertificateError>,
    seed: Option<S>,
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Envelope<'_, S> {
    type Value = (u64, S::Value);

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_map(self)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Envelope<'_, S> {
    type Value = (u64, S::Value);

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a certificate object")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self::Value, M::Error> {
        const FIELDS: [&str; 5] = ["format", "version", "kind", "end", "body"];
        let mut missing = FIELDS.to_vec();
        let (mut version, mut body) = (0, None);
        while let Some(field) = map.next_key_seed(Key(&FIELDS))? {
            if !missing.contains(&field) {
                return Err(M::Error::duplicate_field(field));
            }
            missing.retain(|&other| other != field);
            *self.refusal = match field {
                "format" => (map.next_value::<String>()? != JSON_FORMAT)
                    .then_some(CertificateError::NotACertificate),
                "version" => {
                    version = map.next_value()?;
                    accept_version(version).err()
                }
                "kind" => accept_kind(&map.next_value::<String>()?, self.kind).err(),
                "end" if map.next_value()? => None,
                "end" => return Err(M::Error::custom("the end mark is not `true`")),
                _ => {
                    body = self.seed.take().map(|seed| map.next_value_seed(seed)).transpose()?;
                    None
                }
            };
            if self.refusal.is_some() {
                return Err(M::Error::custom("refused"));
            }
        }
        match (missing.first(), body) {
            (None, Some(body)) => Ok((version, body)),
            (field, _) => Err(M::Error::missing_field(field.unwrap_or(&"body"))),
        }
    }
}
