import itertools

import pytest

import pathens
from pathens.plots.choice import plan
from pathens.plots.figure import draw
from pathens.plots.panels import Panel

CARDS = {
    "realizations": 30,
    "landscape": {"model": "house_of_cards", "sites": 3},
    "paths": {"start": "random"},
    "analysis": {"statistics": ["mean_length", "length_sd", "entropy", "mean_time", "maxima_count"]},
}


@pytest.fixture
def result(tmp_path):
    """Runs a small experiment, and gives its file and its values."""
    numbers = itertools.count()

    def run(**sections):
        file = tmp_path / f"result{next(numbers)}.h5"
        with pathens.run(CARDS | sections, output=file, jobs=1) as values:
            return file, dict(values)

    return run


@pytest.fixture
def picture():
    """Draws as the command would, and gives the figure and its notes."""

    def make(file, *statistics, **options):
        return draw(plan(Panel(file=file, **options), statistics))

    return make


@pytest.fixture
def drawn():
    """Finds the artists of a figure or of axes that have one role."""
    return lambda parent, role: parent.findobj(lambda artist: artist.get_gid() == role)
