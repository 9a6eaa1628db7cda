"""Reading. Start with `read.py`.

Bytes become `grids` of cells. Then the reader takes two steps.

1. It decides what each column is, unless it was `told`: where the table stands (`tables`,
   `layouts`, `probe`), which `columns` are groups (`grouping`), which holds the animals
   (`counting`), and what each age label means (`age_labels`).
2. It reads every figure into `entries` (`wide`, `long`, `rows`), parts them into `groups`, and
   accounts for each as it makes a Harvest (`assemble`, `unread`).

`vocabulary` (with its `lexicon`), `dates` and `counts` say what a single cell means.
"""
