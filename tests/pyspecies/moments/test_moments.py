"""The moment maps, against Hankel determinants and classical measures."""

import ast
import json
import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import pyspecies as ps
from pyspecies import moments
from pyspecies.solvers.bounds import highest_bounds
from tests.support import ROOT, named
from validation.papers.moments import SETTINGS, chances, sharpest_chance

LINES = [*map(json.loads, (ROOT / "tests/data/recomputed_moments.jsonl").read_text().splitlines())]
ROUTES = ["algebraic", "quadrature", "quadrature_z", "sequential"]
POSITIVE = st.lists(st.fractions("1/20", 9, max_denominator=20), min_size=1, max_size=9)


def lines(method):
    return [line for line in LINES if line["method"] == method]


def hankel(s, n):
    """The determinant of the thesis's lower Hankel matrix of order n."""
    rows = [[s[n % 2 + i + j] for j in range(n // 2 + 1)] for i in range(n // 2 + 1)]
    with mpmath.workdps(80):
        return (
            mpmath.det([[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in rows])
            if n >= 0
            else 1
        )


@given(z=POSITIVE, algorithm=st.sampled_from(["chebyshev", "qd"]))
def test_the_maps_invert_each_other_and_give_equation_2_15(z, algorithm):
    s = moments.from_pseudo_canonical(z)
    assert moments.pseudo_canonical([7 * moment for moment in s], algorithm=algorithm) == tuple(z)
    assert moments.from_recurrence(*moments.recurrence(s, algorithm=algorithm)) == s
    assert moments.is_admissible(s)
    k = len(z)
    ratio = hankel(s, k) * hankel(s, k - 3) / (hankel(s, k - 1) * hankel(s, k - 2))
    assert float(ratio) == pytest.approx(z[-1])


def test_the_arcsine_law_has_canonical_moments_of_a_half():
    on_unit = [Fraction(math.comb(2 * n, n), 4**n) for n in range(39)]
    assert moments.canonical(on_unit) == (Fraction(1, 2),) * 38
    centred = [0 if n % 2 else math.comb(n, n // 2) for n in range(13)]
    assert moments.canonical(centred, low=-2, high=2) == (Fraction(1, 2),) * 12
    assert moments.from_canonical(["0.5"] * 12, low=-2, high=2) == tuple(centred)


def test_admissibility():
    assert moments.admissible_moments([1, 1, 2, 3, 100]) == 2  # s_3 must be above 4
    assert moments.admissible_moments([1, 2, 4, 8]) == 1  # a point is on the boundary
    assert moments.admissible_moments([1, 1, 2, 6, 24], high=3) == 2
    assert not moments.is_admissible([1, -1, 2])  # the product of its two z is positive


def test_only_chebyshevs_algorithm_gets_past_a_zero():
    assert moments.pseudo_canonical([1, 1, 0, 5]) == (1, -1, -5)
    with pytest.raises(ps.InputError, match="divides by zero at moment 3"):
        moments.pseudo_canonical([1, 1, 0, 5], algorithm="qd")


def test_gauss_quadrature_gives_the_classical_rules():
    laguerre = moments.gauss_quadrature([math.factorial(n) for n in range(38)])
    assert np.array(laguerre) == pytest.approx(
        np.array(special.roots_laguerre(19)), rel=1e-9, abs=1e-16
    )
    legendre = moments.gauss_quadrature([Fraction(2 * (1 - n % 2), n + 1) for n in range(38)])
    assert np.array(legendre) == pytest.approx(np.array(special.roots_legendre(19)), abs=1e-13)
    two_points = moments.gauss_quadrature([1 + 2 * 3**n for n in range(8)])
    assert np.array(two_points) == pytest.approx(np.array([[1, 3], [1, 2]]))
    with pytest.raises(ps.InputError, match="fail at s_2"):
        moments.gauss_quadrature([1, 2, 3, 4])


@pytest.mark.parametrize("route", ROUTES)
def test_tables_4_2_to_4_4_at_every_order(route):
    for line in lines("sharpest_lower_bound"):
        parts = ast.literal_eval(line["params"]["components_w_shape_mean"])
        setting, last = [(shape, Fraction(mean)) for _, shape, mean in parts], line["params"]["M"]
        if route != "sequential" or last in (2, 20, 38):  # it is slow; validation.papers has all
            assert sharpest_chance(setting, last, route) == pytest.approx(line["value"], abs=1e-12)


def test_long_decimals_serve_where_floats_warn():
    zero, *rest = chances(SETTINGS["3"], 38)
    odds = float(Fraction(19, 24) / Fraction(5, 24) * (1 - zero))  # tau is 0.791666...
    with mpmath.workdps(60):
        long = [mpmath.mpf(p.numerator) / p.denominator for p in rest]
        assert moments.unseen_bound(long) == pytest.approx((odds, 19))
        assert moments.unseen_bound(Decimal(str(p)) for p in long) == pytest.approx((odds, 19))
    moments.unseen_bound(map(float, rest[:12]))
    with pytest.warns(moments.PrecisionWarning, match="give fractions"):
        moments.unseen_bound(map(float, rest))


def test_the_harris_moments():
    for line in lines("qd_harris_moments"):
        f = line["params"].get("f") or named(line["data"]).head(6)
        harris = [math.factorial(j) * value for j, value in enumerate(f, start=1)]
        assert moments.pseudo_canonical(harris)[line["params"]["index"] - 1] == pytest.approx(
            line["value"]
        )


def test_resamples_get_the_exact_bound():
    tables = np.random.default_rng(1).poisson([300, 90, 40, 24, 15, 11, 9, 6], (400, 8))
    tables[:3] = [[0, 5] + [1] * 6, [6, 3, 1] + [1] * 5, [4, 2, 1, 0, 0, 0, 0, 0]]
    exact = [moments.unseen_bound(row) for row in tables]
    assert {bound.order for bound in exact} >= {0, 1, 2, 3}
    assert highest_bounds(tables.astype(float)) == pytest.approx(
        [b.unseen for b in exact], rel=1e-8
    )


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([], "total mass"),
        ([0, 1], "total mass"),
        ([1, math.nan], "finite number"),
        ([1, mpmath.inf], "finite number"),
        ([1, "1/0"], "finite number"),
        ([1, "1e999999999"], "finite number"),
        ([1, True], "finite number"),
        ("123", "sequence"),
        ([1] * 500, "limit"),
    ],
)
def test_bad_moments(given, cause):
    with pytest.raises(ps.InputError, match=cause):
        moments.pseudo_canonical(given)


def test_the_ratios_stop_at_a_fall_a_gap_or_an_open_row():
    assert moments.rising_cutoff(named("est_tomato")) == 4  # 0.35, 0.84, 1.86, 1.67
    assert moments.rising_cutoff([1, 1, 1, 2, 3, 5, 6]) == 3
    open_ended = ps.FrequencyTable.from_frequencies({1: 8, 2: 4, 3: 9}, open_ended=True)
    assert moments.ratios(open_ended) == (moments.Ratio(1, 1.0, math.sqrt(3 / 8)),)
