"""Writes Parquet files with pyarrow and DuckDB, or checks that they read one as the same table: COMMAND FOLDER"""

import sys
import uuid
from datetime import date, datetime, time, timezone
from decimal import Decimal
from glob import glob

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

command, folder = sys.argv[1:]
line = pa.struct([("sku", pa.string()), ("sizes", pa.list_(pa.int32()))])
columns = {
    "text": (pa.string(), "Zoë 😀", ""),
    "flag": (pa.bool_(), True, False),
    "small": (pa.int8(), -128, 127),
    "unsigned": (pa.uint32(), 2**32 - 1, 0),
    "long": (pa.int64(), -(2**63), 5),
    "unsigned_long": (pa.uint64(), 2**64 - 1, 0),
    "single": (pa.float32(), 0.1, float("inf")),
    "double": (pa.float64(), 0.1 + 0.2, -1e300),
    "price": (pa.decimal128(8, 2), Decimal("-0.05"), Decimal("123456.70")),
    "wide": (pa.decimal128(38, 10), Decimal("-1234567890123456789012345678.0123456789"), Decimal(0)),
    "day": (pa.date32(), date(1, 1, 1), date(9999, 12, 31)),
    "clock": (pa.time64("us"), time(23, 59, 59, 999999), time(0)),
    "local": (pa.timestamp("us"), datetime(1969, 12, 31, 23, 59, 59, 999999), datetime(2024, 2, 29)),
    "instant": (pa.timestamp("us", "UTC"), datetime(2024, 1, 1, 1, 2, 3, 4, timezone.utc), datetime(1900, 1, 1, tzinfo=timezone.utc)),
    "nanos": (pa.timestamp("ns"), 1_700_000_000_123_456_789, -1),
    "bytes": (pa.binary(), b"\x00\xff", b""),
    "id": (pa.uuid(), uuid.UUID(int=1).bytes, uuid.UUID(int=2**128 - 1).bytes),
    "grid": (pa.list_(pa.list_(pa.int64())), [[1, None], [], None], []),
    "order": (
        pa.struct([("total", pa.decimal128(18, 2)), ("lines", pa.list_(line))]),
        {"total": Decimal("1.50"), "lines": [{"sku": "a", "sizes": [1, 2]}, None, {"sku": None, "sizes": []}]},
        {"total": None, "lines": None},
    ),
}
# Enough rows for several pages and row groups. Every third is all null.
table = pa.table({name: pa.array([first, second, None] * 700, kind) for name, (kind, first, second) in columns.items()})

if command == "write":
    small = {"data_page_size": 200, "write_batch_size": 50, "row_group_size": 1000}
    for codec in ["snappy", "gzip", "brotli", "zstd", "lz4", "none"]:
        pq.write_table(table, f"{folder}/pyarrow-{codec}.parquet", compression=codec, write_page_checksum=True, **small)
    pq.write_table(table, f"{folder}/pyarrow-plain.parquet", use_dictionary=False, store_decimal_as_integer=True, **small)
    encodings = {"long": "DELTA_BINARY_PACKED", "text": "DELTA_BYTE_ARRAY", "bytes": "DELTA_LENGTH_BYTE_ARRAY", "double": "BYTE_STREAM_SPLIT"}
    pq.write_table(table, f"{folder}/pyarrow-v2.parquet", data_page_version="2.0", compression="zstd", use_dictionary=False, column_encoding=encodings, **small)
    for codec, version in [("snappy", "v1"), ("zstd", "v2"), ("lz4_raw", "v1")]:
        source = f"'{folder}/pyarrow-none.parquet'"
        duckdb.execute(f"copy (from {source}) to '{folder}/duckdb-{codec}.parquet' (compression {codec}, parquet_version {version})")
    others = {
        "spark": pa.array([1_700_000_000_123_456_789], pa.timestamp("ns")),
        "half": pa.array([1.5], pa.float32()).cast(pa.float16()),
        "nothing": pa.nulls(1),
    }
    pq.write_table(pa.table(others), f"{folder}/other-pyarrow", use_deprecated_int96_timestamps=True)
    values = """map {'__proto__': [1], 'b': null} as map, '{"n": 12345678901234567890}'::json as json, interval '14 months 3 days 1.5 seconds' as span, 'a'::enum('a', 'b') as choice"""
    duckdb.execute(f"copy (select {values}) to '{folder}/other-duckdb' (format parquet)")
else:
    for path in glob(f"{folder}/rowpipe-*.parquet"):
        found = pq.read_table(path)
        for name in columns:
            # A struct's fields get their types from their values.
            assert name == "order" or found[name].type == table[name].type, (name, found[name].type)
            assert found[name].cast(table[name].type).equals(table[name]), name
        ours, theirs = f"from '{path}'", f"from '{folder}/pyarrow-none.parquet'"
        for a, b in [(ours, theirs), (theirs, ours)]:
            assert duckdb.sql(f"select count(*) from ({a} except all {b})").fetchall()[0] == (0,)
        # A wrong minimum or maximum would make a filter pass over the row group.
        for name in [name for name in columns if name not in ("grid", "order")]:
            for end in ["min", "max"]:
                value, kind = duckdb.sql(f'select {end}("{name}")::text, typeof({end}("{name}")) {theirs}').fetchall()[0]
                assert duckdb.sql(f"""select count(*) {ours} where "{name}" = '{value}'::{kind}""").fetchall()[0] == (700,), name
        print("same")
    print(duckdb.sql(f"select typeof(json), json->>'n' from read_parquet('{folder}/other-rowpipe')").fetchall()[0])
