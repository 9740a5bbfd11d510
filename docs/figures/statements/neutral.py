"""Statements about neutral networks of 8 sites."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from checking import Row, exceeds, mean, near, row

import pathens

SITES, CUTOFF = 8, 200


def statements(results: Path) -> Iterator[Row]:
    yield from _one_network(pathens.load(results / "network.h5"), pathens.load(results / "network_recursion.h5"))

    networks = pathens.load(results / "neutral.h5")
    length, spread, time, entropy = (
        networks[name] / SITES for name in ("mean_length", "length_sd", "mean_time", "entropy")
    )

    def both(values: np.ndarray) -> str:
        return f"{mean(values[0])} at p = 0.1 and {mean(values[1])} at p = 0.9"

    yield row(
        "A path can take dozens of substitutions at each site.",
        f"Mean length per site: {both(length)}.",
        length[1].mean() >= 24,
    )
    yield row(
        "Paths are longer at p = 0.9 than at p = 0.1.",
        f"By a factor of {length[1].mean() / length[0].mean():.2f}.",
        exceeds(length[1], length[0]),
    )
    quicker = 1 - np.searchsorted(np.sort(time[0]), time[1]).mean() / len(time[0])
    yield row(
        "Yet they usually take less time, because each wait is shorter.",
        f"Mean time per site: {both(time)}. The denser network is quicker in {quicker:.0%} of pairs. "
        f"Time per step: {both(time / length)}.",
        exceeds(time[0], time[1]) and quicker > 0.5,
        exceeds((time / length)[0], (time / length)[1]),
    )
    yield row(
        "Paths and their lengths vary much more at p = 0.9.",
        f"Entropy per site: {both(entropy)}. Standard deviation of length per site: {both(spread)}.",
        exceeds(entropy[1], entropy[0]),
        exceeds(spread[1], spread[0]),
    )
    ratio = entropy[1] / length[1]
    yield row(
        "At p = 0.9, entropy is about log L times the mean length.",
        f"The factor is {mean(ratio)}, against log L = {math.log(SITES):.3f}. It is closer to "
        f"log pL = {math.log(0.9 * SITES):.3f}.",
        near(ratio.mean(), math.log(SITES)),
    )
    yield row(
        "A network's standard deviation of length is about its mean length.",
        f"Their ratio is {both(spread / length)}.",
        *(near(ratios.mean(), 1) for ratios in spread / length),
    )


def _one_network(exact: pathens.Result, fitted: pathens.Result) -> Iterator[Row]:
    beyond = slice(CUTOFF + 2, None, 2)  # Only even lengths occur.

    def missed(name: str) -> float:
        return abs(fitted[name][0, beyond] / exact[name][0, beyond] - 1).max()

    reach = exact.coords["length"][-1] // SITES
    yield row(
        "The distribution of lengths has an exponential tail.",
        f"Fitted between 20 and 25 steps per site, an exponential is within a relative "
        f"{missed('length_distribution'):.0e} of the exact distribution out to {reach}.",
        missed("length_distribution") < 0.01,
    )
    lacking = exact["mean_time"][0] - exact["time_by_length"][0].cumsum()
    yield row(
        "The mean time of the paths up to a given length also converges exponentially.",
        "Each length adds that exponential times a linear function of length, within a relative "
        f"{missed('time_by_length'):.0e}. At 25 steps per site, {lacking[CUTOFF] / exact['mean_time'][0]:.0%} of the "
        f"mean time is still to come; at {reach}, {lacking[-1] / exact['mean_time'][0]:.0%}.",
        missed("time_by_length") < 0.01,
    )
    errors = {name: abs(fitted[name][0] / exact[name][0] - 1) for name in ("mean_length", "mean_time", "entropy")}
    yield row(
        "Stepping to 25 substitutions per site and inferring the rest from the tail is enough.",
        f"Relative errors: {', '.join(f'`{name}` {error:.0e}' for name, error in errors.items())}.",
        max(errors.values()) < 1e-3,
    )
