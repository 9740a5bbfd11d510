"""Whole blocks of realizations in compiled code, from the draw to the scalar statistics.

Python cannot touch a realization that takes a tenth of a millisecond. A shortcut covers one common kind of
experiment; the general solvers cover the rest, and any draw that a shortcut is unsure of. Tests compare the two.
"""
