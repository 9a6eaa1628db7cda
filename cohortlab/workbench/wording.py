"""The library's notes and errors, for someone who has menus and no Python."""

import re
from collections.abc import Iterable

from cohortlab.common.notes import gathered, reworded

_FOR_PROGRAMMERS = {  # the library's remedies, as the workbench's controls name them
    r"`harvest\.select\(years=\((\d+), (\d+)\)\)`": r"the years \1 to \2 (step 1)",
    r"`harvest\.select\(ages=\((\d+), \d+\)\)`": r"a youngest age of \1 (step 1)",
    r"`(?:harvest\.)?pool\((\d+)\)`": r"a plus age of \1 (step 1)",
    r"`pool` or `select`": "the plus age or the youngest age (step 1)",
    r"`pool`": "the plus age (step 1)",
    r"with `select`": "in step 1",
    r'plus_group="(\w+)"': r"a \1 plus group (step 2)",
    r"a number such as terminal=0.2": "a given terminal F",
    r"a rule such as RecentMean\(3\)": "the recent mean",
    r"`leave_one_out\(\)`": "Step 3",
    r"`count_cv`": "the count's standard error",
    r"as `index`": "as the index",
    r'one made after the hunt with `counted="after"`': "say if it was made after the hunt",
    r"`Harvest\(table, aged=\.\.\.\)` gives": "A row named “Aged” gives",
    r"`aged`": "the number of animals aged",
    r"`(?:columns|ages)=.*?`": "the menus under “Correct how the file was read”",
    r"`(effort|index|counts|collars|floor|quota)`": r"the \1",
    r"`totals`": "the total kill",
    r"`m`": "M",
    r"`([^`]*)`": r"\1",
    r"\bNaN\b": "NA",
}


def plain(sentence: str) -> str:
    """A note or an error in the workbench's own terms.

    >>> plain("`effort` is 0 in 2019. Correct it, or give NaN.")
    'The effort is 0 in 2019. Correct it, or give NA.'
    """
    sentence = re.sub(r"(^|(?<=\. ))(?=`)", "\0", sentence)  # marks where a capital will be needed
    for code, words in _FOR_PROGRAMMERS.items():
        sentence = re.sub(code, words, sentence)
    return re.sub("\0(.?)", lambda first: first[1].upper(), sentence)


def plain_notes(notes: Iterable[str]) -> tuple[str, ...]:
    """Notes in plain words, with the warnings still warnings."""
    return gathered(reworded(note, plain(note)) for note in notes)
