"""What every part uses: argument checks, labels, wording and display.

Read `display.py` first: it is how every result shows itself.
"""
