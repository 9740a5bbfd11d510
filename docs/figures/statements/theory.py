"""Statements about landscapes and path ensembles in general."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from checking import CONFIGS, Row, agrees, listed, mean, near, row, run, same

import pathens

KINDS = "none", "magnitude", "sign", "reciprocal"


def landscapes(results: Path) -> Iterator[Row]:
    squares = pathens.load(results / "epistasis.h5")
    kinds = np.array([squares[f"epistasis_{kind}"].ravel() for kind in KINDS])
    yield row(
        "Of the two uphill routes across a square, magnitude epistasis closes none, sign epistasis one, and "
        "reciprocal sign epistasis both, which leaves two peaks.",
        f"Figure 1's squares are classed as {', '.join(KINDS[kind] for kind in kinds.argmax(axis=0))}. "
        f"Routes: {listed(squares['path_count'])}. Peaks: {listed(squares['maxima_count'])}.",
        same(kinds, np.eye(4)) and same(squares["path_count"].ravel(), [2, 2, 1, 0]),
        same(squares["maxima_count"].ravel(), [1, 1, 1, 2]),
    )

    nk = run(
        {
            "realizations": 500,
            "landscape": {"model": "nk", "sites": 6},
            "dynamics": {"moves": "forward"},
            "paths": {"start": "antipode", "end": "global_maximum"},
            "analysis": {"statistics": ["maxima_count", "path_count", "epistasis_none", "epistasis_reciprocal"]},
            "sweep": [{"landscape.partners": list(range(6))}],
        }
    )
    several = nk["maxima_count"] > 1
    smooth = np.count_nonzero(nk["epistasis_reciprocal"][several] == 0)
    yield row(
        "Several peaks require reciprocal sign epistasis.",
        f"Of {several.sum():,} NK landscapes of 6 sites with several peaks, {smooth} have none.",
        smooth == 0,
    )
    yield row(
        "An NK landscape with K = 0 is additive, has one peak, and every direct route to it is uphill.",
        f"At 6 sites: share of additive squares {mean(nk['epistasis_none'][0])}, peaks {mean(nk['maxima_count'][0])}, "
        f"uphill routes from the antipode {mean(nk['path_count'][0])} of 720.",
        same(nk["epistasis_none"][0], 1),
        same(nk["maxima_count"][0], 1),
        same(nk["path_count"][0], math.factorial(6)),
    )
    peaks = nk["maxima_count"].mean(axis=1)
    yield row(
        "Ruggedness grows with K, up to a House of Cards with k^L / (L(k - 1) + 1) peaks at K = L - 1.",
        f"Peaks for K = 0 to 5: {listed(peaks)}. The last is {mean(nk['maxima_count'][-1])}, against {2**6 / 7:.3f}.",
        (np.diff(peaks) > 0).all(),
        agrees(nk["maxima_count"][-1], 2**6 / 7),
    )

    def fuji(noise: float) -> np.ndarray:
        landscape = {"model": "rough_mount_fuji", "sites": 8, "noise": {"distribution": "normal", "sd": noise}}
        config = {"realizations": 200, "landscape": landscape, "analysis": {"statistics": "maxima_count"}}
        return run(config | {"sweep": [{"landscape.slope": [noise / 4, noise, 4 * noise]}]})["maxima_count"].mean(
            axis=1
        )

    weak, strong = fuji(1), fuji(10)
    yield row(
        "The ratio of slope to noise sets the ruggedness of a Rough Mount Fuji landscape.",
        f"Peaks at 8 sites for ratios of 1/4, 1 and 4: {listed(weak)}; with both ten times larger, {listed(strong)}.",
        (np.diff(weak) < 0).all(),
        near(weak, strong),
    )


def ensembles(results: Path) -> Iterator[Row]:
    deadlines = [2, 8, 32, 128, 512, 2048]
    cube = {"landscape": {"model": "neutral", "sites": 5, "p": 1}, "paths": {"start": "AAAAA", "end": "BBBBB"}}
    timed = run(
        cube
        | {
            "analysis": {"statistics": ["partition_function", "path_free_energy"]},
            "sweep": [{"paths.deadline": deadlines}],
        }
    )
    weight, free_energy = timed["partition_function"].ravel(), timed["path_free_energy"].ravel()
    yield row(
        "Z(t) rises with t and the free energy falls; where every walk arrives, they tend to 1 and 0.",
        f"Across a cube of 5 sites, at t = {listed(deadlines, 'd')}: Z = {listed(weight, '.3f')} and "
        f"F = {listed(abs(free_energy), '.3f')}.",
        (np.diff(weight) >= -1e-9).all() and (np.diff(free_energy) <= 1e-9).all(),
        same(weight[-1], 1),
    )

    sites = np.array([4, 6, 8, 10, 12])
    ends = {"paths.start": ["A" * count for count in sites], "paths.end": ["B" * count for count in sites]}
    statistics = {"statistics": ["mean_length", "entropy", "path_energy"]}
    walks = run(cube | {"analysis": statistics, "sweep": [{"landscape.sites": sites.tolist(), **ends}]})
    length, entropy, energy = (walks[name].ravel() for name in statistics["statistics"])
    yield row(
        "Where every walk arrives, entropy equals mean energy. With g neighbours everywhere, it is log g times the "
        "mean length.",
        f"Across cubes of L = {listed(sites, 'd')} sites: S / H = {listed(entropy / energy, '.6f')} and "
        f"S / (length x log L) = {listed(entropy / length / np.log(sites), '.6f')}.",
        same(entropy, energy),
        same(entropy, length * np.log(sites)),
    )

    phases = pathens.load(results / "phases.h5")
    ratios, adaptive = length / 2.0**sites, phases["mean_length"].mean(axis=1).max()
    yield row(
        "For evolution on a landscape, mean length is of order k^L, and entropy of order k^L log L(k - 1).",
        f"True of neutral walks to one target: on those cubes length / k^L = {listed(ratios)}. Not of adaptive "
        f"walks: the protein has k^L = 32,768, and its mean length is at most {adaptive:.1f}.",
        ((ratios > 0.1) & (ratios < 10)).all(),
        adaptive > 8**5 / 10,
    )

    single = run(
        {
            "landscape": {"model": "table", "file": CONFIGS / "figures/epistasis/square3.csv"},
            "paths": {"start": "AA"},
            "analysis": {"statistics": ["entropy", "path_count"]},
        }
    )
    yield row(
        "An ensemble of one path has no entropy.",
        f"Figure 1C: {single['path_count'][0]:g} path, S = {abs(single['entropy'][0]):g}.",
        same(single["path_count"], 1) and same(single["entropy"], 0),
    )

    with tempfile.TemporaryDirectory() as folder:
        line = Path(folder, "line.csv")
        line.write_text("genotype,fitness\nAAA,1\nAAB,1\nABB,1\nBBB,1\n")
        both = run(
            {
                "landscape": {"model": "table", "file": line},
                "dynamics": {"model": "neutral"},
                "paths": {"start": "AAA", "end": "BBB"},
                "analysis": {"statistics": ["divergence", "pairwise_divergence"]},
            }
        )
    yield row(
        "Paths that differ only by revisiting states have no divergence by Lobkovsky, Wolf and Koonin's measure, "
        "and some by the paper's.",
        f"Walks along a line of four genotypes: {both['pairwise_divergence'][0]:g} and {both['divergence'][0]:.3g}.",
        same(both["pairwise_divergence"], 0),
        both["divergence"][0] > 0,
    )
