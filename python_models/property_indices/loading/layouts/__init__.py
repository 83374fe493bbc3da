"""Recognise a records file by its header."""

import json
from collections.abc import Sequence
from difflib import get_close_matches

from property_indices.common.errors import InputError
from property_indices.common.text import fold, tidy
from property_indices.loading.folder import InputFile
from property_indices.loading.layouts import dld
from property_indices.loading.layouts.layout import Layout
from property_indices.loading.selection import names_in

OWN = Layout("own", ("date", "price"))
PUBLISHED = (
    *(dld.PULSE_TRANSACTIONS, dld.WEBSITE_TRANSACTIONS, dld.LABELLED_TRANSACTIONS),
    *(dld.PULSE_LEASES, dld.WEBSITE_LEASES),
)


def recognise(header: Sequence[str], file: InputFile) -> Layout | None:
    """The layout that a folded header belongs to. A user who maps the price has their own."""
    candidates = (OWN,) if "price" in file.source.columns else (*PUBLISHED, OWN)
    names = names_in(tuple(header), file)
    return next((layout for layout in candidates if names.issuperset(layout.signature)), None)


def not_records(header: Sequence[str], file: InputFile) -> InputError:
    """Why a file with this header isn't records, and what to do about it."""
    cells = [tidy(cell) for cell in header if cell.strip()]
    folded = tuple(map(fold, cells))
    shown = ", ".join(cells[:60])[:1500]
    for name, given in file.source.columns.items():
        if name in OWN.signature and fold(given) not in folded:
            nearest = _nearest(fold(given), cells, cutoff=0.5)
            hint = f"Did you mean '{nearest}'? " if nearest else ""
            return InputError(
                f"{file.name}: there is no column '{given}', which `sources:` maps to {name}. "
                f"{hint}The header is: {shown}"
            )
    for layout in PUBLISHED:
        missing = [column for column in layout.signature if column not in folded]
        if len(missing) * 2 < len(layout.signature):
            return InputError(
                f"{file.name}: it looks like the layout {layout.name}, but lacks the column "
                f"{', '.join(missing)}. Download or save it again with every column."
            )
    missing = [column for column in OWN.signature if column not in names_in(folded, file)]
    guesses = ", ".join(
        f"{name}: {json.dumps(_nearest(name, cells) or 'COLUMN', ensure_ascii=False)}"
        for name in missing
    )
    return InputError(
        f"{file.name}: this is not a file of records that can be recognised: it has no column "
        f"{' and no column '.join(missing)}.\nIts header is: {shown}\n"
        "If it holds no deals, move it out of data_dir. If it does, describe it in indices.yml:\n"
        f"sources:\n  - files: {json.dumps(file.name, ensure_ascii=False)}\n"
        f"    columns: {{{guesses}}}"
    )


def _nearest(word: str, cells: list[str], cutoff: float = 0.8) -> str | None:
    by_key = {fold(cell): cell for cell in cells}
    found = [key for key in by_key if word in key] or get_close_matches(word, by_key, 1, cutoff)
    return by_key[found[0]] if found else None
