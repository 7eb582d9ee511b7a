"""The examples in the README and the docstring."""

import doctest
from pathlib import Path

import lacevm


def test_the_examples_in_the_docs(root: Path) -> None:
    readme = doctest.testfile(str(root / "bindings/python/README.md"), module_relative=False)
    for results in (readme, doctest.testmod(lacevm)):
        assert results.attempted > 0
        assert results.failed == 0
