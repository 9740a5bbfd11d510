"""Which shortcut, if any, a scenario gets."""

import math

from pathens.dynamics import Substitutions
from pathens.shortcuts.neutral import NeutralWalks
from pathens.shortcuts.shortcut import Shortcut
from pathens.shortcuts.uphill.walks import UphillWalks
from pathens.statistics.realization import Scenario

SHORTCUTS: tuple[type[Shortcut], ...] = UphillWalks, NeutralWalks


def shortcut_for(scenario: Scenario) -> Shortcut | None:
    dynamics, boundary = scenario.dynamics, scenario.boundary
    unconstrained = boundary.single_start and not boundary.avoid.is_given and boundary.deadline == math.inf
    all_moves = isinstance(dynamics, Substitutions) and dynamics.moves == "all"
    if not (unconstrained and all_moves and scenario.analysis.method == "auto"):
        return None
    return next((shortcut(scenario) for shortcut in SHORTCUTS if shortcut.covers(scenario)), None)
