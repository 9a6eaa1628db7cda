"""Reading the files that people keep. Start with `read.py`.

The reader takes four steps, each in a folder.

1. `cells` turns the bytes of a text or a workbook into grids of cells.
2. `labels` says what one cell means: an age, a year, a sex, a date or a number.
3. `tables` finds the header, and decides what each column is unless the user has said so.
4. `assembly` reads every figure, sorts the figures into groups, and makes each group into a
   Harvest, a series by year or a table of known fates.
"""

from cohortlab.files.assembly.collars import pick_collars
from cohortlab.files.assembly.groups import (
    FORMAT,
    FORMAT_LABEL,
    Groups,
    format_of,
    group_key,
    names_a_group,
)
from cohortlab.files.assembly.harvests import pick_harvest
from cohortlab.files.assembly.series import pick_series
from cohortlab.files.cells.grid import (
    MAX_BYTES,
    Cell,
    Grid,
    Row,
    Source,
    decode,
    is_workbook,
    load,
    raw_sheets,
    require_size,
    sheets,
)
from cohortlab.files.cells.outlines import UNCOMPUTED
from cohortlab.files.labels.parse import sex_of, text, words
from cohortlab.files.read import (
    collar_groups,
    harvest_groups,
    read_collars,
    read_harvest,
    read_harvests,
    read_series,
    read_sex_samples,
    series_groups,
)
