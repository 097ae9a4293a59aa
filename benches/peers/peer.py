"""A peer's side of the comparison: `peer.py NAME DATA.npz` answers the same requests as contender."""

import sys
import time
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

TREES = 250
CUTS = 100
TEST_ROWS = 1000
TRACED_ROWS = 100


class Equation(Protocol):
    """One weighted sum of trees under the paper's prior, with known variances."""

    def sweep(self) -> None: ...

    def fit(self) -> Floats: ...

    def predict(self) -> None: ...


def leaf_variance(y: Floats) -> float:
    return float(np.ptp(y) ** 2 / (16 * TREES))


def test_rows(x: NDArray[Any]) -> NDArray[Any]:
    return np.resize(x, (TEST_ROWS, x.shape[1]))


class Stochtree:
    def __init__(self, x: Floats, y: Floats, precision: Floats) -> None:
        import stochtree as st

        self.y, (rows, width) = y, x.shape
        self.data, self.test = st.Dataset(), st.Dataset()
        self.data.add_covariates(x)
        # Its weights multiply the variance.
        self.data.add_variance_weights(1 / precision)
        self.test.add_covariates(test_rows(x))
        self.residual, self.rng = st.Residual(y.copy()), st.RNG(1)
        self.forest, self.kept = st.Forest(TREES, 1, True), st.ForestContainer(TREES, 1, True)
        self.configs = (
            st.GlobalModelConfig(global_error_variance=1.0),
            st.ForestModelConfig(
                num_trees=TREES,
                num_features=width,
                num_observations=rows,
                feature_types=np.zeros(width, dtype=int),
                variable_weights=np.full(width, 1 / width),
                min_samples_leaf=1,
                leaf_model_scale=leaf_variance(y),
                cutpoint_grid_size=CUTS,
            ),
        )
        self.sampler = st.ForestSampler(self.data, *self.configs)
        self.sampler.prepare_for_sampler(self.data, self.residual, self.forest, 0, np.zeros(1))

    def sweep(self) -> None:
        state = (self.kept, self.forest, self.data, self.residual, self.rng, *self.configs)
        self.sampler.sample_one_iteration(*state, keep_forest=False, gfr=False, num_threads=1)

    def fit(self) -> Floats:
        return self.y - np.ravel(self.residual.get_residual())

    def predict(self) -> None:
        self.forest.predict(self.test)


class Bartz:
    """It computes in single precision, and sees predictors that are binned already."""

    def __init__(self, x: Floats, y: Floats, precision: Floats) -> None:
        import jax
        from bartz import grove, mcmcstep

        position = (x - x.min(0)) / np.ptp(x, axis=0)
        bins = np.minimum(position * (CUTS + 1), CUTS).astype(np.uint8)
        self.state = mcmcstep.init(
            X=bins.T,
            y=y.astype(np.float32),
            offset=0.0,
            max_split=np.full(x.shape[1], CUTS, np.uint8),
            num_trees=TREES,
            p_nonterminal=mcmcstep.make_p_nonterminal(6),
            leaf_prior_cov_inv=mcmcstep.Wishart(nu=None, rate=None, value=1 / leaf_variance(y)),
            # It insists on learning a common variance; this prior holds that at 1.
            error_cov_inv=mcmcstep.Wishart(nu=1e8, rate=1e8, value=1.0),
            error_scale=(precision**-0.5).astype(np.float32),
            min_points_per_leaf=1,
        )
        self.key, self.test = jax.random.key(1), jax.device_put(test_rows(bins).T)
        if not hasattr(Bartz, "step"):

            def step(key: Any, state: Any) -> tuple[Any, Any]:
                key, own = jax.random.split(key)
                return key, mcmcstep.step(own, state)

            def evaluate(rows: Any, forest: Any) -> Any:
                return grove.evaluate_forest(rows, forest, sum_batch_axis=0)

            Bartz.step = staticmethod(jax.jit(step, donate_argnums=1))
            Bartz.evaluate = staticmethod(jax.jit(evaluate))

    step: Any
    evaluate: Any

    def sweep(self) -> None:
        self.key, self.state = self.step(self.key, self.state)
        self.state.resid.block_until_ready()

    def fit(self) -> Floats:
        return np.asarray(self.evaluate(self.test, self.state.forest), dtype=np.float64)

    def predict(self) -> None:
        self.evaluate(self.test, self.state.forest).block_until_ready()


def seconds(repetitions: int, works: list[Callable[[], None]]) -> list[float]:
    start = time.perf_counter()
    for _ in range(repetitions):
        for work in works:
            work()
    return [(time.perf_counter() - start) / repetitions]


def trace(equation: Equation, sweeps: int) -> list[float]:
    values: list[float] = []
    for _ in range(sweeps):
        equation.sweep()
        values.extend(equation.fit()[:TRACED_ROWS].tolist())
    return values


def main(name: str, path: str) -> None:
    data = np.load(path)
    build = Stochtree if name == "stochtree" else Bartz
    equations: list[Equation] = [build(data["x"], y, w) for y, w in zip(data["y"], data["w"], strict=True)]
    timed = {
        "sweep": [equations[0].sweep],
        "iterate": [equation.sweep for equation in equations],
        "predict": [equations[0].predict],
    }
    for line in sys.stdin:
        request, count = line.split()
        answer = trace(equations[0], int(count)) if request == "trace" else seconds(int(count), timed[request])
        print(*answer, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
