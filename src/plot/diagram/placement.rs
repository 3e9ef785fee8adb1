//! Which cell of a grid each compartment goes in, found by simulated annealing.

use std::collections::HashSet;

use crate::plot::canvas::{Point, Rect, cross};

/// A column and a row.
pub type Cell = (usize, usize);

const THROUGH_A_BOX: f64 = 4.0;
const CROSSING: f64 = 3.0;
/// Tests of an arrow against a box or another arrow, in all: a fraction of a second.
const WORK: usize = 40_000_000;

/// The flows between two compartments, from the one that the first of them leaves.
#[derive(Clone, Copy, Debug)]
struct Pair {
    from: usize,
    to: usize,
    /// How much it matters that the arrow runs to the right.
    weight: f64,
}

/// Cells in which the arrows are short, run to the right and seldom cross. No row or column up to
/// the last is empty.
pub fn place(count: usize, arrows: &[(usize, usize)]) -> Vec<Cell> {
    let mut seen = HashSet::new();
    let pair = |(rank, &(from, to)): (usize, &(usize, usize))| {
        // The course of a disease is usually declared first. A return or an exchange may run any way.
        let earliness = 1.1 - 0.2 * rank as f64 / arrows.len() as f64;
        let weight = if from > to || arrows.contains(&(to, from)) { 0.3 } else { earliness };
        seen.insert((from.min(to), from.max(to))).then_some(Pair { from, to, weight })
    };
    let pairs = arrows.iter().enumerate().filter_map(pair).collect();
    let search = Search { pairs, columns: (count.isqrt() + 1).max(6) };

    // Models with patches or ages repeat a pattern, which the order of declaration often shows.
    let in_rows =
        (1..=search.columns).map(|width| (0..count).map(|i| (i % width, i / width)).collect());
    let in_columns = (count.div_ceil(search.columns)..=count)
        .map(|height| (0..count).map(|i| (i / height, i % height)).collect());
    let start = search.best(in_rows.chain(in_columns));
    let temperatures = [0.2, 0.6, 1.2, 2.0];
    let annealed = temperatures.map(|temperature| search.anneal(start.clone(), temperature));
    let annealed = search.best(annealed.into_iter());
    // In a large diagram, a regular table is easier to read than a slightly shorter tangle.
    let worthwhile = if count < 9 { 1.0 } else { 0.7 };
    let is_better = search.cost(&annealed, &|_| true) < worthwhile * search.cost(&start, &|_| true);
    without_gaps(if is_better { &annealed } else { &start })
}

fn without_gaps(cells: &[Cell]) -> Vec<Cell> {
    let (columns, rows): (HashSet<_>, HashSet<_>) = cells.iter().copied().unzip();
    let rank = |used: &HashSet<usize>, own| used.iter().filter(|&&other| other < own).count();
    cells.iter().map(|&(column, row)| (rank(&columns, column), rank(&rows, row))).collect()
}

#[derive(Debug)]
struct Search {
    pairs: Vec<Pair>,
    columns: usize,
}

impl Search {
    fn best(&self, choices: impl Iterator<Item = Vec<Cell>>) -> Vec<Cell> {
        let scored = choices.map(|cells| (self.cost(&cells, &|_| true), cells));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
    }

    fn anneal(&self, mut cells: Vec<Cell>, hottest: f64) -> Vec<Cell> {
        let count = cells.len();
        let work_per_move = 8 * (1 + self.pairs.len() / count) * (count + self.pairs.len());
        let moves = (WORK / 4 / work_per_move).min(200 * count * count);
        let rows = cells.iter().map(|cell| cell.1 + 2).fold(count.isqrt() + 2, usize::max);
        // Knuth's linear congruential generator: nothing here needs a better one.
        let mut state = hottest.to_bits();
        let mut below = |limit: usize| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as usize % limit
        };
        for step in 0..moves {
            let temperature = hottest * (0.01 / hottest).powf(step as f64 / moves as f64);
            let (mover, target) = (below(count), (below(self.columns), below(rows)));
            let displaced = cells.iter().position(|&cell| cell == target).unwrap_or(mover);
            let moved = |index| index == mover || index == displaced;
            let (before, old) = (self.cost(&cells, &moved), (cells[mover], cells[displaced]));
            (cells[displaced], cells[mover]) = (old.0, target);
            let tolerated = -temperature * ((below(1000) + 1) as f64 / 1000.0).ln();
            if self.cost(&cells, &moved) - before > tolerated {
                (cells[mover], cells[displaced]) = old;
            }
        }
        cells
    }

    /// The part of the cost that depends on where the `chosen` compartments are.
    fn cost(&self, cells: &[Cell], chosen: &dyn Fn(usize) -> bool) -> f64 {
        let places: Vec<_> = cells.iter().map(|&(x, y)| Point::new(x as f64, y as f64)).collect();
        let is_chosen: Vec<_> = (0..cells.len()).map(chosen).collect();
        let chosen: Vec<_> = (0..cells.len()).filter(|&index| is_chosen[index]).collect();
        let touches = |pair: &Pair| is_chosen[pair.from] || is_chosen[pair.to];
        let ends = |pair: &Pair| (places[pair.from], places[pair.to]);

        // A weak pull to the top left, strongest on the first compartments, settles ties.
        let pull = |&index: &usize| {
            (0.05 + 0.02 / (index + 1) as f64) * (places[index].x + places[index].y)
        };
        let mut cost: f64 = chosen.iter().map(pull).sum();
        for pair in &self.pairs {
            let (from, to) = ends(pair);
            let is_in_the_way = |&index: &usize| {
                let extent = Rect::around(places[index], Point::new(0.6, 0.6));
                extent.overlaps(Rect::between(from, to))
                    && ![pair.from, pair.to].contains(&index)
                    && extent.meets(&[from, to])
            };
            if touches(pair) {
                cost += pair.shape_cost(to - from);
                cost += THROUGH_A_BOX * (0..cells.len()).filter(is_in_the_way).count() as f64;
                let crossed = self.pairs.iter().filter(|other| cross((from, to), ends(other)));
                cost += CROSSING
                    * crossed.map(|other| if touches(other) { 0.5 } else { 1.0 }).sum::<f64>();
            } else {
                cost += THROUGH_A_BOX * chosen.iter().copied().filter(is_in_the_way).count() as f64;
            }
        }
        cost
    }
}

impl Pair {
    fn shape_cost(self, step: Point) -> f64 {
        let slant = if step.x != 0.0 && step.y != 0.0 { 0.8 } else { 0.0 };
        let turn = match step {
            Point { x, .. } if x > 0.0 => 0.0,
            Point { x, .. } if x < 0.0 => 2.0,
            Point { y, .. } if y > 0.0 => 0.8,
            Point { .. } => 0.9,
        };
        2.0 * step.length() + slant + self.weight * turn
    }
}
