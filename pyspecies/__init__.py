"""Estimate how many species exist, counting those never seen.

>>> import pyspecies as ps
>>> ps.chao1(ps.datasets.load("cholera")).estimate
87.0
"""

from pyspecies import datasets, ewens, moments, plots, populations
from pyspecies._version import __version__
from pyspecies.comparison import compare
from pyspecies.curves import curve, diversity, effort, fisher_alpha, predict
from pyspecies.diagnostics import Diagnostics, diagnose
from pyspecies.errors import InputError, MissingExtraError, NotEstimableError, PySpeciesError
from pyspecies.estimators.chao import chao1, chao1_bc, ichao1
from pyspecies.estimators.convex import convex, convex_empirical
from pyspecies.estimators.coverage import ace, ace1, chao_bunge
from pyspecies.estimators.dirichlet import dirichlet
from pyspecies.estimators.equiprobable import equiprobable, schnabel
from pyspecies.estimators.jackknife import jackknife
from pyspecies.estimators.low_counts import lanumteang_bohning, zelterman
from pyspecies.estimators.lower_bound import lower_bound
from pyspecies.estimators.martingale import martingale
from pyspecies.estimators.moment_bayes import moment_bayes
from pyspecies.estimators.moment_bound import moment_bound
from pyspecies.estimators.moment_mle import moment_mle
from pyspecies.estimators.npmle import pnpmle, unpmle
from pyspecies.estimators.pcg import pcg
from pyspecies.estimators.ratio_regression import ratio_regression
from pyspecies.estimators.recommended import recommended
from pyspecies.estimators.truncation import truncation
from pyspecies.observations import Observations
from pyspecies.readers import read
from pyspecies.registry import METHODS, estimate
from pyspecies.result import Estimate
from pyspecies.running import running_estimate
from pyspecies.samples import Samples
from pyspecies.simulation import simulate
from pyspecies.table import FrequencyTable

__all__ = [
    "METHODS",
    "Diagnostics",
    "Estimate",
    "FrequencyTable",
    "InputError",
    "MissingExtraError",
    "NotEstimableError",
    "Observations",
    "PySpeciesError",
    "Samples",
    "__version__",
    "ace",
    "ace1",
    "chao1",
    "chao1_bc",
    "chao_bunge",
    "compare",
    "convex",
    "convex_empirical",
    "curve",
    "datasets",
    "diagnose",
    "dirichlet",
    "diversity",
    "effort",
    "equiprobable",
    "estimate",
    "ewens",
    "fisher_alpha",
    "ichao1",
    "jackknife",
    "lanumteang_bohning",
    "lower_bound",
    "martingale",
    "moment_bayes",
    "moment_bound",
    "moment_mle",
    "moments",
    "pcg",
    "plots",
    "pnpmle",
    "populations",
    "predict",
    "ratio_regression",
    "read",
    "recommended",
    "running_estimate",
    "schnabel",
    "simulate",
    "truncation",
    "unpmle",
    "zelterman",
]
