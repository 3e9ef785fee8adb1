//! A diagram in the DOT language.

use super::Diagram;
use super::paint::{INFECTED, UNINFECTED};
use crate::plot::canvas::{Rgb, SMALL, Text};
use crate::plot::notation::{formula, symbol};

pub fn text(diagram: &Diagram) -> String {
    let mut lines =
        vec!["rankdir=LR".to_owned(), r#"node [shape=box, style="rounded,filled"]"#.to_owned()];
    if !diagram.title.is_empty() {
        lines.push(format!(
            "graph [label={}, labelloc=t]",
            quoted(&Text::plain(&diagram.title, SMALL))
        ));
    }
    for (index, (name, &infected)) in diagram.names.iter().zip(&diagram.infected).enumerate() {
        let (Rgb(red, green, blue), pen) = if infected { INFECTED } else { UNINFECTED };
        lines.push(format!(
            r##"c{index} [label={}, fillcolor="#{red:02x}{green:02x}{blue:02x}", penwidth={}]"##,
            quoted(&symbol(name, SMALL)),
            pen.width
        ));
    }
    for (index, link) in diagram.links.iter().enumerate() {
        if link.from.is_none() || link.to.is_none() {
            lines.push(format!("outside{index} [shape=point, style=invis]"));
        }
        let [from, to] = [link.from, link.to].map(|end| {
            end.map_or(format!("outside{index}"), |compartment| format!("c{compartment}"))
        });
        lines.push(format!("{from} -> {to} [label={}]", quoted(&formula(&link.rate, SMALL))));
    }
    format!("digraph {{\n    {};\n}}\n", lines.join(";\n    "))
}

/// Graphviz reads backslashes and entities even inside quotes.
fn quoted(text: &Text) -> String {
    let escaped =
        text.to_unicode().replace('\\', r"\\").replace('"', r#"\""#).replace('&', "&amp;");
    format!("\"{escaped}\"")
}
