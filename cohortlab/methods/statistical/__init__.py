"""Models that project a herd forwards and fit it to all the data (lessons 11 and 17).

Read `forward.py` first: it runs the herd forwards. `solver.py` finds one step towards the data,
and `search.py` repeats it. Catch-at-age is `separable.py` (its misfits) and `catch_at_age.py`.
The integrated model is `evidence.py` (its data), `misfits.py`, `agreement.py` and `integrated.py`.
`weighing.py` is its idea with one unknown.
"""
