"""Writes the golden seeds in a form that C and Java read without a JSON library.

A field is its length in bytes, a colon, and UTF-8. A case is the number of its fields, then language, source, rule,
index and output, then pairs of an option's name and its value. An input's name has `=` before it.
"""

import json
import sys
from pathlib import Path

for case in json.loads((Path(__file__).resolve().parents[1] / "tests/golden-seeds.json").read_bytes()):
    pairs = [("seed", case["seed"])]
    pairs += [(name, json.dumps(value)) for name, value in case["options"].items()]
    pairs += [(f"={name}", value) for name, value in case["inputs"].items()]
    pairs += [("data", json.dumps(case["data"]))] if "data" in case else []
    pairs += [("script", case["script"])] if "script" in case else []
    pairs += [("arg", arg) for arg in case.get("args", [])]
    fields = [case[key] for key in ("language", "source", "rule", "index", "output")]
    fields += [text for pair in pairs for text in pair]
    for field in [str(len(fields)), *fields]:
        sys.stdout.buffer.write(b"%d:%b" % (len(field.encode()), field.encode()))
