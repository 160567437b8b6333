//! JFLAP files mean what they mean in JFLAP.

use std::collections::BTreeSet;

use certreach_formats::Source;
use certreach_formats::automaton::{Acceptance, parse_machine, read_machine};
use certreach_reference::automaton::random_word;
use certreach_reference::{corpus, corpus_test};

use crate::{accepts, both_answers_often, example, is_nonempty, words};

#[corpus_test]
fn the_corpus_machines_have_their_languages() {
    let corpus = corpus();
    let source = |name: &str| Source::path(corpus.join(format!("pushdown/jflap/{name}.jff")));
    let anbn = |n: usize| "a".repeat(n) + &"b".repeat(n);
    let mirrored = |w: &String| format!("{w}c{}", w.chars().rev().collect::<String>());
    let sum = |(n, m): (usize, usize)| "a".repeat(n) + &"b".repeat(m) + &"c".repeat(n + m);
    let cases: [(&str, Vec<String>); 11] = [
        ("of_PDAExample1", (1..=3).map(anbn).collect()),
        ("vfl_PDADeterministic", (1..=3).map(anbn).collect()),
        ("vfl_PDATrace1", (0..=3).map(anbn).collect()),
        ("of_PDAwcwR", words("ab", 2).iter().map(mirrored).collect()),
        ("of_EmptyStack", [(1, 1), (1, 2), (2, 1)].map(sum).into()),
        ("of_WwrPDA", vec!["aa".into(), "bb".into()]),
        ("vfl_WWrPDA", Vec::new()),
        ("vfl_SmallestStringPDA", Vec::new()),
        ("vfl_example_7_1_2_machine", Vec::new()),
        ("vfl_ProbDeterministic", Vec::new()),
        ("vfl_NonDeterministicPDA", Vec::new()),
    ];
    for (name, language) in cases {
        let (source, by_stack) = (source(name), name == "of_EmptyStack");
        let machine = read_machine(&source, by_stack.then_some(Acceptance::EmptyStack)).unwrap();
        let accepted = words("abc", 6).into_iter().filter(|word| accepts(&machine, word));
        assert_eq!(accepted.collect::<BTreeSet<_>>(), language.iter().cloned().collect(), "{name}");
        assert_eq!(is_nonempty(&machine), !language.is_empty(), "{name}");
        let warnings = source.take_warnings();
        let warns = warnings.iter().any(|w| w.message().contains("pops `z`, which nothing pushes"));
        assert_eq!(warns, language.is_empty(), "{name}: {warnings:?}");
    }
    let error = read_machine(&source("of_transitions"), None).unwrap_err();
    assert_eq!(error.message(), "the machine has no initial state");
}

#[test]
fn the_example_accepts_even_palindromes() {
    let machine = example("palindromes.jff");
    for word in words("ab", 6) {
        let expected = word.len() % 2 == 0 && word.chars().rev().eq(word.chars());
        assert_eq!(accepts(&machine, &word), expected, "{word}");
    }
}

/// From, to, read, pop and push.
type Drawn = (usize, usize, String, String, String);

fn file(states: &str, transitions: &str) -> String {
    format!(
        "<structure><type>pda</type>\n<automaton>{states}\n{transitions}</automaton></structure>"
    )
}

/// JFLAP's own meaning. No transition of the test grows the stack without reading a letter.
fn simulate(transitions: &[Drawn], word: &str, acceptance: Acceptance) -> bool {
    let (mut pending, mut seen) = (vec![(0, word, "Z".to_owned())], BTreeSet::new());
    while let Some((state, rest, stack)) = pending.pop() {
        let done = if acceptance == Acceptance::FinalState { state == 1 } else { stack.is_empty() };
        if done && rest.is_empty() {
            return true;
        }
        if seen.insert((state, rest, stack.clone())) {
            pending.extend(transitions.iter().filter(|t| t.0 == state).filter_map(|t| {
                Some((t.1, rest.strip_prefix(&t.2)?, t.4.clone() + stack.strip_prefix(&t.3)?))
            }));
        }
    }
    false
}

#[test]
fn random_drawings_agree_with_a_direct_simulation() {
    // The names clash with each other and with the states that the translation adds.
    let states = r#"<state id="0" name="start"><initial/></state>
        <state id="1" name="drain"><final/></state><state id="2" name="drain"/>"#;
    for acceptance in [Acceptance::FinalState, Acceptance::EmptyStack] {
        both_answers_often(600, |_, rng| {
            let transition = |_| {
                let (read, pop) = (random_word(rng, "ab", 0..3), random_word(rng, "ZZA", 0..3));
                let push =
                    random_word(rng, "ZA", 0..if read.is_empty() { pop.len() + 1 } else { 3 });
                (rng.usize(..3), rng.usize(..3), read, pop, push)
            };
            let transitions: Vec<Drawn> = (0..22).map(transition).collect();
            let xml = transitions.iter().map(|(from, to, read, pop, push)| {
                format!(
                    "<transition><from>{from}</from><to>{to}</to><read>{read}</read>\
                     <pop>{pop}</pop><push>{push}</push></transition>\n"
                )
            });
            let text = file(states, &xml.collect::<String>());
            let machine = read_machine(&Source::memory("m.jff", &text), Some(acceptance)).unwrap();
            let word = random_word(rng, "ab", 0..5);
            let expected = simulate(&transitions, &word, acceptance);
            assert_eq!(accepts(&machine, &word), expected, "{word:?} by {acceptance:?} in {text}");
            expected
        });
    }
}

#[test]
fn escaped_text_is_read_as_letters() {
    let states = r#"<state id="0"><initial/></state>&#13;<state id="1"><final/></state>"#;
    let moves = "<transition><from>0</from><to>1</to><read>&lt; <![CDATA[>]]></read></transition>";
    let machine = parse_machine(&file(states, moves)).unwrap();
    assert!(accepts(&machine, "< >") && !accepts(&machine, "<>"));
}

#[test]
fn a_malformed_drawing_is_refused_with_its_line() {
    let start = r#"<state id="0"><initial/></state>"#;
    let transition = |body: &str| file(start, &format!("<transition>{body}</transition>"));
    let cases = [
        (file(start, "").replace("pda", "fa"), 1, "of the type `fa`"),
        (file("<state id='0'/>", ""), 2, "no initial state"),
        (file(start, "<state/>"), 3, "no id"),
        (file(start, start), 3, "two states have the id `0`"),
        (file(start, &start.replace('0', "1")), 3, "second initial state"),
        (transition("<from>0</from>"), 3, "no `<to>`"),
        (transition("<from>0</from><to>7</to>"), 3, "no state has the id `7`"),
        (transition("<from>0</from><to>0</to><pop/><pop>a</pop>"), 3, "`<pop>` twice"),
        (transition("<from>0</to>"), 3, "malformed"),
        ("<!-- c -->\n<structure type='editor_panel'/>".to_owned(), 2, "from JFLAP 8"),
        (file(start, "").replace("</structure>", ""), 3, "ends inside an element"),
    ];
    for (text, line, cause) in cases {
        let error = parse_machine(&text).unwrap_err();
        assert!(error.line() == Some(line) && error.message().contains(cause), "{text}: {error}");
    }
}
