"""What column names mean."""

from __future__ import annotations

import re


def _names(words: str) -> frozenset[str]:
    return frozenset(words.split())


#: The number of times seen, in a frequency table.
TIMES = _names("j k times timesseen timesobserved timescaught captures multiplicity")
#: The number of species seen that often.
SPECIES_SEEN = _names("nj fj nk fk nspecies numspecies numberofspecies")
#: Either of those, or an abundance.
FREQUENCY = _names("freq frequency frequencies")
COUNT = FREQUENCY | _names(
    "count counts abundance abundances n f individuals reads number occurrences"
)
#: The name of a species.
LABEL = _names("species speciesid taxon taxa otu otuid asv gene word name label id")
#: The name of a sample.
SAMPLE = _names("sample sampleid site plot group station location")
KNOWN = TIMES | SPECIES_SEEN | COUNT | LABEL

#: First cells that mark a row of totals.
TOTALS = _names("total totals grandtotal sum all gesamt summe somme totale totaal suma")


def key(cell: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())
