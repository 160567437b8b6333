//! `--exact`, on `pairs`, `check` and `audit`.

use crate::sandbox::Sandbox;

const FLOW: &str = "flow.txt -g flow.cfg";
const WHOLE: &str = "verified: exactly 15 pairs are reachable\n";

#[test]
fn an_exact_certificate_verifies_in_both_encodings_and_is_explained() {
    let sandbox = Sandbox::new();
    for name in ["c", "c.json"] {
        sandbox.run(&format!("pairs {FLOW} --exact --count --cert {name}")).exits(0).prints("15\n");
        sandbox.run(&format!("check {FLOW} {name} --exact")).exits(0).prints(WHOLE);
        assert_eq!(sandbox.run(&format!("check {FLOW} {name} --json")).json()["exactly"], 15);
        let shown = sandbox.run(&format!("show {FLOW} {name}")).exits(0).stdout;
        assert!(shown.starts_with(WHOLE) && shown.contains("No pair is spurious"), "{shown}");
    }
    assert_eq!(sandbox.run(&format!("pairs {FLOW} --exact --json")).json()["verified"], true);
    sandbox.run(&format!("pairs {FLOW} --exact --separator boolean --cert d")).fails(2, "compact");
}

#[test]
fn a_weaker_claim_is_rejected() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("pairs {FLOW} --cert upper")).exits(0);
    assert_eq!(sandbox.read("upper")[8], 1, "the format version");
    sandbox.run(&format!("check {FLOW} upper --exact")).rejects("claims that no pair is missing");
    sandbox.run(&format!("reach {FLOW} --from input --to log --cert one")).exits(0);
    sandbox.run(&format!("check {FLOW} one --exact")).rejects("log is reachable from input");
    sandbox.run(&format!("pairs {FLOW} --exact --from input --cert some")).exits(0);
    sandbox.run(&format!("check {FLOW} some --exact")).rejects("reachable from input");
    sandbox.run(&format!("check {FLOW} some --exact --from log")).rejects("from input");
    let run = sandbox.run(&format!("check {FLOW} some --exact --from input")).exits(0);
    assert!(run.stdout.ends_with("pairs are reachable from input\n"), "{run:?}");
}

#[test]
fn a_list_is_judged_whole() {
    let sandbox = Sandbox::new();
    let list = sandbox.run(&format!("pairs {FLOW} --exact --cert c")).exits(0).stdout;
    let (short, long) = (list.replace("input\tlog\n", ""), format!("{list}password\tlog\n"));
    let check = format!("check {FLOW} c --exact --pairs -");
    sandbox.pipe(&list, &check).exits(0).prints(WHOLE);
    sandbox.pipe(&short, &check).rejects("the pair input log is missing");
    sandbox.pipe(&long, &check).rejects("the pair password log is spurious");

    let audit = format!("audit {FLOW} - --exact --cert judge");
    sandbox.pipe(&list, &audit).exits(0).says(WHOLE);
    let report = "spurious password log\ndiffers: 0 missing, 1 spurious; 16 listed, 15 reachable\n";
    sandbox.pipe(&long, &audit).exits(1).prints(report);
    sandbox.pipe(&long, &format!("check {FLOW} judge --exact --pairs -")).rejects("spurious");
}

#[test]
fn the_stored_samples_of_version_two_verify() {
    let sandbox = Sandbox::new();
    sandbox.write("g", "s u a\nu t b\n");
    sandbox.write("rules", "S -> a b\n");
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/../formats/src/certificate/samples");
    for name in ["exact-v2.cert", "exact-v2.json"] {
        sandbox.write(name, std::fs::read(format!("{samples}/{name}")).unwrap());
        let verdict = "verified: exactly 1 pairs are reachable from s\n";
        sandbox.run(&format!("check g -g rules {name} --exact --from s")).prints(verdict);
    }
}
