//! `Patches` in serde's formats. It is read through its builder, and so is checked as that is.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Incidence, MOBILITY, Patches};
use crate::compartmental::Model;
use crate::error::Result;
use crate::models::closed_form::amount;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Patches", deny_unknown_fields)]
struct Fields {
    incidence: Incidence,
    gamma: f64,
    delta: f64,
    mobility: f64,
    beta: Vec<f64>,
    recruitment: Vec<f64>,
    mu: Vec<f64>,
    routes: Vec<(usize, usize, f64)>,
}

impl Fields {
    fn of(model: &Patches) -> Self {
        let [gamma, delta, mobility] = [0, 1, MOBILITY].map(|index| model.parameter(index));
        let [beta, recruitment, mu] = [0, 1, 2].map(|which| {
            (1..=model.patch_count()).map(|patch| model.parameter(3 * patch + which)).collect()
        });
        let (incidence, routes) = (model.model.base().incidence, model.routes.to_vec());
        Self { incidence, gamma, delta, mobility, beta, recruitment, mu, routes }
    }

    fn build(self) -> Result<Patches> {
        let mut model = Patches::new(self.incidence, self.beta, self.gamma, self.delta)?
            .with_routes(self.routes)?
            .with_births(self.recruitment)?
            .with_deaths(self.mu)?;
        model.set_parameter(MOBILITY, amount("mobility", self.mobility)?);
        Ok(model)
    }
}

impl Serialize for Patches {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Fields::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Patches {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Fields::deserialize(deserializer)?.build().map_err(de::Error::custom)
    }
}
