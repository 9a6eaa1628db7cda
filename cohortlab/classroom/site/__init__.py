"""`cohortlab site`: the course as a JupyterLite site, which runs in a browser tab.

Read `build.py` first.
"""
