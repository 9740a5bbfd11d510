"""Every statistic, declared once. Validation, file attributes and the table in the docs follow from this."""

import math
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from pathens.statistics import ends
from pathens.statistics import requirements as need
from pathens.statistics.divergence import divergence
from pathens.statistics.ensemble import NO_SURPRISE, each, entropy_of
from pathens.statistics.realization import Realization
from pathens.statistics.statistic import Default, Kind, Statistic

STATISTICS: dict[str, Statistic] = {}

#: The unit of time while `dynamics.rate` is 1.
TIME = "1/Nu"
ALWAYS, AT_MAXIMA = Default.ALWAYS, Default.AT_MAXIMA


def declare(name: str, long_name: str, meaning: str, compute: Any, cost: str = "solve", **details: Any) -> None:
    """`compute` is a function of a `Realization`, or the dotted name of one of its attributes."""
    function = attrgetter(compute) if isinstance(compute, str) else compute
    STATISTICS[name] = Statistic(name, long_name, meaning, function, cost, **details)


def _per_state(attribute: str) -> Any:
    return lambda r: r.everywhere(getattr(r.ensemble, attribute))


def _pair_probability(r: Realization) -> np.ndarray:
    return each(lambda pair: r.ensemble.chance_of_visiting(*map(r.model.space.find, pair)), r.analysis.pairs or ())


def _moments(power: Any, negligible: float = 0.0) -> Any:
    """`power(chain, n)` is the n-th moment of what each jump adds."""
    return lambda r: r.ensemble.moments(partial(power, r.chain), r.analysis.moments, negligible)


# fmt: off
declare("partition_function", "partition function", "Z, the total weight of the paths",
        "ensemble.partition_function", kind=Kind.TOTAL, default=ALWAYS, timed=True)
declare("mean_length", "mean path length", "Mean number of steps",
        "ensemble.mean_length", units="steps", default=ALWAYS, timed=True)
declare("length_sd", "standard deviation of path length", "Standard deviation of the number of steps",
        "ensemble.length_sd", units="steps", default=ALWAYS, timed=True)
declare("min_length", "shortest path length", "Steps of the shortest path",
        "chain.min_length", "search", units="steps", default=ALWAYS)
declare("max_length", "longest path length", "Steps of the longest path; infinite where paths can loop",
        "chain.max_length", "search", units="steps", default=ALWAYS, may_be=math.inf)
declare("mean_time", "mean path time", "The paper's τ: the mean sum of w over the states that a path leaves",
        "ensemble.mean_time", units=TIME, default=ALWAYS, timed=True)
declare("mean_duration", "mean duration", "Mean time really taken; differs from `mean_time` only under a deadline",
        "ensemble.mean_duration", units=TIME, timed=True)
declare("time_sd", "standard deviation of path time", "Standard deviation of the time really taken",
        "ensemble.time_sd", units=TIME, default=ALWAYS, needs=(need.second_moment,))
declare("entropy", "path entropy", "S, the mean of -log(Π/Z)",
        "ensemble.entropy", units="nats", default=ALWAYS, timed=True)
declare("entropy_se", "standard error of path entropy",
        "Standard error of `entropy` and `path_energy`, stored with them under a deadline; 0 where they are exact",
        "ensemble.entropy_se", "paths", units="nats", timed=True)
declare("path_energy", "path energy", "H, the mean of -log Π",
        "ensemble.energy", units="nats", timed=True)
declare("path_free_energy", "path free energy", "F = -log Z",
        "ensemble.free_energy", units="nats", timed=True)
declare("path_count", "number of paths", "Number of paths; infinite where they can loop",
        "ensemble.path_count", "search", kind=Kind.TOTAL, may_be=math.inf)
declare("repeatability", "repeatability", "Sum of (Π/Z)²: the chance that two replays take the same path",
        "ensemble.repeatability", "system")
declare("end_entropy", "entropy of the end state", "Entropy of `commitment`",
        lambda r: entropy_of(r.ensemble.commitment), units="nats", default=ALWAYS)
declare("accessible_fraction", "accessible fraction of states", "States on at least one path, over all states",
        lambda r: r.chain.size / r.size, "search", kind=Kind.TOTAL, default=ALWAYS)
declare("end_distance", "distance from start to end", "Mean Hamming distance from a path's start to its end",
        ends.end_distance, units="sites", default=ALWAYS, needs=(need.genotypes, need.single_start))
declare("divergence", "path divergence",
        "The paper's D: the sum over steps of d(s, s') P(s) P(s'), where P is the chance of being at s at that step",
        lambda r: divergence(r.ensemble, r.codes), "steps", units="sites", needs=(need.genotypes,))
declare("pairwise_divergence", "pairwise path divergence",
        "Lobkovsky, Wolf and Koonin's D: the mean over ordered pairs of paths of the distances from each one's states "
        "to the other, summed and divided by their two lengths",
        lambda r: r.pairwise_divergence[0], "paths", units="sites", needs=(need.genotypes,))
declare("pairwise_divergence_se", "standard error of pairwise path divergence",
        "Standard error of `pairwise_divergence`, stored with it; 0 where it is exact",
        lambda r: r.pairwise_divergence[1], "paths", units="sites", needs=(need.genotypes,))

declare("maxima_count", "number of local maxima", "Genotypes with no strictly fitter neighbour",
        lambda r: len(r.landscape.local_maxima), "landscape",
        kind=Kind.LANDSCAPE, default=AT_MAXIMA, needs=(need.genotypes,))
declare("accessible_maxima_fraction", "accessible fraction of maxima", "Share of the local maxima on some path",
        lambda r: r.among(r.landscape.local_maxima).sum() / len(r.landscape.local_maxima), "search",
        default=AT_MAXIMA, needs=(need.genotypes,))
declare("global_maximum_commitment", "commitment to the global maximum", "Chance of ending at a global maximum",
        ends.global_maximum_commitment, default=AT_MAXIMA, needs=(need.genotypes,))
declare("global_maximum_wins", "global maximum is the likeliest end",
        "1 if that chance is positive and no other end's is larger by more than 1e-12 of it, else 0",
        ends.global_maximum_wins, default=AT_MAXIMA, needs=(need.genotypes,))
declare("maxima_fold_distance", "distance from maxima to best folder",
        "Mean distance from the local maxima to the nearest best-folding sequence",
        lambda r: r.landscape.distance_to_best(r.landscape.fold), "landscape",
        units="sites", kind=Kind.LANDSCAPE, default=AT_MAXIMA, needs=(need.protein,))
declare("maxima_bind_distance", "distance from maxima to best binder",
        "Mean distance from the local maxima to the nearest best-binding sequence",
        lambda r: r.landscape.distance_to_best(r.landscape.bind), "landscape",
        units="sites", kind=Kind.LANDSCAPE, default=AT_MAXIMA, needs=(need.target,))

_ruggedness = partial(declare, kind=Kind.LANDSCAPE, needs=(need.genotypes,), may_be=math.nan)
_ruggedness("roughness", "roughness", "Sum of the squared residuals of the least-squares additive fit",
            "fit.roughness", "landscape")
_ruggedness("roughness_to_slope", "roughness to slope ratio",
            "r/s: their root mean square over the mean absolute coefficient against each site's first letter",
            "fit.roughness_to_slope", "landscape")
_ruggedness("epistasis_none", "share of squares without epistasis",
            "Share of the complete two-site, two-letter squares that are additive within 1e-9 of the fitness range",
            "squares.none", "squares")
_ruggedness("epistasis_magnitude", "share of squares with magnitude epistasis",
            "Share that are not additive, but where neither mutation's effect changes sign; a tie is no change",
            "squares.magnitude", "squares")
_ruggedness("epistasis_sign", "share of squares with sign epistasis",
            "Share where one mutation's effect changes sign", "squares.sign", "squares")
_ruggedness("epistasis_reciprocal", "share of squares with reciprocal sign epistasis",
            "Share where both do", "squares.reciprocal", "squares")
_ruggedness("gamma", "correlation of mutational effects",
            "Sum of d d' over sum of d², for the differences d and d' along parallel edges of those squares",
            "squares.gamma", "squares")

declare("length_distribution", "probability of path length", "Chance that a path has that many steps",
        lambda r: r.ensemble.length_distribution(r.analysis.lengths), "steps", axis="length", timed=True)
declare("time_by_length", "contribution to mean path time", "The part of `mean_time` from paths of that length",
        lambda r: r.ensemble.time_by_length(r.analysis.lengths), "steps", units=TIME, axis="length")
declare("commitment", "commitment probability", "Chance of ending there",
        _per_state("commitment"), axis="state", timed=True)
declare("visits", "mean number of visits", "Mean number of visits",
        _per_state("visits"), axis="state", timed=True)
declare("hit_probability", "path density", "The paper's path density: the chance of visiting at least once",
        _per_state("hit_probability"), "inverse", axis="state", timed=True)
declare("time_fraction", "fraction of time", "The paper's density of states: `visits` times w over `mean_time`",
        _per_state("time_fraction"), axis="state", timed=True)
declare("pair_probability", "probability of visiting both states", "Chance of visiting both states of the pair",
        _pair_probability, "system", axis="pair", needs=(need.pairs,), timed=True)
declare("length_moments", "raw moment of path length", "Raw moments of the number of steps",
        _moments(lambda chain, n: np.ones(len(chain.targets))), axis="moment")
declare("time_moments", "raw moment of path time", "Raw moments of the time really taken",
        _moments(lambda chain, n: (chain.waiting_time**n * chain.relative_moment(n))[chain.sources]),
        axis="moment", needs=(need.enough_moments,))
declare("action_moments", "raw moment of path action", "Raw moments of -log of the product of the jump probabilities",
        _moments(lambda chain, n: chain.surprisal**n, NO_SURPRISE), axis="moment")
declare("laplace_transform", "Laplace transform of Z(t)", "Laplace transform of Z(t), the factor 1/s included",
        lambda r: each(r.ensemble.laplace_transform, r.analysis.laplace), "system",
        units=TIME, axis="s", needs=(need.laplace_variables, need.waiting_law))

declare("draws", "number of draws", "Attempts until a landscape had a path; stored under `require: path`",
        lambda r: r.draw.attempt + 1, "none", kind=Kind.LANDSCAPE)
# fmt: on
