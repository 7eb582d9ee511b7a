"""The Spark data source, on two local cores."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow.parquet
import pytest
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession

import lacevm
import lacevm.spark


@pytest.fixture(scope="module")
def spark() -> Iterator[SparkSession]:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings: dict[str, Any] = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        # A short run never earns back the optimising compiler's time.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    }
    session = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    lacevm.spark.register(session)
    yield session
    session.stop()


def load(spark: SparkSession, path: Path | None = None, **options: Any) -> DataFrame:
    return spark.read.format("lacevm").options(**options).load(str(path) if path else None)


def command_line(*arguments: object) -> list[Any]:
    """The items that the program named by LACEVM_COMMAND renders."""
    command = [os.environ["LACEVM_COMMAND"], "render", "--format", "jsonl", *map(str, arguments)]
    return [json.loads(line) for line in subprocess.check_output(command).splitlines()]


def test_the_readme_writes_the_command_lines_items(spark: SparkSession, root: Path, tmp_path: Path) -> None:
    (example,) = re.findall(r"```python\n(.*?)```", (root / "bindings/python/README.md").read_text(), re.DOTALL)
    exec(example.replace("examples/", f"{root}/examples/"), {"spark": spark, "destination": str(tmp_path / "out")})
    parts = sorted(tmp_path.glob("out/*.parquet"))
    assert len(parts) == 4
    items = [item for part in parts for item in pyarrow.parquet.read_table(part)["origin"].to_pylist()]
    assert items == command_line(root / "examples/story.conf", "-n", 10_000, "--seed", 7)


@pytest.mark.parametrize("partitions", [1, 7])
def test_any_partitioning_gives_them(spark: SparkSession, root: Path, partitions: int) -> None:
    path, last = root / "examples/story.conf", 2**64 - 1
    frame = load(spark, path, count=500, start=last - 499, seed=last, partitions=partitions)
    expected = command_line(path, "-n", 500, "--start", last - 499, "--seed", last)
    assert [row.origin for row in frame.collect()] == expected


def test_includes_processors_and_the_seed_travel(spark: SparkSession, tmp_path: Path) -> None:
    sources = tmp_path / "sources"
    sources.mkdir()
    (sources / "digits.conf").write_text("d = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]")
    record = 'origin { a { code = "{Prefix | twice}{d}{d}{d}{d}{d}{d}" }, b = true, c = 1.5, d = 3, e = null }'
    (sources / "main.conf").write_text(f'include "digits.conf"\n{record}')
    lacevm.spark.register(spark, processors={"twice": lambda text: text * 2})
    frame = load(
        spark, sources / "main.conf", count=6, start=4, partitions=2, index_column="i", inputs='{"Prefix": "x"}'
    )
    sources.rename(tmp_path / "gone")

    frame.write.parquet(str(tmp_path / "out"))
    rows = [row.asDict() for row in frame.collect()]
    assert pyarrow.parquet.read_table(tmp_path / "out").sort_by("i").to_pylist() == rows
    assert all(re.fullmatch(r"xx\d{6}", row.pop("a.code")) for row in rows)
    assert rows == [{"i": index, "b": True, "c": 1.5, "d": 3, "e": None} for index in range(4, 10)]


def test_errors_reach_the_driver(spark: SparkSession) -> None:
    with pytest.raises(PySparkException, match="unknown processor: shout"):
        load(spark, source='origin = "{a | shout}"', count=1)


def planned(**options: str) -> Any:
    """The reader for some options, with no session."""
    source = lacevm.spark._Source(options, {})
    return source.reader(source.schema())


def test_the_golden_seeds(root: Path) -> None:
    for case in json.loads((root / "tests/golden-seeds.json").read_bytes()):
        options = {name: case[name] for name in ("source", "language", "rule", "seed", "script") if name in case}
        options |= {name: json.dumps(case[name]) for name in ("inputs", "data", "args") if name in case}
        depth = str(case["options"].get("max_recursion_depth", 0))
        reader = planned(count="1", start=case["index"], max_recursion_depth=depth, **options)
        (partition,) = reader.partitions()
        ((row,),) = [batch.to_pylist() for batch in reader.read(partition)]
        if not reader.program.is_structured(case["rule"]):
            assert list(row.values()) == [case["output"]]
            continue
        for path, cell in row.items():
            value = json.loads(case["output"])
            for key in path.split("."):
                value = value[key]
            assert (json.loads(cell) if isinstance(value, list | dict) else cell) == value


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"source": "origin = a"}, "count has to say"),
        ({"count": "1"}, "either a path"),
        ({"count": "-1"}, "option count: expected a whole number"),
        ({"count": "1", "rows": "1"}, "no option rows"),
        ({"count": "1", "source": "origin = a", "english": "yes"}, "option english: expected true or false"),
        ({"count": "2", "start": str(2**64 - 1)}, "past the last index"),
    ],
)
def test_bad_options_are_explained(options: dict[str, str], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        planned(**options)
