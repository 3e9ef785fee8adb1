//! Models whose analysis is known by hand.

use epiode::compartmental::Context;
use epiode::{Model, Names, model};

model! {
    /// With its zeros switched on: waning, births that balance deaths, deaths from the disease.
    pub struct Seirs {
        parameters { beta = 0.9, sigma = 0.25, gamma = 0.2, omega = 0.0, mu = 0.0, alpha = 0.0 }
        compartments { S, E, I, R }
        infected { E, I }
        flows {
            let N = S + E + I + R;
            _ -> S: mu * N;
            S -> E: beta * S * I / N;
            E -> I: sigma * E;
            I -> R: gamma * I;
            R -> S: omega * R;
            S -> _: mu * S;
            E -> _: mu * E;
            I -> _: (mu + alpha) * I;
            R -> _: mu * R;
        }
    }
}

impl Seirs {
    pub fn r0(&self) -> f64 {
        self.beta * self.sigma / ((self.sigma + self.mu) * (self.gamma + self.mu + self.alpha))
    }

    /// Without deaths from the disease.
    pub fn endemic(&self, total: f64) -> [f64; 4] {
        let exposed = (self.gamma + self.mu) / self.sigma;
        let recovered = self.gamma / (self.omega + self.mu);
        let i = total * (1.0 - 1.0 / self.r0()) / (exposed + 1.0 + recovered);
        [total / self.r0(), exposed * i, i, recovered * i]
    }
}

model! {
    /// Closed, with mass action, and treatment of limited capacity (Wang 2006).
    pub struct Sis {
        parameters { beta = 0.5, gamma = 0.2, cure = 0.0, capacity = 1.0 }
        compartments { s, i }
        infected { i }
        flows {
            s -> i: beta * s * i;
            i -> s: gamma * i + (cure * i).min(capacity);
        }
    }
}

model! {
    /// Constant births, and three compartments that only count.
    pub struct Tallies {
        parameters { births = 20.0, beta = 0.001, gamma = 0.2, mu = 0.02, imports = 0.0 }
        compartments { S, I, R, dead, cases }
        infected { I }
        flows {
            _ -> S: births;
            S -> I: beta * S * I;
            _ -> I: imports;
            _ -> cases: beta * S * I;
            I -> R: gamma * I;
            S -> dead: mu * S;
            I -> dead: mu * I;
        }
    }
}

model! {
    /// Hosts that recover and mosquitoes that grow logistically.
    pub struct Malaria {
        parameters { bites = 0.3, gamma = 0.05, c = 0.1, r = 0.2, capacity = 1e9 }
        compartments { S, I, M, V }
        infected { I, V }
        flows {
            S -> I: bites * V * S / (S + I);
            I -> S: gamma * I;
            _ -> M: (M + V) * (c + r * (1.0 - (M + V) / capacity));
            M -> V: bites * M * I / (S + I);
            M -> _: c * M;
            V -> _: c * V;
        }
    }
}

model! {
    /// Two strains, the first of which takes over hosts of the second.
    pub struct Strains {
        parameters { beta1 = 0.5, beta2 = 2.0, gamma1 = 0.2, gamma2 = 0.3, b = 0.1, nu = 1.0 }
        compartments { S, I1, I2 }
        infected { I1, I2 }
        flows {
            _ -> S: b;
            S -> I1: beta1 * S * I1;
            S -> I2: beta2 * S * I2;
            I2 -> I1: nu * I1 * I2;
            I1 -> S: gamma1 * I1;
            I2 -> S: gamma2 * I2;
            S -> _: b * S;
            I1 -> _: b * I1;
            I2 -> _: b * I2;
        }
    }
}

model! {
    /// A leaky vaccine, with a backward bifurcation (Kribs-Zaleta and Velasco-Hernández 2000).
    pub struct Vaccine {
        parameters { beta = 6.5, mu = 0.01, gamma = 1.0, phi = 0.5, theta = 0.02, sigma = 0.1 }
        compartments { S, I, V }
        infected { I }
        flows {
            _ -> S: mu;
            S -> I: beta * S * I;
            V -> I: sigma * beta * V * I;
            I -> S: gamma * I;
            S -> V: phi * S;
            V -> S: theta * V;
            S -> _: mu * S;
            I -> _: mu * I;
            V -> _: mu * V;
        }
    }
}

model! {
    /// Logistic hosts and saturating contact: Rosenzweig and MacArthur's equations.
    pub struct Crowded {
        parameters { r = 1.0, capacity = 3.0, beta = 1.0, a = 1.0, d = 0.5 }
        compartments { S, I }
        infected { I }
        flows {
            _ -> S: r * S * (1.0 - S / capacity);
            S -> I: beta * S * I / (1.0 + a * S);
            I -> _: d * I;
        }
    }
}

/// Closed SIS groups, in which group `j` infects group `i` at the rate `contacts[i][j]`.
#[derive(Clone, Debug)]
pub struct Groups {
    pub contacts: Vec<Vec<f64>>,
    pub gamma: f64,
}

impl Groups {
    pub fn new(count: usize, gamma: f64, contact: impl Fn(usize, usize) -> f64) -> Self {
        let contacts = (0..count).map(|i| (0..count).map(|j| contact(i, j)).collect()).collect();
        Self { contacts, gamma }
    }

    /// One percent of each group infected.
    pub fn state(&self, size: impl Fn(usize) -> f64) -> Vec<f64> {
        (0..self.contacts.len()).flat_map(|i| [0.99 * size(i), 0.01 * size(i)]).collect()
    }
}

epiode::ode_system!(Groups);

impl Model for Groups {
    fn compartment_names(&self) -> Names {
        (0..self.contacts.len()).flat_map(|i| [format!("S{i}"), format!("I{i}")]).collect()
    }

    fn parameter_names(&self) -> Names {
        Names::from(&["gamma"])
    }

    fn is_infected(&self, compartment: usize) -> bool {
        compartment % 2 == 1
    }

    fn parameter(&self, _: usize) -> f64 {
        self.gamma
    }

    fn set_parameter(&mut self, _: usize, value: f64) {
        self.gamma = value;
    }

    fn flows<C: Context>(&self, cx: &mut C) {
        for (i, row) in self.contacts.iter().enumerate() {
            let mut force = cx.constant(0.0);
            for (j, &rate) in row.iter().enumerate().filter(|(_, rate)| **rate != 0.0) {
                let infected = cx.state(2 * j + 1);
                force += rate * infected / (cx.state(2 * j) + infected);
            }
            let (s, i) = (2 * i, 2 * i + 1);
            cx.flow(Some(s), Some(i), force * cx.state(s), "λS");
            cx.flow(Some(i), Some(s), cx.parameter(0) * cx.state(i), "γI");
        }
    }

    fn shares_flows_with(&self, other: &Self) -> bool {
        self.contacts == other.contacts
    }
}
