"""Lengths in place of ages, and several species at once (lessons 15 and 16).

Read `lengths.py` first.
"""
