"""Adaptive walks under `sswm` to the local maxima of a landscape in which every genotype exists.

For each realization: draw the heights, find the states that walks reach, sort those by height, and carry the
probability through them once, from the lowest up.
"""
