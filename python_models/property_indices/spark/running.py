"""The Spark of the build that is running. Nothing imports pyspark until a build names one."""

import atexit
from typing import TYPE_CHECKING

from property_indices.common.errors import InputError
from property_indices.definitions.settings import Settings

if TYPE_CHECKING:
    from property_indices.spark.remote import Remote

# Begins a fault of the cluster in dbt's results, where the command looks for it.
STOPPED = "Invalid Input Error: "


class _Build:
    remote: "Remote | None" = None
    # Whether the runners that send nodes to a cluster are running this build.
    is_routed = False


def current() -> "Remote | None":
    """The cluster of the build that is running, if it has one."""
    return _Build.remote


def allow() -> None:
    _Build.is_routed = True


def start(settings: Settings) -> "Remote":
    if not _Build.is_routed:
        raise InputError(
            "With the var spark, run a whole `dbt build`, in a profile that lists the plugin "
            "property_indices.plugin."
        )
    from property_indices.spark.remote import Remote

    _Build.remote = Remote.for_build(settings)
    # An interrupted build never reaches its end. Registered last, this runs before pyspark's own.
    atexit.register(stop)
    return _Build.remote


def attach(address: str, audit: str) -> "Remote":
    """To read what a build left there."""
    from property_indices.spark.remote import Remote

    _Build.remote = Remote.working_in(address, audit.rsplit("/", 2)[0])
    atexit.register(stop)
    return _Build.remote


def stop() -> None:
    remote, _Build.remote, _Build.is_routed = _Build.remote, None, False
    if remote:
        remote.close()
