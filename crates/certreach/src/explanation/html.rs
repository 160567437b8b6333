//! An explanation as one page. The page holds the walk scheme, and makes its rows on demand.

use std::collections::BTreeMap;
use std::fmt::Write;

use certreach_formats::escape_controls;
use serde_json::json;

use super::cast::Cast;
use super::picture::Picture;
use super::text::{self, Paragraph};
use super::walk::Walk;
use super::words::escaped;
use super::{Explanation, Story, svg};

/// The most edges of a slice that are listed.
const ENTRIES: usize = 500;
/// The page may load nothing, whatever it holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn render(explanation: &Explanation, picture: &Picture) -> String {
    let (cast, verdict) = (explanation.cast(), escaped(&explanation.verdict));
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{verdict}</title>\n<style>\n{}{}</style>\n<h1>{verdict}</h1>\n<main>\n<section>\n",
        include_str!("colours.css"),
        include_str!("page.css")
    );
    for Paragraph { sentence, entries } in text::paragraphs(explanation, ENTRIES) {
        let _ = writeln!(page, "<p>{}</p>", escaped(&sentence));
        for entry in entries {
            let _ = writeln!(page, "<div class=\"entry\">{}</div>", escaped(&entry));
        }
    }
    page += "<div id=\"derivation\"></div>\n</section>\n";
    if !picture.nodes.is_empty() {
        let mut caption = "The source and the target have a heavy border.".to_owned();
        if let Story::Unreachable(..) = explanation.story {
            caption += " The source reaches the shaded vertices. No walk crosses a dashed edge, \
                        so none gets to a dotted one.";
        }
        caption.extend(picture.caveat().map(|caveat| format!(" {caveat}.")));
        let drawing = svg::render(picture, cast, &explanation.verdict);
        let _ = writeln!(page, "<figure><figcaption>{caption}</figcaption>{drawing}</figure>");
    }
    page += "</main>\n";
    if let Story::Reachable(_, walk) = &explanation.story {
        // Without `<`, no name can close the element or open a comment.
        let data = data(walk, cast).replace('<', "\\u003c");
        let _ = writeln!(page, "<script type=\"application/json\" id=\"walk\">{data}</script>");
        let _ = writeln!(page, "<script>\n{}</script>", include_str!("page.js"));
    }
    page + "</html>\n"
}

/// The walk in the form that `page.js` describes.
fn data(walk: &Walk, cast: Cast) -> String {
    let ends = walk.steps.iter().flat_map(|step| [step.source, step.target]);
    let names: BTreeMap<_, _> =
        ends.clone().map(|end| (end.0, escape_controls(cast.name(end)))).collect();
    let notes =
        ends.filter_map(|end| Some((end.0, escape_controls(&cast.note(end)?).into_owned())));
    let notes = json!(BTreeMap::from_iter(notes));
    let labels: Vec<_> = walk.labels.iter().map(escape_controls).collect();
    let steps = walk.steps.iter().zip(walk.parts.iter()).map(|(step, parts)| {
        let (label, source, target) = (step.label, step.source.0, step.target.0);
        if step.is_edge {
            return json!([label, source, target]).to_string();
        }
        let parts =
            Vec::from_iter(parts.iter().map(|part| 2 * part.step + usize::from(part.inline)));
        json!([label, source, target, step.length.short(), parts]).to_string()
    });
    let (names, labels, steps) = (json!(names), json!(labels), Vec::from_iter(steps).join(","));
    format!(
        r#"{{"root":{},"names":{names},"notes":{notes},"labels":{labels},"steps":[{steps}]}}"#,
        walk.root
    )
}
