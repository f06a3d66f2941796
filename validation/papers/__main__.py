"""``python -m validation.papers``: the papers' tables, printed beside ours."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pyspecies.cli.output import emit
from pyspecies.cli.running import make_app, run
from pyspecies.options import check_choice, check_whole, check_workers
from validation.papers import convex, dirichlet, martingale, moments, truncation
from validation.papers.figures import report
from validation.papers.simulation import Study

PAPERS = {
    "truncation": truncation,
    "convex": convex,
    "dirichlet": dirichlet,
    "martingale": martingale,
    "moments": moments,
}

app = make_app()


@app.command()
def command(
    papers: Annotated[
        list[str] | None, typer.Argument(help=f"Any of {', '.join(PAPERS)}. Default: all.")
    ] = None,
    samples: Annotated[int, typer.Option(help="Simulated samples in each cell.")] = 400,
    workers: Annotated[int, typer.Option(metavar="W", help="Processes; -1 for all cores.")] = -1,
    record: Annotated[bool, typer.Option("--record", help="Keep the reports in results/.")] = False,
) -> None:
    """Give each printed figure a verdict. Exit 1 if one differs for no reason given."""
    study = Study(check_whole("samples", samples, 20), check_workers(workers))
    explained = True
    for name in [check_choice("a paper", name, list(PAPERS)) for name in papers or PAPERS]:
        figures = list(PAPERS[name].figures(study))
        explained &= all(figure.verdict != "UNEXPLAINED" for figure in figures)
        text = report(PAPERS[name].TITLE, figures)
        emit(text + "\n")
        if record:
            emit(text, Path(__file__).with_name("results") / f"{name}.txt")
    raise typer.Exit(0 if explained else 1)


if __name__ == "__main__":
    run(app, "python -m validation.papers")
