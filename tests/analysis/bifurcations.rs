//! Continuation in one parameter.

use epiode::analysis::{BranchPiece, BranchPoint, Direction, bifurcation_diagram};
use epiode::models::{Sia, Sica, Sir};
use epiode::{Result, model};

use crate::assert_close;
use crate::models::{Crowded, Seirs, Sis, Strains, Tallies, Vaccine};

fn parameters(points: &[BranchPoint]) -> Vec<f64> {
    points.iter().map(|point| point.parameter).collect()
}

#[test]
fn a_backward_branch_is_followed_around_its_fold() -> Result<()> {
    for range in [0.0..=10.0, 4.0..=7.0, 1e-3..=1e3, 0.0..=1e4] {
        let diagram =
            bifurcation_diagram(&Vaccine::default(), &[1.0, 0.0, 0.0], "beta", range.clone())?;
        let ([threshold], [fold], [branch]) =
            (diagram.thresholds(), diagram.folds(), diagram.endemic())
        else {
            panic!("{diagram} with {} branches over {range:?}", diagram.endemic().len())
        };
        assert_close(&[threshold.parameter, fold.parameter], &[6.69125, 4.473_801_121_1], 2e-11);
        assert_eq!(threshold.direction, Direction::Backward);
        assert_close(&[fold.equilibrium.total_infected()], &[0.297_711_17], 2e-8);
        assert_close(&[fold.r0.unwrap()], &[4.473_801_121_1 / 6.69125], 2e-11);
        assert!(diagram.hopf_points().is_empty() && diagram.invasions().is_empty());

        let ends = |&BranchPiece { is_stable, points: piece, .. }: &BranchPiece| {
            let (first, last) = (piece[0].parameter, piece[piece.len() - 1].parameter);
            (is_stable, first.min(last), first.max(last))
        };
        let pieces: Vec<_> = branch.pieces().iter().map(ends).collect();
        assert_eq!(pieces.len(), 2);
        assert!(pieces.contains(&(false, fold.parameter, threshold.parameter)), "{pieces:?}");
        assert!(pieces.contains(&(true, fold.parameter, *range.end())), "{pieces:?}");
        let free: Vec<_> = diagram.disease_free()[0].pieces().iter().map(ends).collect();
        let middle = threshold.parameter;
        assert_eq!(free, [(true, *range.start(), middle), (false, middle, *range.end())]);
    }
    Ok(())
}

#[test]
fn the_direction_holds_when_r0_falls_with_the_parameter() -> Result<()> {
    // R0 = 1 where β (μ + θ + σφ) = (μ + γ)(μ + θ + φ).
    let diagram = bifurcation_diagram(&Vaccine::default(), &[1.0, 0.0, 0.0], "phi", 0.0..=2.0)?;
    assert_close(&[diagram.thresholds()[0].parameter], &[0.03 * 5.49 / 0.36], 1e-12);
    assert_eq!(diagram.thresholds()[0].direction, Direction::Backward);

    // At γ = 0 there is no R0.
    let wide = bifurcation_diagram(&Sis::default(), &[1.0, 0.0], "gamma", 0.0..=1e3)?;
    let diagram = bifurcation_diagram(&Sis::default(), &[1.0, 0.0], "gamma", 0.0..=1.0)?;
    assert_eq!(wide.to_string(), diagram.to_string());
    assert_eq!(diagram.to_string(), "R0 = 1 at gamma = 0.5: forward bifurcation\n");
    for point in diagram.endemic()[0].points() {
        assert!((point.equilibrium.total_infected() - (1.0 - point.parameter / 0.5)).abs() < 1e-12);
    }
    Ok(())
}

#[test]
fn forward_branches_have_nothing_more() -> Result<()> {
    let seirs = Seirs { mu: 1.0 / 25550.0, ..Seirs::default() };
    let diagrams = [
        bifurcation_diagram(&seirs, &[6e7, 0.0, 1.0, 0.0], "beta", 0.0..=4.0)?,
        bifurcation_diagram(&Sia::default(), &Sia::INITIAL, "beta", 0.01..=1e4)?,
        bifurcation_diagram(&Sica::default(), &Sica::INITIAL, "beta", 0.0..=5.0)?,
        bifurcation_diagram(&Sica::default(), &Sica::INITIAL, "omega", 0.0..=5.0)?,
    ];
    assert_close(&[diagrams[0].thresholds()[0].parameter], &[0.9 / seirs.r0()], 1e-12);
    for diagram in diagrams {
        assert!(
            diagram.thresholds().iter().all(|at| at.direction == Direction::Forward),
            "{diagram}"
        );
        assert_eq!(diagram.to_string().lines().count(), 1, "{diagram}");
        assert_eq!(diagram.endemic().len(), 1);
        assert!(matches!(diagram.endemic()[0].pieces()[..], [BranchPiece { is_stable: true, .. }]));
    }
    let closed = bifurcation_diagram(&Sir::default(), &Sir::INITIAL, "beta", 0.0..=1.0)?;
    assert_eq!(closed.to_string(), "R0 = 1 at beta = 0.1: degenerate bifurcation\n");
    Ok(())
}

#[test]
fn enrichment_brings_a_hopf_point() -> Result<()> {
    // S = d / (β - a d) = 1. The trace vanishes at capacity 2 S + 1 / a, where the determinant is 1/6.
    let diagram = bifurcation_diagram(&Crowded::default(), &[1.0, 0.1], "capacity", 0.5..=5.3)?;
    assert_close(&[diagram.thresholds()[0].parameter], &[1.0], 1e-12);
    assert_close(&parameters(diagram.hopf_points()), &[3.0], 1e-10);
    let frequency = diagram.hopf_points()[0].equilibrium.eigenvalues()[0].im;
    assert_close(&[diagram.hopf_points()[0].equilibrium["S"]], &[1.0], 1e-10);
    assert_close(&[frequency], &[f64::sqrt(1.0 / 6.0)], 1e-10);
    assert!(matches!(
        diagram.endemic()[0].pieces()[..],
        [BranchPiece { is_stable: true, .. }, BranchPiece { is_stable: false, .. }]
    ));
    Ok(())
}

#[test]
fn strains_exchange_stability_where_one_can_invade() -> Result<()> {
    // The first invades at 0.2 β1 + 0.8 ν = 0.3; the second fails at 0.6 β2 - 0.4 ν = 0.4.
    let diagram = bifurcation_diagram(&Strains::default(), &[1.0, 0.0, 0.0], "nu", 0.0..=3.1)?;
    assert_close(&parameters(diagram.invasions()), &[0.25, 2.0], 1e-10);
    assert!(diagram.endemic().len() == 3 && diagram.folds().is_empty());
    Ok(())
}

#[test]
fn a_kink_can_be_a_fold() -> Result<()> {
    // Capacity is reached at i = 6/35 = 1 - 0.9 / β; the smooth fold has (β - 0.2)² = 0.48 β.
    let model = Sis { beta: 1.0, gamma: 0.2, cure: 0.7, capacity: 0.12 };
    let diagram = bifurcation_diagram(&model, &[1.0, 0.0], "beta", 0.5..=1.5)?;
    let smooth = 0.44 + f64::sqrt(0.44 * 0.44 - 0.04);
    assert_close(&parameters(diagram.folds()), &[smooth, 0.9 * 35.0 / 29.0], 1e-5);
    assert_eq!(diagram.endemic().len(), 1);
    Ok(())
}

#[test]
fn a_jump_of_r0_past_one_is_no_threshold() -> Result<()> {
    model! {
        struct Perfect {
            parameters { nu = 0.0 }
            compartments { s, i, r }
            infected { i }
            flows { s -> i: 3.0 * s * i; i -> r: i; s -> r: nu * s; }
        }
    }
    // Without births, any vaccination at all reaches everyone in the end.
    let diagram = bifurcation_diagram(&Perfect::default(), &[1.0, 0.0, 0.0], "nu", 0.0..=1.0)?;
    assert_eq!(diagram.thresholds(), []);
    Ok(())
}

#[test]
fn a_detached_loop_is_found_and_closed() -> Result<()> {
    model! {
        struct Contagion {
            parameters { p = 0.5 }
            compartments { s, i }
            infected { i }
            flows { s -> i: 25.0 * p * (1.0 - p) * s * i * i; i -> s: 1.0 * i; }
        }
    }
    // 25 p (1 - p) i (1 - i) = 1
    let diagram = bifurcation_diagram(&Contagion::default(), &[1.0, 0.0], "p", 0.0..=1.0)?;
    assert_close(&parameters(diagram.folds()), &[0.2, 0.8], 1e-11);
    let [branch] = diagram.endemic() else { panic!("{diagram:?}") };
    assert_eq!(branch.points().first(), branch.points().last());
    Ok(())
}

#[test]
fn imported_cases_leave_only_an_endemic_branch() -> Result<()> {
    let model = Tallies { imports: 0.01, ..Tallies::default() };
    let diagram = bifurcation_diagram(&model, &[10.0, 1.0, 0.0, 0.0, 0.0], "beta", 0.0..=0.001)?;
    assert!(diagram.disease_free().is_empty() && diagram.endemic().len() == 1);
    assert_close(
        &[diagram.endemic()[0].points()[0].equilibrium.total_infected()],
        &[0.01 / 0.22],
        1e-12,
    );
    Ok(())
}
