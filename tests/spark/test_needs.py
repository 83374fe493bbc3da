"""A query goes to Spark only if its result depends on the rows."""

import duckdb
import pytest

from property_indices.spark import nodes

_NONE_OVER_9 = "with high as materialized (select n from sales where n > 9)"
_SOME_OVER_2 = "with high as materialized (select n from sales where n > 2)"


@pytest.fixture
def db(remote):
    with duckdb.connect() as db:
        db.execute("create table sales as select range as n from range(1, 4)")
        db.execute("create table wanted as select 2 as n")
        db.execute("create table nothing (n bigint)")
        remote.name("sales", remote.sent(db.table("sales")))
        db.execute("delete from sales")
        yield db


def test_only_what_depends_on_the_rows_is_sent(remote, db):
    count = "select count(*) from"
    cases = {
        f"{count} sales where n > 0 and (false or false)": (False, 0),
        f"{count} sales where n > 1 or false": (True, 2),
        f"{count} sales inner join nothing using (n)": (False, 0),
        f"{count} sales inner join wanted using (n)": (True, 1),
        f"{count} sales left join nothing using (n)": (True, 3),
        f"{count} nothing right join sales using (n)": (True, 3),
        f"{count} sales where n in (select n from nothing)": (False, 0),
        f"{count} sales where n not in (select n from nothing)": (True, 3),
        f"{count} sales where n in (select n from wanted where wanted.n = sales.n)": (True, 1),
        f"{count} sales, (select count(*) as found from sales where false) as counted": (True, 3),
        f"{count} (select n from sales where false union all select n from sales) as t": (True, 3),
        "select count(*) + (select max(n) from sales) from nothing": (True, 3),
        f"{_NONE_OVER_9} {count} sales inner join high using (n)": (False, 0),
        f"{_SOME_OVER_2} {count} sales inner join high using (n)": (True, 1),
        # It is empty on Spark, and not among the twins.
        "with unsold as materialized (select n from wanted where n not in (select n from sales)) "
        f"{count} unsold": (True, 0),
    }

    found = {
        sql: (remote.frame(db, sql) is not None, remote.query(db, sql).fetchall()[0][0])
        for sql in cases
    }

    assert found == cases


def test_a_gate_keeps_each_of_many_warnings(remote, db):
    db.execute("create table many as select range as m from range(500)")
    gate = "select n || ' of ' || m as message from sales cross join many"

    found = db.sql(nodes.findings(remote, db, "found", gate)).fetchall()

    assert sorted(found) == sorted((f"{n} of {m}",) for n in (1, 2, 3) for m in range(500))
