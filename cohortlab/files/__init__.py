"""Reading and writing.

A file is read in stages: bytes to grids of cells (`grids`), a grid to a layout (`layouts`), the
layout's cells to entries by group, year and age (`wide`, `long`), and those to a checked Harvest
(`assemble`). `vocabulary`, `dates` and `counts` say what a single cell means.
"""
