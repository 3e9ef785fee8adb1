//! Our diagnostics beside ArviZ's, on the same draws.

use approx::assert_relative_eq;
use epiode::fit::Draws;

/// Autoregressive chains from Park and Miller's generator. Each lies `shift` above the one before,
/// and is wider by `widening`. A positive `grain` rounds the draws down, so that they tie.
fn chains(count: u32, length: u32, [memory, shift, widening, grain]: [f64; 4]) -> Draws {
    let mut state = 1u64;
    let chain = |index: u32| {
        let (mut value, index) = (0.0, f64::from(index));
        let draw = |_| {
            state = state * 16807 % 2147483647;
            value = memory * value + (state as f64 / 2147483647.0 - 0.5);
            let draw = value * (1.0 + widening * index) + shift * index;
            if grain > 0.0 { (draw / grain).floor() } else { draw }
        };
        (0..length).map(draw).collect::<Vec<f64>>()
    };
    Draws::from_chains((0..count).map(chain)).unwrap()
}

/// The expected values are `rhat`, `ess` (bulk and tail) and `mcse` from ArviZ 0.23.
#[test]
fn diagnostics_match_arviz() {
    let cases = [
        (4, 1000, [0.0, 0.0, 0.0, 0.0], [1.00039445, 4009.49823, 3929.76444, 0.00451641058]),
        (4, 501, [0.9, 0.0, 0.0, 0.0], [1.03607496, 113.348159, 216.8503, 0.0613086748]),
        (3, 200, [-0.6, 0.0, 0.0, 0.0], [0.9986102, 1666.89075, 646.217904, 0.00834819835]),
        (4, 300, [0.5, 0.3, 0.0, 0.0], [1.46265377, 8.100198, 59.8270594, 0.164772001]),
        (4, 300, [0.2, 0.0, 1.0, 0.0], [1.22473933, 897.715018, 72.0619843, 0.0263802595]),
        (2, 400, [0.7, 0.0, 0.0, 0.2], [1.01058809, 162.207305, 350.483395, 0.159331915]),
        (2, 9, [0.3, 0.0, 0.0, 0.0], [1.10291907, 19.2659197, 19.2659197, 0.0714459189]),
    ];
    for (count, length, shape, expected) in cases {
        let draws = chains(count, length, shape);
        let found = [
            draws.r_hat(),
            draws.effective_size(),
            draws.tail_effective_size(),
            draws.monte_carlo_error(),
        ];
        assert_relative_eq!(found[..], expected[..], max_relative = 1e-7);
    }
}

#[test]
fn odd_draws_give_no_nan() {
    let constant = Draws::from_chains([[0.1; 10]; 2]).unwrap();
    assert_eq!((constant.mean(), constant.standard_deviation(), constant.r_hat()), (0.1, 0.0, 1.0));
    assert!(Draws::from_chains([[0.0; 10], [1.0; 10]]).unwrap().r_hat() > 1e6);
    let short = Draws::from_chains([[1.0, 2.0, 4.0]]).unwrap();
    assert_eq!((short.r_hat(), short.effective_size()), (f64::INFINITY, 0.0));
    assert_eq!(short.interval(0.5).unwrap(), 1.5..=3.0);
    assert!(short.interval(95.0).is_err() && short.quantile(-0.1).is_err());
    for chains in [vec![], vec![vec![1.0], vec![]], vec![vec![f64::NAN]]] {
        assert!(Draws::from_chains(chains).is_err());
    }
}
