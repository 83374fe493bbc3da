"""Work on rows, on a Spark cluster. Nothing imports pyspark until a build names a cluster."""

import atexit
from typing import TYPE_CHECKING

from property_indices.common.errors import InputError
from property_indices.definitions.settings import Settings

if TYPE_CHECKING:
    from property_indices.spark.cluster import Cluster

# Begins a fault of the cluster in dbt's results, where the command looks for it.
STOPPED = "Invalid Input Error: "


class _Build:
    cluster: "Cluster | None" = None
    # Whether the runners that send nodes to a cluster are running this build.
    is_routed = False


def current() -> "Cluster | None":
    """The cluster of the build that is running, if it has one."""
    return _Build.cluster


def allow() -> None:
    _Build.is_routed = True


def start(settings: Settings) -> "Cluster":
    if not _Build.is_routed:
        raise InputError(
            "With the var spark, run a whole `dbt build`, in a profile that lists the plugin "
            "property_indices.plugin."
        )
    from property_indices.spark.cluster import Cluster

    _Build.cluster = Cluster.for_build(settings)
    # An interrupted build never reaches its end. Registered last, this runs before pyspark's own.
    atexit.register(stop)
    return _Build.cluster


def attach(address: str) -> "Cluster":
    """To read what a build left there."""
    from property_indices.spark.cluster import Cluster

    _Build.cluster = Cluster(address)
    atexit.register(stop)
    return _Build.cluster


def stop() -> None:
    cluster, _Build.cluster, _Build.is_routed = _Build.cluster, None, False
    if cluster:
        cluster.close()
