"""The protein model's config keys."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pathens.inputs.matrix import read_matrix
from pathens.landscapes.distributions import Distribution, Exponential, Normal, distribution
from pathens.landscapes.model import CompleteModel, read_alphabet
from pathens.landscapes.protein.drawing import Energies, Recipe
from pathens.landscapes.protein.landscape import ProteinLandscape, ThresholdLandscape
from pathens.randomness import Draw, Law
from pathens.schema import InputFile, Invalid, Node, Reader, choice, input_file, integer, key, number, several

#: Whether the cost has the terms x, y and xy.
_TERMS = {
    "fold_and_bind": (True, True, True),
    "three_state": (False, True, True),
    "fold": (True, False, False),
    "threshold": (True, False, False),
}
_FOLDING, _BINDING = Normal(mean=1.25, sd=1.6), Exponential(min=1.0, mean=2.0)
_energy = number(-1e100, 1e100)


@dataclass(frozen=True)
class GivenEnergies:
    rows: tuple[tuple[float, ...], ...]
    file: InputFile | None = None
    letters: str | None = None  # those that the file's header names

    def as_plain(self) -> Any:
        return self.file or [list(row) for row in self.rows]


def _energies(default: Distribution) -> Reader[Distribution | GivenEnergies]:
    def read(node: Node) -> Distribution | GivenEnergies:
        if isinstance(node.value, dict):
            return distribution(default)(node)
        if isinstance(node.value, list):
            return GivenEnergies(tuple(several(_energy, distinct=False)(row) for row in node.value))
        if node.value is None:
            raise node.expected("a distribution, a row of energies for each site, or the name of a CSV file")
        file = input_file(node)
        matrix = read_matrix(file.source)
        return GivenEnergies(tuple(map(tuple, matrix.values.tolist())), file, matrix.letters)

    return read


@dataclass(frozen=True)
class Protein(CompleteModel):
    name = "protein"
    default_start = "previous_optimum"

    sites: int = key(integer(1, 1000), 5)
    alphabet: int | str = key(read_alphabet, 8)
    fold_offset: float = key(_energy)
    bind_offset: float | None = key(_energy, None)
    beta: float = key(number(most=1e100, above=0), 1.7)
    f0: float = key(number(0, 1), 0.0)
    fitness: str = key(choice(_TERMS), "fold_and_bind")
    threshold: float | None = key(_energy, None)
    fold_only_sites: int = key(integer(0, 1000), 0)
    fold_energies: Distribution | GivenEnergies = key(_energies(_FOLDING), _FOLDING)
    bind_energies: Distribution | GivenEnergies = key(_energies(_BINDING), _BINDING)
    previous_bind_energies: Distribution | GivenEnergies = key(_energies(_BINDING), _BINDING)
    scale: str = key(choice(["linear"]), "linear")
    ingredients: Recipe = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.f0 == 1:
            raise Invalid("f0", "1 makes every genotype equally fit; write a number below 1")
        if self.has_target and self.bind_offset is None:
            raise Invalid("bind_offset", f"missing; fitness {self.fitness} needs it, so add it or sweep it")
        if self.fitness == "threshold" and self.threshold is None:
            raise Invalid("threshold", "missing; add the folding energy below which a protein is viable")
        if self.fold_only_sites > self.sites:
            raise Invalid("fold_only_sites", f"they count among the sites; write at most {self.sites}")
        energies = map(self._for_kernels, ("fold_energies", "bind_energies", "previous_bind_energies"))
        binding_sites = self.sites - self.fold_only_sites if self.has_target else 0
        offsets = self.fold_offset, self.bind_offset or 0.0
        ingredients = Recipe(*energies, *offsets, self.beta, binding_sites, *_TERMS[self.fitness])  # type: ignore[call-arg, arg-type]
        object.__setattr__(self, "ingredients", ingredients)

    def _for_kernels(self, name: str) -> Energies:
        energies, alphabet = getattr(self, name), self.space.alphabet
        if isinstance(energies, Distribution):
            return Energies(True, energies.law, np.zeros((self.sites, len(alphabet))))
        widths = sorted({len(row) for row in energies.rows})
        if len(energies.rows) != self.sites or widths != [len(alphabet)]:
            raise Invalid(
                name,
                f"found {len(energies.rows)} rows of {' or '.join(map(str, widths)) or 0} energies; write "
                f"{self.sites} rows (sites) of {len(alphabet)} (letters), or set landscape.sites and alphabet",
            )
        columns = energies.letters or alphabet
        if sorted(columns) != sorted(alphabet) and len(set(alphabet.upper())) == len(alphabet):
            columns, alphabet = columns.upper(), alphabet.upper()
        if sorted(columns) != sorted(alphabet):
            raise Invalid(name, f"the file's columns are {columns}, the alphabet is {alphabet}; make them agree")
        given = np.array(energies.rows)[:, [columns.index(symbol) for symbol in alphabet]]
        return Energies(False, Law(0, 0.0, 0.0), np.ascontiguousarray(given))

    @property
    def has_target(self) -> bool:
        return self.fitness in ("fold_and_bind", "three_state")

    @property
    def is_random(self) -> bool:
        fold, bind, previous = self.ingredients[:3]
        return fold.drawn or (self.has_target and (bind.drawn or previous.drawn))

    @property
    def idle_keys(self) -> dict[str, str]:
        if self.fitness != "threshold":
            return {"threshold": "set fitness: threshold"}
        return {"f0": "choose another fitness"} if self.f0 else {}

    def floats_can_order(self, binding: Energies) -> bool:
        """Whether rounded costs give the exact order; `drawing` explains why they do for drawn energies."""
        energies = [self.ingredients.fold, binding] if self.has_target else [self.ingredients.fold]
        for drawn, law, given in energies:
            gaps = self.beta * np.diff(np.sort(given))
            if (self.beta * law.scale < 1e-3) if drawn else ((gaps > 0) & (gaps < 1e-9)).any():
                return False
        return any(part.drawn for part in energies)

    @cached_property
    def recipe(self) -> Recipe | None:
        targets = self.ingredients.bind, self.ingredients.previous_bind
        return self.ingredients if self.fitness != "threshold" and all(map(self.floats_can_order, targets)) else None

    def draw(self, draw: Draw) -> ProteinLandscape:
        return (ThresholdLandscape if self.fitness == "threshold" else ProteinLandscape)(self, draw)
