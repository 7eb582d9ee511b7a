"""The Spark data source `lacevm`, whose partitions are ranges of indexes. It needs the extra `lacevm[spark]`."""

import json
import secrets
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pyarrow
from pyspark.sql import SparkSession, types
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition

import lacevm

__all__ = ["register"]

_Processors = Mapping[str, Callable[[str], str]]

_PARTITION_ROWS = 1_000_000
_FIRST_PIECE_ROWS = 256
_PIECE_BYTES = 16 << 20


def register(
    spark: SparkSession, *, processors: _Processors | None = None, pure_processors: _Processors | None = None
) -> None:
    """Makes `spark.read.format("lacevm")` work in this session. Custom processors travel with each job."""
    callables = {"processors": processors, "pure_processors": pure_processors}

    # Spark pickles a local class by value, and with it the processors.
    class Source(_Source):
        def __init__(self, options: dict[str, str]) -> None:
            super().__init__(options, callables)

    spark.dataSource.register(Source)


def _flag(text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise ValueError(f"expected true or false, and got {text!r}")
    return text.lower() == "true"


def _whole(text: str) -> int:
    if not 0 <= int(text) < 1 << 64:
        raise ValueError(f"expected a whole number from 0 to 2^64 - 1, and got {text}")
    return int(text)


# Spark's options are strings. These tables say how to read each.
_Readers = dict[str, Callable[[str], Any]]
_COMPILE: _Readers = {
    **dict.fromkeys(["language", "name", "encoding", "words", "trim", "delimiters", "escape"], str),
    **dict.fromkeys(["optimize", "english", "sandbox", "allow_env"], _flag),
    **dict.fromkeys(["max_source", "max_memory", "max_frames", "max_steps"], _whole),
    **dict.fromkeys(["files", "allow_read"], json.loads),
}
_RENDER: _Readers = {
    **dict.fromkeys(["rule", "data", "script"], str),
    **dict.fromkeys(["seed", "max_recursion_depth"], _whole),
    **dict.fromkeys(["inputs", "args"], json.loads),
}
_JOB: _Readers = {
    **dict.fromkeys(["path", "source", "grammar", "index_column"], str),
    **dict.fromkeys(["count", "start", "partitions"], _whole),
}


def _read(options: Mapping[str, str], readers: _Readers) -> dict[str, Any]:
    values = {}
    for name in readers.keys() & set(options):
        try:
            values[name] = readers[name](options[name])
        except ValueError as error:
            raise ValueError(f"option {name}: {error}") from None
    return values


def _compile(job: Mapping[str, Any], options: dict[str, Any]) -> lacevm.Program:
    if ("path" in job) == ("source" in job):
        raise ValueError("give either a path to load(), or the option source")
    if "grammar" in job:
        shared = {name: value for name, value in options.items() if name != "language"}
        options["grammar"] = lacevm.compile_file(job["grammar"], **shared)
    return lacevm.compile_file(job["path"], **options) if "path" in job else lacevm.compile(job["source"], **options)


@dataclass
class _Reader(DataSourceReader):
    """All that an executor needs. The program pickles by its sources, so no file has to be there."""

    program: lacevm.Program
    options: dict[str, Any]
    indexes: range
    parts: int
    index_column: str | None

    def partitions(self) -> list[InputPartition]:
        start, count = self.indexes.start, self.indexes.stop - self.indexes.start
        bounds = [start + count * part // self.parts for part in range(self.parts + 1)]
        return [InputPartition(range(*pair)) for pair in pairwise(bounds)]

    def read(self, partition: InputPartition) -> Iterator[pyarrow.RecordBatch]:
        start, stop, rows = partition.value.start, partition.value.stop, _FIRST_PIECE_ROWS
        while start < stop:
            table = self.table(start, min(rows, stop - start))
            yield from table.to_batches()
            start += table.num_rows
            rows = max(1, min(rows * 16, table.num_rows * _PIECE_BYTES // max(table.nbytes, 1)))

    def table(self, start: int, count: int) -> pyarrow.Table:
        # Spark gives each task one core.
        table = self.program.batch_arrow(start=start, count=count, threads=1, **self.options)
        # Parquet cannot hold Spark's type for a column that is always null.
        fields = [
            field.with_type(pyarrow.string()) if field.type == pyarrow.null() else field for field in table.schema
        ]
        table = table.cast(pyarrow.schema(fields))
        if self.index_column is None:
            return table
        return table.add_column(0, self.index_column, pyarrow.array(range(start, start + count), pyarrow.int64()))


class _Source(DataSource):
    """Compiles and settles the seed once, on the driver, so that every action on a DataFrame sees the same rows."""

    def __init__(self, options: dict[str, str], callables: dict[str, Any]) -> None:
        super().__init__(options)
        if unknown := set(options).difference(_COMPILE, _RENDER, _JOB):
            raise ValueError(f"lacevm has no option {', '.join(sorted(unknown))}")
        job = _read(options, _JOB)
        if "count" not in job:
            raise ValueError("the option count has to say how many items to render")
        start, count, index_column = job.get("start", 0), job["count"], job.get("index_column")
        bits = 64 if index_column is None else 63
        if start + count > 1 << bits:
            raise ValueError(f"start and count reach past the last index, 2^{bits} - 1")
        parts = max(1, min(count, job.get("partitions") or -(-count // _PARTITION_ROWS)))
        program = _compile(job, _read(options, _COMPILE) | callables)
        render = {"seed": secrets.randbits(64)} | _read(options, _RENDER)
        self._reader = _Reader(program, render, range(start, start + count), parts, index_column)

    @classmethod
    def name(cls) -> str:
        return "lacevm"

    def schema(self) -> types.StructType:
        kinds = {
            "string": types.StringType(),
            "int64": types.LongType(),
            "double": types.DoubleType(),
            "bool": types.BooleanType(),
        }
        fields = self._reader.table(0, 0).schema
        return types.StructType([types.StructField(field.name, kinds[str(field.type)]) for field in fields])

    def reader(self, schema: types.StructType) -> DataSourceReader:
        if schema.simpleString() != self.schema().simpleString():
            raise ValueError(f"the schema comes from the rule, and is {self.schema().simpleString()}")
        return self._reader
