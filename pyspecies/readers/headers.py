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
#: The name of a species: a word, something that could name anything, or the rest.
WORD = _names("word words token lemma term kmer")
VAGUE_LABEL = _names("name label id")
LABEL = (
    WORD
    | VAGUE_LABEL
    | _names(
        "species speciesid speciesname speciescode sp spp scientificname "
        "taxon taxonid taxonname "
        "taxa otu otuid asv asvid feature featureid gene geneid espèce especie"
    )
)
#: The name of a sample.
SAMPLE = _names(
    "sample samples sampleid samplename site sites siteid sitename plot plotid group station "
    "location locality quadrat transect"
)
KNOWN = TIMES | SPECIES_SEEN | COUNT | LABEL
#: Columns that may hold numbers, but never counts.
ASIDE = _names(
    "id recordid occurrenceid row index date eventdate time year month day lat latitude lon long "
    "longitude decimallatitude decimallongitude elevation altitude depth temperature ph replicate "
    "habitat treatment notes remarks comment comments"
)
TAXONOMY = _names(
    "taxonomy lineage consensuslineage confidence sequence kingdom domain phylum class order "
    "family genus species notes remarks comment comments"
)

#: First cells that mark a row of totals.
TOTALS = _names("total totals grandtotal sum all gesamt summe somme totale totaal suma")


def key(cell: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())


def is_total(name: str) -> bool:
    """Whether a name is empty, or says "total"."""
    return not name or (len(name) < 16 and key(name) in TOTALS)
