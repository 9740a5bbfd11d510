"""However an experiment is split, it ends in the same file."""

import os
from collections import Counter
from pathlib import Path

import h5py
import numpy as np
import pytest
from cli.driving import REALIZATIONS, bits, command, left_behind
from helpers import ROOT

import pathens
from pathens.experiment import local, pool
from pathens.experiment.shards import Shard
from pathens.experiment.tasks import Outcome, Plan
from pathens.results import layout
from pathens.results.rows import Piece
from pathens.statistics.point import Point

pytestmark = pytest.mark.usefixtures("folder")


@pytest.fixture
def eager_workers(monkeypatch):
    """Start workers even for a run that is too short to gain from them."""
    monkeypatch.setattr(local, "_WARM_UP_SECONDS", 0)


def run_shards(count, options=""):
    for index in range(count):
        command(f"run config.yaml -j 1 --shard {index}/{count} {options}")
    return sorted(Path().glob("out.shard-*.h5"))


def test_seven_shards_merge_into_the_file_of_one_run(expected, computed):
    shards = run_shards(7)
    assert [path.name for path in shards] == [f"out.shard-{index}-of-7.h5" for index in range(7)]
    assert Counter(computed) == dict.fromkeys(range(REALIZATIONS), 2)
    command("merge -o out.h5", *reversed(shards))
    assert bits("out.h5") == expected
    assert "up to date" in command("run config.yaml").stderr

    merged = Path("out.h5").rename("merged.h5")
    command("run config.yaml -j 1")
    assert merged.read_bytes() == Path("out.h5").read_bytes()
    assert not left_behind()


def test_shards_may_be_empty():
    command("merge -o merged.h5", *run_shards(5, "--set realizations=1"))
    command("run config.yaml --set realizations=1")
    assert bits("merged.h5") == bits("out.h5")


def test_two_workers_give_the_same_bits(expected, eager_workers, monkeypatch):
    compute = Point.compute

    def signing(point, first, stop):
        Path(f"{os.getpid()}.pid").touch()
        return compute(point, first, stop)

    monkeypatch.setattr(Point, "compute", signing)
    command("run config.yaml -j 2")
    assert len(list(Path().glob("*.pid"))) == 3
    assert bits("out.h5") == expected


def test_workers_that_cannot_be_forked_give_the_same_bits(expected, eager_workers, monkeypatch):
    monkeypatch.setattr(pool, "START_METHOD", "spawn")
    command("run config.yaml -j 2")
    assert bits("out.h5") == expected


@pytest.mark.parametrize("example", ["phases", "neutral"])
def test_the_papers_experiments_do_not_depend_on_the_split(example, eager_workers):
    def run(options):
        command(f"run -q --set realizations=6 {options}", ROOT / "configs" / f"{example}.yaml")

    run("-j 1 -o one.h5")
    run("-j 2 -o two.h5")
    run("-j 1 -o first.h5 --shard 0/2")
    run("-j 1 -o second.h5 --shard 1/2")
    command("merge -o merged.h5 first.h5 second.h5")
    assert bits("one.h5") == bits("two.h5") == bits("merged.h5")


def test_raising_realizations_computes_only_the_new_ones(expected, computed):
    command("run config.yaml -j 1 --set realizations=13")
    computed.clear()
    assert "26 of 80 realizations are already done" in command("run config.yaml -j 1").stderr
    assert sorted(computed) == sorted(2 * [*range(13, REALIZATIONS)])
    assert bits("out.h5") == expected


def test_shards_can_be_extended_and_cut_back(expected, computed):
    run_shards(3, "--set realizations=13")
    computed.clear()
    run_shards(3, "--set realizations=50")
    command("merge -o out.h5", *run_shards(3, "--force"))
    assert sorted(computed) == sorted(2 * [*range(13, 50)])
    assert bits("out.h5") == expected


@pytest.mark.parametrize("values", [1, 100, 600])
def test_slabs_of_any_size_give_the_same_bits(values, expected, monkeypatch):
    monkeypatch.setattr(layout, "SLAB_VALUES", values)
    command("run config.yaml -j 1 --set realizations=13")
    command("run config.yaml -j 1")
    assert bits("out.h5") == expected


def test_the_stored_config_runs_again_from_anywhere(expected, folder, monkeypatch):
    command("run config.yaml -j 1 --set seed=3 --set landscape.error=error")
    with h5py.File("out.h5") as file:
        config = file.attrs["config"]
    (folder / "elsewhere").mkdir()
    monkeypatch.chdir(folder / "elsewhere")
    Path("again.yaml").write_text(config)
    with pathens.run("again.yaml", jobs=1) as again:
        assert again.attrs["config"] == config
    assert bits("out.h5") == expected


def shares(points, realizations, count):
    """How many realizations of each point fall to each shard, having checked that each falls to exactly one."""
    owners, sizes = np.zeros((points, realizations), int), np.zeros((count, points), int)
    for index in range(count):
        for piece in Shard(index, count).pieces(points, realizations):
            owners[piece.point, piece.first : piece.stop] += 1
            sizes[index, piece.point] += piece.size
    assert (owners == 1).all()
    return sizes


@pytest.mark.parametrize(
    ("points", "realizations", "count"), [(15, 5000, 7), (1, 1000, 7), (15, 5000, 300), (900, 1, 7), (10_000, 100, 7)]
)
def test_shards_cost_the_same_although_sweep_points_do_not(points, realizations, count):
    costs = shares(points, realizations, count) @ np.geomspace(1, 100, points)
    assert costs.max() < 1.07 * costs.mean()


def test_a_plan_hands_out_exactly_what_is_missing():
    random = np.random.default_rng(0)

    def members(pieces):
        return sorted((point, index) for point, first, stop in pieces for index in range(first, stop))

    for _ in range(50):
        wanted = list(Shard(1, 3).pieces(4, 300))
        finished = [Piece(point % 5, first, first + 1 + size % 90) for point, first, size in random.choice(300, (9, 3))]
        plan, done = Plan(wanted, finished), []
        while plan.waiting:
            pieces = plan.take(workers=2).pieces
            cut = random.integers(len(pieces)) + 1
            done += pieces[:cut]
            plan.finish(Outcome([], len(members(pieces[:cut])), 0.01, pieces[cut:]))
        assert members(done) == sorted(set(members(wanted)) - set(members(finished)))
        assert plan.done == plan.total
