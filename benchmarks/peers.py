"""The same work in other tools, with the answers compared.

deeptime and gpvolve are handed each chain ready made, with only the reachable states, and asked for
one quantity. The time of pathens includes drawing the landscape, and all the default statistics.
"""

import itertools
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import simulation
from measure import DATA, NEUTRAL, PHASES, report, timed
from scipy.sparse import csr_matrix, diags
from threadpoolctl import threadpool_limits

import pathens
from pathens.chain.chain import Chain
from pathens.config.load import load_experiment
from pathens.landscapes.model import blank_survey
from pathens.solvers.choice import method_for
from pathens.solvers.solver import System

#: The peers take minutes and gigabytes for the largest chains. Leaving those out favours them.
MOST_STATES = 4000


class Case(NamedTuple):
    jumps: csr_matrix  # with each end leading to itself
    start: int
    ends: np.ndarray
    top: np.ndarray  # the global maximum, or the single end
    ours: dict[str, float]
    seconds: float
    chain: Chain


def cases(config: Path, every: int, count: int, *settings: str) -> Iterator[Case]:
    for point in load_experiment(config, settings).points[::every]:
        for index in range(count):
            seconds, block = timed(lambda point=point, index=index: point.compute(index, index + 1))
            realization = point.realization(index)
            chain = realization.chain
            jumps = csr_matrix(chain.matrix(chain.probability) + diags(chain.is_end.astype(float)))
            is_top = chain.is_end & realization.among(realization.landscape.global_maxima)
            ours = {"global_maximum_commitment": 1.0} | {name: rows[0] for name, rows in block.values.items()}
            ends, top = np.flatnonzero(chain.is_end), np.flatnonzero(is_top)
            yield Case(jumps, int(chain.start.argmax()), ends, top, ours, seconds, chain)


def compare(name: str, chains: list[Case], statistic: str, theirs: Callable[[Case], float], within: float) -> None:
    seconds, found = zip(
        *(timed(lambda case=case: theirs(case), repeats=1) for case in [chains[0], *chains]), strict=True
    )
    error = np.abs(np.array(found[1:]) / [case.ours[statistic] for case in chains] - 1).max()
    ratio = sum(seconds[1:]) / sum(case.seconds for case in chains)
    figure = f"{ratio:,.1f} times as long on {len(chains)} chains; answers within {error:.0e}"
    report(name, figure, "agrees, and is slower", error < within and ratio > 1)


def deeptime_mfpt(case: Case) -> float:
    from deeptime.markov.tools.analysis import mfpt

    return mfpt(case.jumps, case.ends)[case.start]


def deeptime_dense_mfpt(case: Case) -> float:
    return deeptime_mfpt(case._replace(jumps=case.jumps.toarray()))


def deeptime_committor(case: Case) -> float:
    from deeptime.markov.tools.analysis import committor

    return committor(case.jumps, np.setdiff1d(case.ends, case.top), case.top)[case.start]


def gpvolve_absorption(case: Case) -> float:
    from gpvolve.markov.absorbing import absorption_probabilities

    chances, transient, absorbing = absorption_probabilities(case.jumps, absorbing=case.ends)
    return chances.reshape(len(transient), -1)[transient == case.start, np.isin(absorbing, case.top)].sum()


def monte_carlo(case: Case) -> float:
    return simulation.on_chain(case.jumps.indptr, case.jumps.indices, case.start)


def solved_alone(case: Case) -> Case:
    """With pathens handed the chain too, and asked only for the mean length."""
    chain, steps = case.chain, ~case.chain.is_end
    system = System(chain, chain.probability, chain.loss)
    seconds, lengths = timed(lambda: method_for(chain)(system).backward(steps))
    return case._replace(ours={"mean_length": lengths[case.start]}, seconds=seconds)


def monte_carlo_from_the_draw(count: int = 500) -> None:
    ours = theirs = 0.0
    errors = []
    for point in load_experiment(PHASES).points[::2]:
        seconds, block = timed(partial(point.compute, 0, count))
        model, attempts = point.scenario.model, block.values["draws"].astype(np.int64)
        their_seconds, means = timed(partial(simulation.on_proteins, model.recipe, blank_survey(model.space), attempts))
        ours, theirs = ours + seconds, theirs + their_seconds
        errors += list(means / block.values["mean_length"] - 1)
    error = np.sqrt(np.mean(np.square(errors)))
    figure = f"{theirs / ours:.2f} times as long on {len(errors):,} landscapes; answers off by {error:.1%} (RMS)"
    report(
        "Monte Carlo to 1%, protein, from the draw", figure, "agrees, and is slower", error < 0.015 and theirs > ours
    )


def markov_chains() -> None:
    kinds = {
        "protein": list(cases(PHASES, 2, 5)),
        "neutral, p = 0.9": list(cases(NEUTRAL, 1, 40, "landscape.p=0.9")),
    }
    for kind, chains in kinds.items():
        small = [case for case in chains if case.top.size and case.jumps.shape[0] <= MOST_STATES]
        mfpt = deeptime_mfpt if kind == "protein" else deeptime_dense_mfpt  # whichever is quicker
        compare(f"deeptime mfpt, {kind}", small, "mean_length", mfpt, 1e-9)
        compare(f"deeptime committor, {kind}", small, "global_maximum_commitment", deeptime_committor, 1e-9)
        compare(f"gpvolve absorption, {kind}", small, "global_maximum_commitment", gpvolve_absorption, 1e-9)
        for who, handed in ("it alone", chains), ("both", list(map(solved_alone, chains))):
            compare(f"Monte Carlo to 1%, {kind}, {who} handed the chain", handed, "mean_length", monte_carlo, 0.05)
    monte_carlo_from_the_draw()


AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
RUGGEDNESS = (
    "maxima_count roughness_to_slope gamma epistasis_none epistasis_magnitude epistasis_sign epistasis_reciprocal"
)


def ruggedness_both_ways(
    sequences: list[str], fitness: np.ndarray, **sampling: Any
) -> tuple[float, np.ndarray, np.ndarray]:
    """How many times as long GraphFLA takes; and maxima, r/s, gamma and three shares, theirs and ours."""
    from graphfla import analysis
    from graphfla.landscape import ProteinLandscape

    def theirs() -> list[float]:
        landscape = ProteinLandscape().build_from_data(sequences, fitness, verbose=False)
        shares = analysis.classify_epistasis(landscape, seed=0, **sampling)
        kinds = [shares[kind] for kind in ("magnitude", "sign", "reciprocal_sign")]
        # Its own count of optima merges plateaus, and drops those with a way out. Ours is that of the graph's sinks.
        return [
            landscape.graph.outdegree().count(0),
            analysis.r_s_ratio(landscape),
            analysis.gamma(landscape, n_jobs=1),
            *kinds,
        ]

    def ours() -> list[float]:
        array = np.full((20,) * len(sequences[0]), np.nan)
        array[tuple(np.array([[AMINO_ACIDS.index(letter) for letter in word] for word in sequences]).T)] = fitness
        *first, none, magnitude, sign, reciprocal = pathens.analyze(array, statistics=RUGGEDNESS.split()).values()
        return [*first, none + magnitude, sign, reciprocal]

    (their_time, their_values), (our_time, our_values) = timed(theirs, 1), timed(ours, 2)
    return their_time / our_time, np.array(their_values), np.array(our_values)


def graphfla() -> None:
    # GraphFLA samples GB1's squares, and leaves out those with a tie. So shares are compared without ties.
    words = ["".join(word) for word in itertools.product(AMINO_ACIDS[:6], repeat=3)]
    _, theirs, ours = ruggedness_both_ways(words, np.random.default_rng(0).random(len(words)), sample_cut_prob=0)
    error = abs(theirs / ours - 1).max()
    report("GraphFLA, a landscape without ties", f"all answers within {error:.0e}", "agrees", error < 1e-9)
    if not (DATA / "Wu2016_GB1.csv").exists():
        return report("GraphFLA, GB1", "skipped: ../shared/data/Wu2016_GB1.csv is absent")
    table = np.loadtxt(DATA / "Wu2016_GB1.csv", str, delimiter=",", skiprows=1)
    sequences, fitness = table[:, 0].tolist(), table[:, -1].astype(float)
    ratio, theirs, ours = ruggedness_both_ways(sequences, fitness)
    error = abs(theirs / ours - 1)[:3].max()
    figure = f"{ratio:.1f} times as long; maxima, r/s and gamma within {error:.0e}"
    report("GraphFLA, GB1", figure, "agrees, and is slower", error < 1e-9 and ratio > 1)
    _, *untied = ruggedness_both_ways(sequences, fitness + 1e-7 * np.random.default_rng(0).random(fitness.size))
    for name, values in ("GraphFLA", theirs), ("pathens", ours):
        report(f"  {name}: maxima; magnitude, sign, reciprocal", f"{values[0]:.0f}; {values[3:].round(3)}")
    error = abs(untied[0] - untied[1])[3:].max()
    report("GraphFLA, GB1 with its ties broken", f"sampled shares within {error:.3f}", "agrees", error < 0.01)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with threadpool_limits(1), np.errstate(all="ignore"):
        markov_chains()
        graphfla()
