//! A drawing as SVG or PNG, through kuva's scene and back ends.

use kuva::backend::raster::RasterBackend;
use kuva::backend::svg::SvgBackend;
use kuva::render::color::Color;
use kuva::render::render::{PathData, Primitive, Scene, TextAnchor};

use super::text::width_of;
use super::{Align, Drawing, INK, Pen, Point, Rgb, Shape, Text, text_bounds};
use crate::error::{PlotError, Result, require_at_most};

const MARGIN: f64 = 12.0;
const MOST_VERTICES: usize = 2_000_000;
/// About 300 dots an inch.
const PNG_SCALE: f64 = 3.0;
const MOST_PNG_PIXELS: f64 = 4e7;
/// A line as long as this, in pixels, is a scribble in which dashes cannot be seen.
const LONGEST_DASHED_LINE: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
enum Backend {
    Svg,
    Raster,
}

impl Drawing {
    pub fn to_svg(&self) -> Result<String> {
        let scene = self.scene(Backend::Svg)?;
        let root = format!(
            r#"<svg viewBox="0 0 {} {}" stroke-linecap="round" stroke-linejoin="round" "#,
            scene.width, scene.height
        );
        Ok(SvgBackend::new().with_pretty(true).render_scene(&scene).replacen("<svg ", &root, 1))
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let scene = self.scene(Backend::Raster)?;
        let scale = PNG_SCALE.min((MOST_PNG_PIXELS / (scene.width * scene.height)).sqrt());
        let backend = RasterBackend::new().with_scale(scale as f32);
        Ok(backend.render_scene(&scene).map_err(PlotError::Png)?)
    }

    fn scene(&self, backend: Backend) -> Result<Scene> {
        self.check_size()?;
        let page = self.bounds().grown(MARGIN);
        let mut placed = Self::default();
        placed.paste(self.clone(), Point::new(-page.left.round(), -page.top.round()));

        let mut scene = Scene::new(page.width().ceil(), page.height().ceil());
        scene.font_family = Some("DejaVu Sans, Verdana, Arial, sans-serif".to_owned());
        scene.text_color = Some(paint(INK).to_svg_string());
        for shape in &placed.shapes {
            match shape {
                Shape::Line(points, pen) => add_line(&mut scene, points, *pen, backend),
                Shape::Area { outline, colour, opacity } => {
                    scene.add(Primitive::Path(Box::new(PathData {
                        fill: Some(paint(*colour)),
                        opacity: (*opacity < 1.0).then_some(*opacity),
                        ..path(outline)
                    })));
                }
                Shape::Text(text, at, align) => add_text(&mut scene, text, *at, *align),
            }
        }
        Ok(scene)
    }

    fn check_size(&self) -> Result<()> {
        let vertices = self.shapes.iter().map(|shape| match shape {
            Shape::Line(points, _) | Shape::Area { outline: points, .. } => points.len(),
            Shape::Text(..) => 1,
        });
        require_room(vertices.sum())
    }
}

/// Refuses more vertices than a viewer copes with.
pub fn require_room(vertices: usize) -> Result<()> {
    let remedy = "draw fewer series or points, or a coarser grid";
    require_at_most(MOST_VERTICES, vertices, "vertices in one picture", remedy)
}

fn paint(Rgb(red, green, blue): Rgb) -> Color {
    Color::Rgb(red, green, blue)
}

/// A path with no paint.
fn path(points: &[Point]) -> PathData {
    let pairs: Vec<_> =
        points.iter().map(|point| format!("{:.2} {:.2}", point.x, point.y)).collect();
    PathData {
        d: format!("M{}", pairs.join("L")),
        fill: None,
        stroke: Color::None,
        stroke_width: 0.0,
        opacity: None,
        stroke_dasharray: None,
    }
}

fn add_line(scene: &mut Scene, points: &[Point], pen: Pen, backend: Backend) {
    let pattern: Vec<f64> = pen.dash.pattern().iter().map(|length| length * pen.width).collect();
    let (stroke, stroke_width) = (paint(pen.colour), pen.width);
    if backend == Backend::Svg {
        let lengths: Vec<_> = pattern.iter().map(|length| format!("{length:.2}")).collect();
        let stroke_dasharray = (!lengths.is_empty()).then(|| lengths.join(" "));
        let data = PathData { stroke, stroke_width, stroke_dasharray, ..path(points) };
        return scene.add(Primitive::Path(Box::new(data)));
    }
    // The raster back end starts its pattern afresh at each vertex, so a smooth curve would be solid.
    for dash in dashes(points, &pattern) {
        let points = dash.iter().map(|point| (point.x, point.y)).collect();
        let stroke = stroke.clone();
        scene.add(Primitive::PolyLine { points, stroke, stroke_width, stroke_dasharray: None });
    }
}

/// Cuts a line into the strokes of a pattern.
fn dashes(line: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let length: f64 = line.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum();
    if pattern.is_empty() || line.is_empty() || length > LONGEST_DASHED_LINE {
        return vec![line.to_vec()];
    }
    let mut pieces = Vec::new();
    let mut piece = vec![line[0]];
    let mut remaining = pattern[0];
    for pair in line.windows(2) {
        let (mut from, to) = (pair[0], pair[1]);
        while (to - from).length() > remaining {
            from = from.towards(to, remaining / (to - from).length());
            piece.push(from);
            pieces.push(std::mem::replace(&mut piece, vec![from]));
            remaining = pattern[pieces.len() % pattern.len()];
        }
        remaining -= (to - from).length();
        piece.push(to);
    }
    pieces.push(piece);
    pieces.into_iter().step_by(2).collect()
}

fn add_text(scene: &mut Scene, text: &Text, at: Point, align: Align) {
    let (along, down, rotate) = match align {
        Align::Upwards => (Point::new(0.0, -1.0), Point::new(1.0, 0.0), Some(-90.0)),
        _ => (Point::new(1.0, 0.0), Point::new(0.0, 1.0), None),
    };
    let mut add = |content: &str, at: Point, size, anchor| {
        // kuva reads what stands between dollar signs as mathematics.
        let content = content.replace('$', "\\$");
        if !content.is_empty() {
            let (x, y) = ((at.x * 4.0).round() / 4.0, (at.y * 4.0).round() / 4.0);
            scene.add(Primitive::Text {
                x,
                y,
                content,
                size,
                anchor,
                rotate,
                bold: false,
                color: None,
            });
        }
    };
    let to_baseline = down * (0.35 * f64::from(text.size));
    if let [run] = &text.runs[..]
        && run.subscript.is_empty()
    {
        let anchor = match align {
            Align::Left => TextAnchor::Start,
            Align::Centre | Align::Upwards => TextAnchor::Middle,
            Align::Right => TextAnchor::End,
        };
        return add(&run.base, at + to_baseline, text.size, anchor);
    }
    // A base ends where its subscript starts, so that they stay together in any font.
    let mut pen =
        text_bounds(text, at, align).centre() + to_baseline - along * (text.width() / 2.0);
    for run in &text.runs {
        pen = pen + along * width_of(&run.base, text.size);
        add(&run.base.replace(' ', "\u{a0}"), pen, text.size, TextAnchor::End);
        add(&run.subscript, pen + to_baseline * 0.6, text.subscript_size(), TextAnchor::Start);
        pen = pen + along * width_of(&run.subscript, text.subscript_size());
    }
}
