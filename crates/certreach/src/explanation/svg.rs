//! A picture as SVG.

use std::fmt::Write;

use certreach_model::Graph;

use super::layout::{Area, Curve, Layout, shortened};
use super::picture::{Kind, Picture};
use super::words::escaped;

const STYLE: &str = concat!(include_str!("colours.css"), include_str!("drawing.css"));
const TIP: &str = r#"<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>"#;
const MARGIN: f64 = 16.0;

pub fn render(picture: &Picture, graph: &Graph, verdict: &str) -> String {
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
        let content = named(&path, &arrow.label, label);
        let _ = writeln!(svg, r#"<g class="arrow{kind}">{content}</g>"#);
    }
    for node in &picture.nodes {
        let area = layout.boxes[&node.vertex];
        let asked = if node.asked { " asked" } else { "" };
        let reached = if node.reached { " reached" } else { "" };
        let (id, content) = (node.vertex.0, named("", graph.name(node.vertex), area));
        let _ = writeln!(svg, r#"<g class="vertex{asked}{reached}" id="v{id}">{content}</g>"#);
    }
    svg + "</svg>\n"
}

/// A shape with its name in a box, and in full under the pointer.
fn named(shape: &str, name: &str, area: Area) -> String {
    let (title, text, (x, y)) = (escaped(name), escaped(&shortened(name)), area.centre);
    let ([(left, top), _], width, height) = (area.corners(), 2.0 * area.half.0, 2.0 * area.half.1);
    let size = format!(r#"x="{left:.0}" y="{top:.0}" width="{width:.0}" height="{height:.0}""#);
    let text = format!(r#"<text x="{x:.0}" y="{y:.0}">{text}</text>"#);
    format!(r#"<title>{title}</title>{shape}<rect {size} rx="8"/>{text}"#)
}
