import subprocess
import sys


def test_the_library_loads_no_widgets_or_plotting():
    code = "import sys, cohortlab; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "cohortlab" in loaded
    assert not loaded & {"ipywidgets", "matplotlib", "statsmodels"}
