"""The releases that a build sees: those dated before its `as_of`."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from property_indices.common.errors import InputError
from property_indices.releases.folder import Release, release_days, release_path
from property_indices.releases.manifest import MANIFEST
from property_indices.releases.register import gone_error


@dataclass(frozen=True)
class History:
    # Oldest first.
    releases: list[Release]
    # Days whose release a later one follows, but whose folder is gone.
    missing: list[date]

    @classmethod
    def before(cls, output_dir: Path, as_of: date) -> "History":
        releases = {
            day: Release.open(release_path(output_dir, day))
            for day in release_days(output_dir)
            if day < as_of
        }
        missing = []
        for release in releases.values():
            link = release.manifest.previous
            if link and link.as_of not in releases:
                missing.append(link.as_of)
            elif link and releases[link.as_of].link != link:
                raise InputError(
                    f"{releases[link.as_of].path / MANIFEST} is not the one that the release of "
                    f"{release.as_of} followed. Restore that folder from a backup."
                )
        return cls(list(releases.values()), missing)

    def baselines(self, index_ids: Collection[str]) -> dict[str, Release]:
        """The last release of each of these indices, and of every index in the latest release.

        An index that sat out a release is still bound by the one before.
        """
        return {
            index_id: release
            for release in self.releases
            for index_id in release.manifest.indices
            if index_id in index_ids or release is self.releases[-1]
        }

    def refuse_gaps(
        self, output_dir: Path, as_of: date, gone: Collection[date], frozen_ids: Collection[str]
    ) -> None:
        """Only a release that a later one replaces for every frozen index may be gone."""
        baselines = self.baselines(frozen_ids)
        lasts = [baselines[one].as_of if one in baselines else date.min for one in frozen_ids]
        latest = max(release_days(output_dir), default=date.min)
        if needed := [
            day for day in gone if day > latest or min(lasts, default=date.max) < day < as_of
        ]:
            raise gone_error(output_dir, needed)


def refuse_backdating(output_dir: Path, as_of: date) -> None:
    days = release_days(output_dir)
    if days and as_of < days[-1]:
        raise InputError(
            f"A release can't be dated {as_of}, before the latest one, "
            f"{release_path(output_dir, days[-1])}. Give a later as_of, or leave out publish to "
            "rebuild that day."
        )
