"""Models that project a herd forwards and fit it to all the data (lessons 11 and 17).

Read `separable.py` first: it is the forward model.
"""
