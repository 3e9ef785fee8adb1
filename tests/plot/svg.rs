//! Reads the data back out of an SVG.

pub const BLUE: &str = "#0072b2";
pub const VERMILION: &str = "#d55e00";

pub type Point = (f64, f64);

pub struct Svg(pub String);

#[derive(Debug)]
pub struct Path {
    pub points: Vec<Point>,
    pub stroke: String,
    pub fill: String,
    pub dashes: Option<String>,
}

fn attribute(element: &str, name: &str) -> Option<String> {
    let (_, rest) = element.split_once(&format!(" {name}=\""))?;
    Some(rest.split('"').next()?.to_owned())
}

impl Svg {
    fn elements(&self, tag: &str) -> impl Iterator<Item = &str> {
        self.0.lines().map(str::trim).filter(move |line| line.starts_with(tag))
    }

    pub fn paths(&self) -> Vec<Path> {
        let point = |pair: &str| {
            let (x, y) = pair.split_once(' ').unwrap();
            (x.parse().unwrap(), y.parse().unwrap())
        };
        let path = |element| Path {
            points: attribute(element, "d").unwrap()[1..].split('L').map(point).collect(),
            stroke: attribute(element, "stroke").unwrap(),
            fill: attribute(element, "fill").unwrap(),
            dashes: attribute(element, "stroke-dasharray"),
        };
        self.elements("<path").map(path).collect()
    }

    pub fn texts(&self) -> Vec<(String, Point)> {
        let text = |element: &str| {
            let content = element.split_once('>').unwrap().1.strip_suffix("</text>").unwrap();
            let number = |name| attribute(element, name).unwrap().parse().unwrap();
            (content.to_owned(), (number("x"), number("y")))
        };
        self.elements("<text").map(text).collect()
    }

    pub fn labels(&self) -> Vec<String> {
        self.texts().into_iter().map(|text| text.0).collect()
    }

    pub fn has(&self, label: &str) -> bool {
        self.labels().iter().any(|own| own == label)
    }

    /// The top left and bottom right corners of the first frame.
    pub fn frame(&self) -> (Point, Point) {
        let is_frame = |path: &Path| {
            path.points.len() == 5
                && path.stroke == "#222222"
                && path.points[1].0 > path.points[0].0 + 50.0
        };
        let frame = self.paths().into_iter().find(is_frame).unwrap();
        (frame.points[0], frame.points[2])
    }

    /// The paths above the legend that `chosen` picks, in the units of a chart with these ranges.
    pub fn data(&self, x: Point, y: Point, chosen: impl Fn(&Path) -> bool) -> Vec<Vec<Point>> {
        let ((left, top), (right, bottom)) = self.frame();
        let unplace = |&(across, down): &Point| {
            let shares = ((across - left) / (right - left), (bottom - down) / (bottom - top));
            (x.0 + shares.0 * (x.1 - x.0), y.0 + shares.1 * (y.1 - y.0))
        };
        (self.paths().iter())
            .filter(|path| chosen(path) && path.points[0].1 < bottom + 10.0)
            .map(|path| path.points.iter().map(unplace).collect())
            .collect()
    }

    pub fn lines(&self, x: Point, y: Point, colour: &str) -> Vec<Vec<Point>> {
        self.data(x, y, |path| path.stroke == colour)
    }

    pub fn areas(&self, x: Point, y: Point, colour: &str) -> Vec<Vec<Point>> {
        self.data(x, y, |path| path.fill == colour)
    }
}

#[track_caller]
pub fn assert_near(found: &[Point], expected: &[Point]) {
    let is_near = |(a, b): (&Point, &Point)| (a.0 - b.0).hypot(a.1 - b.1) < 2e-3;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}");
}

pub fn area_of(polygon: &[Point]) -> f64 {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    edges.map(|(a, b)| a.0 * b.1 - a.1 * b.0).sum::<f64>().abs() / 2.0
}
