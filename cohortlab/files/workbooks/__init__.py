"""Workbooks. Start with `sheets.py`.

A spreadsheet library gives the values. It reports an error cell or a formula with no result as a
blank, and lays out every cell up to the farthest. So `xlsx`, `xls` and `ods` first make an
`outline` of each sheet from the file itself.
"""
