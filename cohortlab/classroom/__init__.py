"""What reaches a learner: their copy of the lessons, assignments and handouts.

Read `course.py` first.
"""
