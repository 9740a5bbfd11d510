"""Bad configs: each is refused with its file, line, key and a remedy."""

import pytest

from pathens.config.load import load_experiment
from pathens.errors import InputError

NK = "landscape: {model: nk, sites: 4, partners: 1}\n"
WALK = NK + "paths: {start: AAAA}\n"
PROTEIN = "landscape:\n  model: protein\n  fold_offset: -9\n  bind_offset: -11\n"
NETWORK = "landscape: {model: network, file: n.csv}\n"
PATHMAN = "landscape: {model: network, file: p.network}\npaths: {start: a, end: b}\n"
BOMB = "a: &a [1, 1, 1, 1]\n" + "".join(
    f"{b}: &{b} [{f'*{a}, ' * 9}]\n" for a, b in zip("abcdefgh", "bcdefghi", strict=True)
)

CASES = [
    ("", "c.yaml: this is not a config"),
    ("seed: 1\n", "landscape.model: missing; add one of protein, neutral"),
    (PROTEIN + "  fold_ofset: 1\n", "c.yaml:5: landscape.fold_ofset: unknown key; did you mean fold_offset?"),
    (PROTEIN + "  fold_offset: 1\n", "c.yaml:5: landscape.fold_offset: the key is repeated; it is also at c.yaml:3"),
    (PROTEIN + "  partners: 1\n", "c.yaml:5: landscape.partners: it goes with model nk, not protein"),
    (PROTEIN + "  threshold: 0\n", "c.yaml:5: landscape.threshold: it would have no effect"),
    (PROTEIN + "  beta: 1,7\n", 'c.yaml:5: landscape.beta: found "1,7"; write a number that is above 0'),
    (PROTEIN + "  beta: [1, 2]\n", "c.yaml:5: landscape.beta: found a list"),
    (PROTEIN + "  beta: .nan\n", "c.yaml:5: landscape.beta"),
    (PROTEIN + "  sites: 2.5\n", 'c.yaml:5: landscape.sites: found "2.5"; write a whole number'),
    (PROTEIN + "  sites: 40\n", "c.yaml:5: landscape.sites: 8^40 genotypes are too many to hold in memory"),
    (PROTEIN + "  fold_energies: [[1, 2]]\n", "c.yaml:5: landscape.fold_energies: found 1 rows of 2 energies"),
    (PROTEIN + "  fold_energies: none.csv\n", "c.yaml:5: landscape.fold_energies: none.csv: no such file"),
    (PROTEIN + "  bind_energies: {mean: 0.5}\n", "c.yaml:5: landscape.bind_energies.mean: 0.5 is below min"),
    (PROTEIN + "  fitness: fold\n", "paths.start: missing"),
    (PROTEIN + "\tbeta: 1\n", "c.yaml:5: not valid YAML"),
    (PROTEIN + "  beta: !!python/name:os.system x\n", "c.yaml:5: landscape.beta: found a YAML tag"),
    (PROTEIN + "---\n" + PROTEIN, "c.yaml:6: a second YAML document"),
    (WALK + "realisations: 5\n", "c.yaml:3: realisations: unknown key; did you mean realizations?"),
    (WALK + "realizations: 0\n", "c.yaml:3: realizations"),
    (WALK + "seed: -1\n", "c.yaml:3: seed"),
    (WALK + "require: yes\n", "c.yaml:3: require"),
    (WALK + "dynamics: {model: kimura}\n", "c.yaml:3: dynamics.population: missing"),
    (WALK + "dynamics: {population: 10}\n", "c.yaml:3: dynamics.population: it goes with model kimura or moran"),
    (WALK + "dynamics: {waiting: gamma}\n", "c.yaml:3: dynamics.waiting: a shape goes with gamma"),
    (WALK + "analysis:\n  statistics:\n  - entropy\n  - entrpy\n", "c.yaml:6: analysis.statistics: no statistic"),
    (WALK + "analysis: {statistics: maxima_fold_distance}\n", "maxima_fold_distance does not apply: only the protein"),
    (WALK + "analysis: {statistics: pair_probability}\n", "it needs analysis.pairs"),
    (WALK + "analysis: {statistics: draws}\n", "c.yaml:3: analysis.statistics: draws counts the attempts"),
    (WALK + "analysis: {pairs: [[AAAA, AB]]}\n", 'c.yaml:3: analysis.pairs: genotype "AB" has 2 sites'),
    (WALK + "analysis: {cutoff: 10, window: 20}\n", "c.yaml:3: analysis.window"),
    (NK + "paths: {start: AAA}\n", 'c.yaml:2: paths.start: genotype "AAA" has 3 sites, the landscape has 4'),
    (NK + "paths: {start: 0011}\n", 'c.yaml:2: paths.start: genotype "0011" has the letter "0"'),
    (NK + "paths: {start: randon}\n", "did you mean random?"),
    (NK + "paths: {start: previous_optimum}\n", "c.yaml:2: paths.start: only a protein"),
    (NK + "paths: {start: {AAAA: 0}}\n", "c.yaml:2: paths.start: no state has a weight above 0"),
    (NK + "paths: {start: {AAAA: -1}}\n", "c.yaml:2: paths.start.AAAA"),
    (NK + "paths: {start: [AAAA, AAAA]}\n", "AAAA is listed twice"),
    (NK + "paths: {start: AAAA, end: []}\n", "c.yaml:2: paths.end"),
    (NK + "paths: {start: uniform}\ndynamics: {moves: forward}\n", "c.yaml:3: dynamics.moves: forward needs a single"),
    (NK + "paths: {start: AAAA, deadline: 1}\nanalysis: {statistics: time_sd}\n", "not available under paths.deadline"),
    (NK + "paths: {start: AAAA, deadline: 1}\ndynamics: {waiting: fixed}\n", "c.yaml:2: paths.deadline: it needs"),
    (PROTEIN + "paths: {start: antipode}\n", "c.yaml:5: paths.start: an antipode needs two letters"),
    ("landscape: {model: neutral, sites: 2, p: 1.5}\n", "c.yaml:1: landscape.p"),
    ("landscape: {model: neutral, sites: 2, p: 1}\npaths: {start: AA}\n", "c.yaml:2: paths.end: missing"),
    (NETWORK + "paths: {start: a, end: c}\n", 'c.yaml:2: paths.end: the network has no state "c"'),
    (NETWORK + "paths: {start: a, end: local_maxima}\n", "a network has no fitness"),
    (NETWORK + "paths: {start: random, end: b}\n", "random is both a rule and a state"),
    (NETWORK + "paths: {start: a, end: b}\ndynamics: {model: sswm}\n", "dynamics takes only rate and waiting"),
    (NETWORK + "paths: {start: a, end: b}\nanalysis: {statistics: divergence}\n", "neither genotypes nor fitness"),
    (PATHMAN + "dynamics: {waiting: fixed}\n", "c.yaml:3: dynamics.waiting: a PathMAN file gives its own"),
    (PATHMAN + "analysis: {statistics: time_moments}\n", "analysis.moments can be at most 2"),
    (PATHMAN + "analysis: {statistics: laplace_transform, laplace: 1}\n", "needs their whole law"),
    (PATHMAN + "sweep: [paths.deadline: [1, 2]]\n", "c.yaml:3: paths.deadline: a PathMAN file"),
    (
        "landscape: {model: table, file: t.csv}\npaths: {start: A}\ndynamics: {model: linear}\n",
        'c.yaml:3: dynamics.model: genotype "B" (t.csv:3) has the negative fitness -2',
    ),
    (
        WALK + "sweep:\n- dynamics.rate: [1, 2]\n  landscape.partners: [1]\n",
        "c.yaml:5: sweep.landscape.partners: it has 1",
    ),
    (WALK + "sweep:\n- landscape.partners:\n  - 1\n  - 7\n", "c.yaml:6: landscape.partners: a site has only 3 others"),
    (WALK + "sweep: [landscape.partner: [1]]\n", "c.yaml:3: landscape.partner: unknown key; did you mean partners?"),
    (WALK + "sweep: [seed: [1, 2]]\n", "only a key under landscape, dynamics or paths can be swept"),
    (WALK + "sweep: [dynamics.rate: [1], dynamics.rate: [2]]\n", "dynamics.rate is also swept"),
    (WALK + "sweep: [dynamics.rate: [1, 1.0]]\n", "the sweep has 1.0 twice"),
    (WALK + "sweep: [dynamics.rate: {first: 0, last: 1, count: 3, spacing: log}]\n", "rate.first"),
    (WALK + "sweep: [landscape.partners: {first: 0, last: 1, count: 3}]\n", 'found "0.5"; write a whole number'),
    (WALK + "sweep: {dynamics.rate: [1], landscape.partners: [1]}\n", "a list of axes"),
    (WALK + "analysis: {statistics: visits}\nsweep: [landscape.alphabet: [2, 3]]\n", "the sweep changes the states"),
    (BOMB, "more than 300,000 values, aliases expanded"),
    ("a: " + "[" * 100 + "]" * 100, "nested more than 20 levels"),
    ("a: &a [*a]\n", "no anchor &a is complete"),
]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "n.csv").write_text("source,target,rate\na,b,1\nrandom,a,1\n")
    (tmp_path / "p.network").write_text("a b,1.0 1.0,2.0\nb a,1.0 1.0,2.0\n")
    (tmp_path / "t.csv").write_text("genotype,fitness\nA,1\nB,-2\n")


def refusal(text, *overrides):
    with open("c.yaml", "w") as file:
        file.write(text)
    with pytest.raises(InputError) as raised:
        load_experiment("c.yaml", overrides)
    return str(raised.value)


@pytest.mark.parametrize(("text", "message"), CASES, ids=range(len(CASES)))
def test_bad_config(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("seed", '--set: found "seed"; write KEY=VALUE'),
        ("landscape.sights=3", "--set: landscape.sights: unknown key"),
        ("landscape.sites=many", '--set: landscape.sites: found "many"'),
        ("paths.end=[AAAA", "--set: paths.end: not valid YAML"),
        ("dynamics.rate=3", "--set: dynamics.rate: it is swept together with landscape.partners"),
    ],
)
def test_bad_override(override, message):
    assert message in refusal(WALK + "sweep: [{dynamics.rate: [1, 2], landscape.partners: [1, 2]}]\n", override)


def test_a_landscape_beyond_the_allotted_memory(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "1000")
    assert "c.yaml:5: landscape.sites: 134,217,728 states would need about" in refusal(PROTEIN + "  sites: 9\n")


def test_a_config_that_is_too_large():
    assert "larger than the limit" in refusal("#" * 10**7)
