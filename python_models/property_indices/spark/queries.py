"""Part a query for DuckDB into what Spark must run, and the small tables that it needs.

A CTE that reads no rows stays on DuckDB, and its result goes up. So a key from `fingerprint` must
be compared only with keys that were made on the same side. A CTE that is `materialized` is computed
first, so that Spark plans the rest knowing its size, and drops what reads an empty one.
"""

from collections.abc import Iterator, Mapping

from sqlglot import exp, parse_one
from sqlglot.optimizer.pushdown_projections import pushdown_projections
from sqlglot.optimizer.qualify import qualify

from property_indices.spark import expressions
from property_indices.spark.needs import Catalogue, Needs, Written
from property_indices.spark.patterns import NotPortableError


def reads_rows(sql: str, catalogue: Catalogue) -> bool:
    """As far as can be told without the cluster."""
    query = _parsed(sql, {})
    return Needs(query, catalogue).reads_rows(query, may_ask=False)


def to_spark(sql: str, catalogue: Catalogue, named: Mapping[str, str]) -> str | None:
    """None if the query reads no rows. `named` has a query for each name that stands for one."""
    query = _parsed(sql, named)
    needs = Needs(query, catalogue)
    if not needs.reads_rows(query):
        return None
    sources = _Sources(query, catalogue, needs)
    sources.replace()
    _inline_windows(query)
    query = pushdown_projections(qualify(query, dialect=Written, schema=sources.schema()))
    for select in reversed(list(query.find_all(exp.Select))):
        _without_qualify(select)
    query = exp.Subquery(this=query)
    expressions.annotate(query, sources.schema(), Written)
    sources.send(query)
    _move_reflections(query)
    for join in list(query.find_all(exp.Join)):
        if join.method == "ASOF":
            _without_asof(join)
    return expressions.spark_sql(query.this)


def _parsed(sql: str, named: Mapping[str, str]) -> exp.Query:
    query = parse_one(sql, dialect=Written)
    assert isinstance(query, exp.Query)
    used = {table.name for table in query.find_all(exp.Table) if not table.db}
    for name in sorted(used & named.keys()):
        cte = exp.CTE(this=parse_one(named[name], dialect=Written), alias=_alias(name))
        query.set("with_", exp.With(expressions=[cte, *query.ctes]))
    return query


def _alias(name: str) -> exp.TableAlias:
    return exp.TableAlias(this=exp.to_identifier(name))


class _Sources:
    """Gives each table, and each small CTE, a plain name with known columns."""

    def __init__(self, query: exp.Query, catalogue: Catalogue, needs: Needs) -> None:
        self._query, self._catalogue, self._needs = query, catalogue, needs
        # For each new name: the DuckDB query, and its name on the cluster if it is there.
        self._found: dict[str, tuple[str, str | None]] = {}

    def _is_apart(self, cte: exp.CTE) -> bool:
        return bool(cte.args.get("materialized")) or not self._needs.reads_rows(cte)

    def _tables_of(self, node: exp.Expr, inlined: dict[int, exp.CTE]) -> Iterator[exp.Table]:
        """Those that a query reads, by itself or through CTEs that stay in it."""
        for table in node.walk(prune=lambda one: isinstance(one, exp.With)):
            if not isinstance(table, exp.Table):
                continue
            if not (cte := self._needs.cte_of(table)) or self._is_apart(cte):
                yield table
            elif id(cte) not in inlined:
                inlined[id(cte)] = cte
                yield from self._tables_of(cte, inlined)

    def _source(self, table: exp.Table) -> tuple[str, str | None]:
        is_there = self._needs.reads_rows(table)
        if cte := self._needs.cte_of(table):
            sql = self._needs.alone(cte.this)
            return sql, self._catalogue.store(sql) if is_there else None
        sql = f"select * from {'.'.join(part.sql(Written) for part in table.parts)}"
        return sql, self._catalogue.find(table.db, table.name) if is_there else None

    def replace(self) -> None:
        inlined: dict[int, exp.CTE] = {}
        names: dict[tuple[str, str | None], str] = {}
        renamed = [
            (table, names.setdefault(self._source(table), f"source_{len(names)}"))
            for table in self._tables_of(self._query, inlined)
        ]
        for table, name in renamed:
            table.replace(
                exp.Table(this=exp.to_identifier(name), alias=_alias(table.alias_or_name))
            )
        for cte in [one for one in self._query.find_all(exp.CTE) if id(one) not in inlined]:
            clause = cte.parent
            cte.pop()
            if clause and not clause.expressions:
                clause.pop()
        self._found = {name: found for found, name in names.items()}
        self._columns = {
            name: dict(self._catalogue.describe(sql)) for name, (sql, _) in self._found.items()
        }

    def schema(self) -> dict[str, object]:
        return dict(self._columns)

    def send(self, query: exp.Expr) -> None:
        """Only the columns that are read go up."""
        tables = [table for table in query.find_all(exp.Table) if table.name in self._found]
        read: dict[str, set[str]] = {table.name: set() for table in tables}
        for table in tables:
            assert table.parent_select
            columns = table.parent_select.find_all(exp.Column)
            read[table.name] |= {one.name for one in columns if one.table == table.alias}
        places = {}
        for name, names in read.items():
            sql, place = self._found[name]
            listed = ", ".join(f'"{one}"' for one in sorted(names & self._columns[name].keys()))
            places[name] = place or self._catalogue.send(
                f"select {listed or '1 as one'} from ({sql})"
            )
        for table in tables:
            table.set("this", exp.to_identifier(places[table.name]))


def _inline_windows(query: exp.Expr) -> None:
    for select in list(query.find_all(exp.Select)):
        for named in select.args.pop("windows", None) or []:
            for window in list(select.find_all(exp.Window)):
                if window.alias == named.name and window.parent_select is select:
                    window.set("alias", None)
                    for key, value in named.copy().args.items():
                        if key in ("partition_by", "order", "spec") and value:
                            window.set(key, value)


def _without_qualify(select: exp.Select) -> None:
    """Spark's `having` can't name a column of a grouping set either."""
    has_sets = (group := select.args.get("group")) and group.find(exp.GroupingSets, exp.Rollup)
    if not (clause := select.args.get("qualify") or (has_sets and select.args.get("having"))):
        return
    if any(select.args.get(key) for key in ("distinct", "order", "limit")):
        raise NotPortableError("qualify beside distinct, order by or limit")
    clause.pop()
    names = select.named_selects
    for column in list(clause.find_all(exp.Column)):
        if not column.table:
            column.replace(select.selects[names.index(column.name)].unalias().copy())
    inner = exp.Select(**{key: value for key, value in select.args.items() if key != "with_"})
    inner.append("expressions", exp.alias_(clause.this, "is_qualified", copy=False))
    select.args = {"with_": select.args.get("with_")}
    select.set("expressions", [exp.column(name, "qualified", quoted=True) for name in names])
    select.set("from_", exp.From(this=exp.Subquery(this=inner, alias=_alias("qualified"))))
    select.set("where", exp.Where(this=exp.column("is_qualified", "qualified")))


def _widen(source: exp.Expr, column: exp.Expr, name: str) -> None:
    """Give a table or subquery one more column."""
    wider = exp.Subquery(alias=_alias(source.alias))
    source.replace(wider)
    listed = [exp.Star(), exp.alias_(column, name, copy=False)]
    wider.set("this", exp.Select(expressions=listed, from_=exp.From(this=source)))


def _move_reflections(query: exp.Expr) -> None:
    """Spark allows a call of Java only in a plain projection, so it moves to the column's table."""
    moved = set()
    for call in list(query.find_all(exp.Anonymous)):
        column, select = next(iter(call.expressions), None), call.parent_select
        if not (call.name.lower() in expressions.REFLECTED and isinstance(column, exp.Column)):
            continue
        assert select
        clauses = [select.args["from_"], *select.args.get("joins", [])]
        for source in [one.this for one in clauses if one.this.alias == column.table]:
            name = f"{column.name}__{call.name.lower()}"
            result = exp.column(name, column.table, quoted=True)
            result.type = call.type
            call.replace(result)
            if (key := (id(select), column.table, name)) not in moved:
                moved.add(key)
                _widen(source, call, name)


def _without_asof(join: exp.Join) -> None:
    """Each row of the table holds until its next."""
    *equalities, since = join.args["on"].flatten()
    table = join.this.alias
    if not isinstance(since, exp.GTE) or any(one.right.table != table for one in equalities):
        raise NotPortableError("an asof join of this form")
    until = exp.Window(
        this=exp.Lead(this=since.right.copy()),
        partition_by=[one.right.copy() for one in equalities],
        order=exp.Order(expressions=[exp.Ordered(this=since.right.copy())]),
    )
    _widen(join.this, until, "holds_until")
    is_before = exp.LT(this=since.left.copy(), expression=exp.column("holds_until", table))
    join.set("method", None)
    join.on(exp.Coalesce(this=is_before, expressions=[exp.true()]), copy=False)
