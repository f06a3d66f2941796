import re

import pytest

from vignettes.render import FOLDER, NAMES, render


def without_outputs(page):
    return re.sub(r"```text\n.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


@pytest.mark.parametrize("name", NAMES)
def test_a_vignette_runs_and_its_rendered_form_is_current(name, tmp_path):
    render(name, tmp_path)
    assert without_outputs(tmp_path / f"{name}.md") == without_outputs(
        FOLDER / "rendered" / f"{name}.md"
    )
    figures = [path.name for path in tmp_path.glob("*.png")]
    assert figures
    assert all((FOLDER / "rendered" / figure).exists() for figure in figures)
