import re

from cohortlab import cli
from tests.helpers import LESSONS, cells


def test_pages_hold_their_pictures_and_equations_and_link_to_each_other(tmp_path, capsys):
    assert cli.main(["export", str(tmp_path)]) == 0
    for lesson in LESSONS:
        page = (tmp_path / f"{lesson.stem}.html").read_text(encoding="utf-8")
        outputs = [out for cell in cells(lesson) for out in cell.get("outputs", [])]
        pictures = sum("image/png" in out.get("data", {}) for out in outputs)
        assert page.count('src="data:image/png') == pictures > 0
        body = re.sub(r"\b[A-Z]\$\d", "", page.split("<body")[1])  # but for a spreadsheet's B$1
        assert "$" not in body and "EQUATION" not in body and 'src="http' not in page
        assert ("<math" in body) == any("$" in cell.source for cell in cells(lesson))
        assert "No description" not in body
        for link in re.findall(r'href="([^"#]+)', body):
            assert (tmp_path / link).exists(), link
    plus_groups = (tmp_path / "05_plus_group.html").read_text(encoding="utf-8")
    assert '<img alt="Age 8 is fed by one arrow' in plus_groups
    assert '<img alt="With a stable plus group at 9' in plus_groups
    assert cli.main(["export", str(tmp_path), "--answers"]) == 1
    assert "another folder" in capsys.readouterr().err
