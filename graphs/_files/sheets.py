"""Excel workbooks and Parquet files. Each becomes CSV, so that one reader weighs every table."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from graphs._base.errors import ReadError
from graphs._base.limits import Limits
from graphs._files.libraries import library
from graphs.formats.table.rows import as_csv

_UNCALCULATED = re.compile(
    rb'<c(?![^>]* t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_PANDAS_INDEX = "__index_level_0__"


def worksheets(data: bytes, archive: zipfile.ZipFile, limits: Limits) -> dict[str, bytes]:
    """Return the sheets that are not empty, by name."""
    openpyxl = library("openpyxl", "xlsx")
    limits.check("bytes", sum(entry.file_size for entry in archive.infolist()))
    for name in archive.namelist():
        # Such a cell would read as empty, which in a matrix means that there is no edge.
        if name.startswith("xl/worksheets/") and _UNCALCULATED.search(archive.read(name)):
            raise ReadError("its formulas have no values yet: open it in a spreadsheet and save it")
    with warnings.catch_warnings(action="ignore"):  # About styles and charts.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs state too small a size.
            text = as_csv(_filled_part(sheet.iter_rows(values_only=True), limits), limits)
            if text.strip():
                sheets[sheet.title] = text.encode()
    return sheets


def _filled_part(sheet: Iterable[Sequence[object]], limits: Limits) -> Iterator[list[object]]:
    """Return the rows at one length, without the empty columns to their left and right."""
    rows, cells = [], 0
    used: set[int] = set()
    for row in sheet:
        rows.append({at: cell for at, cell in enumerate(row) if cell not in (None, "")})
        used.update(rows[-1])
        limits.check("bytes", cells := cells + len(row) + 1)
    columns = range(min(used, default=0), max(used, default=-1) + 1)
    limits.check("bytes", len(rows) * len(columns))
    return ([row.get(at) for at in columns] for row in rows)


def parquet(data: bytes, limits: Limits) -> bytes:
    """Return the table, with the names of its columns in the first row."""
    file = library("pyarrow.parquet", "Parquet").ParquetFile(io.BytesIO(data))
    facts = file.metadata
    limits.check("edges", facts.num_rows)
    groups = map(facts.row_group, range(facts.num_row_groups))
    limits.check("bytes", sum(group.total_byte_size for group in groups))
    # pandas stores its index last. In CSV it comes first and has no name.
    names = sorted(file.schema_arrow.names, key=lambda name: name != _PANDAS_INDEX)

    def rows() -> Iterator[Any]:
        yield ["" if name == _PANDAS_INDEX else name for name in names]
        for batch in file.iter_batches(batch_size=4096, use_threads=False):
            yield from zip(*(batch.column(name).to_pylist() for name in names), strict=True)

    return as_csv(rows(), limits).encode()
