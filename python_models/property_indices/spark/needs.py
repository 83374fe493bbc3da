"""Which parts of a query depend on rows. Most builds have no use for most rules.

A select is starved if its `where` is false, or if it joins a table that is empty. DuckDB then gives
its result from the empty twins of the row tables, and nothing need be asked of Spark.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sqlglot import exp
from sqlglot.dialects.duckdb import DuckDB
from sqlglot.optimizer.scope import Scope, traverse_scope

from property_indices.spark.crossing import Columns

_INPUTS = ("from_", "joins", "where")


class Written(DuckDB):
    """Subscripts stay as they are written."""

    INDEX_OFFSET = 0


@dataclass(frozen=True)
class Catalogue:
    # A DuckDB query's columns.
    describe: Callable[[str], Columns]
    # Whether DuckDB finds no row for a query.
    is_empty: Callable[[str], bool]
    # By its schema and name, whether a table's rows are on the cluster, and its name there.
    has_rows: Callable[[str, str], bool]
    find: Callable[[str, str], str]
    # Send up a DuckDB query's result, and give its name there.
    send: Callable[[str], str]
    # Compute a DuckDB query of rows there, and give its name. None if DuckDB has the same result.
    store: Callable[[str], str | None]


class Needs:
    def __init__(self, query: exp.Query, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._ctes = {
            id(table): source.expression.find_ancestor(exp.CTE)
            for scope in traverse_scope(query)
            for table in scope.tables
            if not table.db and isinstance(source := scope.cte_sources.get(table.name), Scope)
        }
        self._known: dict[tuple[int, bool], bool] = {}

    def cte_of(self, table: exp.Table) -> exp.CTE | None:
        return self._ctes.get(id(table))

    def reads_rows(self, node: exp.Expr, *, may_ask: bool = True) -> bool:
        """With `may_ask` it computes the `materialized` CTEs, which may turn out to be empty."""
        if may_ask and not self.reads_rows(node, may_ask=False):
            return False
        if (key := (id(node), may_ask)) not in self._known:
            self._known[key] = self._reads(node, may_ask)
        return self._known[key]

    def _reads(self, node: exp.Expr, may_ask: bool) -> bool:
        if isinstance(node, exp.Table) and (cte := self.cte_of(node)):
            return self.reads_rows(cte, may_ask=may_ask)
        if isinstance(node, exp.Table) and self._catalogue.has_rows(node.db, node.name):
            return True
        if may_ask and isinstance(node, exp.CTE) and node.args.get("materialized"):
            return self._catalogue.store(self.alone(node.this)) is not None
        unread = ["with_"]
        if isinstance(node, exp.Select) and any(
            not self.reads_rows(one, may_ask=may_ask) and self._catalogue.is_empty(self.alone(one))
            for one in _required(node)
        ):
            unread += _INPUTS
        return any(
            self.reads_rows(part, may_ask=may_ask)
            for child in node.iter_expressions()
            if child.arg_key not in unread
            for part in child.walk(prune=_is_source)
            if _is_source(part)
        )

    def alone(self, node: exp.Expr) -> str:
        """A query, a table or a condition as a query of its own, with the CTEs that it reads."""
        before = {id(one): one for one in self._behind(node)}
        listed = ", ".join(one.sql(Written, comments=False) for one in before.values())
        own = node.sql(Written, comments=False)
        if isinstance(node, exp.Table | exp.Subquery):
            own = f"select * from {own}"
        elif isinstance(node, exp.Query):
            own = f"select * from ({own}) as own"
        else:
            own = f"select 1 where {own}"
        return f"with {listed} {own}" if before else own

    def _behind(self, node: exp.Expr) -> Iterator[exp.CTE]:
        for table in node.find_all(exp.Table):
            if (cte := self.cte_of(table)) and not _is_within(cte, node):
                yield from self._behind(cte)
                yield cte


def _is_source(node: exp.Expr) -> bool:
    return isinstance(node, exp.Table | exp.Query)


def _required(select: exp.Select) -> Iterator[exp.Expr]:
    """The conditions, tables and subqueries without a row of which it has no input."""
    joins = select.args.get("joins") or []
    where, source = select.args.get("where"), select.args.get("from_")
    for test in _conjuncts(where.this) if where else ():
        if not test.find(exp.Column, exp.Query):
            yield test
        elif isinstance(test, exp.In) and (listed := test.args.get("query")):
            yield listed
    if source and all(join.side in ("", "LEFT") for join in joins):
        inner = [join for join in joins if not join.side and join.kind in ("", "INNER", "CROSS")]
        tables = (clause.this for clause in (source, *inner))
        yield from (one for one in tables if isinstance(one, exp.Table | exp.Subquery))


def _conjuncts(test: exp.Expr) -> Iterator[exp.Expr]:
    if isinstance(test, exp.And | exp.Paren):
        for part in test.iter_expressions():
            yield from _conjuncts(part)
    else:
        yield test


def _is_within(node: exp.Expr | None, outer: exp.Expr) -> bool:
    while node is not None and node is not outer:
        node = node.parent
    return node is outer
