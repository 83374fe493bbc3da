"""Copy the audit's finished tables: the least that any job which keeps them can take."""

import sys
from pathlib import Path

from pyspark.sql import SparkSession


def main(spark_dir: str, address: str) -> None:
    session = SparkSession.builder.remote(address).getOrCreate()
    [audit] = Path(spark_dir, "audit").iterdir()
    for name in ("records", "observation_audit"):
        session.read.parquet(f"{audit}/{name}").write.parquet(f"{spark_dir}/copy/{name}")
    print("{}")


if __name__ == "__main__":
    main(*sys.argv[1:])
