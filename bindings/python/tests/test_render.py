"""Compiling and single items."""

import json
import os
import pickle
from pathlib import Path
from types import MappingProxyType
from typing import Any

import pytest

import lacevm

GOLDEN = json.loads((Path(__file__).parents[3] / "tests/golden-seeds.json").read_bytes())


@pytest.mark.parametrize("case", GOLDEN, ids=lambda case: case["name"])
def test_golden_seed(case: dict[str, Any]) -> None:
    program = lacevm.compile(case["source"], case["language"])
    options = case["options"] | {name: case.get(name) for name in ("inputs", "data", "script", "args")}
    options["seed"], rule, index = int(case["seed"]), case["rule"], int(case["index"])
    assert program.language == case["language"]
    assert program.render(rule, index=index, **options) == case["output"]
    assert program.batch(rule, start=index, count=1, **options) == [case["output"]]
    assert pickle.loads(pickle.dumps(program)).render(rule, index=index, **options) == case["output"]


def test_any_text_survives() -> None:
    text = "a\0{b}𝄞"
    program = lacevm.compile('origin = "🦉{word | same}"', processors={"same": str})
    assert program.render(inputs=MappingProxyType({"word": text})) == "🦉" + text
    assert lacevm.compile("{word}", "cottle").render(data={"word": text}) == text
    with pytest.raises(UnicodeEncodeError):
        program.render(inputs={"word": "\ud800"})


def test_a_call_keeps_nothing_from_the_last() -> None:
    program = lacevm.compile("{a}{b}", "cottle")
    calls: list[tuple[dict[str, Any], str]] = [
        ({"data": '{"a": 1}'}, "1"),
        ({"data": {"b": 2}}, "2"),
        ({}, ""),
        ({"inputs": {"a": "x", "b": "y"}}, "xy"),
        ({"inputs": {"b": "x", "a": "y"}}, "yx"),
        ({"inputs": {"a": "z"}, "data": {"a": 1, "b": 2}}, "z2"),
    ]
    calls += [({"inputs": {f"unused{number}": "x"}}, "") for number in range(70)]
    for options, expected in calls * 2:
        assert program.render(**options) == expected


def test_value_gives_a_dict_only_for_a_structured_rule() -> None:
    program = lacevm.compile('text = "[1]", origin { n = 1, list = ["{text}", true] }')
    assert (program.is_structured(), program.is_structured("text")) == (True, False)
    assert program.value() == json.loads(program.render()) == {"n": 1, "list": ["[1]", True]}
    assert program.value("text") == "[1]"
    assert program.render(compact_json=True) == '{"list":["[1]",true],"n":1}'


def test_compile_options_take_effect() -> None:
    grammar = lacevm.compile('pet = wolf, origin = "{pet | pluralize}"', words="[pluralize]\nwolf = 'wolfies'")
    assert lacevm.compile("{rule('origin')}", "cottle", grammar=grammar).render() == "wolfies"
    assert lacevm.compile('{"a": "wolf", "origin": "#a.s#"}', name="a.json", english=True).render() == "wolves"
    assert lacevm.compile(" \\«1» ", "cottle", delimiters="« | »", escape="", trim="enclosing").render() == "\\1"


def test_data_is_not_in_the_encoding_of_the_files(tmp_path: Path) -> None:
    (tmp_path / "a.cottle").write_bytes("猫{name}".encode("shift_jis"))
    program = lacevm.compile_file(tmp_path / "a.cottle", encoding="shift_jis")
    assert program.render(data='{"name": "Zoë"}') == "猫Zoë"


def test_a_guessed_encoding_gives_a_warning(tmp_path: Path, story: lacevm.Program) -> None:
    (tmp_path / "a.cottle").write_bytes("Zoë and I".encode("cp1252"))
    assert "a.cottle" in lacevm.compile_file(tmp_path / "a.cottle").warnings[0]
    assert story.warnings == []


def test_sources_need_a_grant_and_a_pickle_does_not(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    main, shared = tmp_path / "main", tmp_path / "shared"
    for path, text in [
        (main / "a.conf", 'include "../shared/b.conf"\norigin = "{b}"'),
        (shared / "b.conf", "b = ${PET}"),
    ]:
        path.parent.mkdir()
        path.write_text(text)
    monkeypatch.setenv("PET", "owl")
    with pytest.raises(lacevm.Error) as caught:
        lacevm.compile_file(main / "a.conf")
    assert caught.value.kind == "denied"
    pickled = pickle.dumps(lacevm.compile_file(main / "a.conf", allow_read=[shared], allow_env=True))
    monkeypatch.delenv("PET")
    main.rename(tmp_path / "gone")
    shared.rename(tmp_path / "also gone")
    assert pickle.loads(pickled).render() == "owl"


def test_a_pickle_keeps_processors_the_grammar_and_limits() -> None:
    processors = {"loud": str.upper}
    grammar = lacevm.compile('pet = owl, origin = "{pet | loud}"', processors=processors)
    program = lacevm.compile("{for i in range(n):{rule('origin')}}", "cottle", grammar=grammar, max_memory=1000)
    processors.clear()
    copy = pickle.loads(pickle.dumps(program))
    assert copy.render(data={"n": 2}) == "OWLOWL"
    with pytest.raises(lacevm.Error, match="memory limit"):
        copy.render(data={"n": 2000})


def test_an_error_has_its_kind_place_and_item() -> None:
    with pytest.raises(lacevm.Error, match=r"\^\^\^\^\^") as caught:
        lacevm.compile('a = b\norigin = "{a | shout}"', name="pets.conf")
    assert vars(pickle.loads(pickle.dumps(caught.value))) == {
        "kind": "unknown_processor",
        "message": "unknown processor: shout",
        "file": "pets.conf",
        "line": 2,
        "column": 16,
        "seed": None,
        "index": None,
    }
    program = lacevm.compile('origin = "a{origin}{origin}"', max_steps=50)
    with pytest.raises(lacevm.Error) as caught:
        program.render(seed=2**64 - 1, index=5, max_recursion_depth=30)
    assert (caught.value.kind, caught.value.seed, caught.value.index) == ("limit", 2**64 - 1, 5)


@pytest.mark.parametrize(
    ("language", "options", "error", "message"),
    [
        ("copperlace", {"sead": 1}, TypeError, "'sead': there is no such option"),
        ("copperlace", {"unique": True}, TypeError, "'unique': there is no such option"),
        ("copperlace", {"seed": -1}, OverflowError, "negative"),
        ("copperlace", {"inputs": {"a": 1}}, TypeError, "'inputs'"),
        ("copperlace", {"data": {}}, lacevm.Error, "data is for templates"),
        ("cottle", {"data": "[1]"}, lacevm.Error, "has to be an object"),
        ("cottle", {"data": {"a": {1}}}, TypeError, "not JSON serializable"),
        ("cottle", {"script": "a"}, lacevm.Error, "only a Capy library"),
        ("cottle", {"args": ["a"]}, lacevm.Error, "args are for"),
        ("capy", {}, lacevm.Error, "needs a script"),
        ("cobol", {}, lacevm.Error, "one of copperlace"),
    ],
)
def test_misuse_is_explained(language: str, options: dict[str, Any], error: type[Exception], message: str) -> None:
    source = "function a\n  write `a`\nend" if language == "capy" else "origin = a"
    with pytest.raises(error, match=message):
        lacevm.compile(source, language).render(**options)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forks_draw_their_own_random_seeds() -> None:
    program = lacevm.compile('d = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], origin = "' + "{d}" * 20 + '"')
    items = {program.render()}
    reader, writer = os.pipe()
    for _ in range(2):
        if (child := os.fork()) == 0:
            os._exit(os.write(writer, program.render().encode()))
        os.waitpid(child, 0)
        items.add(os.read(reader, 20).decode())
    assert len(items | {program.render()}) == 4
