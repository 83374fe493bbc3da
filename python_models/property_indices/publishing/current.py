"""Replace `current/`, the folder that BI tools read."""

import shutil

from property_indices.publishing.build import Build
from property_indices.publishing.exports import write_csv, write_parquet

SYNTHETIC_NOTICE = "These figures come from synthetic data. They describe no real market.\n"


def write_current(build: Build) -> None:
    output_dir = build.settings.output_dir
    current, draft, old = (
        output_dir / name for name in ("current", ".current.new", ".current.old")
    )
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    for name in build.exports:
        query = f"select * from {build.relations[name]} order by all"
        write_parquet(build.connection, query, draft / f"{name}.parquet")
        write_csv(build.connection, query, draft / f"{name}.csv")
    if build.is_synthetic:
        (draft / "SYNTHETIC.txt").write_text(SYNTHETIC_NOTICE)
    shutil.rmtree(old, ignore_errors=True)
    if current.exists():
        current.rename(old)
    draft.rename(current)
    shutil.rmtree(old, ignore_errors=True)
