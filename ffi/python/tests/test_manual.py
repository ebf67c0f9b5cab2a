"""The examples in the manual run, and print what their comments say."""

import doctest
import re
from importlib.util import find_spec
from typing import Any

import pytest
from conftest import ROOT

import maxcover


@pytest.mark.parametrize("page", ["docs/python.md", "ffi/python/README.md"])
def test_the_page(page: str, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.DOTALL | re.MULTILINE)
    assert blocks
    names: dict[str, Any] = {}
    for block in blocks:
        if all(find_spec(peer) for peer in ("spopt", "chama") if f"from {peer}" in block):
            exec(block, names)  # noqa: S102
            assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)", block, re.MULTILINE)


def test_the_docstring() -> None:
    failed, attempted = doctest.testmod(maxcover)
    assert (failed, attempted > 0) == (0, True)
