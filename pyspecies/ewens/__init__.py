"""Sampling from a Dirichlet population (Huillet and Paroissin 2007).

:func:`pyspecies.dirichlet` estimates the population; this module says what to expect of one.

>>> from pyspecies import datasets, dirichlet, ewens
>>> table = datasets.load("federalist_madison")
>>> population = dirichlet(table).details.population
>>> round(population.chance_of_new(individuals=172, seen=106), 3)
0.366
>>> ewens.individuals_needed(population, "new_below", 0.05)
743
"""

from pyspecies.ewens.goodness import GoodnessOfFit, goodness_of_fit
from pyspecies.ewens.population import Population
from pyspecies.ewens.stopping import (
    chance_all_seen,
    chance_rarest_seen,
    individuals_needed,
    stopping_time,
)
from pyspecies.ewens.unbiased import unbiased_frequencies, unbiased_kingman_ratio

__all__ = [
    "GoodnessOfFit",
    "Population",
    "chance_all_seen",
    "chance_rarest_seen",
    "goodness_of_fit",
    "individuals_needed",
    "stopping_time",
    "unbiased_frequencies",
    "unbiased_kingman_ratio",
]
