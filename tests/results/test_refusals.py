"""Files that are not what they should be are named as such, and never replaced or believed."""

import os
import random
import shutil
from pathlib import Path

import h5py
import pytest
from cli.driving import TABLE, bits, command, refusal
from click.testing import CliRunner

import pathens
from pathens.cli import main

pytestmark = pytest.mark.usefixtures("folder")
RUN = "run config.yaml -j 1 --set realizations=4"


def flip(path, position):
    data = bytearray(Path(path).read_bytes())
    data[position] ^= 0x10
    Path(path).write_bytes(data)


def from_the_future(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 2


def someone_elses(path):
    with h5py.File(path, "w") as file:
        file["mean_length"] = [1.0]


def with_a_wrong_bit(path):
    with h5py.File(path) as file:
        position = file["mean_length"].id.get_chunk_info(0).byte_offset
    flip(path, position)


def with_a_garbled_config(path):
    with h5py.File(path, "r+") as file:
        file.attrs["config"] = "seed: [0"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (from_the_future, "has format 2"),
        (someone_elses, "not a pathens result"),
        (lambda path: path.write_text("My thesis"), "not a pathens result"),
        (lambda path: os.truncate(path, path.stat().st_size - 1), "damaged"),
        (with_a_wrong_bit, "damaged"),
        (with_a_garbled_config, "damaged"),
    ],
)
def test_a_file_that_is_not_a_sound_result(spoil, message):
    command(RUN)
    sound = bits("out.h5")
    command(f"{RUN} --shard 0/1 -o shard.h5")
    spoil(Path("out.h5"))
    for line in RUN, "summary out.h5", "export out.h5", "merge -o out.h5 shard.h5":
        assert f"out.h5: {message}" in refusal(line)
    with pytest.raises(pathens.InputError, match=message):
        dict(pathens.load("out.h5"))
    command(f"{RUN} --force")
    assert bits("out.h5") == sound


def test_a_wrong_bit_anywhere_is_noticed_or_harmless():
    command(f"{RUN} --shard 0/1 -o shard.h5")
    command(RUN)
    positions = random.Random(0)
    for name in "out.h5", "shard.h5":
        right = command(f"summary --format csv {name}").stdout
        for attempt in range(25):
            spoilt = shutil.copy(name, f"{attempt}-{name}")
            flip(spoilt, positions.randrange(os.path.getsize(name)))
            result = CliRunner().invoke(main, ["summary", "--format", "csv", spoilt], catch_exceptions=False)
            assert (result.exit_code, result.stdout) in ((0, right), (2, ""))


def test_the_same_experiment_is_up_to_date_and_touched(computed):
    first = command(RUN)
    computed.clear()
    written = Path("out.h5").read_bytes()
    os.utime("out.h5", (0, 0))
    Path("moved.csv").write_text(TABLE)
    for options in "", "--force", "--set dynamics.rate=1.0", "--set landscape.file=moved.csv":
        again = command(f"{RUN} {options}")
        assert "out.h5 is up to date" in again.stderr
        assert again.stdout == first.stdout
    assert not computed
    assert Path("out.h5").read_bytes() == written
    assert os.path.getmtime("out.h5") > 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("--set seed=4", "another experiment (seed is 3, not 4)"),
        ("--set realizations=3", "holds 4 realizations, more than the 3 asked for"),
        ("--shard 0/2 -o out.h5", "holds the whole result"),
        ("table", "the contents of an input file differ"),
        ("version", f"pathens {pathens.__version__}, not 99"),
    ],
)
def test_another_experiment_needs_force(change, message, monkeypatch):
    command(RUN)
    earlier = Path("out.h5").read_bytes()
    if change == "table":
        Path("valley.csv").write_text(TABLE.replace("1.4", "1.5"))
    if change == "version":
        monkeypatch.setattr(pathens, "__version__", "99")
    line = f"{RUN} {change}" if change.startswith("--") else RUN
    assert message in (said := refusal(line))
    assert "--force" in said

    command(f"{line} --force")
    assert Path("out.h5").read_bytes() != earlier
    command(f"{line} -o fresh.h5")
    assert command("summary --format csv out.h5").stdout == command("summary --format csv fresh.h5").stdout


def test_a_link_is_written_through_and_an_empty_file_is_no_obstacle():
    Path("scratch").mkdir()
    Path("scratch/real.h5").touch()
    Path("out.h5").symlink_to("scratch/real.h5")
    command(RUN)
    assert Path("out.h5").is_symlink()
    assert "mean_length" in bits("scratch/real.h5")


def shard(position, name, options=""):
    command(f"{RUN} --shard {position} -o {name} {options}")


def test_merge_names_every_problem_at_once():
    for index in 0, 1, 3, 4, 8:
        shard(f"{index}/10", f"{index}.h5")
    shutil.copy("1.h5", "copy.h5")
    os.truncate("3.h5", os.path.getsize("3.h5") - 100)
    with h5py.File("4.h5") as file:
        last = file["log"].id.get_offset() + file["log"].size - 1
    flip("4.h5", last)
    shard("5/10", "seed.h5", "--set seed=4")
    shard("6/10", "more.h5", "--set realizations=5")
    shard("7/9", "nine.h5")
    command(f"{RUN} -o whole.h5")
    Path("9.h5.partial").mkdir()

    said = refusal("merge -o out.h5 absent.h5 9.h5", *sorted(Path().glob("*.h5*")))
    for problem in [
        "absent.h5: cannot be read",
        "9.h5: its run has not finished",
        "9.h5.partial: holds a run that has not finished",
        "3.h5: damaged",
        "4.h5: damaged",
        "whole.h5: a whole result",
        "seed.h5: does not belong with the others (seed is 4, not 3)",
        "more.h5: does not belong with the others (5 realizations, not 4)",
        "nine.h5: does not belong with the others (one of 9 shards, not of 10)",
        "shard 1/10 is repeated: 1.h5, copy.h5",
        "missing shards, of 10: 2-7,9;",
    ]:
        assert problem in said


def test_merge_respects_what_is_at_its_output():
    shard("0/1", "shard.h5")
    assert "one of the files to merge" in refusal("merge --force -o shard.h5 shard.h5")
    command(f"{RUN} --set seed=4")
    assert "another experiment" in refusal("merge -o out.h5 shard.h5")
    assert "wrote out.h5" in command("merge --force -o out.h5 shard.h5").stderr
    assert "up to date" in command("merge -o out.h5 shard.h5").stderr


def test_a_shard_cannot_pass_for_a_result():
    shard("1/2", "shard.h5")
    assert list(bits("shard.h5")) == ["log"]
    assert "only shard 1/2" in refusal("export shard.h5")
    assert "only shard 1/2: 4 of 8 realizations" in command("summary shard.h5").stderr
    assert "holds shard 1/2" in refusal(f"{RUN} --shard 0/2 -o shard.h5")
    with pytest.raises(pathens.InputError, match="pathens merge"):
        pathens.load("shard.h5")
