"""Figure files, the project's own among them."""

import shutil
import subprocess

import pytest
from helpers import ROOT, assert_close

import pathens
from pathens.errors import InputError
from pathens.plots.choice import plan
from pathens.plots.panels import Panel


def test_panels_inherit_from_the_top_and_may_mix_files(result, picture, drawn, tmp_path):
    sweep = [{"landscape.sites": [2, 3]}, {"dynamics.rate": [1, 2]}]
    (_, first), (_, second) = result(sweep=sweep), result(sweep=sweep, seed=1)
    (tmp_path / "figure.yaml").write_text(
        r"""
        file: result0.h5
        per_site: true
        set: {dynamics.rate: 2}
        columns: 1
        size: [4, 6]
        panels:
          - statistics: [mean_time, {name: mean_time, file: result1.h5, label: '_costs $\oops{$'}]
            title: $a^$ and $
          - {statistics: mean_time, per_site: false, set: {landscape.sites: 3}, kind: bars}
        """
    )
    figure, _ = picture(tmp_path / "figure.yaml")
    figure.draw_without_rendering()
    top, bottom = figure.axes
    expected = [values["mean_time"][:, 1].mean(axis=-1) / [2, 3] for values in (first, second)]
    assert_close([line.get_ydata() for line in drawn(top, "mean")], expected)
    assert_close(bottom.patches[0].get_width(), first["mean_time"][1, 1].mean())
    assert len(top.get_legend().texts) == 2
    assert figure.get_size_inches().tolist() == [4, 6] and top.get_position().y0 > bottom.get_position().y1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("panels: []", "figure.yaml:1: panels: found a list; write a list of 1 to"),
        ("panels:\n- kind: bars", "figure.yaml:2: panels.file: missing"),
        ("panels:\n- {file: a.h5, titel: x}", "figure.yaml:2: panels.titel: unknown key; did you mean title"),
        ("file: a.h5\npanels:\n- kind: curve", "figure.yaml:3: .* did you mean curves"),
        ("file: a.h5\npanels:\n- statistics: [{label: x}]", "figure.yaml:3: panels.statistics.name: missing"),
        ("file: a.h5\npanels:\n- title: x", "figure.yaml:3: a panel of a result needs `statistics`"),
        ("file: a.h5\npanels:\n- statistics: entropy", "figure.yaml:3: .*a.h5: cannot be read"),
        ("file: a.h5\nsize: 7\npanels: [{}]", "figure.yaml:2: size: .* in inches"),
    ],
)
def test_mistakes_name_their_line(picture, tmp_path, text, message):
    (tmp_path / "figure.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        picture(tmp_path / "figure.yaml")


@pytest.mark.parametrize("number", range(2, 7))
def test_the_figures_draw_at_a_small_size(picture, tmp_path, number):
    configs = shutil.copytree(ROOT / "configs", tmp_path / "configs")
    file = configs / f"figures/figure{number}.yaml"
    panels = plan(Panel(file=file)).panels
    sources = {series.file or panel.file for panel in panels for series in panel.statistics}
    for source in sources:
        overrides = {"realizations": 2}
        if source.stem == "plane":
            overrides |= {"landscape.fold_offset": [-17, -9], "landscape.bind_offset": [-3, -11]}
        pathens.run(next(configs.rglob(f"{source.stem}.yaml")), output=source.resolve(), overrides=overrides, jobs=1)
    figure, notes = picture(file)
    assert len(figure.axes) >= len(panels) and not notes

    if shutil.which("make"):
        recipe = subprocess.run(["make", "-nB", f"figure{number}"], cwd=ROOT, capture_output=True, text=True).stdout
        assert recipe.count("pathens run") == len(sources)
        assert all(f"results/figures/{source.name}" in recipe for source in sources)
