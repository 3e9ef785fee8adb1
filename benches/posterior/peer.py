"""The boarding school's posterior by Stan, through pystan: effective draws for each CPU second.

Usage: peer.py [SEEDS [WARM_UP]]

The solver's tolerances are Stan's defaults. The chains start at the
mode, which Stan is given for nothing. Only the processes that run the chains are timed, so neither
compiling nor Python counts. This needs Linux.
"""

import contextlib
import io
import multiprocessing
import statistics
import sys
from pathlib import Path

import arviz
import httpstan.cache
import stan

MODEL = """
functions {
  vector sir(real t, vector y, real beta, real gamma) {
    real infections = beta * y[1] * y[2] / 763;
    real recoveries = gamma * y[2];
    return [-infections, infections - recoveries, recoveries]';
  }
}
data {
  array[14] real days;
  array[14] int in_bed;
}
transformed data {
  vector[3] start = [762, 1, 0]';
}
parameters {
  real<lower=0> beta;
  real<lower=0> gamma;
  real<lower=0> dispersion;
}
model {
  array[14] vector[3] y = ode_rk45_tol(sir, start, 0, days, 1e-6, 1e-6, 100000, beta, gamma);
  beta ~ normal(2, 1);
  gamma ~ normal(0.4, 0.5);
  dispersion ~ exponential(5);
  in_bed ~ neg_binomial_2(y[, 2], 1 / dispersion);
}
"""
DATA = {
    "days": list(range(1, 15)),
    "in_bed": [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4],
}
MODE = {"beta": 1.73, "gamma": 0.54, "dispersion": 0.085}


def chain_seconds() -> float:
    """The CPU time so far of the processes in which pystan runs chains."""
    files = (Path(f"/proc/{child.pid}/schedstat") for child in multiprocessing.active_children())
    return sum(int(file.read_text().split()[0]) for file in files) / 1e9


def rate(seed: int, warm_up: int) -> float:
    with contextlib.redirect_stderr(io.StringIO()), contextlib.redirect_stdout(io.StringIO()):
        model = stan.build(MODEL, data=DATA, random_seed=seed)
        # With a seed, pystan would otherwise give back the draws of an earlier run.
        for fit in httpstan.cache.model_directory(model.model_name).glob("fits/*"):
            fit.unlink()
        before = chain_seconds()
        fit = model.sample(num_chains=4, num_samples=1000, num_warmup=warm_up, init=[MODE] * 4)
        seconds = chain_seconds() - before
    chains = {name: fit[name].reshape(1000, 4).T for name in MODE}
    size = min(arviz.ess(draws) for draws in chains.values())
    means = ", ".join(f"{name} {draws.mean():.4f}" for name, draws in chains.items())
    print(f"seed {seed}: {size:.0f} effective draws in {seconds:.2f} s; {means}", flush=True)
    return size / seconds


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    warm_up = int(sys.argv[2]) if len(sys.argv) > 2 else 1000
    rates = [rate(seed, warm_up) for seed in range(1, seeds + 1)]
    print(f"median {statistics.median(rates):.0f}, best {max(rates):.0f} effective draws a second")
