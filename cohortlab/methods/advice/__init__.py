"""From a herd to a quota (lessons 14 and 18).

Read `state_space.py` first.
"""
