"""The manual against the product. Its ``>>>`` examples run as doctests."""

import re

import pytest

import pyspecies as ps
from pyspecies.cli import main
from pyspecies.compat import Behaviour
from tests.support import ROOT, run_main

README = (ROOT / "README.md").read_text(encoding="utf-8")


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def scripts(text):
    return "\n".join(re.findall(r"```python\n(.*?)```", text, flags=re.DOTALL))


def test_the_readme_shows_real_output(monkeypatch, capsys):
    line, shown = re.search(r"```console\n\$ pyspecies (.*?)\n(.*?)```", README, re.DOTALL).groups()
    assert run_main(main, line.split(), monkeypatch, capsys).out == shown


def test_the_readmes_script_runs(capsys):
    exec(scripts(README), {})
    assert "'Nhat': [88, 88]" in capsys.readouterr().out


def test_the_bridges_scripts_run(species, vegan, monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    exec(scripts(page("r-bridge") + page("audit")), {})
    assert "Nothing moved" in capsys.readouterr().out


@pytest.mark.parametrize("method", ps.METHODS.values(), ids=ps.METHODS)
def test_the_table_of_methods_is_the_registry(method):
    cutoff = "chosen" if method.name == "truncation" else method.defaults.get("cutoff") or "none"
    assert f"| `{method.name}` | {method.summary} | {method.source} | {cutoff} |" in page("methods")


def test_every_behaviour_is_described():
    numbers = re.findall(r"^\| (\d+) \|", page("from-r"), flags=re.MULTILINE)
    assert list(map(int, numbers)) == list(Behaviour)
