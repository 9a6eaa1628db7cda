"""Following cohorts backwards: VPA, its rules and Downing's method (lessons 1–5, 8 and 10).

Read `one_cohort.py` first, then `vpa.py`. `kernel.py` is the one VPA that every fit runs on.
"""
