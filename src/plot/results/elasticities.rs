//! Which parameters move a quantity most.

use crate::compartmental::Elasticities;
use crate::plot::{Bars, Chart};

impl Elasticities {
    /// A bar for each parameter, the largest on top. Needs the feature `plot`.
    pub fn plot(&self) -> Chart {
        let (names, values): (Vec<_>, Vec<_>) = self.ranked().into_iter().unzip();
        Chart::new().x_label("Elasticity").bars(Bars::new("", names, values).symbols())
    }
}
