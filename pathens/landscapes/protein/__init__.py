"""Proteins that must fold and bind.

The folding and binding energies E_f and E_b are each an offset plus one energy per site. With x = exp(beta E_f) and
y = exp(beta E_b), fitness is f0 + (1 - f0) / (1 + c), where the *cost* c is some of the terms x, y and xy. Fitness
rounds to 1 over much of the phase diagram, so genotypes are always ordered by their cost.
"""
