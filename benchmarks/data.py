"""Synthetic input at any size. Draws hash the row's number, so threads don't change them."""

import math
import shutil
from pathlib import Path

import duckdb

from benchmarks.bench import ROOT, Bench, Figures

FIRST_YEAR = 2010
QUARTERS = 60
GROWTH_A_QUARTER = 0.01
GROWTH_A_MONTH = 0.004
CYCLE_HEIGHT = 0.15
CYCLE_QUARTERS = 5

MILLION = 1_000_000

# The scripts in sides/ compute these same definitions.
TIME_DUMMY: dict[str, object] = {
    "id": "homes",
    "method": "hedonic",
    "formula": "time_dummy",
    "numeric": ["ln(area_sqm)", "floor_number", "age", "metro_km", "bedrooms"],
    "categorical": ["community"],
    # As the scripts beside it compute it.
    "screen": False,
}
FISHER = TIME_DUMMY | {
    "formula": "fisher",
    "trim": {"columns": ["price", "area_sqm"], "percentiles": [1, 99], "within": ["period"]},
}
WHOLE_TRIM = FISHER | {"trim": {"columns": ["price", "area_sqm"], "percentiles": [5, 95]}}

_DRAWS = """
    create macro uniform(n, stream) as (hash(n * 64 + stream) % 1000003 + 0.5) / 1000003;
    create macro pick(n, stream, choices) as cast(floor(uniform(n, stream) * choices) as integer);
    create macro normal(n, stream) as
        sqrt(-2 * ln(uniform(n, stream))) * cos(2 * pi() * uniform(n, stream + 32));
"""
# Every property sells twice, in different quarters. Some buildings sell far more than others.
_SALES = f"""
    with sales as (
        select
            range as sale,
            sale // 2 as home,
            (pick(home, 1, {QUARTERS}) + sale % 2 * (1 + pick(home, 2, {QUARTERS - 1})))
                % {QUARTERS} as quarter,
            cast(floor(3000 * pow(uniform(home, 3), 1.5)) as integer) as block,
            block // 30 as district,
            round(110 * exp(0.45 * normal(home, 4)), 2) as area_sqm,
            1 + pick(home, 5, 40) as floor_number,
            pick(home, 6, 30) + quarter // 4 as age,
            round(6 * uniform(home, 7), 2) as metro_km,
            greatest(1, cast(area_sqm / 55 + uniform(home, 8) as integer)) as bedrooms,
            9.7 + 0.95 * ln(area_sqm) + 0.004 * floor_number - 0.006 * age - 0.03 * metro_km
                + 0.02 * bedrooms + 0.3 * normal(district, 9) + 0.08 * normal(block, 10)
                + {GROWTH_A_QUARTER} * quarter + {CYCLE_HEIGHT} * sin(quarter / {CYCLE_QUARTERS})
                + 0.15 * normal(sale, 11) as ln_price
        from range($first, $last)
    )
    select
        printf('SYN-%09d', sale) as record_id,
        'Synthetic Registry' as source,
        printf('HOME-%09d', home) as property_id,
        make_date({FIRST_YEAR} + quarter // 4, quarter % 4 * 3 + 1, 1) + pick(sale, 12, 90) as date,
        cast(round(exp(ln_price), -2) as bigint) as price,
        area_sqm,
        ['apartment', 'apartment', 'townhouse', 'villa'][1 + pick(home, 13, 4)] as category,
        'Synthetic City ' || district % 10 as city,
        'Synthetic District ' || district as community,
        'Synthetic Building ' || block as building,
        floor_number, age, metro_km, bedrooms
    from sales
"""
# The sample's Pulse rows, drawn again and again. Its years repeat, to fill 2008 to 2025; homes
# are spread over every community; and the columns that the sample leaves blank are filled.
_REGISTER = """
    with draws as (
        select
            range as n,
            uniform(n, 1) < 0.1 as is_commercial,
            pick(n, 2, if(is_commercial, $commercial, $residential)) as position,
            if(is_commercial, 4 * pick(n, 3, 3) - 4, 3 * pick(n, 3, 6)) as later,
            $names[1 + cast(floor(len($names) * pow(uniform(n, 4), 2)) as integer)] as place,
            if(uniform(n, 5) < 0.22, 2, if(uniform(n, 5) < 0.26, 3, 1)) as kind,
            exp(0.05 * normal(n, 6)) as size,
            exp(0.05 * normal(n, 7)) as luck,
            pick(n, 8, 12) as tower
        from range($rows)
    ),
    drawn as (
        select
            *,
            strptime(instance_date, '%d-%m-%Y') + to_years(later) as day,
            [procedure_id, '13', '9'][kind] as procedure_number,
            if(is_commercial, area_name_en, place) as community,
            if(is_commercial, building_name_en, concat('Synthetic ', place, ' ', tower)) as block
        from draws inner join templates using (is_commercial, position)
    )
    select {columns}
    from (
        select * replace (
            concat_ws('-', kind, procedure_number, year(day), n) as transaction_id,
            procedure_number as procedure_id,
            kind as trans_group_id,
            ['Sales', 'Mortgages', 'Gifts'][kind] as trans_group_en,
            [procedure_name_en, 'Mortgage Registration', 'Grant'][kind] as procedure_name_en,
            strftime(day, '%d-%m-%Y') as instance_date,
            hash(community) % 500 as area_id,
            community as area_name_en,
            block as building_name_en,
            block as project_name_en,
            hash(block) % 3000 as project_number,
            community as master_project_en,
            'Synthetic Landmark ' || hash(community) % 14 as nearest_landmark_en,
            'Synthetic Metro Station ' || hash(community) % 56 as nearest_metro_en,
            'Synthetic Mall ' || hash(community) % 5 as nearest_mall_en,
            round(cast(procedure_area as double) * size, 2) as procedure_area,
            round(cast(actual_worth as double) * size * luck) as actual_worth,
            round(cast(meter_sale_price as double) * luck, 2) as meter_sale_price
        )
        from drawn
    )
"""
# With it, a row has about 450 bytes, as in the real file.
_ARABIC_FOR_EXAMPLE = "مثال"


def _connect() -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect()
    connection.execute(_DRAWS + "set enable_progress_bar = false;")
    return connection


def sales(bench: Bench, rows: int, files: int = 1) -> Path:
    """A `data_dir` in the product's own layout: 100 communities, 3,000 buildings, 60 quarters."""

    def write(folder: Path) -> None:
        with _connect() as connection:
            for part in range(files):
                span = {"first": rows * part // files, "last": rows * (part + 1) // files}
                path = folder / f"synthetic_sales_{part}.csv"
                connection.execute(f"copy ({_SALES}) to $path", span | {"path": str(path)})

    return bench.cached(f"sales_{rows}_in_{files}", write)


def lean_sales(bench: Bench, first: int, last: int, suffix: str = "csv") -> Path:
    """Only an id and the columns that the index needs, at about 50 bytes a row."""
    query = f"""
        select 'S' || cast(record_id[5:] as bigint) as record_id, date, price, area_sqm,
            replace(community, 'Synthetic District ', 'c') as community,
            floor_number, age, metro_km, bedrooms
        from ({_SALES})
    """
    options = "(format parquet, file_size_bytes '32MB')" if suffix == "parquet" else ""

    def write(folder: Path) -> None:
        with _connect() as connection:
            target = folder / f"synthetic_{first}.{suffix}"
            connection.execute(
                f"copy ({query}) to '{target}' {options}", {"first": first, "last": last}
            )

    return bench.cached(f"lean_{first}_{last}_{suffix}", write)


def many_places(bench: Bench, rows: int, buildings: int, streets: int) -> Path:
    """Every building sells in each of 60 months. Streets are drawn apart from buildings."""
    query = f"""
        select
            date '{FIRST_YEAR}-01-15' + to_months((range // {buildings} % 60)) as date,
            'Synthetic Building ' || (range % {buildings}) as building,
            'Synthetic Street ' || pick(range, 3, {streets}) as street,
            round(110 * exp(0.45 * normal(range, 4)), 2) as area_sqm,
            round(2000 * area_sqm * exp(
                {GROWTH_A_MONTH} * (range // {buildings} % 60)
                + 0.2 * normal(range % {buildings}, 5)
                + 0.1 * normal(pick(range, 3, {streets}), 6) + 0.1 * normal(range, 7)
            )) as price
        from range({rows})
    """

    def write(folder: Path) -> None:
        with _connect() as connection:
            connection.execute(f"copy ({query}) to '{folder / 'synthetic.csv'}'")

    return bench.cached(f"places_{rows}_{buildings}_{streets}", write)


def strata(bench: Bench, rows: int) -> Path:
    """400 regions by 5 categories over 360 months, all of whose prices rise by 0.3% a month."""
    query = f"""
        select
            make_date(1995 + month // 12, month % 12 + 1, 1 + pick(n, 2, 28)) as date,
            'Synthetic Region ' || pick(n, 3, 400) as region,
            'kind ' || pick(n, 4, 5) as category,
            round(110 * exp(0.3 * normal(n, 5))) as area_sqm,
            round(area_sqm * exp(8 + 0.003 * month + 0.15 * normal(n, 6))) as price
        from (select range as n, pick(range, 1, 360) as month from range({rows}))
    """

    def write(folder: Path) -> None:
        with _connect() as connection:
            connection.sql(query).to_csv(str(folder / "synthetic_sales.csv"))

    return bench.cached(f"strata_{rows}", write)


def streets(bench: Bench, rows: int) -> Path:
    """Four sales a street on average, over 32 quarters, rising by 1% a quarter."""
    query = f"""
        select
            make_date(2010 + quarter // 4, quarter % 4 * 3 + 1, 1) + pick(n, 2, 90) as date,
            'Synthetic Street ' || road % 2000 as street,
            'Synthetic Town ' || road // 200 as town,
            'Synthetic Region ' || road // 200 % 25 as region,
            round(110 * exp(0.3 * normal(n, 5))) as area_sqm,
            round(area_sqm * exp(
                8 + 0.01 * quarter + 0.3 * normal(road // 200, 6) + 0.2 * normal(road, 7)
                + 0.15 * normal(n, 8)
            )) as price
        from (
            select range as n, pick(n, 1, 32) as quarter, pick(n, 3, {rows // 4}) as road
            from range({rows})
        )
    """

    def write(folder: Path) -> None:
        with _connect() as connection:
            connection.sql(query).to_csv(str(folder / "synthetic_sales.csv"))

    return bench.cached(f"streets_{rows}", write)


def zones(bench: Bench, rows: int, count: int) -> Path:
    """Zones a kilometre apart, 100 to a row, over 80 quarters. Their growth varies in waves."""
    query = f"""
        select
            date '2000-02-15' + to_months(3 * quarter) as date,
            'Synthetic Zone ' || zone as community,
            round(50 + zone // 100 / 111.2, 5) as latitude,
            round(zone % 100 / 71.5, 5) as longitude,
            round(110 * exp(0.3 * normal(n, 5))) as area_sqm,
            round(area_sqm * exp(
                8 + quarter * (0.01 + 0.002 * sin(zone % 100 * pi() / 10))
                + 0.1 * normal(zone, 4) + 0.15 * normal(n, 6)
            )) as price
        from (
            select range as n, pick(range, 1, 80) as quarter, pick(range, 2, {count}) as zone
            from range({rows})
        )
    """

    def write(folder: Path) -> None:
        with _connect() as connection:
            connection.sql(query).to_csv(str(folder / "synthetic_sales.csv"))

    return bench.cached(f"zones_{rows}_{count}", write)


def loan_book(bench: Bench, rows: int, *, with_traits: bool = False) -> Path:
    """The same sales, and a loan on each of as many homes."""
    sold = only_file(sales(bench, rows))
    traits = ", community, area_sqm, floor_number, age, metro_km, bedrooms" * with_traits
    query = f"""
        select
            'LOAN-' || record_id as loan_no, property_id, 'homes' as index_id, date, price as value,
            round(price * (0.4 + 0.55 * uniform(hash(record_id) % 1000000007, 1)), 2) as balance,
            city, category{traits}
        from read_csv($path)
    """

    def write(folder: Path) -> None:
        shutil.copy(sold, folder)
        (folder / "reference").mkdir()
        with _connect() as connection:
            loans = connection.sql(query, params={"path": str(sold)})
            loans.to_csv(str(folder / "reference" / "holdings.csv"))

    return bench.cached(f"loan_book_{rows}" + "_with_traits" * with_traits, write)


def sales_with_homes(bench: Bench, rows: int, homes: int) -> Path:
    """A `data_dir` with those sales, and a table of some of their homes to join."""
    original = only_file(sales(bench, rows))

    def write(folder: Path) -> None:
        (folder / original.name).hardlink_to(original)
        (folder / "reference").mkdir()
        query = f"""
            select property_id, bedrooms as listed_bedrooms, 'Synthetic ' || building as name
            from ({_SALES}) where record_id[-1] in ('0', '2', '4', '6', '8')
        """
        given = {"first": 0, "last": 2 * homes, "path": str(folder / "reference" / "homes.csv")}
        with _connect() as connection:
            connection.execute(f"copy ({query}) to $path", given)

    return bench.cached(f"sales_{rows}_with_{homes}_homes", write)


def only_file(data_dir: Path) -> Path:
    (path,) = data_dir.glob("*.csv")
    return path


def planted_sales_index(index_id: str) -> Figures:
    return {
        f"{index_id} {FIRST_YEAR + quarter // 4}-Q{quarter % 4 + 1}": 100
        * math.exp(GROWTH_A_QUARTER * quarter + CYCLE_HEIGHT * math.sin(quarter / CYCLE_QUARTERS))
        for quarter in range(QUARTERS)
    }


def register(bench: Bench, rows: int) -> Path:
    """A `data_dir` with one file in Pulse's 46 columns, and the sample's buildings and leases."""
    sample = ROOT / "sample"

    def write(folder: Path) -> None:
        others = shutil.ignore_patterns("corrections.csv", "stock.csv", "city_weights.csv")
        shutil.copytree(sample / "reference", folder / "reference", ignore=others)
        shutil.copy(sample / "dubai" / "synthetic_ejari_pulse_homes.csv.gz", folder)
        (folder / "indices.yml").write_text(
            "synthetic: true\ninclude: [dubai_commercial, dubai_residential]\n"
        )
        with _connect() as connection:
            _write_register(connection, sample / "dubai", folder / "synthetic_register.csv", rows)

    return bench.cached(f"register_{rows}", write)


def _write_register(
    connection: duckdb.DuckDBPyConnection, sample: Path, path: Path, rows: int
) -> None:
    connection.execute(
        """
        create table templates as
        select
            *,
            property_usage_en != 'Residential' as is_commercial,
            row_number() over (partition by is_commercial order by transaction_id) - 1 as position
        from read_csv(?, all_varchar = true)
        """,
        [str(sample / "synthetic_pulse_*.csv.gz")],
    )
    counts = dict(
        connection.sql("select is_commercial, count(*) from templates group by 1").fetchall()
    )
    communities = connection.read_csv(str(ROOT / "seeds" / "community_names.csv")).fetchall()
    columns = ", ".join(
        f"'{_ARABIC_FOR_EXAMPLE}' || hash({name[:-2]}en) % 100 as {name}"
        if name.endswith("_ar")
        else name
        for name in connection.table("templates").columns[:-2]
    )
    connection.execute(
        f"copy ({_REGISTER.format(columns=columns)}) to $path",
        {
            "commercial": counts[True],
            "residential": counts[False],
            "names": sorted({official for *_, official in communities}),
            "rows": rows,
            "path": str(path),
        },
    )
