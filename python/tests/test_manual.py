"""The examples, and the code in the manual."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import envelopes
import exchange
import pytest

import perfectsim as ps

ROOT = Path(__file__).parents[2]


def code_of(page):
    blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    # Other blocks read the command's output, and need its files.
    return "\n".join(blocks) if any("import perfectsim" in block for block in blocks) else ""


PAGES = [ROOT / "README.md", ROOT / "python" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", list(filter(code_of, PAGES)), ids=lambda page: page.name)
def test_the_manuals_code_runs(page, tmp_path):
    script = tmp_path / "page.py"
    script.write_text(code_of(page), encoding="utf-8")
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True, timeout=120)


def test_the_packages_help_runs():
    failed, attempted = doctest.testmod(ps)
    assert (failed, attempted > 0) == (0, True)


def test_the_exchange_algorithm_agrees_with_enumeration(capsys):
    exchange.main(iterations=15_000)
    assert "enumeration" in capsys.readouterr().out


def test_envelopes_reject_the_wrong_model_alone():
    p_values = envelopes.main()
    assert p_values["Poisson"] <= 0.02 < p_values["Strauss"]
