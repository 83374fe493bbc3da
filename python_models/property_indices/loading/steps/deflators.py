"""Load each index's deflator, averaged over each period that it wholly covers."""

from datetime import date

from property_indices.common.errors import InputError, suggest
from property_indices.definitions.common import Definition
from property_indices.loading.context import Load
from property_indices.loading.dated_values import by_day, period_means
from property_indices.loading.folder import InputFile
from property_indices.loading.lookups import Lookup, read_lookup
from property_indices.reading.model import Kind


def load(load: Load) -> None:
    read: dict[str, dict[date, float]] = {}
    rows = []
    for definition in (entry.definition for entry in load.catalogue.entries):
        if definition.deflator is None:
            continue
        file = _file(load, definition, definition.deflator)
        if file.name not in read:
            read[file.name] = _read(load, file)
        means = period_means(read[file.name], definition, file.name)
        if not means or definition.base_period not in (None, *means):
            lacked = definition.base if definition.base_period else "any period"
            load.notices.append(
                f"{file.name} doesn't cover the whole of {lacked}, so "
                f"index {definition.id} lacks real values. Add the missing dates."
            )
        rows += [
            {"index_id": definition.id, "period_no": period, "deflator": mean}
            for period, mean in means.items()
        ]
    load.write("deflators", rows)


def _file(load: Load, definition: Definition, name: str) -> InputFile:
    file = load.folder.reference(name)
    if file is None:
        known = [table.stem for table in load.folder.tables_in("reference")]
        raise InputError(
            f"{load.catalogue.file}: index '{definition.id}': deflator: there is no file "
            f"reference/{name}.csv. Add it, with the columns date and value. {suggest(name, known)}"
        )
    return file


def _read(load: Load, file: InputFile) -> dict[date, float]:
    lookup = Lookup("deflator", {"date": Kind.PERIOD, "value": Kind.NUMBER}, ("date",), ("date",))
    values = by_day(read_lookup(load, lookup, file))
    if not values:
        raise InputError(f"{file.name}: there is no value in it. Give it the columns: date, value.")
    return values
