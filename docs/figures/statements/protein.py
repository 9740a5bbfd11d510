"""Statements about the protein model, on the line where the two offsets add up to -20 kcal/mol."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from checking import CONFIGS, Row, agrees, exceeds, listed, mean, near, row, run, same

import pathens
from pathens.config.single import load_realization
from pathens.statistics.realization import Realization

SITES = 5
#: Positions in the sweep of the three folding offsets -17, -9 and -3.
BINDING, CROSSOVER, FOLDING = 0, 8, 14
#: The folding offsets that count as the crossover: those within 2 kcal/mol of the paper's example.
MIDDLE = range(-11, -6)
#: Kcal/mol. A protein counts here as marginally stable if its folding energy is above this.
MARGINAL = -10
PROTEIN = CONFIGS / "figures/protein.yaml"


def phases(results: Path) -> Iterator[Row]:
    sweep = pathens.load(results / "phases.h5")
    offsets, peaks = sweep.coords["landscape_fold_offset"], sweep["maxima_count"]
    to_folder, to_binder = sweep["maxima_fold_distance"] / SITES, sweep["maxima_bind_distance"] / SITES

    alone = (peaks[BINDING] == 1) & (to_binder[BINDING] == 0)
    yield row(
        "The binding phase typically has one peak, at the best binder.",
        f"So in {alone.mean():.1%} of landscapes.",
        alone.mean() > 0.5,
    )
    yield row(
        "Unrelated sequences differ at 0.875 of their sites.",
        f"The peaks of the binding phase and the best folder differ at {mean(to_folder[BINDING])}.",
        agrees(to_folder[BINDING], 0.875),
    )
    yield row(
        "The folding phase has few peaks, close to the best folder.",
        f"{mean(peaks[FOLDING])} peaks, which differ from it at {mean(to_folder[FOLDING])} of their sites, and from "
        f"the best binder at {mean(to_binder[FOLDING])}.",
        exceeds(peaks[CROSSOVER], peaks[FOLDING]),
        to_folder[FOLDING].mean() < 0.875 / 2,
    )

    for statement, name, extreme, word in [
        ("Peaks are most numerous in the crossover.", "maxima_count", np.argmax, "Highest"),
        ("The global peak is least often the likeliest end there.", "global_maximum_wins", np.argmin, "Lowest"),
        ("Peaks are least accessible there.", "accessible_maxima_fraction", np.argmin, "Lowest"),
    ]:
        values = sweep[name]
        at = extreme(values.mean(axis=1))
        yield row(
            statement,
            f"{word}: {mean(values[at])} at a folding offset of {offsets[at]:g}. At -17, -9 and -3: "
            f"{listed(values[[BINDING, CROSSOVER, FOLDING]].mean(axis=1))}.",
            offsets[at] in MIDDLE,
            extreme(values[[BINDING, CROSSOVER, FOLDING]].mean(axis=1)) == 1,
        )

    cards = {"model": "house_of_cards", "sites": SITES, "alphabet": 8}
    random = run({"realizations": 200, "landscape": cards, "analysis": {"statistics": "maxima_count"}})["maxima_count"]
    most = peaks[peaks.mean(axis=1).argmax()]
    yield row(
        "The protein has at most about 7 peaks on average, and a House of Cards of its size about 910.",
        f"{mean(most)} and {mean(random)}. The bound is on the average: at that point {(most > 7).mean():.0%} of "
        f"proteins have more than 7, and one has {most.max():g}.",
        most.mean() <= 7.5,
        near(random.mean(), 910),
    )

    for statement, name, unit in [
        ("Paths are longer in the binding phase than in the folding phase.", "mean_length", "Steps"),
        ("They take more time.", "mean_time", "Time"),
        ("They are more diverse.", "entropy", "Entropy"),
        ("They end further from their start.", "end_distance", "Distance"),
    ]:
        binding, folding = sweep[name][[BINDING, FOLDING]] / SITES
        yield row(statement, f"{unit} per site: {mean(binding)} against {mean(folding)}.", exceeds(binding, folding))

    draws = pathens.load(results / "no_adaptation.h5")["draws"]
    stuck = 1 - 1 / draws.mean(axis=1)
    yield row(
        "In the folding phase, the start is quite often a peak already, so that nothing adapts.",
        f"In {stuck[FOLDING]:.1%} of {draws[FOLDING].sum():,.0f} draws, against {stuck[CROSSOVER]:.2%} in the "
        f"crossover and {stuck[BINDING]:.2%} in the binding phase.",
        stuck[FOLDING] > 0.05,
    )


def _three_regimes(*statistics: str, realizations: int = 500, **settings: Any) -> dict[str, np.ndarray]:
    return run(
        CONFIGS / "demo.yaml",
        realizations=realizations,
        **{"analysis.statistics": list(statistics)},
        **{key.replace("__", "."): value for key, value in settings.items()},
    )


def _proteins(count: int, fold: float, bind: float, *settings: str) -> Iterator[Realization]:
    overrides = [f"landscape.fold_offset={fold}", f"landscape.bind_offset={bind}", "require=path", *settings]
    return (load_realization(PROTEIN, overrides, index) for index in range(count))


def _at_the_end(protein: Realization) -> tuple[float, float, float]:
    """The means of the folding energy, the binding energy and the fitness where paths end."""
    landscape: Any = protein.landscape
    weights = protein.everywhere(protein.ensemble.commitment)
    return weights @ landscape.fold.totals(), weights @ landscape.bind.totals(), weights @ landscape.values


def _traded(protein: Realization) -> float:
    """The share of the steps of all paths that improve one energy at the cost of the other."""
    landscape: Any = protein.landscape
    chain, ensemble = protein.chain, protein.ensemble
    before, after = chain.states[chain.sources], chain.states[chain.targets]
    fold, bind = (energy[after] - energy[before] for energy in (landscape.fold.totals(), landscape.bind.totals()))
    return np.average(fold * bind < 0, weights=ensemble.visits[chain.sources] * ensemble.jumps)


def model(results: Path) -> Iterator[Row]:
    names = "mean_length", "entropy", "maxima_count", "mean_time"
    plain, cushioned, faster = (
        _three_regimes(*names, **settings) for settings in ({}, {"landscape__f0": 0.5}, {"dynamics__rate": 10})
    )

    def moved(other: dict[str, np.ndarray], time_scale: float) -> float:
        return max(abs(other[name] * (time_scale if name == "mean_time" else 1) - plain[name]).max() for name in names)

    yield row(
        "Under strong selection f0 has no effect, and Nu only sets the unit of time.",
        f"With f0 = 0.5, no length, time, entropy or number of peaks of 1,500 landscapes moves by more than "
        f"{moved(cushioned, 1):.0g}. With Nu = 10 and times multiplied by 10, by no more than {moved(faster, 10):.0g}.",
        moved(cushioned, 1) < 1e-9,
        moved(faster, 10) < 1e-9,
    )

    shapes = [(4, 8), (6, 6), (5, 4), (4, 20)]
    others = [_three_regimes(*names, landscape__sites=sites, landscape__alphabet=k) for sites, k in shapes]
    yield row(
        "Other numbers of sites and letters give the same picture.",
        "Peaks, then mean lengths, in the three regimes. "
        + " ".join(
            f"L = {sites}, k = {k}: {listed(other['maxima_count'].mean(axis=1), '.1f')}; "
            f"{listed(other['mean_length'].mean(axis=1), '.1f')}."
            for (sites, k), other in zip(shapes, others, strict=True)
        ),
        *(
            other["maxima_count"].mean(axis=1).argmax() == 1
            and exceeds(other["mean_length"][0], other["mean_length"][2])
            for other in others
        ),
    )

    kinds = "epistasis_magnitude", "epistasis_sign", "epistasis_reciprocal"
    squares = _three_regimes(*kinds, realizations=100)
    yield row(
        "Additive energies give a fitness with both magnitude and sign epistasis.",
        f"Shares of the squares in the crossover: magnitude {mean(squares[kinds[0]][1])}, sign "
        f"{mean(squares[kinds[1]][1])}, reciprocal {mean(squares[kinds[2]][1])}.",
        squares[kinds[0]][1].mean() > 0,
        squares[kinds[1]][1].mean() > 0,
    )

    crossover = np.array([(_traded(protein), *_at_the_end(protein)) for protein in _proteins(200, -9, -11)])
    yield row(
        "Adaptation trades folding against binding, although their mutational effects are independent.",
        f"In the crossover, the share of steps that improve one energy and worsen the other is "
        f"{mean(crossover[:, 0])}.",
        crossover[:, 0].mean() > 0,
    )
    best = np.array([protein.landscape.fold.totals().min() for protein in _proteins(200, -9, -11)])  # type: ignore[attr-defined]
    yield row(
        "In the crossover, that trade alone can leave a protein marginally stable.",
        f"Paths end at a folding energy of {mean(crossover[:, 1])} kcal/mol, where {mean(best)} is possible. "
        f"The paper gives no threshold: {(crossover[:, 1] > MARGINAL).mean():.0%} of landscapes end above {MARGINAL}, "
        f"and {(crossover[:, 1] > -5).mean():.0%} above -5.",
        (crossover[:, 1] > MARGINAL).any() and exceeds(crossover[:, 1], best),
    )

    def fitness(*settings: str) -> np.ndarray:
        common = ["landscape.fold_offset=-6", "paths.start=AAAAA", "paths.end=AAAAA"]
        return load_realization(PROTEIN, [*common, *settings], 0).landscape.values

    step = fitness("landscape.fitness=threshold", "landscape.threshold=0")
    gaps = [
        abs(fitness("landscape.fitness=fold", f"landscape.beta={beta}") - step).mean() for beta in (1.7, 170, 1.7e8)
    ]
    yield row(
        "A stability threshold is the folding fitness at zero temperature.",
        f"With the threshold at 0, their mean difference at beta = 1.7, 170 and 1.7e8 is {listed(gaps, '.1g')}.",
        same(gaps[-1], 0),
    )


def three_states(results: Path) -> Iterator[Row]:
    fold, bind, fitness = np.transpose(
        [_at_the_end(p) for p in _proteins(200, 5, -10, "landscape.fitness=three_state")]
    )
    rescued = (fold > 0) & (fold + bind < 0)
    yield row(
        "A protein that is unstable alone can be fit, if its two energies add up to less than 0.",
        f"At the offsets of figure 5, {rescued.mean():.0%} of landscapes end in that state, at a fitness of "
        f"{mean(fitness[rescued])}.",
        fitness[rescued].mean() > 0.5,
    )

    offsets = [-17, -9, -3, 5, 15]
    swept = run(
        PROTEIN,
        realizations=500,
        sweep=[{"landscape.fold_offset": offsets}],
        **{"landscape.fitness": "three_state", "landscape.bind_offset": -10},
    )
    to_folder, to_binder = (swept[f"maxima_{name}_distance"].mean(axis=1) / SITES for name in ("fold", "bind"))
    yield row(
        "This model too has a phase ruled by binding and one ruled by folding.",
        f"At folding offsets of {listed(offsets)}, the peaks differ from the best binder at {listed(to_binder, '.2f')} "
        f"of their sites, and from the best folder at {listed(to_folder, '.2f')}. The second phase selects on the sum "
        "of the two energies, so folding leads there only narrowly.",
        to_binder[0] < 0.875 / 2,
        to_folder[-1] < min(0.875 / 2, to_binder[-1]),
    )
