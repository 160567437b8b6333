use std::io::Write;

use certreach_formats::{Diagnostic, Source, automaton, pushdown, read_grammar};
use flate2::write::GzEncoder;

use crate::{assert_fails, assert_reads, assert_warns, read};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The ways in which a text gets saved that leave no doubt about it.
pub fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let crlf = text.replace('\n', "\r\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (front, back) = text.as_bytes().split_at(text.len() / 2);
    let skippable_frame = vec![0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 7];
    vec![
        text.into(),
        marked.clone().into(),
        crlf.clone().into(),
        text.replace('\n', "\r").into(),
        format!("{crlf}\x1a").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&crlf, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        gzip(&utf16(&marked, u16::to_le_bytes)),
        [gzip(front), gzip(back)].concat(),
        [gzip(front), vec![0; 3], gzip(back), vec![0; 70_000]].concat(),
        [skippable_frame, zstd(front), zstd(back)].concat(),
    ]
}

#[test]
fn every_way_of_saving_gives_one_text() {
    // Lines of an odd length put a chunk's end at every place in a character and in a line end.
    for text in ["Zürich Genève 𝄞\n\nb c d\n".to_owned(), "aé 𝄞 bc\n".repeat(70_000)] {
        for (way, bytes) in as_saved(&text).into_iter().enumerate() {
            let source = Source::memory("f", bytes);
            assert!(source.read_text().unwrap() == text, "way {way}");
            assert_eq!(source.take_warnings(), []);
        }
    }
}

#[test]
fn every_format_is_read_however_it_was_saved() {
    let rdf = "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='x:'";
    let graphs = [
        "é b c\n".to_owned(),
        "From;To;Label\né;b;c\n".to_owned(),
        "digraph {\né -> b [label=c]\n}\n".to_owned(),
        "<graphml>\n<graph edgedefault='directed'><edge source='é' target='b'>\n\
         <data key='label'>c</data></edge></graph></graphml>"
            .to_owned(),
        "# a comment\n<é> <x:c> <b> .\n".to_owned(),
        format!(
            "<?xml version='1.0' encoding='UTF-16'?>\n<rdf:RDF {rdf}>\n\
             <rdf:Description rdf:about='é'><c rdf:resource='b'/></rdf:Description></rdf:RDF>"
        ),
    ];
    for bytes in graphs.iter().flat_map(|text| as_saved(text)) {
        assert_reads("g", bytes, &["é|b|c"]);
    }
    for text in ["S → é S\n | eps\n", "S\té\tS\nS\n\nCount:\nS\n"] {
        let grammar = |bytes| read_grammar(&Source::memory("g", bytes)).unwrap().grammar;
        as_saved(text)
            .into_iter()
            .for_each(|bytes| assert_eq!(grammar(bytes), grammar(text.into())));
    }
}

#[test]
fn machines_and_systems_are_read_however_they_were_saved() {
    for bytes in as_saved("start q\nfinal f\n\nq é Z0 -> f Z0 R\n") {
        let machine = automaton::read_machine(&Source::memory("m", bytes), None).unwrap();
        assert_eq!(String::from_iter(machine.alphabet()), "é");
    }
    for (system, to) in as_saved("(é<a>)\n\né<a> --> q<>\n").into_iter().zip(as_saved("q<>\n")) {
        let (system, to) = (Source::memory("s", system), Source::memory("to", to));
        let file = pushdown::read_instance(&system, None, Some(&to)).unwrap();
        assert!(certreach_reference::pushdown::reachable(&file.instance));
    }
}

#[test]
fn a_code_page_is_named_or_its_guess_is_reported() {
    assert_warns(
        "g",
        b"a b c\nZ\xfcrich b c\n",
        &["a|b|c", "Zürich|b|c"],
        "Windows-1252\n --> g:2",
    );
    let cyrillic = Source::memory("g", b"\xe4\xe0").with_encoding("cp1251").unwrap();
    assert_eq!(cyrillic.read_text().unwrap(), "да");
    assert!(
        cyrillic.with_encoding("klingon").unwrap_err().message().contains("not a known encoding")
    );
    let declared = Source::memory("g", b"<?xml version='1.0' encoding='koi8-r'?>\xc4\xc1<a/>");
    assert!(declared.read_text().unwrap().ends_with("да<a/>"));
}

#[test]
fn text_that_cannot_be_trusted_is_refused() {
    let late = ["é b c\n".repeat(20_000).as_bytes(), b"\xe9 b c\n"].concat();
    let mut damaged = zstd(&b"0 1 a\n".repeat(100));
    *damaged.last_mut().unwrap() ^= 1;
    let cases: [(&[u8], u64, &str); 10] = [
        (&late, 20_001, "not valid UTF-8"),
        (b"\xe9 b c\n\xc3\xa9 b c\n", 2, "this line is UTF-8, but an earlier one is not"),
        (b"\xff\xfea\0\n\0\0\xd8", 2, "not valid UTF-16LE"),
        (b"\xff\xfe\0\0a\0\0\0", 0, "UTF-32"),
        (b"0 1 a\n1 2 b\n1 2 c\n3 \0 a\n", 4, "not text"),
        (b"PK\x03\x04\x14\0", 0, "zip archive"),
        (b"\xfd7zXZ\0", 0, "xz"),
        (&gzip(b"0 1 a\n1 2 b\n")[..24], 0, "gzip data is damaged or cut off"),
        (&zstd(b"0 1 a\n1 2 b\n")[..14], 0, "zstd data is damaged or cut off"),
        (&damaged, 0, "wrong checksum"),
    ];
    for (bytes, line, cause) in cases {
        assert_fails(read("g", bytes), line, cause);
    }
    assert_fails(
        Source::path("no/such.file").read_text(),
        0,
        "`no/such.file`: there is no such file",
    );
}

#[test]
fn what_only_wraps_the_data_or_stands_in_for_it_is_named() {
    let mut tar = vec![0; 1024];
    tar[0] = b'g';
    tar[148..156].copy_from_slice(b"000547\0 ");
    let pointer = "version https://git-lfs.github.com/spec/v1\r\noid sha256:00\r\nsize 9\r\n";
    let cases: [(&[u8], &str); 9] = [
        (&tar, "a tar archive; unpack it"),
        (&gzip(&tar), "a tar archive; unpack it"),
        (&zstd(b"7z\xbc\xaf\x27\x1c"), "a 7z archive"),
        (b"BZh91AY&SY", "bzip2"),
        (&gzip(&gzip(b"0 1 a\n")), "compressed twice"),
        (&[gzip(b"0 1 a\n"), b"\0\0x y a\n".into()].concat(), "gzip data is damaged"),
        (&[zstd(b"0 1 a\n"), zstd(b"1 2 a\n")[..3].into()].concat(), "zstd data is damaged"),
        (pointer.as_bytes(), "git lfs pull"),
        (&gzip(pointer.as_bytes()), "git lfs pull"),
    ];
    for (bytes, cause) in cases {
        assert_fails(read("g", bytes), 0, cause);
        assert_fails(read_grammar(&Source::memory("g", bytes)), 0, cause);
    }
    assert_reads("g", "070701 version a\n", &["070701|version|a"]);
}

#[test]
fn a_diagnostic_keeps_control_characters_from_the_terminal() {
    let warning = Diagnostic::warning("`\x1b[2J`").in_file("a\nb").at_offset("x\néy", 4);
    assert_eq!(
        warning.with_help("\u{202e}z").to_string(),
        "warning: `\\u{1b}[2J`\n --> a\\nb:2:2\n  = help: \\u{202e}z"
    );
}

#[test]
fn a_second_thread_decompresses_to_the_same_text_and_the_same_fault() {
    let pools = [1, 2].map(|it| rayon::ThreadPoolBuilder::new().num_threads(it).build().unwrap());
    let lines: String = (0..150_000).map(|it| format!("{it} {} a\n", it / 3)).collect();
    for length in [256 << 10, (256 << 10) + 1, 512 << 10, lines.len()] {
        let text = &lines[..length];
        let whole = zstd(text.as_bytes());
        let read = |bytes: &[u8], pool: &rayon::ThreadPool| {
            pool.install(|| certreach_formats::Source::memory("g", bytes).read_text())
        };
        for pool in &pools {
            assert!(read(&whole, pool).unwrap() == text, "{length}");
            assert_fails(read(&whole[..whole.len() - 2], pool), 0, "damaged or cut off");
        }
    }
}
