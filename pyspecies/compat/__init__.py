"""SPECIES's seven functions, with R's names, arguments, result keys, rounding and numbers.

No R is needed. Where one of R's oddities changes an answer, the answer is R's and a
:class:`RBehaviourWarning` names the oddity. Where R hangs, fails or answers at random, the answer
is the right one, or a clear error.

``n`` holds ``(j, n_j)`` rows: a two-column array, list or DataFrame, or a ``FrequencyTable``. As in
R, ``CI`` is a matrix, here a list of ``[low, high]`` rows.

>>> chao1984([[1, 32], [2, 16], [3, 6], [4, 1]])
{'Nhat': 87, 'SE': 14.966629547095765, 'CI': [[68, 132]]}
"""

from pyspecies.compat.behaviours import Behaviour, NearTieWarning, RBehaviourWarning
from pyspecies.compat.functions import (
    ChaoBunge,
    ChaoLee1992,
    chao1984,
    jackknife,
    pcg,
    pnpmle,
    unpmle,
)

__all__ = [
    "Behaviour",
    "ChaoBunge",
    "ChaoLee1992",
    "NearTieWarning",
    "RBehaviourWarning",
    "chao1984",
    "jackknife",
    "pcg",
    "pnpmle",
    "unpmle",
]
