"""Makes an Arrow table from the buffers that a batch fills."""

try:
    import pyarrow
except ImportError as error:
    raise ImportError("batch_arrow needs pyarrow: pip install 'lacevm[arrow]'") from error


class TableBuilder:
    """Collects the pieces of a batch, for columns given by name and type."""

    def __init__(self, columns: list[tuple[str, str]]) -> None:
        self.schema = pyarrow.schema(columns)
        self.pieces: list[pyarrow.RecordBatch] = []

    def add(self, columns: list[tuple[bytes, bytes]]) -> None:
        """Adds rows, as the offsets and the text of each column."""
        arrays = [_array(kind, *buffers) for kind, buffers in zip(self.schema.types, columns, strict=True)]
        self.pieces.append(pyarrow.record_batch(arrays, schema=self.schema))

    def finish(self) -> pyarrow.Table:
        return pyarrow.Table.from_batches(self.pieces, self.schema)


def _array(kind: pyarrow.DataType, offsets: bytes, text: bytes) -> pyarrow.Array:
    rows = len(offsets) // 8 - 1
    if kind == pyarrow.null():
        return pyarrow.nulls(rows)
    return pyarrow.LargeStringArray.from_buffers(rows, pyarrow.py_buffer(offsets), pyarrow.py_buffer(text)).cast(kind)
