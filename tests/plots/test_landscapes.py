"""Pictures of configs: graphs, and the energy plane."""

import numpy as np
import pytest
from helpers import ROOT, assert_close, single

from pathens.config.single import load_realization
from pathens.errors import InputError
from pathens.plots.energies import FULL_AREA
from pathens.plots.graph import FULL_WIDTH

FIGURES, REFERENCE = ROOT / "configs/figures", ROOT / "tests/reference"
SMALL = "landscape.sites=3", "landscape.alphabet=5", "landscape.fold_offset=-6", "landscape.bind_offset=-7"


@pytest.fixture
def square(tmp_path):
    (tmp_path / "square.csv").write_text("genotype,fitness\n00,1\n01,2\n10,4\n11,5\n")
    config = tmp_path / "square.yaml"
    config.write_text("landscape: {model: table, file: square.csv}\ndynamics: {model: linear}\npaths: {start: 00}\n")
    return config


def places(axes):
    return {tuple(label.xy): label.get_text() for label in axes.texts}


def flows(axes, drawn):
    """Each arrow's share of the full width, by the labels at its two ends."""
    names = places(axes)
    return {
        tuple(names[tuple(end)] for end in arrow._posA_posB): arrow.get_linewidth() / FULL_WIDTH
        for arrow in drawn(axes, "flow")
    }


@pytest.mark.parametrize("kind", [None, "profile"])
def test_arrows_are_as_wide_as_their_flow(square, picture, drawn, kind):
    axes = picture(square, kind=kind)[0].axes[0]
    expected = {("00", "01"): 0.25, ("00", "10"): 0.75, ("01", "11"): 0.25, ("10", "11"): 0.75}
    assert flows(axes, drawn) == pytest.approx(expected)
    if kind:
        assert places(axes) == {(0, 1): "00", (1, 2): "01", (1, 4): "10", (2, 5): "11"}
    else:
        assert drawn(axes, "other state")[0].get_array().tolist() == [2, 4]


def test_flows_are_those_of_the_paths_that_arrive(square, picture, drawn):
    axes = picture(square, set=("paths.avoid=10",), log=True)[0].axes[0]
    assert flows(axes, drawn) == pytest.approx({("00", "01"): 1, ("01", "11"): 1})
    assert len(drawn(axes, "idle")) == 2
    assert_close(drawn(axes, "end")[0].get_array(), [np.log10(5)])


def test_a_network_with_cycles(tmp_path, picture, drawn):
    (tmp_path / "net.csv").write_text("source,target,rate\na,$b$,1\n$b$,a,3\n$b$,c,1\nd,a,1\n")
    (tmp_path / "net.yaml").write_text("landscape: {model: network, file: net.csv}\npaths: {start: a, end: c}\n")
    figure, notes = picture(tmp_path / "net.yaml")
    b = r"\$b\$"
    assert flows(figure.axes[0], drawn) == pytest.approx({("a", b): 1, (b, "a"): 0.75, (b, "c"): 0.25})
    assert figure.axes[0].get_legend().texts[-1].get_text() == "flow 4"
    assert notes == ["states: only the 3 of 4 that lie on a path are shown"]


def test_the_first_figure_names_its_squares_by_their_fitness(picture):
    figure, _ = picture(FIGURES / "figure1.yaml")
    titles = [" ".join(axes.get_title("left").split()[1:]) for axes in figure.axes]
    assert titles == ["no epistasis", "magnitude epistasis", "sign epistasis", "reciprocal sign epistasis"]


def test_a_protein_in_its_energy_plane(picture, drawn):
    config, settings = FIGURES / "protein.yaml", (*SMALL, "require=path")
    whole, accessible = picture(config, set=settings)[0].axes
    protein = load_realization(config, settings, 0)
    values = single(config, *settings, "analysis.statistics=[commitment, hit_probability]")
    landscape, (start,) = protein.landscape, protein.terminals.starts
    energies = np.column_stack([landscape.fold.totals(), landscape.bind.totals()])

    def states(points):
        return [int(np.flatnonzero((energies == point).all(axis=1))[0]) for point in np.asarray(points)]

    assert_close(drawn(whole, "sequences")[0].get_xydata(), energies)
    for role, state in [("best folder", energies[:, 0].argmin()), ("best binder", energies[:, 1].argmin())]:
        assert states(drawn(whole, role)[0].get_xydata()) == [state]
    assert states(drawn(whole, "start")[0].get_xydata()) == [start]
    (maxima,) = drawn(whole, "maxima")
    assert sorted(states(maxima.get_offsets())) == list(landscape.local_maxima)
    assert_close(maxima.get_array(), values["commitment"][states(maxima.get_offsets())])
    visited = energies[values["hit_probability"] > 0]
    assert_close(drawn(whole, "region")[0].get_bbox().get_points(), [visited.min(axis=0), visited.max(axis=0)])

    (circles,) = drawn(accessible, "density")
    assert len(circles.get_sizes()) == len(visited) - 1 - np.count_nonzero(values["commitment"]) > 0
    assert_close(circles.get_sizes(), FULL_AREA * values["hit_probability"][states(circles.get_offsets())])
    routes = [states(line.get_xydata()) for line in drawn(accessible, "path")]
    assert len(routes) == 2
    for route in routes:
        assert route[0] == start and route[-1] in landscape.local_maxima
        assert (np.diff(landscape.heights[route]) > 0).all()


@pytest.mark.parametrize("fitness", ["fold_and_bind", "three_state"])
def test_contours_are_lines_of_equal_fitness(picture, drawn, fitness):
    figure, _ = picture(FIGURES / "protein.yaml", kind="energies", set=(*SMALL, f"landscape.fitness={fitness}"))
    (contours,) = drawn(figure, "contours")
    for level, line in zip(contours.levels, contours.get_paths(), strict=True):
        x, y = np.exp(1.7 * line.vertices.T)
        np.testing.assert_allclose(np.log10(x * (fitness == "fold_and_bind") + y + x * y), level, atol=0.01)


def test_what_cannot_be_drawn_is_explained(square, picture):
    for config, options, message in [
        (square, {"kind": "energies"}, "only a protein"),
        (square, {"per_site": True}, "pathens run"),
        (square, {"set": ("paths.deadline=1",)}, "under a deadline"),
        (REFERENCE / "web_traps.yaml", {"kind": "profile"}, "no fitness"),
        (FIGURES / "protein.yaml", {"kind": "graph"}, "a graph can show 256"),
    ]:
        with pytest.raises(InputError, match=message):
            picture(config, **options)
