"""The peers that are Python libraries: peers.py NAME SOURCE TARGET"""

import csv
import re
import sys
import tempfile

name, source, target = sys.argv[1:]

if name == "duckdb":
    import duckdb

    duckdb.execute(f"copy (from read_csv($source)) to '{target}' (format json)", {"source": source})
else:
    import dlt

    # It insists on a password, even where the server asks for none.
    url = re.sub(r"^postgres://([^:@]+)@", r"postgres://\1:none@", target).replace("postgres:", "postgresql:", 1)
    with tempfile.TemporaryDirectory() as folder, open(source, newline="", encoding="utf-8") as file:
        destination = dlt.destinations.postgres(url)
        pipeline = dlt.pipeline("orders", pipelines_dir=folder, destination=destination, dataset_name="dlt")
        pipeline.run(csv.DictReader(file), table_name="orders", loader_file_format="csv")
