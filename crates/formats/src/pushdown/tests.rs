use certreach_model::Symbol;
use certreach_model::pushdown::{Automaton, Instance, Pop, State};
use certreach_reference::pushdown::accepts;
use fastrand::Rng;

use super::*;

/// The rules in the text style, with `*` as it is written there.
fn rules(instance: &Instance) -> Vec<String> {
    let system = instance.system();
    let (states, symbols) = (system.states(), system.symbols());
    let texts = system.rules().map(|rule| {
        let top = if let Pop::Symbol(top) = rule.pop { symbols.name(top.0) } else { "*" };
        let mut push: Vec<_> = rule.push.iter().map(|s| quote_name(symbols.name(s.0))).collect();
        push.extend((rule.pop == Pop::Nothing).then(|| "*".into()));
        format!(
            "{}<{top}> {}<{}>",
            states.name(rule.from.0),
            states.name(rule.to.0),
            push.join(" ")
        )
    });
    texts.collect()
}

fn holds(instance: &Instance, automaton: &Automaton, state: &str, stack: &str) -> bool {
    let system = instance.system();
    let stack = stack.split_whitespace().map(|name| Symbol(system.symbols().find(name).unwrap()));
    accepts(automaton, &(State(system.states().find(state).unwrap()), stack.collect()))
}

fn parse(system: &str) -> Result<Instance, Diagnostic> {
    parse_instance(system, Some("p<>"), Some("p<>"))
}

fn assert_fails(
    result: Result<Instance, Diagnostic>,
    text: &str,
    place: (u64, usize),
    cause: &str,
) {
    let error = result.expect_err(text);
    assert!(error.message().contains(cause), "{text}\n{error}");
    assert_eq!((error.line(), error.column()), (Some(place.0), Some(place.1)), "{text}\n{error}");
}

#[test]
fn text_rules_take_every_layout() {
    let text = "% old comment\n(p <a>)\np<a>-->q<b c d e> \"call\" q <b>\n -> r<> # end\n\
        'q'<main.0> --> r<'x y' it's>\nr<*> --> r<> r<*> --> q<b *> r<*> → q<b>\n\
        global<a> --> local<'*'>";
    let expected = [
        "p<a> q<b c d e>",
        "q<b> r<>",
        "q<main.0> r<'x y' it's>",
        "r<*> r<>",
        "r<*> q<b *>",
        "r<*> q<b>",
        "global<a> local<'*'>",
    ];
    let instance = parse_instance(text, None, Some("r<>")).unwrap();
    assert_eq!(rules(&instance), expected);
    assert!(holds(&instance, instance.initial(), "p", "a"));
    assert!(!holds(&instance, instance.initial(), "p", "a a"));
}

#[test]
fn bad_text_is_refused_with_its_place_and_cause() {
    let cases = [
        (
            "global bool locked;\n(p<a>)",
            (1, 1),
            "variables are not supported: `global bool locked;`",
        ),
        ("(p<a>)\nlocal (a) int n(3);", (2, 1), "`local (a) int n(3);` is a declaration"),
        ("p<a> --> q<b> (x' = !x)", (1, 15), "variables are not supported: `(x' = !x)`"),
        ("p<a> --> q<b> \"label\" (x < 3)", (1, 23), "`(x < 3)` is a condition"),
        ("p<a> --> q<b>\n(p<a>)", (2, 1), "must come first"),
        ("(p<a>\np<a> --> q<>", (1, 6), "expected `)`"),
        ("p<a b> --> q<>", (1, 5), "the one symbol that a rule reads"),
        ("p<> --> q<>", (1, 3), "expected the top symbol"),
        ("p<a> q<b>", (1, 6), "expected `-->`, but found `q`"),
        ("p<a> --> q<b\nq<b> --> r<>", (1, 13), "but the line ends"),
        ("p<a> --> q<b, c>", (1, 13), "but found `,`"),
        ("p<a> -->", (1, 9), "expected a control state, but the text ends"),
        ("p<a> --> q<*>", (1, 12), "matched on the left"),
        ("p<*> --> q<* a>", (1, 14), "must be the lowest"),
        ("p<'a> --> q<>", (1, 3), "quote is not closed"),
        ("p<''> --> q<>", (1, 3), "name is empty"),
        ("é<a> --> q<\u{1b}>", (1, 12), "control character"),
    ];
    for (text, place, cause) in cases {
        assert_fails(parse(text), text, place, cause);
    }
    assert!(parse("# nothing\n").unwrap_err().message().contains("no rules"));
    let missing = parse_instance("p<a> --> q<>", None, Some("q<>")).unwrap_err();
    assert_eq!(missing.message(), "the file gives no initial configurations");
    let missing = parse_instance("(p<a>)", None, None).unwrap_err();
    assert_eq!(missing.message(), "the file gives no target configurations");
}

#[test]
fn bad_patterns_are_refused_with_their_place_and_cause() {
    let deep = format!("p<{}>", "(".repeat(200));
    let cases = [
        ("p<a", 4, "expected `>`"),
        ("p<(a>", 5, "expected `)`"),
        ("p<*>", 3, "nothing before it"),
        ("p<a *>", 5, "must touch"),
        ("p<a> q<b>", 6, "expected `|`"),
        ("<a>", 1, "expected a control state"),
        (&deep, 104, "nest more than 100"),
    ];
    for (text, column, cause) in cases {
        assert_fails(parse_instance("(p<a>)", None, Some(text)), text, (1, column), cause);
    }
}

/// A random pattern, and its words of at most four letters.
fn pattern(rng: &mut Rng, depth: u32) -> (String, Vec<String>) {
    fn join(left: &[String], right: &[String]) -> Vec<String> {
        let all = left.iter().flat_map(|l| right.iter().map(move |r| format!("{l}{r}")));
        let mut words: Vec<_> = all.filter(|word| word.len() <= 4).collect();
        words.sort();
        words.dedup();
        words
    }
    if depth == 0 {
        let (text, words) = [("a", "a"), ("b", "b"), (".", "a b"), ("()", "")][rng.usize(..4)];
        return (text.to_owned(), words.split(' ').map(str::to_owned).collect());
    }
    let depth = rng.u32(..depth);
    let ((left, first), (right, second)) = (pattern(rng, depth), pattern(rng, depth));
    let optional = [first.clone(), vec![String::new()]].concat();
    let star = (0..3).fold(optional.clone(), |words, _| join(&words, &optional));
    match rng.u8(..7) {
        0 => (format!("({left} | {right})"), [first, second].concat()),
        1 => (format!("({left})*"), star),
        2 => (format!("({left})+"), join(&first, &star)),
        3 => (format!("({left})?"), optional),
        4 => (format!("({left})+? {right}"), join(&star, &second)),
        _ => (format!("{left} {right}"), join(&first, &second)),
    }
}

#[test]
fn a_pattern_accepts_exactly_its_words() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let (text, words) = pattern(&mut rng, 6);
        let target = format!("q<a> | p<{text}>");
        let instance = parse_instance("(p<a b>) q<a> --> p<>", None, Some(&target)).unwrap();
        for code in 1..32_u32 {
            let word = format!("{code:b}")[1..].replace('0', "a").replace('1', "b");
            let stack: String = word.chars().flat_map(|letter| [letter, ' ']).collect();
            let accepted = holds(&instance, instance.target(), "p", &stack);
            assert_eq!(accepted, words.contains(&word), "{text} on {word}");
            assert_eq!(holds(&instance, instance.target(), "q", &stack), word == "a");
        }
    }
}

#[test]
fn a_quoted_name_reads_back() {
    for name in ["plain", "a b", "*", "'", "x'", "a\\'b c", "->", "a.", "a.b", "#", "é\"", "."] {
        let instance = parse(&format!("p<{}> --> p<>", quote_name(name))).unwrap();
        assert_eq!(instance.system().symbols().name(0), name);
    }
}

#[test]
fn json_rules_mean_what_pdaaal_means() {
    let named = r#"{"pda": {"states": {
        "p": {"A": [{"to": "q", "pop": ""}, {"swap": "*", "to": "p"}], "\u0042": {"to": "q", "push": "A"}},
        "q": {"*": [{"to": "p", "pop": ""}, {"to": "p", "swap": "A"}, {"to": "q", "swap": "*"}]},
        "q": {"*": {"to": "r", "push": "B"}, "A": []}}}}"#;
    let expected = [
        "p<A> q<>",
        "p<A> p<'*'>",
        "p<B> q<A B>",
        "q<*> p<>",
        "q<*> p<A>",
        "q<*> q<*>",
        "q<*> r<B *>",
    ];
    assert_eq!(rules(&parse(named).unwrap()), expected);
    let numbered =
        r#"{"pda": {"states": [{"A": {"to": 2, "pop": ""}}, {}, {"A": {"to": 1, "pop": ""}}]}}"#;
    assert_eq!(rules(&parse(numbered).unwrap()), ["0<A> 2<>", "2<A> 1<>"]);
}

#[test]
fn a_number_is_a_control_state_only_below_the_count_of_numbered_states() {
    let automaton = r#"{"P-automaton": {"initial": [0], "accepting": [1], "edges": [[0, "A", 2], [2, "", 1]]}}"#;
    let numbered = parse_instance(r#"{"pda": {"states": [{}, {}]}}"#, Some("2<>"), Some(automaton));
    let instance = numbered.unwrap();
    assert!(holds(&instance, instance.target(), "0", "A"));
    assert!(holds(&instance, instance.target(), "1", ""));
    assert!(!holds(&instance, instance.target(), "2", ""));
    let named = parse_instance("(0<A>) 0<A> --> 1<>", None, Some(automaton)).unwrap();
    assert!(named.target().starts.is_empty());
}

#[test]
fn a_name_that_is_no_control_state_starts_nothing() {
    let system = "p<A> --> q<>";
    let body = r#""accepting": ["done"], "edges": [["p", "A", "done"], ["done", "A", "done"]]"#;
    for (initial, starts) in [("", false), (r#", "initial": ["p", "done"]"#, true)] {
        let automaton = format!(r#"{{"P-automaton": {{{body}{initial}}}}}"#);
        let instance = parse_instance(system, Some(&automaton), Some(&automaton)).unwrap();
        assert!(holds(&instance, instance.target(), "p", "A A"));
        assert_eq!(holds(&instance, instance.initial(), "done", ""), starts);
        assert_eq!(holds(&instance, instance.target(), "done", "A"), starts);
    }
    let slip = r#"{"P-automaton": {"accepting": ["q"], "edges": [["P", "A", "q"]]}}"#;
    let to = Source::memory("to", slip);
    read_instance(&Source::memory("s", system), Some(&Source::memory("from", "p<A>")), Some(&to))
        .unwrap();
    let warnings = to.take_warnings();
    assert!(matches!(&warnings[..], [only] if only.message().contains("no control state `P`")));
}

#[test]
fn an_automaton_may_list_its_edges_state_by_state() {
    let first = r#"{"initial": true, "edges": [{"label": "A", "to": 2}]}"#;
    let second = r#"{"initial": true, "accepting": true, "edges": []}"#;
    let inner = r#"{"edges": [{"label": "", "to": "1"}, {"label": "B", "to": 2}]}"#;
    let array = format!("[{first}, {second}, {inner}]");
    let object = format!(r#"{{"2": {inner}, "0": {first}, "1": {second}}}"#);
    for system in [r#"{"pda": {"states": [{}, {}]}}"#, "0<A> --> 1<>"] {
        let read = |states: &str| {
            let text = format!(r#"{{"P-automaton": {{"states": {states}}}}}"#);
            parse_instance(system, Some("0<>"), Some(&text))
        };
        for instance in [read(&array).unwrap(), read(&object).unwrap()] {
            let cases = [("0", "A B B"), ("1", ""), ("0", ""), ("2", "")];
            let held =
                cases.map(|(state, stack)| holds(&instance, instance.target(), state, stack));
            assert_eq!(held, [true, true, false, false]);
        }
        let refusal = |states| read(states).unwrap_err().to_string();
        assert!(refusal(r#"{"7": {"initial": true}}"#).contains("must be false for `7`"));
        assert!(refusal(r#"[{"initial": false}]"#).contains("must be true for `0`"));
        assert!(refusal(r#"[{"acepting": true}]"#).contains("unknown field `acepting`"));
    }
}

#[test]
fn other_keys_are_passed_over() {
    let text = r#"{"by": "me", "pda": {"n": 1, "states": {"p": {"A": {"to": "p", "pop": ""}}},
        "rules": [{}]}, "done": true}"#;
    let system = Source::memory("s", text);
    let set = Source::memory(
        "c",
        r#"{"a": 1, "P-automaton": {"accepting": ["p"], "b": 2, "edges": []}}"#,
    );
    let file = read_instance(&system, Some(&set), Some(&set)).unwrap();
    assert_eq!(rules(&file.instance), ["p<A> p<>"]);
    assert!(holds(&file.instance, file.instance.target(), "p", ""));
    let warnings = system.take_warnings();
    assert!(matches!(&warnings[..], [only] if only.message() == "the key `rules` is not read"));
}

#[test]
fn a_pattern_in_another_syntax_gets_an_example() {
    for (text, help) in [("< [p], [A] >", "PDAAAL's"), ("p<[A]>", "`state<regex>`")] {
        let error = parse_instance("(p<A>)", None, Some(text)).unwrap_err();
        assert!(error.help().unwrap().contains(help), "{error}");
    }
}

#[test]
fn bad_json_is_refused_with_its_place_and_cause() {
    let rule = |rule: &str| format!("{{\"pda\": {{\"states\": {{\"p\": {{\"A\":\n{rule}}}}}}}}}");
    let instance =
        |rest: &str| format!("{{\"instance\": [{{}}, {{\"states\": [{{}}]}},\n{rest}]}}");
    let empty = r#"{"accepting": [], "edges": []}"#;
    let cases = [
        (rule(r#"{"to": "p"}"#), 11, "exactly one of `pop`, `swap` and `push`"),
        (rule(r#"{"to": "p", "pop": "", "swap": "B"}"#), 29, "exactly one of"),
        (rule(r#"{"pop": ""}"#), 11, "missing field `to`"),
        (rule(r#"{"to": "p", "to": "q"}"#), 16, "duplicate field `to`"),
        (rule(r#"{"to": 1, "pop": ""}"#), 8, "states are named"),
        (rule(r#"{"to": "p", "pop": "A"}"#), 23, "value of `pop`"),
        (rule(r#"{"to": "p", "swap": ""}"#), 23, "empty string"),
        (rule(r#"{"to": "p", "psuh": "B"}"#), 18, "unknown field `psuh`"),
        (rule(r#"{"to": "é", "push": 3}"#), 21, "expected a string"),
        (rule("[[]]"), 3, "expected a rule"),
        (rule("{,"), 2, "the JSON is malformed"),
        ("{\"pda\":\n{\"states\": [".to_owned(), 12, "cut off"),
        (
            "{\"pda\": {\"states\": [{\"A\":\n{\"to\": 2, \"pop\": \"\"}},\n{}]}}".to_owned(),
            8,
            "last state is 1",
        ),
        ("{\n\"P-automaton\": {}}".to_owned(), 13, "not a system"),
        (
            "{\"instance\": [{\"state-names\": true},\n{\"states\": []}]}".to_owned(),
            13,
            "must be an object",
        ),
        ("{\"pda\": {\"states\": []},\n\"pda\":1}".to_owned(), 5, "a second system"),
        (instance(empty), 31, "lacks its final automaton"),
        (instance(&[empty; 3].join(",")), 93, "more than four parts"),
        (instance(r#"{"accepting": ["p"]}"#), 18, "since the states are numbered"),
        (instance(r#"{"accepting": [-1]}"#), 17, "expected a number"),
        (instance(r#"{"accepting": []}"#), 17, "missing field `edges`"),
        (instance(r#"{"edges": [[0, "A"]]}"#), 19, "[from, symbol, to]"),
        (instance(r#"{"edges": [[0, "A", 1, 2]]}"#), 25, "[from, symbol, to]"),
    ];
    for (text, column, cause) in cases {
        assert_fails(parse(&text), &text, (2, column), cause);
    }
}

#[test]
fn no_damaged_file_makes_a_reader_panic() {
    let samples = [
        include_str!("samples/system.pds"),
        r#"{"instance": [{"state-names": false}, {"states": [{"*": [{"to": 1, "push": "é"}]}, {}]},
            {"accepting": [2], "edges": [[0, "A", 2]]}, {"accepting": [1], "edges": [[1, "", 1]]}]}"#,
    ];
    let mut rng = Rng::with_seed(2);
    let mut refused = 0;
    for _ in 0..10_000 {
        let mut text: Vec<char> = samples[rng.usize(..2)].chars().collect();
        for _ in 0..rng.u8(1..4) {
            let (from, to) = (rng.usize(..text.len()), rng.usize(..text.len()));
            if rng.bool() { text[to] = text[from] } else { _ = text.remove(to) }
        }
        match parse_instance(&String::from_iter(text), None, Some("p<>")) {
            Ok(instance) => assert!(rules(&instance).len() < 10),
            Err(error) => refused += usize::from(error.file().is_some()),
        }
    }
    assert!(refused > 5000, "{refused}");
}

#[test]
fn a_name_that_only_a_set_has_gets_a_warning() {
    let system = Source::memory("s.pds", "start<main> --> error<main>");
    let from = Source::memory("--from", "start<main bottom>");
    let to = Source::memory("--to", "eror<other bottom>");
    read_instance(&system, Some(&from), Some(&to)).unwrap();
    assert_eq!(from.take_warnings(), []);
    let warnings = to.take_warnings();
    let said: Vec<_> = warnings.iter().map(|warning| (warning.message(), warning.help())).collect();
    let expected = [
        ("the system has no control state `eror`", Some("did you mean `error`?")),
        ("the system has no stack symbol `other`", None),
    ];
    assert_eq!(said, expected);
}

#[test]
fn a_set_without_a_configuration_gets_a_warning() {
    let system = Source::memory("s.pds", "(0<a>) 0<a> --> 1<a>");
    for (start, expected) in
        [("1", &["the target set holds no configuration"][..]), (r#""1""#, &[])]
    {
        let text =
            format!(r#"{{"P-automaton": {{"accepting": [2], "edges": [[{start}, "a", 2]]}}}}"#);
        let to = Source::memory("to.json", text);
        read_instance(&system, None, Some(&to)).unwrap();
        let warnings = to.take_warnings();
        assert_eq!(warnings.iter().map(Diagnostic::message).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_symbol_that_no_rule_reads_gets_a_warning_if_it_looks_like_a_slip() {
    let cases = [
        ("(p<a>) p<a> --> q<eps>", Some("to push nothing, write `q<>`")),
        ("(p<A>) p<a> --> q<>", Some("did you mean `a`?")),
        ("(p<a bottom>) p<a> --> q<eps> q<eps> --> q<A>", None),
    ];
    for (text, help) in cases {
        let system = Source::memory("s.pds", text);
        read_instance(&system, None, Some(&Source::memory("--to", "q<>"))).unwrap();
        match (&system.take_warnings()[..], help) {
            ([only], Some(help)) => assert!(only.to_string().ends_with(help), "{only}"),
            (warnings, help) => assert!(warnings.is_empty() && help.is_none(), "{warnings:?}"),
        }
    }
}

#[test]
fn json_under_a_title_is_explained() {
    let error = parse_instance("// exported today\n{\"pda\": {}}", None, None).unwrap_err();
    assert!(error.to_string().ends_with("nothing may stand before the `{`"), "{error}");
}
