//! The transfers as a sparse matrix, stored in short pieces of its diagonals.
//!
//! Transfers are linear in the state, and most join compartments a fixed distance apart. So a
//! piece of a diagonal is usually full, and multiplies a run of the state as one vector.

use super::transfers::Route;
use crate::scalar::Lane;

/// How many rows a piece covers: one cache line, and a whole number of any kind of vector.
const ROWS: usize = 8;

/// The entries of one piece.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Piece([f64; ROWS]);

/// The most diagonals that one sweep over the rows takes.
const AT_ONCE: usize = 3;

/// Pieces of up to `AT_ONCE` diagonals, in groups that follow one another. From one group to the
/// next, the rows and all the columns move on by `ROWS`.
#[derive(Debug)]
struct Run {
    row: usize,
    /// The first column of each diagonal.
    columns: [usize; AT_ONCE],
    diagonals: usize,
    groups: usize,
}

/// Where the entries are. Their values depend on parameters, and are kept in a list of `Piece`s:
/// those of each run, group by group, and then the strays.
#[derive(Debug, Default)]
pub(super) struct Diagonals {
    runs: Vec<Run>,
    piece_count: usize,
    /// The row and column of each entry that is alone in its piece, or whose piece would stick out
    /// of the matrix.
    strays: Vec<(u32, u32)>,
    /// For each route, the entry that it takes from, and the one that it adds to.
    cells: Vec<(u32, Option<u32>)>,
}

impl Diagonals {
    pub fn new(routes: &[Route], size: usize) -> Self {
        // The first row and column of an entry's piece.
        let corner_of = |&(row, column): &(u32, u32)| {
            let offset = row % ROWS as u32;
            let corner = (row - offset, column.checked_sub(offset)?);
            (corner.0.max(corner.1) as usize + ROWS <= size).then_some(corner)
        };
        let ends = |route: &Route| [Some(route.from), route.to];
        let places = |route| ends(route).into_iter().flatten().map(|row| (row, route.from));
        let mut entries: Vec<_> = routes.iter().flat_map(places).collect();
        entries.sort_unstable_by_key(|entry| (corner_of(entry), *entry));
        entries.dedup();
        let (mut corners, mut strays) = (Vec::new(), Vec::new());
        for piece in entries.chunk_by(|a, b| corner_of(a) == corner_of(b)) {
            match corner_of(&piece[0]).filter(|_| piece.len() > 1) {
                Some(corner) => corners.push(corner),
                None => strays.extend(piece),
            }
        }
        strays.sort_unstable();

        let (runs, positions) = runs(&corners);
        let cell = |entry: (u32, u32)| {
            (match corner_of(&entry).and_then(|corner| corners.binary_search(&corner).ok()) {
                Some(piece) => positions[piece] * ROWS + entry.0 as usize % ROWS,
                None => corners.len() * ROWS + strays.partition_point(|&known| known < entry),
            }) as u32
        };
        let cells_of =
            |&Route { from, to, .. }: &Route| (cell((from, from)), to.map(|to| cell((to, from))));
        let cells = routes.iter().map(cells_of).collect();
        Self { runs, piece_count: corners.len(), strays, cells }
    }

    /// Computes the entries for the parameters in `slots`.
    pub fn fill(&self, routes: &[Route], slots: &[f64], pieces: &mut Vec<Piece>) {
        pieces.clear();
        pieces.resize(self.piece_count + self.strays.len().div_ceil(ROWS), Piece::default());
        let mut add =
            |cell: u32, rate| pieces[cell as usize / ROWS].0[cell as usize % ROWS] += rate;
        for (route, &(loss, gain)) in routes.iter().zip(&self.cells) {
            let rate = slots[route.slot as usize] * route.weight;
            add(loss, -rate);
            if let Some(gain) = gain {
                add(gain, rate);
            }
        }
    }

    /// Adds the matrix times `y` to `dydt`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_product<L: Lane>(&self, zero: L, mut pieces: &[Piece], y: &[f64], dydt: &mut [f64]) {
        for run in &self.runs {
            let own;
            (own, pieces) = pieces.split_at(run.diagonals * run.groups);
            match run.diagonals {
                1 => run.add::<L, 1>(zero, own, y, dydt),
                2 => run.add::<L, 2>(zero, own, y, dydt),
                _ => run.add::<L, AT_ONCE>(zero, own, y, dydt),
            }
        }
        for (places, values) in self.strays.chunks(ROWS).zip(pieces) {
            for (&(row, column), value) in places.iter().zip(&values.0) {
                dydt[row as usize] += value * y[column as usize];
            }
        }
    }
}

/// The runs that cover the pieces with these sorted corners, and each piece's position in them.
fn runs(corners: &[(u32, u32)]) -> (Vec<Run>, Vec<usize>) {
    let groups: Vec<_> = corners.chunk_by(|a, b| a.0 == b.0).collect();
    let next = |corner: &(u32, u32)| (corner.0 + ROWS as u32, corner.1 + ROWS as u32);
    let (mut runs, mut positions, mut done) = (Vec::new(), vec![0; corners.len()], 0);
    for alike in groups.chunk_by(|a, b| a.iter().map(next).eq(b.iter().copied())) {
        let (start, count, groups) = (done, alike[0].len(), alike.len());
        for (part, firsts) in alike[0].chunks(AT_ONCE).enumerate() {
            let (row, diagonals) = (firsts[0].0 as usize, firsts.len());
            let columns = std::array::from_fn(|k| firsts[k.min(diagonals - 1)].1 as usize);
            runs.push(Run { row, columns, diagonals, groups });
            for k in 0..groups * diagonals {
                positions[start + k / diagonals * count + part * AT_ONCE + k % diagonals] =
                    done + k;
            }
            done += groups * diagonals;
        }
    }
    (runs, positions)
}

impl Run {
    /// With `N`, its number of diagonals, a constant, the loop needs no check of bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add<L: Lane, const N: usize>(&self, zero: L, pieces: &[Piece], y: &[f64], dydt: &mut [f64]) {
        let source = |k: usize| y[self.columns[k.min(N - 1)]..].as_chunks::<ROWS>().0;
        let sources = source(0).iter().zip(source(1)).zip(source(2));
        let rows = dydt[self.row..].as_chunks_mut::<ROWS>().0;
        for ((pieces, rows), ((a, b), c)) in pieces.as_chunks::<N>().0.iter().zip(rows).zip(sources)
        {
            for at in 0..ROWS / L::COUNT {
                let at = at * L::COUNT;
                let mut sum = zero.load(&rows[at..]);
                for (piece, source) in pieces.iter().zip(&[a, b, c]) {
                    sum = sum + zero.load(&piece.0[at..]) * zero.load(&source[at..]);
                }
                sum.store(&mut rows[at..]);
            }
        }
    }
}
