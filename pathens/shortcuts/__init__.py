"""Kernels that take a whole block of realizations from random numbers to statistics, for the commonest walks."""
