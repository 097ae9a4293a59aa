"""Prints peers.txt: inputs, and the diagnostics and scores that other libraries give them.

Each line is `kind | numbers | numbers ...`, with the expected results last.
"""

from importlib.metadata import version
from typing import Any

import arviz
import numpy as np
import scoringrules
from numpy.typing import ArrayLike, NDArray
from scipy import signal, stats

RNG = np.random.default_rng(1)


def show(kind: str, *groups: ArrayLike) -> None:
    texts = (" ".join(f"{x:.13g}" for x in np.ravel(group)) for group in groups)
    print(kind, *texts, sep=" | ")


def autoregression(rho: float, chains: int, length: int) -> NDArray[np.float64]:
    noise = RNG.standard_normal((chains, length))
    return np.asarray(signal.lfilter([1.0], [1.0, -rho], noise)).round(3)


def diagnostics(chains: NDArray[np.float64]) -> None:
    untyped: Any = arviz
    ess = [untyped.ess(chains, method=method) for method in ("bulk", "tail")]
    show("convergence", *chains, np.array([untyped.rhat(chains), *ess]))


def scores(outcome: float) -> None:
    sample, means = np.round(RNG.standard_t(4, (2, 30)), 3)
    sds = np.round(RNG.uniform(0.3, 2.0, 30), 3)
    expected = [
        scoringrules.crps_ensemble(outcome, sample, estimator="nrg"),
        scoringrules.logs_mixnorm(outcome, means, sds),
        *(scoringrules.quantile_score(outcome, np.quantile(sample, level), level) for level in (0.05, 0.95)),
        (outcome - np.median(sample)) ** 2,
    ]
    show("score", outcome, sample, means, sds, np.array(expected))


def diebold_mariano(rho: float, length: int, horizon: int) -> None:
    """Harvey, Leybourne and Newbold's statistic; at horizon 1 it is the t-test."""
    differences = np.round(autoregression(rho, 1, length)[0] + 0.3, 3)
    centred = differences - differences.mean()
    covariances = np.correlate(centred, centred, "full")[length - 1 :] / length
    variance = covariances[0] + 2 * covariances[1:horizon].sum()
    if variance <= 0:
        weights = 1 - np.arange(1, horizon) / horizon
        variance = covariances[0] + 2 * weights @ covariances[1:horizon]
    correction = (length + 1 - 2 * horizon + horizon * (horizon - 1) / length) / length
    statistic = differences.mean() * np.sqrt(correction * length / variance)
    p_value = 2 * stats.t.sf(abs(statistic), length - 1)
    if horizon == 1:
        p_value = stats.ttest_1samp(differences, 0).pvalue
    show("comparison", horizon, differences, p_value)


def main() -> None:
    print("#", *(f"{n} {version(n)}" for n in ("arviz", "scoringrules", "scipy")))
    diagnostics(autoregression(0.0, 4, 50))
    diagnostics(autoregression(0.9, 3, 201))
    diagnostics(autoregression(-0.7, 2, 100))
    diagnostics(np.round(autoregression(0.5, 2, 60) + [[0.0], [3.0]], 3))
    diagnostics(np.round(autoregression(0.3, 2, 60) * [[1.0], [6.0]], 3))
    diagnostics(np.round(autoregression(0.6, 4, 40)))
    diagnostics(autoregression(0.2, 2, 9))
    for outcome in (0.2, -1.7, 9.0):
        scores(outcome)
    for case in ((0.0, 2, 1), (0.0, 3, 1), (0.0, 40, 1), (0.5, 41, 3), (-0.9, 30, 2)):
        diebold_mariano(*case)


if __name__ == "__main__":
    main()
