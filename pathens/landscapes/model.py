"""What every landscape model provides. A model is a frozen dataclass whose fields are its config keys."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from pathens.errors import InputError
from pathens.jit import aligned
from pathens.landscapes.landscape import Landscape
from pathens.landscapes.space import AllGenotypes, Genotypes, States
from pathens.randomness import Draw
from pathens.schema import Invalid, Node, integer, key, text

#: A to Z, a to z, then accented letters.
LETTERS = "".join(symbol for symbol in map(chr, range(0x200)) if symbol.isupper() or symbol.islower())[:255]
#: Kernels number states in 32 bits.
MOST_STATES = 2**31 - 1


class Model(ABC):
    name: ClassVar[str]
    default_dynamics: ClassVar[str] = "sswm"
    default_start: ClassVar[str | None] = None
    default_end: ClassVar[str | None] = "local_maxima"

    @property
    @abstractmethod
    def space(self) -> States: ...

    @property
    def is_random(self) -> bool:
        """Whether draws differ."""
        return True

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about the input."""
        return ()

    @property
    def idle_keys(self) -> dict[str, str]:
        """Keys that would have no effect, given the others, each with what would give it one."""
        return {}

    def knowing(self, named: tuple[str, ...]) -> Self:
        """This model, once it is told the states that `start` and `end` name."""
        return self


class FitnessModel(Model):
    """A model that gives genotypes a fitness, from which the dynamics make rates."""

    @property
    @abstractmethod
    def space(self) -> Genotypes: ...

    @abstractmethod
    def draw(self, draw: Draw) -> Landscape: ...

    @property
    def viable_share(self) -> float:
        """About how many of the genotypes are viable, for estimates of memory."""
        return 1.0

    @property
    def recipe(self) -> Any:
        """A named tuple for `survey`, if compiled code can draw this landscape. That puts it on the fast path."""
        return None

    def locate(self, state: int) -> str:
        """A state, as a message about its fitness should name it."""
        return f'genotype "{self.space.labels(np.array([state]))[0]}"'


class Survey(NamedTuple):
    """A drawn landscape as compiled code sees it. The three masks have the shape (sites, letters)."""

    heights: np.ndarray  # see `order`
    candidates: np.ndarray  # the letters that a local maximum could have
    best_folding: np.ndarray
    best_binding: np.ndarray


#: What `survey` returns in place of a previous optimum: the model has none, or several tie.
NO_OPTIMUM = -1
#: What `survey` returns for a draw that it cannot order exactly.
UNSURE = -2


def survey(recipe: Any, draw: Draw, out: Survey) -> int:
    """Fill `out` with one draw and return its previous optimum. Each model `implements` this for its recipe."""
    raise TypeError("only kernels call survey")


def blank_survey(space: AllGenotypes) -> Survey:
    masks = np.ones((3, space.sites, len(space.alphabet)), np.bool_)
    return Survey(aligned(space.size, np.int64), *masks)


def read_alphabet(node: Node) -> int | str:
    if not isinstance(node.value, str):
        raise node.expected("a size, such as 4, or the letters, such as ACGT")
    if text(node)[0] in "123456789+-." and node.value.lstrip("+-").replace(".", "", 1).isdecimal():
        return integer(2, len(LETTERS))(node)
    if not 2 <= len(set(node.value)) == len(node.value) <= len(LETTERS) or set(node.value) & set(" ,\0"):
        raise node.expected("two or more different letters with nothing between them, such as ACGT, or a size")
    return node.value


@dataclass(frozen=True)
class CompleteModel(FitnessModel):
    """A model in which every genotype exists."""

    sites: int = key(integer(1, 1000))
    alphabet: int | str = key(read_alphabet, 2)

    def __post_init__(self) -> None:
        if self.space.size > MOST_STATES:
            raise Invalid(
                "sites",
                f"{len(self.space.alphabet)}^{self.sites} genotypes are too many to hold in memory "
                f"(the limit is {MOST_STATES:,}); use fewer sites or letters",
            )

    @cached_property
    def space(self) -> AllGenotypes:
        return AllGenotypes(self.sites, LETTERS[: self.alphabet] if isinstance(self.alphabet, int) else self.alphabet)

    def find(self, name: str, label: str) -> int:
        """The state that the key `name` gives as `label`."""
        try:
            return self.space.find(label)
        except InputError as error:
            raise Invalid(name, str(error)) from None
