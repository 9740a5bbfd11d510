"""Statistics of where paths end."""

import numpy as np

from pathens.statistics.ensemble import Ensemble
from pathens.statistics.realization import Realization

#: Exact ties between ends are common, and rounding must not break them.
TIED_WITHIN = 1e-12


def end_distance(realization: Realization) -> float:
    chain, codes, ensemble = realization.chain, realization.codes, realization.ensemble
    starts = np.flatnonzero(chain.start)
    if len(starts) == 1:
        return (ensemble.commitment * (codes != codes[starts[0]]).sum(axis=1)).sum()
    # Genotypes tied for a named start: each path is measured from its own. A site's letters can be taken in turn.
    exact, total = Ensemble(chain), 0.0
    for site in codes.T:
        for letter in np.unique(site[starts]):
            total += (chain.start * (site == letter) * exact.solver.backward(chain.is_end & (site != letter))).sum()
    return total / exact.partition_function


def global_maximum_commitment(realization: Realization) -> float:
    commitment, is_top = realization.ensemble.commitment, realization.among(realization.landscape.global_maxima)
    return commitment[is_top].sum() / (commitment[is_top].sum() + commitment[~is_top].sum())


def global_maximum_wins(realization: Realization) -> float:
    commitment, is_top = realization.ensemble.commitment, realization.among(realization.landscape.global_maxima)
    top = commitment[is_top].sum()
    return float(top > 0 and commitment[~is_top].max(initial=0) <= top * (1 + TIED_WITHIN))
