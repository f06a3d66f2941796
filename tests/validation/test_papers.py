"""The comparison with the papers' tables. The simulations are a command of their own."""

import pytest

from tests.support import PUBLISHED, ROOT
from validation.papers import convex, dirichlet, martingale, moments
from validation.papers.figures import Figure, report, tally
from validation.papers.simulation import Study


def test_verdicts():
    figures = [
        Figure("T", "a", "1.25", 1.259),
        Figure("T", "b", "1.25", 1.4, error=0.05),
        Figure("T", "c", "1.25", 1.27, reason="A misprint."),
        Figure("T", "d", "1.25", 1.27),
        Figure("T", "e", "1.25", float("nan")),
    ]
    assert [f.verdict for f in figures] == ["agrees", "agrees", "differs", *["UNEXPLAINED"] * 2]
    assert "[1] A misprint." in report("Title", figures)


@pytest.mark.parametrize(
    ("paper", "figures"),
    [
        ("martingale", martingale.real_data),
        ("dirichlet", dirichlet.real_data),
        ("moments", moments.real_data),
        ("convex", lambda: convex.real_data(PUBLISHED)),
    ],
)
def test_the_real_data_give_the_kept_verdicts(paper, figures):
    kept = (ROOT / "validation" / "papers" / "results" / f"{paper}.txt").read_text(encoding="utf-8")
    rows = [line.split() for line in kept.splitlines()]
    found = list(figures())
    assert tally(found).endswith(" 0 unexplained.")
    for figure in found:
        start = [*figure.name.split(), figure.printed]
        assert any(row[: len(start)] == start and figure.verdict in row for row in rows), figure


def test_a_study_does_not_depend_on_its_workers():
    one, two = (Study(25, workers).run("label", lambda rng: rng.random(2)) for workers in (1, 2))
    assert one.tolist() == two.tolist()
    assert len(set(one.ravel())) == 50
