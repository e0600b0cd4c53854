//! SVG. Its looks are attributes, which any viewer honours and a page's style overrides.
//! `data-edges` ties each part to the edges of the graph.

use unicode_width::UnicodeWidthStr;

use super::TooLarge;
use super::diagram::{Arrow, Diagram, Line, Shape, Style};
use super::layers::Layers;
use super::layout::{Layout, Place, Route, Size};

const FONTS: &str = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace";
/// The width of a column of monospaced text, in units of its size.
const COLUMN: f64 = 0.61;
const ROLE_SIZE: f64 = 10.0;
const LEADING: f64 = 1.25;
/// A wider picture is drawn from left to right, if that makes it narrower.
const WIDE: f64 = 700.0;
const HEAD: f64 = 6.0;
const INK: &str = "#1d2433";
const FAINT: &str = "#626c80";

/// Text for XML or HTML, on one line and without the characters that XML forbids.
pub fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    text.replace('"', "&quot;").replace(is_forbidden, " ")
}

fn font_size(line: &Line) -> f64 {
    match line.style {
        Style::Concept => 13.0,
        Style::Constant => 11.0,
        Style::Property => 9.0,
    }
}

fn text_size(text: &str, font_size: f64) -> Size {
    Size { width: text.width() as f64 * COLUMN * font_size, height: LEADING * font_size }
}

fn shape_size(shape: &Shape) -> Size {
    if shape.lines.is_empty() {
        return Size { width: 14.0, height: 14.0 };
    }
    let sizes = || shape.lines.iter().map(|line| text_size(&line.text, font_size(line)));
    Size {
        width: sizes().map(|size| size.width).fold(0.0, f64::max) + 18.0,
        height: sizes().map(|size| size.height).sum::<f64>() + 8.0,
    }
}

pub fn write(diagram: &Diagram) -> Result<String, TooLarge> {
    let shapes: Vec<Size> = diagram.shapes.iter().map(shape_size).collect();
    let labels: Vec<Size> = diagram.arrows.iter().map(|a| text_size(&a.label, ROLE_SIZE)).collect();
    let layers = Layers::new(diagram)?;
    let mut layout = Layout::new(&layers, &shapes, &labels);
    if layout.size.width > WIDE {
        let sideways = Layout::sideways(&layers, &shapes, &labels);
        if sideways.size.width < layout.size.width {
            layout = sideways;
        }
    }
    let arrows = diagram.arrows.iter().zip(&layout.routes);
    let arrows = arrows.map(|(a, route)| arrow(a, route, layout.is_sideways));
    let shapes = diagram.shapes.iter().zip(&layout.shapes).map(|(s, place)| shape(s, place));
    let parts: String = arrows.chain(shapes).collect();
    let Size { width, height } = layout.size;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"{FONTS}\" text-anchor=\"middle\">\
         <rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"#fff\"/>{parts}</svg>"
    ))
}

fn rectangle(Place { x, y, size: Size { width, height } }: &Place, looks: &str) -> String {
    let (left, top) = (x - width / 2.0, y - height / 2.0);
    format!(
        "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {looks}/>"
    )
}

/// One line, whose box starts at `top`.
fn text(content: &str, x: f64, top: f64, size: f64, looks: &str) -> String {
    let (y, content) = (top + 0.96 * size, escape(content));
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" {looks}>{content}</text>")
}

fn shape(shape: &Shape, place: &Place) -> String {
    let edges: Vec<String> = shape.edges.iter().map(usize::to_string).collect();
    let pen = if shape.is_external { 2.2 } else { 1.0 };
    let dashes = if shape.is_hyperedge { " stroke-dasharray=\"3 2\"" } else { "" };
    let looks =
        format!("rx=\"7\" fill=\"#f1f4fb\" stroke=\"#7d8bab\" stroke-width=\"{pen}\"{dashes}");
    let mut svg = format!(
        "<g class=\"node\" data-edges=\"{}\"><title>{}</title>{}",
        edges.join(" "),
        escape(&shape.labels.join(" ")),
        rectangle(place, &looks)
    );
    let mut top = place.y - place.size.height / 2.0 + 4.0;
    for line in &shape.lines {
        let looks = match line.style {
            Style::Concept => format!("class=\"concept\" fill=\"{INK}\""),
            Style::Constant => "class=\"constant\" fill=\"#0b6e5c\"".to_owned(),
            Style::Property => format!("class=\"property\" fill=\"{FAINT}\""),
        };
        svg += &text(&line.text, place.x, top, font_size(line), &looks);
        top += LEADING * font_size(line);
    }
    svg + "</g>"
}

fn arrow(arrow: &Arrow, route: &Route, is_sideways: bool) -> String {
    let mut stretches = route.stretches.clone();
    let mut direction = 1.0;
    if route.upper != arrow.from {
        stretches = stretches.iter().rev().map(|&(x, top, bottom)| (x, bottom, top)).collect();
        direction = -1.0;
    }
    // The line stops where the head begins.
    let last = stretches.len() - 1;
    let (tip_x, entry, tip_y) = stretches[last];
    let base = tip_y - direction * HEAD;
    stretches[last] = (tip_x, if direction * (entry - base) > 0.0 { base } else { entry }, base);

    let point = |across: f64, along: f64| match is_sideways {
        true => format!("{along:.1},{across:.1}"),
        false => format!("{across:.1},{along:.1}"),
    };
    let (x, from, to) = stretches[0];
    let mut path = format!("M{}L{}", point(x, from), point(x, to));
    for pair in stretches.windows(2) {
        let ((before, _, left), (x, from, to)) = (pair[0], pair[1]);
        let middle = (left + from) / 2.0;
        let curve = [point(before, middle), point(x, middle), point(x, from)].join(" ");
        path += &format!("C{curve}L{}", point(x, to));
    }
    let head = [point(tip_x, tip_y), point(tip_x - 3.0, base), point(tip_x + 3.0, base)].join(" ");
    let label = &route.label;
    let top = label.y - label.size.height / 2.0;
    format!(
        "<g class=\"arrow\" data-edges=\"{}\"><path class=\"line\" d=\"{path}\" fill=\"none\" \
         stroke=\"#8b95a9\"/><path class=\"head\" d=\"M{head}z\" \
         fill=\"#8b95a9\"/>{}{}</g>",
        arrow.edge,
        rectangle(label, "rx=\"3\" fill=\"#fff\""),
        text(&arrow.label, label.x, top, ROLE_SIZE, &format!("fill=\"{FAINT}\""))
    )
}
