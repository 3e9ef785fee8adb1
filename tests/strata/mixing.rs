//! Any choice of pooling and matrices on three axes, against the Kronecker product written out.

use approx::assert_relative_eq;
use epiode::OdeSystem;
use epiode::strata::Stratified;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::seeded;
use crate::equivalence::{matrix, numbered};
use crate::flow_by_flow::FlowByFlow;
use crate::slopes;

epiode::model! {
    /// Its mixes depend on the state, on other mixes, on a parameter and on time, in several ways.
    struct Chain {
        parameters { k = 0.5 }
        compartments { x, y }
        time { t }
        flows {
            mix a = x;
            mix b = x * y;
            mix c = k * a + b * t;
            mix d = c / (1.0 + a);
            mix e = d + y;
            x -> _: e;
            y -> _: b + d;
        }
    }
}

const MIXES: [&str; 5] = ["a", "b", "c", "d", "e"];

#[derive(Clone, Debug)]
enum Rule {
    Own,
    Pool,
    Matrix(Vec<Vec<f64>>),
}

impl Rule {
    fn weight(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::Own => f64::from(row == column),
            Self::Pool => 1.0,
            Self::Matrix(rows) => rows[row][column],
        }
    }
}

/// An axis's size, and its rule for each `mix`. The first two often agree, as in real models.
fn axis() -> impl Strategy<Value = (usize, Vec<Rule>)> {
    prop_oneof![9 => 1..5_usize, 1 => Just(13)].prop_flat_map(|size| {
        let rule =
            prop_oneof![Just(Rule::Own), Just(Rule::Pool), matrix(size).prop_map(Rule::Matrix)];
        (vec(rule, MIXES.len()), 0..4).prop_map(move |(mut rules, alike)| {
            if alike > 0 {
                rules[1] = rules[0].clone();
            }
            (size, rules)
        })
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn mixes_follow_the_kronecker_product(axes in vec(axis(), 3), varied in 0..4_usize) {
        let count: usize = axes.iter().map(|axis| axis.0).product();
        prop_assume!(count <= 120);
        let mut model = Stratified::new(Chain::default());
        for (index, (size, rules)) in axes.iter().enumerate() {
            let mut strata = numbered(["p", "q", "r"][index], *size).apart();
            for (name, rule) in MIXES.into_iter().zip(rules) {
                strata = match rule {
                    Rule::Own => strata,
                    Rule::Pool => strata.pooling([name]),
                    Rule::Matrix(rows) => strata.mixing(name, rows),
                };
            }
            if index == varied {
                strata = strata.factors("k", (1..=*size).map(|factor| factor as f64));
            }
            model = model.by(strata)?;
        }

        let place = |i: usize| [i / axes[2].0 / axes[1].0, i / axes[2].0 % axes[1].0, i % axes[2].0];
        let mixed = |mix: usize, value: &dyn Fn(usize) -> f64| -> Vec<f64> {
            let weight = |i, j| -> f64 {
                (0..3).map(|axis| axes[axis].1[mix].weight(place(i)[axis], place(j)[axis])).product()
            };
            (0..count).map(|i| (0..count).map(|j| weight(i, j) * value(j)).sum()).collect()
        };
        let state: Vec<_> = (0..2 * count).map(|i| 1.5 + ((i * i) as f64).sin()).collect();
        let ((x, y), t) = (state.split_at(count), 0.7);
        let k = |i| 0.5 * place(i).get(varied).map_or(1.0, |&position| 1.0 + position as f64);
        let (a, b) = (mixed(0, &|i| x[i]), mixed(1, &|i| x[i] * y[i]));
        let c = mixed(2, &|i| k(i) * a[i] + b[i] * t);
        let d = mixed(3, &|i| c[i] / (1.0 + a[i]));
        let losses = mixed(4, &|i| d[i] + y[i]).into_iter().chain((0..count).map(|i| b[i] + d[i]));
        let expected: Vec<_> = losses.map(|loss| -loss).collect();
        for system in [&model as &dyn OdeSystem, &FlowByFlow(model.clone())] {
            assert_relative_eq!(slopes(system, t, &state)[..], expected[..], max_relative = 1e-12);
        }
    }
}
