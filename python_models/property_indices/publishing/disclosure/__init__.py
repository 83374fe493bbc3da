"""What may be given to anyone: the index tables, less what could single out a deal or a source.

`names` lists every table and column that may leave, and takes the names out. Unless the register
is open anyway, `amounts` then judges the prices behind each figure, and `figures` and `texts`
round, withhold and hold over.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from property_indices.publishing.disclosure import amounts, figures, memory, names, rules, texts
from property_indices.publishing.disclosure.workspace import Workspace
from property_indices.report.build import Build


@contextmanager
def disclosed(build: Build, folder: Path) -> Iterator[Build]:
    """A build that has the public tables and no other. They are temporary, and gone afterwards.

    `folder` is the private one, which gets what the next release must know of this one.
    """
    with Workspace(build) as work:
        work.make("rules", rules.read_rules(build))
        names.remove_names(work)
        if build.settings.min_public_records > 1:
            memory.recall(work)
            amounts.judge_amounts(work)
            figures.protect_figures(work)
            texts.protect_texts(work)
            memory.remember(work, folder)
        relations = {name: work.names[name] for name in (*names.TABLES, "keys", "released_keys")}
        exports = list(names.TABLES)
        yield replace(build, relations=relations, exports=exports, warnings=[], is_public=True)
