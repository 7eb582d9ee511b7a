from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict, final

import pyarrow
from typing_extensions import Unpack

__all__ = ["Error", "Program", "__version__", "compile", "compile_file"]
__version__: str

_Path: TypeAlias = str | PathLike[str]

class _CompileOptions(TypedDict, total=False):
    processors: Mapping[str, Callable[[str], str]] | None
    pure_processors: Mapping[str, Callable[[str], str]] | None
    grammar: Program | None
    files: Mapping[str, str] | None
    name: str | None
    encoding: str | None
    optimize: bool
    words: str | None
    english: bool
    trim: Literal["blank-lines", "enclosing", "repeated", "block-lines", "nothing"] | None
    delimiters: str | None
    escape: str | None
    sandbox: bool
    allow_env: bool
    allow_read: Sequence[_Path] | None
    max_source: int | None
    max_memory: int | None
    max_frames: int | None
    max_steps: int | None

class _RenderOptions(TypedDict, total=False):
    seed: int | None
    inputs: Mapping[str, str] | None
    data: Mapping[str, Any] | str | None
    script: str | None
    args: Sequence[str] | None
    max_recursion_depth: int
    compact_json: bool

class _BatchOptions(_RenderOptions, total=False):
    unique: bool
    threads: int | None

class Error(Exception):
    kind: str
    message: str
    file: str | None
    line: int | None
    column: int | None
    seed: int | None
    index: int | None

@final
class Program:
    @property
    def language(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    def render(self, rule: str = "origin", *, index: int = 0, **options: Unpack[_RenderOptions]) -> str: ...
    def value(self, rule: str = "origin", *, index: int = 0, **options: Unpack[_RenderOptions]) -> Any: ...
    def batch(
        self, rule: str = "origin", *, count: int, start: int = 0, **options: Unpack[_BatchOptions]
    ) -> list[str]: ...
    def batch_arrow(
        self, rule: str = "origin", *, count: int, start: int = 0, **options: Unpack[_BatchOptions]
    ) -> pyarrow.Table: ...
    def is_structured(self, rule: str = "origin") -> bool: ...

def compile(source: str, language: str | None = None, **options: Unpack[_CompileOptions]) -> Program: ...
def compile_file(path: _Path, language: str | None = None, **options: Unpack[_CompileOptions]) -> Program: ...
