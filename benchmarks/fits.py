"""How often the ranges of `fit_bridges` hold the truth, their widths, and the time taken."""

import time
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

import bbcore as bb

Measured = list[bb.Estimate[float]]
Experiment = Callable[[bb.Model, np.random.Generator], Measured]

PERIODIC = [bb.Model(bb.Periodic(n), p) for n, p in [(5, 0.013), (20, 0.1), (25, 0.4), (27, 1)]]
RANDOM = [bb.Model(bb.Random(c), p) for c, p in [(0.8, 0.004), (0.2, 0.1), (0.2, 1)]]


def gaussian(model: bb.Model, rng: np.random.Generator) -> Measured:
    """Measure v, D and the bare D, with errors of 0.5, 0.8 and 0.4 %."""
    exact = np.array([bb.velocity(model), bb.diffusion(model), 1 / 2])
    errors = exact * (0.005, 0.008, 0.004)
    return list(map(bb.Estimate, rng.normal(exact, errors), errors))


def filmed(model: bb.Model, rng: np.random.Generator, frame: int = 1500) -> Measured:
    """Film 256 motors and 256 mutants for 100 frames, with noise, and lose one spot in ten."""
    shape = 256, 100
    times = frame * np.arange(4, 4 + shape[1])
    motors = bb.simulate(model, times[-1], shape[0], times=times, rng=rng, threads=1).positions
    mutants = (2 * rng.binomial(frame, 1 / 2, shape) - frame).cumsum(axis=1)

    def measure(sites: np.ndarray) -> bb.Transport:
        track, count = np.indices(shape).reshape(2, -1)
        table = pd.DataFrame(
            {"track": track, "t": frame * count, "x": rng.normal(sites, 10).ravel()}
        )
        return bb.estimate_transport(table[rng.random(len(table)) > 0.1], frame)

    motor = measure(motors)
    return [motor.velocity, motor.diffusion, measure(mutants).diffusion]


def filmed_slowly(model: bb.Model, rng: np.random.Generator) -> Measured:
    """Take a lag that outlasts the long gaps of a random track."""
    return filmed(model, rng, frame=12_000)


def ranges(model: bb.Model, experiment: Experiment, trials: int) -> np.ndarray:
    """Return [trial, spacing or p, low or high], with NaN where no motor fits."""
    rng, found = np.random.default_rng(0), np.full((trials, 2, 2), np.nan)
    layout = "random" if isinstance(model.bridges, bb.Random) else "periodic"
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for trial in found:
            fit = bb.fit_bridges(*experiment(model, rng), layout=layout, wall=model.wall)
            if fit.spacing:
                trial[:] = fit.spacing, fit.p
    return found


def coverage(model: bb.Model, found: np.ndarray) -> np.ndarray:
    """Return the share of the ranges that hold the true spacing, and the true p."""
    truth = round(1 / model.bridges.density, 9), model.p
    return np.mean((found[..., 0] <= truth) & (truth <= found[..., 1]), axis=0)


def main() -> None:
    everything = PERIODIC + RANDOM
    for experiment, models in {
        gaussian: everything,
        filmed: everything,
        filmed_slowly: RANDOM,
    }.items():
        for model in models:
            trials, start = 400 if model in PERIODIC else 40, time.process_time()
            found = ranges(model, experiment, trials)
            seconds = (time.process_time() - start) / trials
            medians = np.round(np.nanmedian(found, axis=0), 4).tolist()
            print(f"{experiment.__name__}, {model}, {trials} trials of {seconds:.2f} s")
            print(f"  covered {coverage(model, found)}, median ranges {medians}", flush=True)


if __name__ == "__main__":
    main()
