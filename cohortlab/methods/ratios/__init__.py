"""Both change-in-ratio methods (lessons 6 and 7).

Read `change_in_ratio.py` first. `sex_ratio.py` is Paloheimo and Fraser's fit.
"""
