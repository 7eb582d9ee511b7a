"""Batches, as lists and as Arrow."""

import _thread
import threading
from concurrent.futures import ThreadPoolExecutor

import pyarrow
import pytest

import lacevm


def test_a_batch_of_several_pieces_is_the_single_items(story: lacevm.Program) -> None:
    items = story.batch(count=15_000, start=5, seed=7)
    assert items == [story.render(seed=7, index=index) for index in range(5, 15_005)]
    table = story.batch_arrow(count=15_000, start=5, seed=7)
    table.validate(full=True)
    assert table["origin"].num_chunks > 1
    assert table.to_pydict() == {"origin": items}


def test_the_ends_of_the_range(story: lacevm.Program) -> None:
    assert story.batch(count=0) == []
    assert story.batch_arrow(count=0).to_pydict() == {"origin": []}
    assert lacevm.compile("", "cottle").batch_arrow(count=2).to_pydict() == {"text": ["", ""]}
    with pytest.raises(lacevm.Error, match="past the last index"):
        story.batch(start=2**64 - 1, count=2)


def test_unique() -> None:
    program = lacevm.compile("origin = [a, b, c]")
    assert sorted(program.batch(count=3, unique=True)) == ["a", "b", "c"]
    with pytest.raises(lacevm.Error) as caught:
        program.batch(count=4, unique=True)
    assert caught.value.kind == "exhausted"


def test_a_structured_rule_gives_typed_columns() -> None:
    program = lacevm.compile('origin { a { text = "{x}" }, b = true, c = 1.5, d = -3, e = null, f = [1, two] }')
    text = '=1,"2"\n\0🦉' * 50
    table = program.batch_arrow(count=3000, inputs={"x": text})
    table.validate(full=True)
    assert [str(kind) for kind in table.schema.types] == ["string", "bool", "double", "int64", "null", "string"]
    assert table.to_pylist() == [{"a.text": text, "b": True, "c": 1.5, "d": -3, "e": None, "f": '[1,"two"]'}] * 3000
    assert isinstance(table, pyarrow.Table)


def test_threads_share_a_program(story: lacevm.Program) -> None:
    with ThreadPoolExecutor(4) as pool:
        parts = pool.map(lambda start: story.batch(start=start, count=100, seed=7), range(0, 800, 100))
    assert [item for part in parts for item in part] == story.batch(count=800, seed=7)


def test_other_threads_run_during_a_batch_and_can_interrupt_it() -> None:
    # Ends only if the timer gets the GIL and the batch sees the interrupt. Slow, empty items never fill a piece.
    program = lacevm.compile("{for i in range(n):{set x to i}}", "cottle")
    timer = threading.Timer(0.2, _thread.interrupt_main)

    def run() -> None:
        timer.start()
        program.batch(count=2**60, data={"n": 10_000}, threads=1)

    with pytest.raises(KeyboardInterrupt):
        run()
