//! The seven problems, simplified by hand. cpp/problems.hpp has the same formulas.

use std::hint::black_box;

use crate::odeint;

/// An autonomous system of `N` equations, solved from time 0.
pub trait Problem<const N: usize>: Clone + 'static {
    const END: f64;
    /// Below this size a component's error is measured absolutely; also `atol / rtol`.
    const FLOOR: f64 = 1.0;
    const ODEINT: odeint::System;

    fn parameters(&self) -> &[f64];
    fn start(&self) -> [f64; N];
    fn rhs(&self, y: &[f64; N], dy: &mut [f64; N]);

    /// For libraries that pass slices: one check of each length, and none after.
    #[inline(always)]
    fn rhs_of_slices(&self, y: &[f64], dy: &mut [f64]) {
        self.rhs(y.try_into().unwrap(), dy.try_into().unwrap());
    }

    /// The final time, hidden from the optimiser.
    fn end(&self) -> f64 {
        black_box(Self::END)
    }
}

pub trait Stiff<const N: usize>: Problem<N> {
    /// By rows.
    fn jacobian(&self, y: &[f64]) -> [[f64; N]; N];

    /// Calls `set(row, column, value)` for each entry of the Jacobian.
    #[inline(always)]
    fn for_each_partial(&self, y: &[f64], mut set: impl FnMut(usize, usize, f64)) {
        for (row, values) in self.jacobian(y).into_iter().enumerate() {
            values.into_iter().enumerate().for_each(|(column, value)| set(row, column, value));
        }
    }
}

macro_rules! problem {
    ($(#[$doc:meta])* $Name:ident = $parameters:expr, $count:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $Name(pub [f64; $count]);

        impl Default for $Name {
            fn default() -> Self {
                Self($parameters)
            }
        }
    };
}

problem! {
    /// Silva and Torres's HIV model, in fractions.
    Sica = [2.1 / 69.54, 1.6, 0.015, 1.3, 1.0, 0.1, 0.33, 0.09, 1.0], 9
}

impl Sica {
    pub fn with_beta(beta: f64) -> Self {
        let mut sica = Self::default();
        sica.0[1] = beta;
        sica
    }
}

impl Problem<4> for Sica {
    const END: f64 = 50.0;
    const ODEINT: odeint::System = odeint::System::Sica;

    fn parameters(&self) -> &[f64] {
        &self.0
    }

    fn start(&self) -> [f64; 4] {
        black_box([0.6, 0.2, 0.1, 0.1])
    }

    #[inline(always)]
    fn rhs(&self, &[s, i, c, a]: &[f64; 4], dy: &mut [f64; 4]) {
        let [b, beta, eta_c, eta_a, phi, rho, alpha, omega, d] = self.0;
        let (infection, deaths) = (beta * (i + eta_c * c + eta_a * a) * s, d * a);
        *dy = [
            b + (deaths - b) * s - infection,
            (deaths - (rho + phi + b)) * i + (alpha * a + omega * c) + infection,
            phi * i + (deaths - (omega + b)) * c,
            rho * i + (deaths - (alpha + b + d)) * a,
        ];
    }
}

problem! {
    /// An outbreak among a thousand people.
    Sir = [0.3, 0.1], 2
}

impl Problem<3> for Sir {
    const END: f64 = 40.0;
    const ODEINT: odeint::System = odeint::System::Sir;

    fn parameters(&self) -> &[f64] {
        &self.0
    }

    fn start(&self) -> [f64; 3] {
        black_box([999.0, 1.0, 0.0])
    }

    #[inline(always)]
    fn rhs(&self, &[s, i, r]: &[f64; 3], dy: &mut [f64; 3]) {
        let [beta, gamma] = self.0;
        let (infection, recovery) = (beta * s * i / (s + i + r), gamma * i);
        *dy = [-infection, infection - recovery, recovery];
    }
}

problem! {
    /// One period of Arenstorf's orbit about the earth and the moon.
    Arenstorf = [0.012277471], 1
}

impl Problem<4> for Arenstorf {
    const END: f64 = 17.065216560157964;
    const ODEINT: odeint::System = odeint::System::Arenstorf;

    fn parameters(&self) -> &[f64] {
        &self.0
    }

    fn start(&self) -> [f64; 4] {
        black_box([0.994, 0.0, 0.0, -2.0015851063790824])
    }

    #[inline(always)]
    fn rhs(&self, &[x, y, u, v]: &[f64; 4], dy: &mut [f64; 4]) {
        let [moon] = self.0;
        let earth = 1.0 - moon;
        let (x1, x2) = (x + moon, x - earth);
        let (r1, r2) = (x1 * x1 + y * y, x2 * x2 + y * y);
        let (pull1, pull2) = (earth / (r1 * r1.sqrt()), moon / (r2 * r2.sqrt()));
        *dy = [u, v, x + 2.0 * v - pull1 * x1 - pull2 * x2, y - 2.0 * u - (pull1 + pull2) * y];
    }
}

pub const PATCHES: usize = 100;

problem! {
    /// HIV spreading round a ring of patches: γ, δ, μ, births, migration, and each patch's β.
    Patches = {
        let mut parameters = std::array::from_fn(|k| 0.3 + 0.02 * (7 * k % 16) as f64);
        parameters[..5].copy_from_slice(&[0.125, 0.3, 0.02, 2000.0, 0.05]);
        parameters
    }, 5 + PATCHES
}

impl Problem<{ 3 * PATCHES }> for Patches {
    const END: f64 = 100.0;
    const ODEINT: odeint::System = odeint::System::Patches;

    fn parameters(&self) -> &[f64] {
        &self.0
    }

    fn start(&self) -> [f64; 3 * PATCHES] {
        let size = |k| {
            if k % 3 == 0 {
                1e5
            } else if k % 30 == 1 {
                100.0
            } else {
                0.0
            }
        };
        black_box(std::array::from_fn(size))
    }

    #[inline(always)]
    fn rhs(&self, y: &[f64; 3 * PATCHES], dy: &mut [f64; 3 * PATCHES]) {
        let [gamma, delta, mu, births, migration, ref beta @ ..] = self.0;
        let (y, dy) = (y.as_chunks::<3>().0, dy.as_chunks_mut::<3>().0);
        for patch in 0..PATCHES {
            let left = y[if patch == 0 { PATCHES - 1 } else { patch - 1 }];
            let right = y[if patch == PATCHES - 1 { 0 } else { patch + 1 }];
            let moved = |k: usize| migration * (left[k] + right[k] - 2.0 * y[patch][k]);
            let [s, i, a] = y[patch];
            let infection = beta[patch] * s * i / (s + i + a);
            dy[patch] = [
                births - mu * s + moved(0) - infection,
                moved(1) - (gamma + mu) * i + infection,
                gamma * i - (delta + mu) * a + moved(2),
            ];
        }
    }
}

problem! {
    /// The HIV model of Rismawati and others, with mass action.
    Sia = [500.0, 0.08, 0.0001, 0.015, 0.05, 0.07], 6
}

impl Problem<3> for Sia {
    const END: f64 = 100.0;
    const ODEINT: odeint::System = odeint::System::Sia;

    fn parameters(&self) -> &[f64] {
        &self.0
    }

    fn start(&self) -> [f64; 3] {
        black_box([106_733.0, 504.0, 148.0])
    }

    #[inline(always)]
    fn rhs(&self, &[s, i, a]: &[f64; 3], dy: &mut [f64; 3]) {
        let [recruitment, beta, omega, mu, gamma, delta] = self.0;
        let infection = s * (beta * i + omega * a);
        *dy = [
            recruitment - mu * s - infection,
            infection - (mu + gamma) * i,
            gamma * i - (mu + delta) * a,
        ];
    }
}

impl Stiff<3> for Sia {
    #[inline(always)]
    fn jacobian(&self, y: &[f64]) -> [[f64; 3]; 3] {
        let [_, beta, omega, mu, gamma, delta] = self.0;
        let (s, force) = (y[0], beta * y[1] + omega * y[2]);
        [
            [-mu - force, -beta * s, -omega * s],
            [force, beta * s - (mu + gamma), omega * s],
            [0.0, gamma, -(mu + delta)],
        ]
    }
}

problem! {
    /// Robertson's chemical reactions.
    Robertson = [0.04, 3e7, 1e4], 3
}

impl Problem<3> for Robertson {
    const END: f64 = 1e11;
    const FLOOR: f64 = 1e-8;
    const ODEINT: odeint::System = odeint::System::Robertson;

    fn parameters(&self) -> &[f64] {
        &self.0
    }

    fn start(&self) -> [f64; 3] {
        black_box([1.0, 0.0, 0.0])
    }

    #[inline(always)]
    fn rhs(&self, &[a, b, c]: &[f64; 3], dy: &mut [f64; 3]) {
        let [k1, k2, k3] = self.0;
        let (first, third) = (k3 * b * c - k1 * a, k2 * b * b);
        *dy = [first, -first - third, third];
    }
}

impl Stiff<3> for Robertson {
    #[inline(always)]
    fn jacobian(&self, y: &[f64]) -> [[f64; 3]; 3] {
        let ([k1, k2, k3], b, c) = (self.0, y[1], y[2]);
        [[-k1, k3 * c, k3 * b], [k1, -k3 * c - 2.0 * k2 * b, -k3 * b], [0.0, 2.0 * k2 * b, 0.0]]
    }
}

problem! {
    /// Van der Pol's oscillator.
    VanDerPol = [1000.0], 1
}

impl Problem<2> for VanDerPol {
    const END: f64 = 2000.0;
    const ODEINT: odeint::System = odeint::System::VanDerPol;

    fn parameters(&self) -> &[f64] {
        &self.0
    }

    fn start(&self) -> [f64; 2] {
        black_box([2.0, 0.0])
    }

    #[inline(always)]
    fn rhs(&self, &[x, v]: &[f64; 2], dy: &mut [f64; 2]) {
        *dy = [v, self.0[0] * (1.0 - x * x) * v - x];
    }
}

impl Stiff<2> for VanDerPol {
    #[inline(always)]
    fn jacobian(&self, y: &[f64]) -> [[f64; 2]; 2] {
        let ([mu], x, v) = (self.0, y[0], y[1]);
        [[0.0, 1.0], [-2.0 * mu * x * v - 1.0, mu * (1.0 - x * x)]]
    }
}
