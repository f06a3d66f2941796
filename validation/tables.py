"""The tables that the validation uses, as rows in the form that R gets them."""

from __future__ import annotations

from pathlib import Path

import r_bridge
from pyspecies import datasets
from pyspecies.readers import as_written, find_samples
from pyspecies.readers.settings import Settings

Rows = tuple[tuple[int, int], ...]

#: SPECIES's own data sets, by our name and R's. Its ``traffic`` is ours.
IN_SPECIES = {
    "butterfly": "butterfly",
    "cottontail": "cottontail",
    "est_arabidopsis": "EST",
    "insects": "insects",
    "microbial": "microbial",
}


def published() -> dict[str, Rows]:
    """The twelve data sets that pyspecies ships."""
    return {name: tuple(datasets.load(name)) for name in datasets.names()}


def from_species(session: r_bridge.RSession) -> dict[str, Rows]:
    """The five more that only SPECIES has."""
    return {
        name: r_bridge.load_dataset(in_r, session=session).rows for name, in_r in IN_SPECIES.items()
    }


def degenerate() -> dict[str, Rows]:
    """Eight made-up tables that break one formula or another."""
    files = sorted(Path(__file__).with_name("edge").glob("*.csv"))
    return {
        file.stem: as_written(find_samples(file, Settings())[file.stem]).written for file in files
    }
