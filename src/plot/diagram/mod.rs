//! The compartment diagram of a model.

mod arrows;
mod graphviz;
mod layout;
mod paint;
mod placement;
mod stubs;

use std::collections::HashMap;
use std::path::Path;

use super::canvas::Drawing;
use super::format::{has_extension, save_picture};
use super::notation::tokens;
use crate::compartmental::{Flow, Model, flows_of, infected_flags};
use crate::error::{Error, PlotError, Result, require_at_most};
use crate::export::write_file;
use crate::system::Names;

const MOST_BOXES: usize = 200;
const MOST_ARROWS: usize = 1000;

/// A box for each compartment of a model, and an arrow for each flow, labelled with its rate.
///
/// Infected compartments are shaded. Flows with the same ends share an arrow. The layout is
/// automatic, and the same each time.
///
/// ```
/// use epiode::models::Siat;
/// use epiode::plot::Diagram;
///
/// let diagram = Diagram::new(&Siat::default()).title("HIV with treatment");
/// assert!(diagram.to_svg()?.contains("(1 − u)·α·S·I")); // or diagram.save("siat.png")?
/// assert!(diagram.to_graphviz().starts_with("digraph"));
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Diagram {
    title: String,
    names: Names,
    infected: Vec<bool>,
    links: Vec<Link>,
}

/// All the flows from one place to another. At least one end is a compartment.
#[derive(Clone, Debug, PartialEq)]
struct Link {
    from: Option<usize>,
    to: Option<usize>,
    rate: String,
}

impl Diagram {
    /// The diagram of `model`.
    pub fn new(model: &impl Model) -> Self {
        let (names, infected) = (model.compartment_names(), infected_flags(model));
        Self { title: String::new(), names, infected, links: links(flows_of(model)) }
    }

    /// Sets the title.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Shows `shown` wherever a compartment, or a word in a rate, is called `name`: for instance
    /// `"Lambda"`, which is drawn as Λ, for `"recruitment"`.
    pub fn rename(mut self, name: &str, shown: &str) -> Self {
        self.names = self.names.iter().map(|own| if own == name { shown } else { own }).collect();
        for link in &mut self.links {
            link.rate = tokens(&link.rate)
                .map(|(token, _)| if token == name { shown } else { token })
                .collect();
        }
        self
    }

    /// Writes an `.svg` or `.png` picture, or Graphviz text to a `.dot` or `.gv` file, making the
    /// folder if need be.
    ///
    /// # Errors
    /// Those of [`to_svg`](Self::to_svg) for a picture; any other extension; a file that cannot be
    /// written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if has_extension(path, "dot") || has_extension(path, "gv") {
            write_file(path, self.to_graphviz().as_bytes())
        } else {
            save_picture(path, &self.drawing()?, ".svg, .png, .dot or .gv")
        }
    }

    /// The picture as SVG.
    ///
    /// # Errors
    /// If the model has no compartments or more than 200, needs more than 1,000 arrows, or has a
    /// flow that ends in a compartment that it does not name.
    pub fn to_svg(&self) -> Result<String> {
        self.drawing()?.to_svg()
    }

    /// The picture as the bytes of a PNG file.
    ///
    /// # Errors
    /// As for [`to_svg`](Self::to_svg).
    pub fn to_png(&self) -> Result<Vec<u8>> {
        self.drawing()?.to_png()
    }

    /// The diagram in Graphviz's DOT language, for a model of any size.
    #[must_use]
    pub fn to_graphviz(&self) -> String {
        graphviz::text(self)
    }

    fn drawing(&self) -> Result<Drawing> {
        Ok(paint::paint(self, &self.layout()?))
    }

    fn layout(&self) -> Result<layout::Layout> {
        let boxes = self.names.len();
        for (unit, needed, limit) in
            [("boxes", boxes, MOST_BOXES), ("arrows", self.links.len(), MOST_ARROWS)]
        {
            let remedy = "lay out the text of `to_graphviz` with Graphviz";
            require_at_most(limit, needed, unit, remedy)?;
        }
        match self.links.iter().flat_map(|link| [link.from, link.to]).max().flatten() {
            _ if boxes == 0 => Err(PlotError::NothingToDraw.into()),
            Some(end) if end >= boxes => {
                Err(Error::invalid("the end of a flow", end as f64, "the index of a compartment"))
            }
            _ => Ok(layout::lay_out(self)),
        }
    }
}

/// A flow that ends where it starts moves nobody, and gets no arrow.
fn links(flows: Vec<Flow>) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::new();
    let mut index_of = HashMap::new();
    for Flow { from, to, label } in flows.into_iter().filter(|flow| flow.from != flow.to) {
        let index = *index_of.entry((from, to)).or_insert(links.len());
        match links.get_mut(index) {
            Some(link) => link.rate.extend([" + ", label]),
            None => links.push(Link { from, to, rate: label.to_owned() }),
        }
    }
    links
}

#[cfg(test)]
mod tests;
