"""Estimate how many species exist, counting those never seen.

>>> import pyspecies as ps
>>> ps.chao1(ps.datasets.load("cholera")).estimate
87.0
"""

from pyspecies import datasets
from pyspecies._version import __version__
from pyspecies.comparison import compare
from pyspecies.errors import InputError, NotEstimableError, PySpeciesError
from pyspecies.estimators.chao import chao1, chao1_bc, ichao1
from pyspecies.estimators.coverage import ace, ace1, chao_bunge
from pyspecies.estimators.jackknife import jackknife
from pyspecies.estimators.npmle import pnpmle, unpmle
from pyspecies.estimators.pcg import pcg
from pyspecies.readers import read
from pyspecies.registry import METHODS, estimate
from pyspecies.result import Estimate
from pyspecies.table import FrequencyTable

__all__ = [
    "METHODS",
    "Estimate",
    "FrequencyTable",
    "InputError",
    "NotEstimableError",
    "PySpeciesError",
    "__version__",
    "ace",
    "ace1",
    "chao1",
    "chao1_bc",
    "chao_bunge",
    "compare",
    "datasets",
    "estimate",
    "ichao1",
    "jackknife",
    "pcg",
    "pnpmle",
    "read",
    "unpmle",
]
