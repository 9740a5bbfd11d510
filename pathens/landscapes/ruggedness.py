"""How far a landscape is from additive: over all, by a least-squares fit, and locally, square by square."""

from pathens.landscapes.additive_fit import Fit, additive_fit
from pathens.landscapes.epistasis import Squares, squares

__all__ = ["Fit", "Squares", "additive_fit", "squares"]
