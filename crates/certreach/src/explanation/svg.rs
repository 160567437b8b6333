//! A picture as SVG.

use std::fmt::Write;

use certreach_model::Vertex;

use super::cast::{Cast, place};
use super::layout::{Area, Curve, Layout, shortened};
use super::picture::{Kind, Picture};
use super::words::escaped;

const STYLE: &str = concat!(include_str!("colours.css"), include_str!("drawing.css"));
const TIP: &str = r#"<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>"#;
/// The most characters of each of two lines in a box.
const SMALL: usize = 19;
const MARGIN: f64 = 16.0;

pub fn render(picture: &Picture, cast: Cast, verdict: &str) -> String {
    let layout = Layout::of(picture);
    let [low, high] = layout.bounds();
    let (left, top) = (low.0 - MARGIN, low.1 - MARGIN);
    let (width, height) = (high.0 + MARGIN - left, high.1 + MARGIN - top);
    let title = escaped(&picture.title(verdict));
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width:.0}\" \
         height=\"{height:.0}\" viewBox=\"{left:.0} {top:.0} {width:.0} {height:.0}\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n{TIP}\n"
    );
    for (arrow, &(Curve(points), label)) in picture.arrows.iter().zip(&layout.arrows) {
        let [start, first, second, end] = points.map(|(x, y)| format!("{x:.0} {y:.0}"));
        let path = format!(r#"<path d="M{start}C{first} {second} {end}"/>"#);
        let kind = match arrow.kind {
            Kind::Open => "",
            Kind::Stuck => " stuck",
            Kind::Beyond => " beyond",
        };
        let content = boxed(&path, &arrow.label, &[shortened(&arrow.label)], label);
        let _ = writeln!(svg, r#"<g class="arrow{kind}">{content}</g>"#);
    }
    for node in &picture.nodes {
        let area = layout.boxes[&node.vertex];
        let asked = if node.asked { " asked" } else { "" };
        let reached = if node.reached { " reached" } else { "" };
        let (id, content) =
            (node.vertex.0, boxed("", &cast.full(node.vertex), &lines(cast, node.vertex), area));
        let _ = writeln!(svg, r#"<g class="vertex{asked}{reached}" id="v{id}">{content}</g>"#);
    }
    svg + "</svg>\n"
}

/// A vertex's name; or the start of its description, over the end of its file and line.
fn lines(cast: Cast, vertex: Vertex) -> Vec<String> {
    let Some(description) = cast.description(vertex) else {
        return vec![shortened(cast.name(vertex))];
    };
    let text = if description.text.is_empty() { cast.name(vertex) } else { &description.text };
    let place = Some(place(description))
        .filter(|it| !it.is_empty())
        .unwrap_or_else(|| cast.name(vertex).into());
    let (text, place) = (Vec::from_iter(text.chars()), Vec::from_iter(place.chars()));
    let fitted = |whole: &[char], short: &[&[char]]| {
        String::from_iter(if whole.len() > SMALL { short.concat() } else { whole.to_vec() })
    };
    vec![
        fitted(&text, &[&text[..text.len().min(SMALL - 1)], &['…']]),
        fitted(&place, &[&['…'], &place[place.len().saturating_sub(SMALL - 1)..]]),
    ]
}

/// A shape with one or two lines in a box, and its `title` under the pointer.
fn boxed(shape: &str, title: &str, lines: &[String], area: Area) -> String {
    let ([(left, top), _], width, height) = (area.corners(), 2.0 * area.half.0, 2.0 * area.half.1);
    let size = format!(r#"x="{left:.0}" y="{top:.0}" width="{width:.0}" height="{height:.0}""#);
    let (mut svg, (x, y)) =
        (format!(r#"<title>{}</title>{shape}<rect {size} rx="8"/>"#, escaped(title)), area.centre);
    let styles = if lines.len() == 1 {
        &[("", 0.0)][..]
    } else {
        &[(r#" class="small""#, -5.0), (r#" class="small place""#, 6.0)]
    };
    for (line, (class, down)) in lines.iter().zip(styles) {
        let _ =
            write!(svg, r#"<text{class} x="{x:.0}" y="{:.0}">{}</text>"#, y + down, escaped(line));
    }
    svg
}
