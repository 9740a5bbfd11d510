"""One realization of a config, for the commands that look at it closely."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pathens.config.experiment import Experiment
from pathens.config.load import load_experiment
from pathens.errors import InputError
from pathens.statistics.realization import Realization


def load_one_point(config: str | os.PathLike[str] | Mapping[str, Any], overrides: Sequence[str]) -> Experiment:
    # Whatever statistics the config names, this needs a start and an end, and the memory for a chain.
    return load_experiment(config, [*overrides, "analysis.statistics=visits"], one_point=True)


def load_realization(
    config: str | os.PathLike[str] | Mapping[str, Any], overrides: Sequence[str], index: int
) -> Realization:
    """The one that `pathens run` computes as realization `index`, with its chain built."""
    experiment = load_one_point(config, overrides)
    realization = experiment.points[0].realization(index)
    try:
        with np.errstate(all="ignore"):
            _ = realization.chain
    except InputError as error:
        raise InputError(f"{experiment.source}: {error}") from None
    return realization
