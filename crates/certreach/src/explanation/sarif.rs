//! Verified answers as a SARIF 2.1.0 log: a result for each "yes", with its walk as a code flow.

use std::collections::HashSet;
use std::fmt::Write;

use certreach_check::Verified;
use certreach_formats::{Descriptions, Diagnostic, escape_controls};
use certreach_model::{Certificate, Claim, Instance, Query, Selection, Vertex};
use serde_json::{Value, json};

use super::cast::{Cast, Ends};
use super::walk::Walk;
use super::words::{counted, labels_of_leaves};

/// A longer walk is cut off after so many edges.
const MOST_EDGES: usize = 10_000;
const RULE: &str = "reachable";

/// The log of the answers within `selection`. It is an error if the claim is no answer, since a log
/// without results reads as a clean one.
pub fn sarif(
    instance: &Instance,
    (certificate, verified): (&Certificate, &Verified),
    selection: &Selection,
    descriptions: Option<&Descriptions>,
) -> Result<String, Diagnostic> {
    let answers = match verified.claim() {
        Claim::Answers(answers) => &answers[..],
        _ if verified.upper_bound() == Some(0) => &[],
        _ => {
            let error = Diagnostic::error(format!(
                "SARIF lists walks, and the certificate claims that {verified}"
            ));
            return Err(error.with_help("make one with `certreach reach --cert`"));
        }
    };
    let (cast, ends) = (Cast { graph: instance.graph(), descriptions }, Ends::from(selection));
    let allows = |side: &[Vertex], it| side.is_empty() || side.binary_search(&it).is_ok();
    let (labels, mut seen) = (labels_of_leaves(instance, certificate), HashSet::new());
    let found =
        answers.iter().filter(|it| it.reachable && seen.insert(it.query)).map(|it| it.query);
    let found =
        found.filter(|it| allows(&ends.sources, it.source) && allows(&ends.targets, it.target));
    let results =
        found.map(|query| result(cast, query, &Walk::new(instance, certificate, &labels, query)));
    let rule = json!({
        "id": RULE,
        "shortDescription": { "text": "A source reaches a target" },
        "fullDescription": { "text": "The labels of a walk from a source to a target spell a word of the grammar." },
    });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "certreach", "version": env!("CARGO_PKG_VERSION"), "rules": [rule] } },
            "results": Vec::from_iter(results),
            "properties": { "verified": verified.to_string() },
        }],
    });
    Ok(format!("{log:#}\n"))
}

fn result(cast: Cast, Query { source, target }: Query, walk: &Walk) -> Value {
    let step = |vertex, text: String| json!({ "location": location(cast, vertex, Some(text)) });
    let mut steps = vec![step(source, cast.full(source))];
    steps.extend(
        walk.edges()
            .take(MOST_EDGES)
            .map(|(from, to, label)| step(to, cast.arrow(from, label, to))),
    );
    if walk.edges().nth(MOST_EDGES).is_some() {
        steps
            .push(step(target, format!("{}, after more edges than are listed", cast.full(target))));
    }
    let edges = counted(walk.length(), "edge", "edges");
    json!({
        "ruleId": RULE,
        "ruleIndex": 0,
        "level": "error",
        "message": message(&format!("{} is reachable from {}, by a walk of {edges}.", cast.full(target), cast.full(source))),
        "locations": [location(cast, target, None)],
        "codeFlows": [{ "threadFlows": [{ "locations": steps }] }],
    })
}

fn location(cast: Cast, vertex: Vertex, text: Option<String>) -> Value {
    let mut location =
        json!({ "logicalLocations": [{ "name": escape_controls(cast.name(vertex)) }] });
    if let Some(description) = cast.description(vertex)
        && let Some(file) = &description.file
    {
        location["physicalLocation"] = json!({ "artifactLocation": { "uri": uri(file) } });
        if let Some(line) = description.line {
            location["physicalLocation"]["region"] = json!({ "startLine": line });
        }
    }
    if let Some(text) = text {
        location["message"] = message(&text);
    }
    location
}

/// Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link.
fn message(text: &str) -> Value {
    let mut text = escape_controls(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({ "text": text })
}

/// A path as a reference to a file, and never to another scheme or to a host.
fn uri(path: &str) -> String {
    let (is_encoded, path) =
        path.strip_prefix("file://").map_or((false, path), |rest| (true, rest));
    let path = path.replace('\\', "/");
    let (mut uri, rest) = match path.trim_start_matches('/').as_bytes() {
        [drive, b':', rest @ ..] if drive.is_ascii_alphabetic() && rest.starts_with(b"/") => {
            (format!("file:///{}:", char::from(*drive)), rest)
        }
        rest if rest.len() < path.len() => ("file:///".to_owned(), rest),
        rest => (String::new(), rest),
    };
    for (at, &byte) in rest.iter().enumerate() {
        let is_escape = is_encoded
            && byte == b'%'
            && rest.get(at + 1..at + 3).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || is_escape {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_a_path_and_text_stays_text() {
        let paths = [
            ("src/a b#1%é.c", "src/a%20b%231%25%C3%A9.c"),
            ("/home/x.c", "file:///home/x.c"),
            ("//host/x.c", "file:///host/x.c"),
            (r"C:\src\x.c", "file:///C:/src/x.c"),
            ("file:///a%20b.c", "file:///a%20b.c"),
            ("javascript:alert(1)", "javascript%3Aalert%281%29"),
        ];
        paths.iter().for_each(|(path, expected)| assert_eq!(uri(path), *expected));
        assert_eq!(message("a[i] {0}")["text"], "a[i] {{0}}");
        assert_eq!(message(r"\[x](y)")["text"], r"\\\[x\](y)");
    }
}
