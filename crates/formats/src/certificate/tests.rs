use std::io;

use certreach_model::exact::{Bound, Lemma, Link, Node, Reason};
use certreach_model::{
    Answer, Certificate, Claim, CompactSeparator, Index, Matrix, Production, ProductionId, Query,
    Row, Selection, Separator, SetDag, SetId, Symbol, Vertex, WalkScheme,
};
use fastrand::Rng;

use super::decoder::BUFFER;
use super::*;

const FORMATS: [CertificateFormat; 2] = [CertificateFormat::Binary, CertificateFormat::Json];
const ANSWERS: &[u8] = include_bytes!("samples/answers-v1.cert");
const ANSWERS_JSON: &str = include_str!("samples/answers-v1.json");
const PAIRS: &[u8] = include_bytes!("samples/pairs-v1.cert");
const PAIRS_JSON: &str = include_str!("samples/pairs-v1.json");
const EXACT: &[u8] = include_bytes!("samples/exact-v2.cert");
const EXACT_JSON: &str = include_str!("samples/exact-v2.json");
const OTHERS: [(&[u8], &str); 3] = [
    (include_bytes!("samples/slice-v2.cert"), include_str!("samples/slice-v2.json")),
    (include_bytes!("samples/chain-v2.cert"), include_str!("samples/chain-v2.json")),
    (include_bytes!("samples/walk-v2.cert"), include_str!("samples/walk-v2.json")),
];
const HEADER: &[u8] = b"\x89CFL\r\n\x1a\n\x01\x05graph";

fn written(certificate: &Certificate, format: CertificateFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(certificate, format, &mut bytes).unwrap();
    bytes
}

fn refusal(bytes: &[u8]) -> String {
    read(bytes).unwrap_err().to_string()
}

/// Ids of every width, in no order and mostly out of range: the format stores them all.
fn arbitrary(rng: &mut Rng, size: usize) -> Certificate {
    let id =
        |rng: &mut Rng| [0, u32::MAX, rng.u32(..), rng.u32(..) >> rng.u32(..32)][rng.usize(..4)];
    let ids = |rng: &mut Rng| (0..rng.usize(..5)).map(|_| id(rng)).collect::<Vec<_>>().into_iter();
    let index = |rng: &mut Rng| rng.bool().then(|| Index(id(rng)));
    let name = |rng: &mut Rng| match rng.usize(..6) {
        0 => format!("0{}", id(rng)),
        1 => format!("+{}", id(rng)),
        2 => rng.u64(..).to_string(),
        3 => (0..rng.usize(..4)).map(|_| rng.char(..)).collect(),
        _ => id(rng).to_string(),
    };
    let names = |rng: &mut Rng| (0..rng.usize(..=size)).map(|_| name(rng)).collect();
    let side = |rng: &mut Rng| rng.bool().then(|| ids(rng).map(Vertex).collect());
    let answer = |source| Answer {
        query: Query { source: Vertex(source), target: Vertex(!source) },
        reachable: source % 2 == 0,
    };
    let claim = match rng.u8(..3) {
        0 => Claim::Answers(ids(rng).map(answer).collect()),
        1 => Claim::NoPairMissing(Selection { sources: side(rng), targets: side(rng) }),
        _ => Claim::Exact(Selection { sources: side(rng), targets: side(rng) }),
    };
    let (mut scheme, mut sets) = (WalkScheme::default(), SetDag::default());
    for _ in 0..rng.usize(..=size) {
        let (source, target) = (Vertex(id(rng)), Vertex(id(rng)));
        let production = Production { symbol: Symbol(id(rng)), index: index(rng), source, target };
        scheme.push(production, ids(rng).map(ProductionId));
        sets.push(ids(rng).map(Vertex), ids(rng).map(SetId));
    }
    let word = |rng: &mut Rng| ids(rng).map(Symbol).collect();
    for _ in 0..if matches!(claim, Claim::Exact(_)) { rng.usize(..=size) } else { 0 } {
        let (rows, premises) = (&mut scheme.rows, Reason::Fitted(ids(rng).collect()));
        let rewritten = Reason::Rewritten { by: id(rng), at: id(rng), then: id(rng) };
        let reason = rng.choice([Reason::Given, rewritten, premises]).unwrap();
        rows.lemmas.push(Lemma { word: word(rng), within: word(rng), reason });
        rows.nodes.push(Node { base: id(rng), symbol: Symbol(id(rng)), index: index(rng) });
        let bound = Bound { before: word(rng), after: word(rng), within: word(rng) };
        rows.definitions.push(vec![bound; rng.usize(..3)]);
        let starts = ids(rng);
        let link = |from| Link::new(from, id(rng), rng.choice(0..9), index(rng));
        rows.steps.push(starts.map(link));
    }
    let mut matrix = |symbol| {
        let row = |source| Row { index: index(rng), source: Vertex(source), set: SetId(id(rng)) };
        Matrix { symbol: Symbol(symbol), rows: (0..symbol).map(row).collect() }
    };
    let matrices = [0, 1, 9].map(&mut matrix).into();
    let separator = rng.bool().then_some(Separator::Compact(CompactSeparator { sets, matrices }));
    let (vertices, symbols, indexes) = (names(rng), names(rng), names(rng));
    Certificate { vertices, symbols, indexes, claim, scheme, separator }
}

#[test]
fn the_samples_keep_their_meaning() {
    for (binary, json) in [(ANSWERS, ANSWERS_JSON), (PAIRS, PAIRS_JSON), (EXACT, EXACT_JSON)]
        .into_iter()
        .chain(OTHERS)
    {
        let certificate = read(json.as_bytes()).unwrap();
        assert_eq!(read(binary).unwrap(), certificate);
        assert_eq!(written(&certificate, CertificateFormat::Binary), binary);
    }
    let certificate = read(ANSWERS).unwrap();
    assert_eq!(certificate.vertices.iter().collect::<Vec<_>>(), ["s", "10", "11", "t"]);
    assert_eq!(certificate.scheme.parts(ProductionId(2)), [ProductionId(0), ProductionId(1)]);
    let selection = Selection { sources: Some(vec![Vertex(3), Vertex(0)]), targets: None };
    assert_eq!(read(PAIRS).unwrap().claim, Claim::NoPairMissing(selection));
}

#[test]
fn what_is_written_is_read_back() {
    for seed in 0..200 {
        // The large ones span many buffers.
        let certificate = arbitrary(&mut Rng::with_seed(seed), if seed < 4 { 20_000 } else { 6 });
        for format in FORMATS {
            assert_eq!(read(&*written(&certificate, format)).unwrap(), certificate, "seed {seed}");
        }
    }
}

#[test]
fn a_name_may_be_longer_than_the_buffer() {
    let mut certificate = read(ANSWERS).unwrap();
    certificate.symbols.intern(&"é".repeat(2 * BUFFER));
    assert_eq!(read(&*written(&certificate, CertificateFormat::Binary)).unwrap(), certificate);
}

#[test]
fn every_proper_prefix_is_cut_off() {
    for whole in [ANSWERS, PAIRS, EXACT, ANSWERS_JSON.trim_end().as_bytes()]
        .into_iter()
        .chain(OTHERS.map(|it| it.0))
    {
        for length in 0..whole.len() {
            let error = read(&whole[..length]).unwrap_err();
            assert!(matches!(error, CertificateError::CutOff(_)), "{length} bytes: {error}");
        }
    }
}

#[test]
fn no_changed_byte_causes_a_panic_or_goes_unnoticed() {
    for whole in [ANSWERS, PAIRS, EXACT].into_iter().chain(OTHERS.map(|it| it.0)) {
        let original = read(whole).unwrap();
        for (place, bit) in (0..whole.len()).flat_map(|place| (0..8).map(move |bit| (place, bit))) {
            let mut changed = whole.to_vec();
            changed[place] ^= 1 << bit;
            assert_ne!(read(&*changed).ok().as_ref(), Some(&original), "byte {place}, bit {bit}");
        }
    }
}

#[test]
fn a_declared_size_is_not_believed() {
    let huge = b"\x80\x80\x80\x80\x08";
    let before_each_count: [&[u8]; 9] = [
        b"",
        b"\0\0\0\0",
        b"\0\0\0\x01\x01",
        b"\0\0\0\0\0",
        b"\0\0\0\0\0\x01\0\0\0\0",
        b"\0\0\0\0\0\0\x01",
        b"\0\0\0\0\0\0\x01\x01",
        b"\0\0\0\0\0\0\x01\0",
        b"\0\0\0\0\0\0\x01\0\x01\0\0",
    ];
    for before in before_each_count {
        assert!(refusal(&[HEADER, before, huge].concat()).contains("cut off"), "{before:?}");
        let beyond = refusal(&[HEADER, before, b"\x81", &huge[1..]].concat());
        assert!(beyond.contains("more than 2^31 entries"), "{before:?}: {beyond}");
    }
}

#[test]
fn a_binary_fault_is_named() {
    let body = |bytes: &[u8]| [HEADER, bytes].concat();
    let cases = [
        (b"0 1 a\n".to_vec(), "not a certificate"),
        (b"\x1f\x8b\x08".to_vec(), "it is compressed"),
        (b"\xff\xfe{\0".to_vec(), "it is in UTF-16"),
        (b"\x89CFL\n\x1a\n\x01".to_vec(), "not a certificate"),
        (b"\x89CFL\r\n\x1a\n\x03".to_vec(), "format version 3"),
        (b"\x89CFL\r\n\x1a\n\x01\x02\x1bx".to_vec(), r"kind `\u{1b}x`, and not `graph`"),
        (body(&[0xff; 10]), "more than 64 bits"),
        (body(b"\x02\x03a\x03a"), "at byte 20: the name `a` stands twice"),
        (body(b"\x02\x037\x1c"), "the name `7` stands twice"),
        (body(b"\x01\x03\xff"), "not UTF-8"),
        (body(b"\0\0\0\x09"), "9 is no kind of claim"),
        (body(b"\0\0\0\0\x01\x80\x80\x80\x80\x10"), "more than 32 bits"),
        (body(b"\0\0\0\0\x01\0\0\x02"), "a flag is 2"),
        (body(b"\0\0\0\0\0\0\x09"), "9 is no form of separator"),
        (body(b"\0\0\0\0\0\0\0\xffFIN"), "the end mark is missing"),
        ([ANSWERS, b"\n"].concat(), "data after the end mark"),
    ];
    for (bytes, cause) in cases {
        assert!(refusal(&bytes).contains(cause), "{cause}: {}", refusal(&bytes));
    }
}

#[test]
fn a_json_fault_is_named() {
    let cases = [
        ("certreach-certificate", "other", "not a certificate"),
        (r#""version": 1"#, r#""version": 3"#, "format version 3"),
        (r#""version": 1"#, r#""version": 2"#, "its claim belongs to version 1"),
        (r#""graph""#, r#""other""#, "kind `other`"),
        (r#""version": 1,"#, "", "missing field `version`"),
        (",\n \"end\": true", "", "missing field `end`"),
        (r#""end": true"#, r#""end": false"#, "the end mark is not `true`"),
        (r#""end": true"#, r#""end": true, "end": true"#, "duplicate field `end`"),
        (r#""end": true}"#, r#""end": true}{}"#, "trailing characters"),
        (r#""end": true"#, r#""start": "T", "end": true"#, "unknown field `start`"),
        (r#""parts""#, r#""prats""#, "unknown field `prats`"),
        (r#""11""#, r#""10""#, "the name `10` stands twice"),
        (r#""members": [2]"#, r#""members": [4294967296]"#, "expected u32 at line 14"),
        (r#""members": [2]"#, r#""members": [2], "members": []"#, "duplicate field `members`"),
        (r#"{"members": [2]}"#, "[[2], []]", "sequence, expected an object"),
        (r#"{"source": 0, "set": 0}"#, "[null, 0, 0]", "sequence, expected an object"),
        (r#"{"answers": ["#, r#"{"no_pair_missing": {}, "answers": ["#, "just one of `answers`"),
    ];
    for (right, wrong, cause) in cases {
        let refusal = refusal(ANSWERS_JSON.replace(right, wrong).as_bytes());
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
}

#[test]
fn a_fault_of_a_row_scheme_is_named() {
    let cases = [
        (r#""version": 2"#, r#""version": 1"#, "its claim belongs to version 2"),
        (r#""given": true"#, r#""given": false"#, "`given` is not `true`"),
        (r#""given": true"#, r#""assumed": true"#, "`assumed`"),
        (r#""base": 0, "#, "", "missing field `base`"),
        (r#""exact""#, r#""no_pair_missing""#, "and no other has"),
    ];
    for (old, new, cause) in cases {
        let refusal = refusal(EXACT_JSON.replacen(old, new, 1).as_bytes());
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
    let start = b"\x89CFL\r\n\x1a\n\x02\x05graph\0\0\0\x02\0\0\0\0";
    let huge = b"\x80\x80\x80\x80\x08";
    for before in [&b""[..], b"\x01", b"\0", b"\0\x01", b"\0\0", b"\0\0\0", b"\0\0\0\x01"] {
        assert!(refusal(&[start, before, huge].concat()).contains("cut off"), "{before:?}");
    }
    assert!(refusal(&[start, &b"\0\x01\0\0\x03"[..]].concat()).contains("3 is no reason"));
}

#[test]
fn json_may_be_saved_on_windows() {
    let saved = format!("\u{feff}\r\n{}", ANSWERS_JSON.replace('\n', "\r\n"));
    assert_eq!(read(saved.as_bytes()).unwrap(), read(ANSWERS).unwrap());
}

#[test]
fn a_failed_write_is_reported() {
    for format in FORMATS {
        let error = write(&read(ANSWERS).unwrap(), format, &mut [0; 40][..]).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::WriteZero);
    }
}
