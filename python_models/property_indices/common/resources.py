"""Where the dbt project's own files are."""

from pathlib import Path


def project_dir() -> Path:
    """The dbt project: package data in a wheel, and the checkout otherwise."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "project"
    return packaged if packaged.is_dir() else package.parents[1]
