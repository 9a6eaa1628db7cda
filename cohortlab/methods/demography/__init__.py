"""What drives a herd: life tables, key factors, recruitment and growth (lessons 12 and 13).

Read `life_table.py` first.
"""
