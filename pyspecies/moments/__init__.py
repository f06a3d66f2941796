"""Moment spaces, in exact arithmetic (Catenacci, chapters 2 and 4).

A sequence of moments starts with the total mass ``s_0``. Its numbers may be integers, fractions,
decimals, text such as ``"1/3"``, or mpmath's. Floats are taken at their exact value, but 16 digits
are too few beyond about 20 moments.

>>> from pyspecies import moments
>>> exponential = [1, 1, 2, 6, 24]
>>> [int(z) for z in moments.pseudo_canonical(exponential)]
[1, 1, 2, 2]
>>> moments.unseen_bound([32, 16, 6, 1])
Bound(unseen=32.0, order=1)
"""

from pyspecies.moments.bounds import Bound, PrecisionWarning, highest_order, unseen_bound
from pyspecies.moments.maps import (
    Recurrence,
    admissible_moments,
    canonical,
    from_canonical,
    from_pseudo_canonical,
    from_recurrence,
    is_admissible,
    pseudo_canonical,
    recurrence,
)
from pyspecies.moments.quadrature import Quadrature, gauss_quadrature
from pyspecies.moments.ratios import Ratio, ratios, rising_cutoff

__all__ = [
    "Bound",
    "PrecisionWarning",
    "Quadrature",
    "Ratio",
    "Recurrence",
    "admissible_moments",
    "canonical",
    "from_canonical",
    "from_pseudo_canonical",
    "from_recurrence",
    "gauss_quadrature",
    "highest_order",
    "is_admissible",
    "pseudo_canonical",
    "ratios",
    "recurrence",
    "rising_cutoff",
    "unseen_bound",
]
