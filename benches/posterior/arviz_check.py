"""Compares our diagnostics and leave-one-out with ArviZ's, on the same draws.

Usage: arviz_check.py FOLDER, once the benchmark has been run with `draws FOLDER`.
"""

import sys
from pathlib import Path

import arviz
import numpy
import pandas


def main(folder: Path) -> None:
    table = pandas.read_csv(folder / "draws.csv", index_col=[".chain", ".iteration"])
    summary = pandas.read_csv(folder / "summary.csv", index_col="name")
    left_out = pandas.read_csv(folder / "left_out.csv")
    draws = table.rename_axis(["chain", "draw"]).to_xarray()[list(summary.index)]
    terms = pandas.read_csv(folder / "log_likelihoods.csv").to_numpy()
    data = arviz.from_dict(
        posterior={name: draws[name].values for name in summary.index},
        log_likelihood={"in bed": terms.reshape(draws.sizes["chain"], draws.sizes["draw"], -1)},
    )
    loo = arviz.loo(data, pointwise=True)
    pairs = {
        "R-hat": (summary["R-hat"], arviz.rhat(draws).to_array()),
        "bulk ESS": (summary["bulk ESS"], arviz.ess(draws, method="bulk").to_array()),
        "tail ESS": (summary["tail ESS"], arviz.ess(draws, method="tail").to_array()),
        "elpd": (left_out["elpd"], loo.loo_i),
        "Pareto k": (left_out["Pareto k"], loo.pareto_k),
    }
    for name, (ours, theirs) in pairs.items():
        error = numpy.abs(ours.to_numpy() / theirs.values - 1).max()
        print(f"{name}: greatest relative difference {error:.1e}")
        assert error < 1e-8, name


if __name__ == "__main__":
    main(Path(sys.argv[1]))
