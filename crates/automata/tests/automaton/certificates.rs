//! The checker says "verified" of true claims only, and certificate files keep their meaning.

use certreach_formats::automaton::{parse_machine, read_certificate, write_certificate};
use certreach_formats::certificate::CertificateFormat;
use certreach_model::automaton::{MachineCertificate, Outcome, Question};
use certreach_reference::automaton::{self as reference, random_machine, random_word};
use fastrand::Rng;

use crate::{ONE_WAY, TWO_WAY, example, proved, text_of, verdict};

/// Of `ab`, for the machine of aⁿbⁿ.
const ACCEPTED: &str = include_str!("samples/accepted-v1.json");
/// Of `aabbb`.
const REJECTED: &str = include_str!("samples/rejected-v1.json");

fn judge(certificate: &str, word: &str) -> Result<Outcome, String> {
    let certificate = read_certificate(certificate.as_bytes()).map_err(|e| e.to_string())?;
    let machine = example("anbn.pda");
    verdict(&Question::acceptance(&machine, word), &certificate).map_err(|e| e.to_string())
}

fn bytes_of(certificate: &MachineCertificate, format: CertificateFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_certificate(certificate, format, &mut bytes).unwrap();
    bytes
}

#[test]
fn the_sample_files_still_verify() {
    let anbn = example("anbn.pda");
    let endless = parse_machine("start q\nq < Z0 -> q Z0 R\nq a Z0 -> q Z0 R").unwrap();
    let cases = [
        (Outcome::Accepted, Question::acceptance(&anbn, "ab")),
        (Outcome::Rejected, Question::acceptance(&anbn, "aabbb")),
        (Outcome::Nonempty, Question::emptiness(&anbn).unwrap()),
        (Outcome::Empty, Question::emptiness(&endless).unwrap()),
    ];
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/automaton/samples");
    for (outcome, question) in cases {
        for extension in ["cert", "json"] {
            let bytes = std::fs::read(format!("{folder}/{outcome}-v1.{extension}")).unwrap();
            let certificate = read_certificate(&bytes[..]).unwrap();
            assert_eq!(verdict(&question, &certificate), Ok(outcome), "{extension}");
        }
    }
}

#[test]
fn each_condition_of_a_run_is_enforced() {
    let cases = [
        ("\"accepted\"", "\"nonempty\"", "about emptiness"),
        ("\"up\"", "\"other\"", "segment 0 starts with a move that the machine cannot make"),
        ("[\"b\",[2,3]]", "[\"a\",[2,3]]", "segment 0 starts with a move"),
        ("[\"b\",[2,3]]", "[\"b\",[2,2]]", "segment 0 starts with a move"),
        ("[\"b\",[2,3]]", "[3,[2,3]]", "must start with a letter"),
        ("[0,2]", "[2]", "segment 3 starts with a move"),
        ("[0,2]", "[0,1]", "the parts of segment 3 do not join up"),
        ("[0,2]", "[0,3]", "segment 3 before it defines it"),
        ("[3,3,0]}", "[2,3,0]}", "segment 1 ends the run at state `down`"),
        ("[3,3,0]}", "[3,2,0]}", "segment 1 ends the run"),
        ("[3,3,0]}", "[3,3,1]}", "segment 1 ends the run"),
        ("[3,3,0]}", "[3,\"unread\",0]}", "segment 1 ends the run"),
        ("[3,3,0]}", "[3,\"right_end\",0]}", "segment 1 ends the run"),
        ("[3,3,0]}", "[4,3,0]}", "state 4 before"),
        ("[3,3,0]}", "[3,3,2]}", "stack symbol 2 before"),
        ("[3]}", "[3]},{\"start\":[3,3,0]}", "not a run from the start"),
    ];
    for (right, wrong, reason) in cases {
        let found = judge(&ACCEPTED.replace(right, wrong), "ab").unwrap_err();
        assert!(found.contains(reason), "{wrong}: {found}");
    }
    assert!(judge(ACCEPTED, "abb").unwrap_err().contains("segment 1 ends the run"));
}

#[test]
fn each_condition_of_an_invariant_is_enforced() {
    let cases = [
        ("[[0,0,0],0],", "", "leaves out state `q0` at position 0"),
        ("[[1,1,0],0],", "", "leaves out state `up` at position 1"),
        (",[[2,4,1],2]", "", "leaves out state `down` at position 4 with `A` on top"),
        ("[[1,2,1],2]", "[[1,2,1],1]", "be in state `down` at position 5"),
        ("[[1,3,1],1]", "[[1,3,1],0]", "be in state `down` at position 4"),
        ("[2,5]]", "[2,3]]", "be in state `down` at position 5"),
        ("[[0,0,0],0]", "[[0,0,0],0],[[0,0,0],1]", "twice"),
        ("[[0,0,0],0]", "[[0,0,0],0],[[3,6,0],0]", "which accepts"),
        ("[[0,0,0],0]", "[[0,0,0],3]", "set 3 before"),
        ("{},", "{\"children\":[0]},", "set 0 before"),
        ("[1]}", "[2]}", "exit 2 before"),
    ];
    for (right, wrong, reason) in cases {
        let found = judge(&REJECTED.replace(right, wrong), "aabbb").unwrap_err();
        assert!(found.contains(reason), "{right} as {wrong}: {found}");
    }
    for unreal in ["[2,9]", "[2,\"b\"]"] {
        let exits = REJECTED.replace("[2,5]]", &format!("{unreal}]"));
        assert!(judge(&exits, "aabbb").unwrap_err().contains("be in state `down` at position 5"));
    }
    let repeated = REJECTED.replace("[2,5]]", "[2,5],[2,4],[2,5],[2,9]]");
    assert_eq!(judge(&repeated, "aabbb"), Ok(Outcome::Rejected));
    assert!(judge(REJECTED, "aabb").unwrap_err().contains("leaves out state `down` at position 5"));
    assert_eq!(judge(REJECTED, "aabbab"), Ok(Outcome::Rejected), "the argument is intact");
}

/// Each certificate is tried, whole and damaged, on a machine with a few more or fewer lines.
#[test]
fn no_certificate_proves_a_false_claim() {
    let (mut false_claims, mut survivors) = (0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let word = rng.bool().then(|| random_word(rng, "ab", 0..4));
        let directions = if word.is_some() { TWO_WAY } else { ONE_WAY };
        let text = text_of(&random_machine(rng, 3, directions));
        let mut lines: Vec<&str> = text.lines().collect();
        lines.retain(|line| !line.contains("->") || rng.u8(..4) > 0);
        rng.shuffle(&mut lines);
        let mut machines = [&text, &lines.join("\n")].map(|text| parse_machine(text).unwrap());
        rng.shuffle(&mut machines);
        let [first, second] = machines.each_ref().map(|machine| match &word {
            Some(word) => (Question::acceptance(machine, word), reference::accepts(machine, word)),
            None => (Question::emptiness(machine).unwrap(), reference::accepts_some_word(machine)),
        });
        false_claims += usize::from(first.1 != second.1);
        let bytes = bytes_of(&proved(&first.0), CertificateFormat::Binary);
        for damage in 0..30 {
            let mut bytes = bytes.clone();
            for _ in 0..damage % 3 {
                let position = rng.usize(19..bytes.len());
                bytes[position] = rng.u8(..6);
            }
            let Ok(certificate) = read_certificate(&bytes[..]) else { continue };
            if let Ok(outcome) = verdict(&second.0, &certificate) {
                assert_eq!(outcome.has_run(), second.1, "seed {seed}");
                survivors += usize::from(damage == 0);
            }
        }
    }
    assert!(false_claims > 100 && survivors > 300, "{false_claims} and {survivors}");
}

#[test]
fn both_formats_hold_the_same_content_and_notice_a_cut() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let machine = random_machine(rng, 4, ONE_WAY);
        let word = random_word(rng, "ab", 0..4);
        for question in
            [Question::acceptance(&machine, &word), Question::emptiness(&machine).unwrap()]
        {
            let certificate = proved(&question);
            for format in [CertificateFormat::Binary, CertificateFormat::Json] {
                let bytes = bytes_of(&certificate, format);
                assert_eq!(read_certificate(&bytes[..]).unwrap(), certificate);
                let error = read_certificate(&bytes[..rng.usize(1..bytes.len() - 1)]).unwrap_err();
                assert!(error.to_string().contains("cut off"), "{error}");
            }
        }
    }
}
