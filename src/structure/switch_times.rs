//! Finds every time at which a condition on time alone changes mode.
//!
//! Between the switches of the conditions inside it, a gap is smooth. Interval arithmetic bounds it
//! and its slope over a stretch of time, and a stretch is halved until the gap either keeps to one
//! mode or is monotone. So no window is missed, however short.

use super::graph::{Condition, Depends, Graph, Node, Op, Test};
use super::program::{Inputs, Mode, Point, Program, Values};
use super::screen::is_steep;
use crate::error::{Result, require_at_most};
use crate::roots::refine;
use crate::scalar::{Dual, Interval, Number};

const MOST_SWITCHES: usize = 1_000_000;
const MOST_STRETCHES: usize = 10_000_000;
/// Rounding may move a gap by this share of its scale.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A time that no step may straddle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub time: f64,
    /// Nearer than this, rounding may put a formula on the wrong side of its switch.
    pub margin: f64,
}

impl Stop {
    pub fn exact(time: f64) -> Self {
        Self { time, margin: 0.0 }
    }
}

/// Adds conditions that switch where a smooth function of time is at its most active, and returns
/// their nodes. They mark the middle of a steep step or a narrow bump in the `cone`, and the turns
/// of whatever a condition on the state is compared with.
pub(crate) fn landmarks(
    graph: &mut Graph,
    cone: &[Node],
    parameters: &[f64],
    span: (f64, f64),
) -> Vec<Node> {
    let is_timed = |node: Node| {
        graph.depends(node, Depends::TIME)
            && !graph.depends(node, Depends::STATE | Depends::CONTROL)
    };
    let (mut steep, mut values) = (Vec::new(), Values::default());
    let parameters: Vec<_> = parameters.iter().map(|&value| Interval::point(value)).collect();
    let at =
        Point { time: Interval::around([span.0, span.1]), state: &[], parameters: &parameters };
    for &node in cone.iter().filter(|&&node| is_timed(node)) {
        if let Op::Unary(function, argument) = graph.op(node)
            && is_steep(function, Interval::ENTIRE)
        {
            Program::of(graph, [argument]).run(Inputs::locked(at, &[]), &mut values);
            steep.extend(Some(argument).filter(|_| is_steep(function, values[argument])));
        }
    }
    let gaps = graph.conditions_in(cone).map(|index| graph.conditions()[index].gap);
    let mixed = graph.cone(gaps.filter(|&gap| graph.depends(gap, Depends::STATE)));
    let mixed = mixed.into_iter().filter(|&node| graph.depends(node, Depends::STATE));
    let compared = mixed.flat_map(|node| graph.op(node).operands()).filter(|&node| is_timed(node));
    let turning: Vec<_> = compared.chain(steep.iter().copied()).collect();

    let slopes: Vec<_> = turning.into_iter().map(|node| graph.derivative(node, &[])).collect();
    steep.into_iter().chain(slopes).map(|gap| graph.condition(Test::Step, gap, false)).collect()
}

/// The switches in `span` of the conditions on time in `cone`, condition by condition. `corners`
/// are those of the graph's tables.
pub(crate) fn switch_times(
    graph: &Graph,
    cone: &[Node],
    parameters: &[f64],
    span: (f64, f64),
    corners: &[f64],
) -> Result<Vec<Stop>> {
    let (low, high) = (span.0.min(span.1), span.0.max(span.1));
    // A switch at an end, or within rounding of it, must be found too.
    let reach = 1e-12 * low.abs().max(high.abs()) + f64::MIN_POSITIVE;
    let ends = [(low - reach).max(f64::MIN), (high + reach).min(f64::MAX)];
    let mut search = Search::new(graph, parameters, high - low);
    // Where each condition's switches stand in the list of all.
    let mut places = vec![0..0; graph.conditions().len()];
    for index in graph.conditions_in(cone) {
        let condition = graph.conditions()[index];
        let gap = condition.gap;
        if !graph.depends(gap, Depends::TIME)
            || graph.depends(gap, Depends::STATE | Depends::CONTROL)
        {
            continue;
        }
        let nodes = graph.cone([gap]);
        let inner: Vec<_> = graph.conditions_in(&nodes).collect();
        let has_table = graph.depends(gap, Depends::TABLE);
        let mut cuts = ends.to_vec();
        let inner_switches = inner.iter().flat_map(|&inner| &search.found[places[inner].clone()]);
        cuts.extend(inner_switches.map(|stop| stop.time));
        cuts.extend(corners.iter().filter(|&&time| has_table && ends[0] < time && time < ends[1]));
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();

        let (first, program) = (search.found.len(), Program::new(graph, &nodes));
        let gap = Gap { condition, program, is_exact: graph.date(gap).is_some() };
        for piece in cuts.windows(2) {
            search.lock(graph, &gap, &inner, piece[0].midpoint(piece[1]));
            search.scan(&gap, piece[0], if has_table { piece[1].next_down() } else { piece[1] })?;
        }
        places[index] = first..search.found.len();
    }
    let within = |Stop { time, margin }| {
        let nearest = f64::clamp(time, low, high);
        ((time - nearest).abs() <= margin).then_some(Stop { time: nearest, margin })
    };
    Ok(search.found.into_iter().filter_map(within).collect())
}

/// The root of each gap that is a straight line in time.
pub(crate) fn straight_switch_times(graph: &Graph, parameters: &[f64]) -> Vec<f64> {
    let mut search = Search::new(graph, parameters, 0.0);
    let timed = graph.conditions().iter().filter(|own| !graph.depends(own.gap, Depends::STATE));
    let roots = timed.filter_map(|&condition| {
        let gap = Gap { condition, program: Program::of(graph, [condition.gap]), is_exact: false };
        let slope = search.bound(&gap, f64::MIN, f64::MAX).slope();
        (slope.low == slope.high).then(|| -search.value(&gap, 0.0) / slope.low)
    });
    roots.filter(|root| root.is_finite()).collect()
}

struct Gap {
    condition: Condition,
    program: Program,
    is_exact: bool,
}

struct Search<'a> {
    parameters: &'a [f64],
    bounded_parameters: Vec<Dual<Interval>>,
    length: f64,
    modes: Vec<Mode>,
    found: Vec<Stop>,
    stretches: usize,
    values: Values,
    scales: Values,
    bounds: Values<Dual<Interval>>,
}

impl<'a> Search<'a> {
    fn new(graph: &Graph, parameters: &'a [f64], length: f64) -> Self {
        let bounded = |&value| Dual::constant(Interval::point(value));
        Self {
            parameters,
            bounded_parameters: parameters.iter().map(bounded).collect(),
            length,
            modes: vec![None; graph.conditions().len()],
            found: Vec::new(),
            stretches: 0,
            values: Values::default(),
            scales: Values::default(),
            bounds: Values::default(),
        }
    }

    /// Times closer than this are not told apart, which matters only around zero.
    fn resolution(&self) -> f64 {
        f64::EPSILON * f64::EPSILON * self.length.min(1.0)
    }

    /// Locks the `inner` conditions in the modes that they have at `time`.
    fn lock(&mut self, graph: &Graph, gap: &Gap, inner: &[usize], time: f64) {
        inner.iter().for_each(|&index| self.modes[index] = None);
        self.value(gap, time);
        for &index in inner {
            self.modes[index] = Some(self.values[graph.conditions()[index].node]);
        }
    }

    fn value(&mut self, gap: &Gap, time: f64) -> f64 {
        let at = Point { time, state: &[], parameters: self.parameters };
        gap.program.run(Inputs::locked(at, &self.modes), &mut self.values);
        self.values[gap.condition.gap]
    }

    /// How far rounding may have moved the last value.
    fn noise(&mut self, gap: &Gap) -> f64 {
        gap.program.measure(&self.values, &mut self.scales);
        ROUNDING * self.scales[gap.condition.gap]
    }

    /// Bounds on the gap and its slope.
    fn bound(&mut self, gap: &Gap, low: f64, high: f64) -> Dual<Interval> {
        let time = Dual::variable(Interval { low, high });
        let at = Point { time, state: &[], parameters: &self.bounded_parameters };
        gap.program.run(Inputs::locked(at, &self.modes), &mut self.bounds);
        self.bounds[gap.condition.gap]
    }

    fn scan(&mut self, gap: &Gap, start: f64, end: f64) -> Result<()> {
        let test = gap.condition.test;
        let keeps_mode =
            |range: Interval| range.is_undefined() || test.mode(range.low) == test.mode(range.high);
        let (mut waiting, mut next) = (Vec::new(), Some((start, end)));
        while let Some((low, high)) = next.take().or_else(|| waiting.pop()) {
            self.stretches += 1;
            let remedy = "shorten the span, or simplify the formula that a switch in time tests";
            require_at_most(MOST_STRETCHES, self.stretches, "tries to find the switches", remedy)?;
            let bounds = self.bound(gap, low, high);
            let (range, slope, middle) = (bounds.value(), bounds.slope(), low.midpoint(high));
            if keeps_mode(range) || slope.vanishes() {
                continue;
            }
            let is_finite = range.low.is_finite() && range.high.is_finite();
            if is_finite && (slope.low > 0.0 || slope.high < 0.0) {
                self.follow_monotone(gap, low, high)?;
                continue;
            }
            if high - low <= self.resolution() || middle == low || middle == high {
                if test.mode(self.value(gap, low)) != test.mode(self.value(gap, high)) {
                    self.report(Stop { time: high, margin: 2.0 * (high - low) })?;
                }
                continue;
            }
            // The mean value theorem gives far tighter bounds over a short stretch.
            let offsets = Interval { low: low - middle, high: high - middle };
            let tighter = Interval::point(self.value(gap, middle)) + slope * offsets;
            let is_clear = is_finite && !tighter.is_undefined() && keeps_mode(tighter);
            if !is_clear && !self.is_degenerate(gap, low, high) {
                waiting.push((middle, high));
                next = Some((low, middle));
            }
        }
        Ok(())
    }

    /// Whether the gap seems to be at one level throughout, as in `x - x`, or is divided by
    /// zero. No amount of halving would settle that.
    fn is_degenerate(&mut self, gap: &Gap, low: f64, high: f64) -> bool {
        // A gap that merely overflows has tight bounds at a single time, and may hide a window.
        let at_start = self.bound(gap, low, low).value();
        let (is_unbounded, mut first) = (at_start.low < at_start.high, None);
        [0.381_966_011_250_105, 0.0, 0.732_050_807_568_877, 1.0].into_iter().all(|share| {
            let value = self.value(gap, (1.0 - share) * low + share * high);
            let level = match gap.condition.test {
                Test::Step if value.is_finite() => 0.0,
                _ => value.round(),
            };
            let is_level = if value.is_finite() {
                (value - level).abs() <= self.noise(gap)
            } else {
                is_unbounded
            };
            is_level && first.get_or_insert(level).total_cmp(&level).is_eq()
        })
    }

    /// Reports each level that the gap passes between two times.
    fn follow_monotone(&mut self, gap: &Gap, low: f64, high: f64) -> Result<()> {
        let (test, ends) = (gap.condition.test, [self.value(gap, low), self.value(gap, high)]);
        let modes = ends.map(|value| test.mode(value));
        let count = (modes[1] - modes[0]).abs();
        require_switches(self.found.len() as f64 + count)?;
        for passed in 0..count as usize {
            let Some(level) = test.level_above(modes[0].min(modes[1]) + passed as f64) else {
                break;
            };
            let (near, far) = ((low, ends[0] - level), (high, ends[1] - level));
            let resolution = self.resolution();
            let mut time = low;
            if near.1 != 0.0 {
                time = refine(&mut |time| self.value(gap, time) - level, near, far, resolution)?;
            }
            let slope = self.bound(gap, time, time).slope().low.abs();
            self.value(gap, time);
            let widest = 1e-8 * time.abs().max(1e-3 * self.length);
            let margin = if gap.is_exact { 0.0 } else { (self.noise(gap) / slope).min(widest) };
            // Rounding can leave a run of exact roots, and the roundest is the one that was meant.
            let round = f64::from_bits((time.to_bits() + 0x200) & !0x3ff);
            for candidate in [round, 0.0] {
                if (candidate - time).abs() <= margin + resolution
                    && self.value(gap, candidate) == level
                {
                    time = candidate;
                }
            }
            self.report(Stop {
                time,
                margin: if gap.is_exact { 0.0 } else { margin + resolution },
            })?;
        }
        Ok(())
    }

    fn report(&mut self, stop: Stop) -> Result<()> {
        self.found.push(stop);
        require_switches(self.found.len() as f64)
    }
}

fn require_switches(count: f64) -> Result<()> {
    require_at_most(MOST_SWITCHES, count, "switches in time", "shorten the span")
}
