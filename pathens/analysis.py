"""The config's `analysis`: which statistics to compute, and how."""

from dataclasses import dataclass, replace

from pathens.schema import Invalid, Node, choice, integer, key, number, several, text


def _names(node: Node) -> tuple[str, ...]:
    if isinstance(node.value, str):  # On a command line, commas are easier than brackets.
        node = replace(node, value=[replace(node, value=name.strip()) for name in node.value.split(",")])
    if not node.value:
        raise node.error("found no names; write some, such as [default, divergence]")
    return several(text)(node)


def _pair(node: Node) -> tuple[str, ...]:
    if not isinstance(node.value, list) or len(node.value) != 2:
        raise node.expected("pairs of states, as in [[AAB, ABB], [BAA, ABB]]")
    return several(text, distinct=False)(node)


@dataclass(frozen=True)
class Analysis:
    statistics: tuple[str, ...] = key(_names, ("default",))
    method: str = key(choice(["auto", "recursion"]), "auto")
    lengths: int = key(integer(0, 10**7), 100)
    moments: int = key(integer(1, 100), 4)
    samples: int = key(integer(2, 10**8), 10_000)
    cutoff: int | None = key(integer(1, 10**7), None)
    window: int | None = key(integer(1, 10**7), None)
    pairs: tuple[tuple[str, ...], ...] | None = key(several(_pair), None)
    laplace: tuple[float, ...] | None = key(several(number(1e-200, 1e200)), None)

    def __post_init__(self) -> None:
        if self.cutoff and self.window and self.window > self.cutoff:
            raise Invalid("window", f"it is the last part of the cutoff; write at most {self.cutoff}")
