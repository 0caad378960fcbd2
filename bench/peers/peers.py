"""The peers that are Python libraries: peers.py NAME SOURCE TARGET"""

import csv
import re
import sys
import tempfile

name, source, target = sys.argv[1:]

if name == "duckdb":
    import duckdb

    reader = "read_parquet" if source.endswith(".parquet") else "read_csv"
    form = "parquet" if target.endswith(".parquet") else "json"
    duckdb.execute(f"copy (from {reader}($source)) to '{target}' (format {form})", {"source": source})
else:
    from decimal import Decimal

    import dlt

    email = re.compile(r"[^@ ]+@[^@ ]+")

    def mapped(row):
        """The importer's rules and function. Other columns are converted by their declared types."""
        price = Decimal(row["price"])
        if price < 0 or not email.fullmatch(row["email"]):
            raise ValueError(row)
        return {**row, "id": int(row["id"]), "email": row["email"].lower(), "price": price}

    columns = {"quantity": {"data_type": "bigint"}, "ordered_on": {"data_type": "date"}}

    # It insists on a password, even where the server asks for none.
    url = re.sub(r"^postgres://([^:@]+)@", r"postgres://\1:none@", target).replace("postgres:", "postgresql:", 1)
    with tempfile.TemporaryDirectory() as folder, open(source, newline="", encoding="utf-8") as file:
        destination = dlt.destinations.postgres(url)
        pipeline = dlt.pipeline("orders", pipelines_dir=folder, destination=destination, dataset_name="dlt")
        pipeline.run(map(mapped, csv.DictReader(file)), table_name="orders", columns=columns, loader_file_format="csv")
