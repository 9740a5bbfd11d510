"""Pictures of results: what matplotlib is given is what the file holds."""

import h5py
import numpy as np
import pytest
from helpers import assert_close

from pathens.errors import InputError
from pathens.plots.choice import plan
from pathens.plots.panels import Panel

SITES = [{"landscape.sites": [4, 2, 3]}]
ACROSS = {"start": "AAA", "end": "BBB"}
NEUTRAL = {"model": "neutral", "sites": 3, "p": 1}


def standard_error(values):
    return values.std(axis=-1, ddof=1) / np.sqrt(values.shape[-1])


def test_no_sweep_gives_a_histogram_of_each_statistic(result, picture, drawn):
    file, values = result()
    figure, notes = picture(file)
    assert len(figure.axes) == len(values) and not notes
    for axes, name in zip(figure.axes, values, strict=True):
        shares, edges, _ = drawn(axes, "shares")[0].get_data()
        assert_close(shares, np.histogram(values[name], edges)[0] / 30)
        assert_close(shares.sum(), 1)
    assert figure.axes[0].get_xlabel() == "mean path length (steps)"
    assert (edges % 1 == 0.5).all()  # Counts fall in the middle of their bins.


def test_histograms_of_a_sweep_share_their_bins(result, picture, drawn):
    file, values = result(sweep=SITES)
    figure, _ = picture(file, "mean_length,length_sd", kind="histogram", per_site=True)
    outlines = drawn(figure, "shares")
    expected = np.concatenate([values["mean_length"], values["length_sd"]]) / np.tile([4, 2, 3], 2)[:, None]
    for outline, sample in zip(outlines, expected, strict=True):
        assert_close(outline.get_data().values, np.histogram(sample, outlines[0].get_data().edges)[0] / 30)
    assert outlines[0].get_label() == "mean path length, sites = 4"


def test_one_axis_gives_sorted_curves_in_bands_of_one_standard_error(result, picture, drawn):
    file, values = result(sweep=SITES)
    axes = picture(file, "entropy")[0].axes[0]
    entropy = values["entropy"][[1, 2, 0]]
    assert_close(drawn(axes, "mean")[0].get_xydata(), np.column_stack([[2, 3, 4], entropy.mean(axis=1)]))
    x, y = axes.collections[0].get_paths()[0].vertices.T
    assert_close([np.ptp(y[x == sites]) for sites in (2, 3, 4)], 2 * standard_error(entropy))


def test_per_site_divides_only_what_has_units_and_other_units_get_the_right_axis(result, picture, drawn):
    file, values = result(sweep=[{"landscape.sites": [2, 3]}])
    left, right = picture(file, "maxima_count,mean_length", per_site=True)[0].axes
    assert_close(drawn(left, "mean")[0].get_ydata(), values["maxima_count"].mean(axis=1))
    assert_close(drawn(right, "mean")[0].get_ydata(), values["mean_length"].mean(axis=1) / [2, 3])
    assert "steps per site" in right.get_ylabel()


def test_two_axes_give_a_heat_map_or_a_family_of_curves(result, picture, drawn):
    file, values = result(sweep=[*SITES, {"landscape.alphabet": [2, 3]}])
    means = values["maxima_count"].mean(axis=-1)[[1, 2, 0]]
    (mesh,) = drawn(picture(file, "maxima_count")[0], "mean")
    assert_close(mesh.get_array(), means.T)
    assert_close(mesh.get_coordinates()[0, :, 0], [1.5, 2.5, 3.5, 4.5])
    curves = drawn(picture(file, "maxima_count", kind="curves")[0], "mean")
    assert_close([curve.get_ydata() for curve in curves], means.T)


def test_a_third_axis_must_be_fixed(result, picture, drawn):
    file, values = result(sweep=[*SITES, {"landscape.alphabet": [2, 3]}, {"dynamics.rate": [1, 2]}], realizations=2)
    with pytest.raises(InputError, match=r"--set dynamics\.rate=1"):
        picture(file)
    (mesh,) = drawn(picture(file, "mean_time", set=("dynamics.rate=2e0",))[0], "mean")
    assert_close(mesh.get_array(), values["mean_time"][[1, 2, 0], :, 1].mean(axis=-1).T)


def test_log_spaced_and_linked_axes(result, picture, drawn):
    rates = {"first": 1, "last": 1e6, "count": 5, "spacing": "log"}
    file, values = result(sweep=[{"dynamics.rate": rates, "landscape.alphabet": [2, 2, 3, 3, 4]}])
    axes = picture(file, "mean_time")[0].axes[0]
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert [label.get_text() for label in axes.child_axes[0].get_xticklabels()] == list("22334")
    assert picture(file, "mean_time", log=False)[0].axes[0].get_yscale() == "linear"
    figure, _ = picture(file, "mean_time", kind="bars", set=("dynamics.rate=31.6228",))
    assert_close(figure.axes[0].patches[0].get_width(), values["mean_time"][1].mean())


def test_one_realization_gives_bars_by_units(result, picture):
    file, values = result()
    lengths = picture(file, realization=7)[0].axes[0]
    assert_close([bar.get_width() for bar in lengths.patches], [values["mean_length"][7], values["length_sd"][7]])


def test_text_axes_and_values_that_are_not_finite(result, picture, drawn):
    models = [{"dynamics.model": ["sswm", "neutral"]}]
    file, values = result(paths=ACROSS, sweep=models, analysis={"statistics": ["max_length"]})
    missing = np.isnan(values["max_length"]).sum()
    figure, notes = picture(file)
    (line,), (hollow,), (infinite,) = (drawn(figure, role) for role in ("mean", "partial", "infinite"))
    assert [label.get_text() for label in figure.axes[0].get_xticklabels()] == ["sswm", "neutral"]
    assert line.get_linestyle() == "None"
    assert_close(line.get_ydata(), [np.nanmean(values["max_length"][0]), np.nan])
    assert (list(hollow.get_xdata()), list(infinite.get_xdata())) == ([0], [1])
    expected = [f"max_length: {missing} of 60 values are NaN and left out", "max_length: 30 of 60 values are infinite"]
    assert notes == figure.get_supxlabel().split("\n") == expected

    figure, notes = picture(file, kind="histogram")
    assert_close([outline.get_data().values.sum() for outline in drawn(figure, "shares")], [1 - missing / 30, 0])
    assert notes == expected


def test_a_heat_map_marks_its_gaps(result, picture, drawn):
    sweep = [{"dynamics.model": ["sswm", "neutral"]}, {"dynamics.rate": [1, 2]}]
    file, _ = result(paths=ACROSS, sweep=sweep, analysis={"statistics": ["max_length"]})
    figure, _ = picture(file)
    assert drawn(figure, "mean")[0].get_array().mask.tolist() == [[False, True]] * 2
    assert drawn(figure, "partial")[0].get_xydata().tolist() == [[0, 1], [0, 2]]
    assert drawn(figure, "infinite")[0].get_xydata().tolist() == [[1, 1], [1, 2]]


def test_a_logarithmic_scale_owns_up_to_zeros(result, picture):
    file, values = result()
    zeros = (values["mean_length"] == 0).sum()
    assert picture(file, "mean_length", log=True)[1][0].startswith(f"mean_length: {zeros} at 0, or below")


def test_failure_probability_stands_in_for_draws(result, picture, drawn):
    file, values = result(require="path", sweep=SITES, analysis={"statistics": ["partition_function"]})
    assert plan(Panel(file=file)).notes == ("constant, and not drawn: partition_function = 1",)
    (line,) = drawn(picture(file)[0], "mean")
    assert_close(line.get_ydata(), 1 - 1 / values["draws"].mean(axis=1)[[1, 2, 0]])


def test_lengths_that_occur_and_the_fitted_tail(result, picture, drawn):
    analysis = {"statistics": ["length_distribution"], "lengths": 41, "method": "recursion", "cutoff": 21, "window": 6}
    file, values = result(landscape=NEUTRAL, paths=ACROSS, analysis=analysis, realizations=1)
    figure, _ = picture(file, per_site=True)
    lengths = np.arange(3, 42, 2)
    chances = values["length_distribution"][0, lengths]
    (stepped,), (tail,) = drawn(figure, "mean"), drawn(figure, "tail")
    assert_close(stepped.get_xdata(), lengths / 3)
    assert_close(stepped.get_ydata(), np.where(lengths <= 21, chances, np.nan))
    assert_close(tail.get_ydata(), np.where(lengths >= 15, chances, np.nan))


def test_only_the_largest_states_are_shown(result, picture):
    file, values = result(landscape={"model": "house_of_cards", "sites": 5}, analysis={"statistics": ["visits"]})
    figure, notes = picture(file)
    assert_close([bar.get_width() for bar in figure.axes[0].patches], np.sort(values["visits"].mean(axis=0))[:-21:-1])
    assert notes == ["visits: only the 20 of 32 states with the largest means are shown"]


@pytest.mark.parametrize("kind", ["curves", "bars", "histogram"])
@pytest.mark.parametrize("log", [None, False])
def test_values_at_the_edge_of_the_floats(result, picture, kind, log):
    file, _ = result(sweep=SITES, realizations=3, analysis={"statistics": ["mean_time"]})
    with h5py.File(file, "r+") as stored:
        stored["mean_time"][...] = np.outer([1e-139, 1e139, 1e308], [1, 1.1, 1.2])
    figure, notes = picture(file, kind=kind, log=log)
    figure.draw_without_rendering()
    assert "beyond 1e+140 cannot be drawn" in notes[0]


def test_what_cannot_be_drawn_is_explained(result, picture):
    file, _ = result(sweep=[{"dynamics.rate": list(range(1, 10))}], realizations=2)
    for statistics, options, message in [
        (["entropi"], {}, "did you mean entropy"),
        (["mean_length,entropy,mean_time"], {}, "more than two different units"),
        (["entropy"], {"kind": "histogram"}, "9 histograms"),
        (["entropy"], {"kind": "heatmap"}, "needs two axes"),
        (["entropy"], {"kind": "curves", "set": ("dynamics.rate=1",)}, "curves need an axis"),
        ([], {"set": ("dynamics.rate=11",)}, "use one of 1, 2, 3"),
        ([], {"set": ("landscape.sites=3",)}, "is not swept"),
        ([], {"realization": 2}, "from 0 to 1"),
        ([], {"kind": "graph"}, "the landscape of a config"),
    ]:
        with pytest.raises(InputError, match=message):
            picture(file, *statistics, **options)


def test_no_line_passes_over_lengths_that_no_path_has(result, picture, drawn):
    analysis = {"statistics": ["length_distribution"], "lengths": 9}
    file, _ = result(landscape=NEUTRAL, paths=ACROSS, analysis=analysis, realizations=1)
    (points,) = drawn(picture(file)[0], "mean")
    assert (list(points.get_xdata()), points.get_linestyle()) == ([3, 5, 7, 9], "None")


def test_counts_do_not_share_an_axis_with_probabilities(result, picture):
    file, _ = result(analysis={"statistics": ["path_count", "partition_function", "repeatability"]}, realizations=1)
    assert [axes.get_xlabel() for axes in picture(file)[0].axes] == ["number of paths", "probability or fraction"]
