"""A cluster's address. What follows its host can be secret, and travels in the environment."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from property_indices.common.errors import InputError

OPTIONS = "PROPINDEX_SPARK_OPTIONS"
_LOCAL = re.compile(r"local(\[(\d+|\*)\]|-cluster\[\d+,\d+,\d+\])")
_REMOTE = re.compile(r"sc://([\w.-]+|\[[\da-fA-F:]+\])(:\d{1,5})?/?")


def is_local(address: str) -> bool:
    return bool(_LOCAL.fullmatch(address))


def is_here(address: str, folder: str) -> bool:
    """Whether a folder of the cluster's is on this machine's disk."""
    return is_local(address) and "://" not in folder


def check(address: str) -> None:
    """No message shows a wrong address, which may hold a secret."""
    if ";" in address:
        raise InputError(
            "The var spark has options after its host, and dbt writes its vars to its log. Put "
            f"them in the environment, as {OPTIONS}='token=...', and delete that log."
        )
    if not (is_local(address) or _REMOTE.fullmatch(address)):
        raise InputError("Write the address of Spark as sc://host:15002, or as local[2].")


@contextmanager
def without_options(address: str | None) -> Iterator[str | None]:
    """The address as dbt may see it. Meanwhile its options are in the environment."""
    place, _, options = (address or "").partition(";")
    if place:
        check(place)
    before = os.environ.get(OPTIONS)
    if options:
        os.environ[OPTIONS] = options
        # dbt logs the command line of its process too.
        sys.argv[:] = [word.replace(f";{options}", "") for word in sys.argv]
    try:
        yield place.rstrip("/") or None
    finally:
        if options:
            del os.environ[OPTIONS]
            os.environ.update({OPTIONS: before} if before else {})


def with_options(address: str) -> str:
    options = os.environ.get(OPTIONS, "").strip(";")
    return f"{address.rstrip('/')}/;{options}" if options else address


def scrub(text: str) -> str:
    """Without the value of any option that is long enough to be a secret."""
    values = [part.partition("=")[2] or part for part in os.environ.get(OPTIONS, "").split(";")]
    for secret in [*values, os.environ.get("SPARK_CONNECT_AUTHENTICATE_TOKEN", "")]:
        if len(secret) > len("false"):
            text = text.replace(secret, "***")
    return text
