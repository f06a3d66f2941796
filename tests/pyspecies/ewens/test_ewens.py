"""The Dirichlet formulae, against enumeration and exact arithmetic."""

import functools
import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, special, stats

import pyspecies as ps
from pyspecies import ewens
from pyspecies.ewens import Population
from tests.support import named

THETAS = [0.3, 1, 2.5, math.inf]
POPULATIONS = [*(Population(4, theta) for theta in THETAS), Population.kingman(1.7)]


@functools.cache
def urn(population, size):
    """The chance of each sorted list of counts, by following every path of Pólya's urn."""
    if not size:
        return {(): 1.0}
    n, theta, chances = population.species, population.theta, Counter()
    for counts, chance in urn(population, size - 1).items():
        if theta == math.inf:
            repeats = [1 / n] * len(counts)
        else:
            repeats = [(theta + c) / (population.gamma + size - 1) for c in counts]
        for i, share in enumerate(repeats):
            chances[tuple(sorted((*counts[:i], counts[i] + 1, *counts[i + 1 :])))] += chance * share
        if len(counts) < n:
            chances[(1, *counts)] += chance * (1 - sum(repeats))
    return chances


def bell_row(size, theta, new):
    """B(size, p) for each p, by the recurrence, exactly."""
    row = [1]
    for k in range(size):
        row = [
            new * a + (p * theta + k) * b
            for p, (a, b) in enumerate(zip([0, *row], [*row, 0], strict=True))
        ]
    return row


@pytest.mark.parametrize("population", POPULATIONS, ids=repr)
class TestByEnumeration:
    def test_both_formulae_sum_to_one(self, population):
        tables = {c: math.exp(population.log_probability_of_table(c)) for c in urn(population, 6)}
        assert tables == pytest.approx(urn(population, 6))
        assert sum(tables.values()) == pytest.approx(1)
        lists = {order for counts in tables for order in itertools.permutations(counts)}
        assert sum(
            math.exp(population.log_probability_of_counts(c)) for c in lists
        ) == pytest.approx(1)

    def test_the_number_seen(self, population):
        law = np.bincount([len(c) for c in urn(population, 7)], list(urn(population, 7).values()))
        assert population.seen_distribution(7) == pytest.approx(law)
        logs = [population.log_probability_of_seen(p, 7) for p in range(len(law))]
        assert np.exp(logs) == pytest.approx(law)
        assert population.expected_seen(7) == pytest.approx(law @ np.arange(len(law)))
        new = sum(chance * population.chance_of_new(7, p) for p, chance in enumerate(law))
        assert new == pytest.approx(population.expected_seen(8) - population.expected_seen(7))

    def test_the_next_individual_is_new_or_not(self, population):
        repeats = population.chance_of_repeat(5, 3) + 2 * population.chance_of_repeat(5, 1)
        assert repeats + population.chance_of_new(5, 3) == pytest.approx(1)

    def test_the_frequencies_expected(self, population):
        samples, counts = urn(population, 6).items(), range(1, 8)
        expected = [sum(chance * c.count(i) for c, chance in samples) for i in counts]
        assert population.expected_frequencies(6, counts) == pytest.approx(expected)
        estimates = (
            w * ewens.unbiased_frequencies(c, population.theta, counts) for c, w in samples
        )
        assert sum(estimates) == pytest.approx(expected)


@pytest.mark.parametrize("theta", THETAS)
def test_the_minimum_variance_estimate_is_unbiased(theta):
    samples = urn(Population(4, theta), 6).items()
    mean = sum(w * ps.dirichlet(c, theta=theta, fit="umvu").estimate for c, w in samples)
    assert mean == pytest.approx(4)


@pytest.mark.parametrize("lag", [1, 3])
def test_equation_16_is_unbiased(lag):
    mean = sum(w * ewens.unbiased_kingman_ratio(c, lag) for c, w in urn(POPULATIONS[-1], 6).items())
    assert mean == pytest.approx(1.7 * special.poch(1.7, 6 - lag) / special.poch(1.7, 6))


@pytest.mark.parametrize("theta", [Fraction(1, 20), Fraction(3)])
def test_the_bell_ratio_against_exact_arithmetic(theta):
    row = bell_row(200, theta, theta)
    for seen in (2, 9, 100, 199):
        fit = ps.dirichlet([201 - seen] + [1] * (seen - 1), theta=float(theta), fit="umvu")
        assert fit.estimate == pytest.approx(seen + float(row[seen - 1] / row[seen]), rel=1e-10)


def test_the_minimum_variance_estimate_on_tartuffe():
    fit = ps.dirichlet(named("tartuffe"), theta="bose_einstein", fit="umvu")
    assert fit.estimate == pytest.approx(2817 * 18083 / (18083 - 2817 + 1), rel=1e-11)


def test_the_likelihood_interval_and_standard_error():
    table, drop = named("federalist_madison"), stats.chi2.ppf(0.95, 1) / 2

    def likelihood(n):  # at theta = 1, up to a constant
        return special.gammaln([n + 1, n - 105, n, n + 172]) @ [1, -1, 1, -1]

    fit = ps.dirichlet(table, theta=1)
    peak = max(likelihood(n) for n in np.arange(270, 280, 0.01))
    assert [likelihood(fit.low), likelihood(fit.high)] == pytest.approx([peak - drop] * 2, abs=1e-4)
    curvature = np.diff([likelihood(fit.estimate + step) for step in (-1, 0, 1)], 2)[0]
    assert fit.standard_error == pytest.approx((-curvature) ** -0.5, rel=0.01)


def test_the_profile_interval():
    table = named("polyps_high")

    def profile(n):
        return max(
            Population(n, t).log_probability_of_table(table) for t in np.arange(0.2, 2, 0.002)
        )

    fit = ps.dirichlet(table)
    drops = [profile(fit.estimate) - profile(n) for n in (fit.low, fit.high)]
    assert drops == pytest.approx([stats.chi2.ppf(0.95, 1) / 2] * 2, abs=0.01)


@pytest.mark.parametrize(("n", "k"), [(2, 1), (5, 30), (40, 900), (300, 10**5), (10**6, 10**12)])
def test_the_rarest_species_on_a_broken_stick(n, k):
    def integrand(u):  # the least share is Beta(1, n - 1) / n
        return math.exp(k * math.log1p(math.expm1(math.log1p(-u) / (n - 1)) / n))

    missed = integrate.quad(integrand, 0, 1)[0]
    assert ewens.chance_rarest_seen(Population(n, 1), k) == pytest.approx(1 - missed, abs=1e-4)


@pytest.mark.parametrize(("theta", "k"), [(0.1, 10**9), (0.5, 400), (7, 25), (5000, 10)])
def test_the_rarest_species_by_simulation(theta, k):
    least = np.random.default_rng(1).gamma(theta, size=(200_000, 6))
    missed = (1 - least.min(axis=1) / least.sum(axis=1)) ** k
    error = 4 * missed.std() / len(missed) ** 0.5
    assert ewens.chance_rarest_seen(Population(6, theta), k) == pytest.approx(
        1 - missed.mean(), abs=error
    )


@pytest.mark.parametrize("k", [29, 30, 90, 5000, 10**9])
def test_all_species_on_a_broken_stick(k):
    exact = Fraction(math.comb(k - 1, 29), math.comb(k + 29, 29))
    assert ewens.chance_all_seen(Population(30, 1), k) == pytest.approx(float(exact), rel=1e-9)


def test_the_sample_that_meets_a_rule():
    population = Population(217, 1.998)
    size = ewens.individuals_needed(population, "new_below", 0.05)
    means = [population.seen_distribution(k) @ np.arange(218) for k in (size - 1, size, size + 1)]
    assert means[1] - means[0] >= 0.05 > means[2] - means[1]
    with pytest.raises(ps.NotEstimableError, match="new_below"):
        ewens.individuals_needed(Population.kingman(3), "all_seen", 0.5)


@pytest.mark.parametrize(
    ("theta", "fit", "chance"),
    [
        (1, "mle", lambda p, k: p * (p - 1) / (k**2 - p)),
        (1, "umvu", lambda p, k: p * (p - 1) / (k * (k + 1))),
        (0, "umvu", lambda p, k: bell_row(k - 1, 0, 1)[p - 1] / bell_row(k, 0, 1)[p]),
    ],
)
def test_the_stopping_time(theta, fit, chance):
    labels = np.random.default_rng(3).integers(12, size=90).tolist()
    seen = {k: len(set(labels[:k])) for k in range(1, 91)}
    first = next(k for k, p in seen.items() if p > 1 and chance(p, k) < 0.08)
    assert ewens.stopping_time(ps.Observations(labels), theta, 0.08, fit=fit) == first
    assert ewens.stopping_time(ps.Observations(labels[: first - 1]), theta, 0.08, fit=fit) is None


def test_goodness_of_fit():
    table = named("federalist_madison")
    expected = 217 * stats.betabinom(172, 2, 432).pmf(np.arange(1, 173))
    found = ewens.goodness_of_fit(table, Population(217, 2))
    assert found.chi_square == pytest.approx(((table.head(172) - expected) ** 2 / expected).sum())
    assert found.pooled.p_value > 0.05
    poems = named("chinese_poems")
    assert ewens.goodness_of_fit(poems, Population(896, math.inf), fitted=1).pooled.p_value < 1e-9


def test_extreme_populations():
    assert ps.dirichlet([1] * 50, fit="umvu").status == "unbounded"
    kingman = ps.dirichlet(named("cholera"), theta=0).details.gamma
    assert ps.dirichlet(named("cholera"), theta=1e-7).estimate == pytest.approx(
        kingman * 1e7, rel=1e-5
    )
    birthday = ps.dirichlet(ps.FrequencyTable.from_frequencies({1: 10**10, 2: 10}))
    assert birthday.low < 1e20 / 20 < birthday.high
    fractional = Population(2.5, 1)
    assert math.exp(fractional.log_probability_of_seen(3, 4)) > 0
