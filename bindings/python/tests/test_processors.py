"""Python's callables as processors."""

import gc
import threading
import weakref
from collections.abc import Callable
from typing import Any

import pytest

import lacevm

SOURCE = 'pet = [owl, fox], origin = "{pet | uppercase}"'


def raiser(error: BaseException) -> Callable[[str], str]:
    def process(text: str) -> str:
        raise error

    return process


def test_one_overrides_a_builtin_and_runs_each_time_unless_it_is_pure() -> None:
    seen: list[str] = []

    def note(text: str) -> str:
        seen.append(text)
        return text[::-1]

    assert set(lacevm.compile(SOURCE, processors={"uppercase": note}).batch(count=50, seed=1)) == {"lwo", "xof"}
    assert len(seen) == 50
    seen.clear()
    assert set(lacevm.compile(SOURCE, pure_processors={"uppercase": note}).batch(count=50, seed=1)) == {"lwo", "xof"}
    assert set(seen) == {"owl", "fox"}
    assert len(seen) < 10


@pytest.mark.parametrize("option", ["processors", "pure_processors"])
def test_an_exception_is_the_cause_of_an_error(option: str) -> None:
    cause = ValueError("no\nthanks")
    options: dict[str, Any] = {option: {"uppercase": raiser(cause)}}
    program = lacevm.compile(SOURCE, **options)
    for call in (program.render, lambda: program.batch(count=3)):
        with pytest.raises(lacevm.Error, match="ValueError: no") as caught:
            call()
        assert (caught.value.kind, caught.value.line, caught.value.__cause__) == ("processor", 1, cause)


def test_an_interrupt_passes_as_it_is() -> None:
    with pytest.raises(KeyboardInterrupt):
        lacevm.compile(SOURCE, processors={"uppercase": raiser(KeyboardInterrupt())}).render()


def test_what_is_no_processor_is_refused() -> None:
    wrong: Any = len
    with pytest.raises(lacevm.Error, match="TypeError"):
        lacevm.compile(SOURCE, processors={"uppercase": wrong}).render()
    wrong = 1
    with pytest.raises(TypeError, match="'uppercase' is not callable"):
        lacevm.compile(SOURCE, processors={"uppercase": wrong})


class Reentrant:
    def __init__(self) -> None:
        source = 'a = b, b = c, l = loop, origin = "<{a | inner}>", loop = "{l | inner}"'
        self.program = lacevm.compile(source, processors={"inner": self.inner})

    def inner(self, rule: str) -> str:
        return self.program.render(rule)


def test_one_may_render_but_not_for_ever() -> None:
    program = Reentrant().program
    with pytest.raises(lacevm.Error, match="nested more than"):
        program.render("loop")
    assert program.render() == "<c>"


def test_a_cycle_through_one_is_collected() -> None:
    program = weakref.ref(Reentrant().program)
    gc.collect()
    assert program() is None


def test_a_batch_calls_one_on_other_threads_only_if_asked() -> None:
    threads = set()

    def note(text: str) -> str:
        threads.add(threading.get_ident())
        return text

    program = lacevm.compile(SOURCE, processors={"uppercase": note})
    items = program.batch(count=5000, seed=1)
    assert threads == {threading.get_ident()}
    assert program.batch(count=5000, seed=1, threads=3) == items
