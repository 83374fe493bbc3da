"""Connections to a user's database, through ADBC. No message may hold a password."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from property_indices.common.errors import InputError
from property_indices.common.text import tidy

POSTGRESQL, SQLITE = "postgresql", "sqlite"
# Both reach as far as they can, since an address that is badly written is the one that is quoted.
_SECRETS = (
    re.compile(r"(?s)^(?:[\w+.:-]+://)?[^:]*:(.*)@"),
    re.compile(r"(?is)(?:pass|pwd|secret|token|key)\w*\s*=(.*)"),
)


def address_of(variable: str, driver: str, place: str) -> str:
    """Raises unless the variable is set, and ADBC installed. `place` begins the message."""
    if not (address := os.environ.get(variable, "").strip()):
        example = "sales.db" if driver == SQLITE else f"{driver}://user:password@host/database"
        raise InputError(
            f"{place}: the environment variable {variable} is not set. Set it to the database's "
            f"address, such as {example}."
        )
    if not find_spec("adbc_driver_postgresql" if driver == POSTGRESQL else "adbc_driver_manager"):
        raise InputError(f"{place}: the driver {driver} is not installed. {_install(driver)}")
    return address


@contextmanager
def connected(
    variable: str, driver: str, place: str, advice: str, *, must_exist: bool = False
) -> Iterator[Any]:
    """An ADBC connection, in a transaction that is rolled back unless the block commits it."""
    address = address_of(variable, driver, place)
    import pyarrow as pa
    from adbc_driver_manager import Error, dbapi

    # SQLite would make an empty database of a misspelt path.
    is_path = driver == SQLITE and not address.startswith(("file:", "sqlite:"))
    if must_exist and is_path and not Path(address).is_file():
        raise InputError(f"{place}: {variable} names no file. Set it to the database's path.")
    is_package = find_spec(f"adbc_driver_{driver}")
    try:
        if is_package:
            connection = import_module(f"adbc_driver_{driver}.dbapi").connect(address)
        else:
            connection = dbapi.connect(driver, address)
    except (Error, UnicodeError) as error:
        raise InputError(
            f"{place}: no connection to {variable} ({cause_of(error, address)}). Check the "
            "address in that variable, and that the database is running."
            + ("" if is_package else f" Is the driver {driver} installed? {_install(driver)}")
        ) from None
    try:
        yield connection
    # A fault in mid-stream comes through Arrow, as an OSError.
    except (Error, pa.ArrowException, OSError) as error:
        raise InputError(f"{place}: {cause_of(error, address)}. {advice}") from None
    finally:
        with suppress(Error):
            connection.close()


def cause_of(error: Exception, address: str) -> str:
    """The driver's words, less each that is part of a password: it may quote any piece of one."""
    secrets = " ".join(found[1] for one in _SECRETS if (found := one.search(address)))
    words = set(re.findall(r"\w+", f"{secrets} {unquote(secrets)}".lower()))
    said = re.split(r"\n(?:LINE \d|Query was)", str(error))[0]
    said = re.sub(r"^(?:[A-Z_]+: )?(?:\[\w+\] )?", "", said)
    said = re.sub(r"\w+", lambda word: "***" if word[0].lower() in words else word[0], said)
    return re.sub(r"\*{3}(?:[^\w\s]*\*{3})+", "***", tidy(said))[:400].rstrip(".")


def _install(driver: str) -> str:
    if driver == POSTGRESQL:
        return "Install the extra: pip install 'path/to/property_indices[postgres]'"
    return f"Install its ADBC driver: for most, pip install adbc-driver-{driver}"
