"""Numerical solvers: arrays in, arrays out.

Only :mod:`pyspecies.solvers.mixture` is meant to be called from outside. The modules under it
are compiled by Numba, which is imported when a solver first runs.
"""
