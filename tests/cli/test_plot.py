"""`pathens plot`, as a command. What the pictures hold is tested in tests/plots."""

import os
import subprocess
import sys

import pytest
from cli.driving import command, refusal
from matplotlib.figure import Figure

import pathens

CONFIG = """\
realizations: 5
landscape: {model: house_of_cards, sites: 3}
paths: {start: AAA}
analysis: {statistics: [mean_length, entropy]}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cards.yaml").write_text(CONFIG)
    pathens.run("cards.yaml", jobs=1)
    return tmp_path


def test_it_needs_no_display_and_ignores_the_users_style(folder):
    (folder / "matplotlibrc").write_text("backend: TkAgg\ntext.usetex: True\n")
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    words = [sys.executable, "-m", "pathens", "plot", "cards.h5"]
    done = subprocess.run(words, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "") and done.stderr.endswith("wrote cards.png\n")
    assert (folder / "cards.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("name", "start"), [("a.pdf", b"%PDF"), ("new/a.SVG", b"<?xml")])
def test_formats_come_out_the_same_each_time(folder, name, start):
    images = []
    for _ in range(2):
        command("plot cards.h5 -s entropy --per-site -o", name)
        images.append((folder / name).read_bytes())
    assert images[0].startswith(start) and images[0] == images[1]


def test_a_config_takes_settings(folder):
    command("plot cards.yaml --set landscape.alphabet=A$ -r 2 --kind profile")
    assert (folder / "cards.png").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.h5", "absent.h5: cannot be read"),
        ("absent.yaml", "absent.yaml: no such file"),
        ("table.csv", "this is not a config"),
        ("damaged.h5", "damaged"),
        ("cards.h5 -o a.jpg", ".png, .pdf or .svg"),
        ("cards.h5 -o table.csv/a.png", "not a writable folder"),
        ("cards.h5 -s mean_lenght", "did you mean mean_length?"),
        ("cards.h5 --set beta", "KEY=VALUE"),
        ("cards.h5 --kind pie", "is not one of"),
        ("cards.yaml -s entropy", "pathens run"),
        ("figure.yaml --linear", "takes only --output"),
    ],
)
def test_bad_input_writes_nothing(folder, arguments, message):
    (folder / "table.csv").write_text("genotype,fitness\n0,1\n1,2\n")
    (folder / "damaged.h5").write_bytes((folder / "cards.h5").read_bytes()[:500])
    (folder / "figure.yaml").write_text("panels: [{file: cards.yaml}]")
    assert message in refusal(f"plot {arguments}")


def test_a_failed_write_leaves_the_old_image(folder, monkeypatch):
    def fill_the_disk(self, draft, **options):
        draft.write_bytes(b"half")
        raise OSError(28, "No space left on device")

    (folder / "cards.png").write_bytes(b"old")
    before = set(folder.iterdir())
    monkeypatch.setattr(Figure, "savefig", fill_the_disk)
    assert "cards.png: cannot be written: No space left" in command("plot cards.h5", status=1).stderr
    assert (folder / "cards.png").read_bytes() == b"old" and set(folder.iterdir()) == before


def test_without_matplotlib_it_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pathens[plot]" in refusal("plot cards.h5")
