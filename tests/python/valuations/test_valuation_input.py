import re
from datetime import date

import pytest

from builds import ROOT, load, write_config, write_csv
from property_indices.common.errors import InputError

RETURN = dict(period="2020-Q1", city="Nicosia", community="Engomi", category="apartment")
RETURN |= dict(valuer="A", market_value=150_000, monthly_rent=600)
VALUATION = dict(property_id="007", date="2020-03-31", value=100, sector="office")
FUND = dict(id="fund", method="appraisal")


def test_a_european_file_with_its_own_names_is_read(tmp_path):
    (tmp_path / "panel").mkdir()
    (tmp_path / "panel" / "q1.csv").write_text(
        "Returns\n\nQuarter;City;Community;Category;Market Value;Net Initial Yield\n"
        "Q1 2020;Nicosia;Engomi;apartment;150.000,50 €;4,5%\n",
        "cp1252",
    )
    source = dict(files="panel/q1.csv", columns={"period": "Quarter"}, constants={"valuer": "A"})
    write_config(tmp_path, sources=[source])
    assert load(tmp_path).sql(
        "select line, last_date, valuer, market_value, net_initial_yield, currency "
        "from valuations inner join valuation_periods using (period)"
    ).fetchall() == [(4, date(2020, 3, 31), "A", 150_000.5, 0.045, "EUR")]


@pytest.mark.parametrize(
    ("index", "message"),
    [
        (FUND | {"by": ["sectr"]}, "by: no file in appraisals/ has the column 'sectr'. Did you"),
        (FUND | {"where": {"age": {"max": 5}}}, "where: no file in appraisals/ has the column"),
        (FUND | {"desmooth": 1}, "desmooth"),
        (FUND | {"desmooth": 0.5, "measure": "income_return"}, "income is not appraised"),
        (FUND | {"market_size": {"soon": 5}}, "'soon' is not a period"),
        ({"id": "mine", "method": "panel"}, "reads the folder panel/"),
        ({"id": "cyprus_value"}, "no index reads the folder appraisals/"),
    ],
)
def test_a_mistake_in_a_definition_is_named(tmp_path, index, message):
    write_csv(tmp_path / "appraisals" / "fund.csv", [VALUATION])
    write_config(tmp_path, indices=[index])
    with pytest.raises(InputError, match=re.escape(message)):
        load(tmp_path)


def test_a_missing_column_shows_the_layout(tmp_path):
    write_csv(tmp_path / "panel" / "q1.csv", [{k: v for k, v in RETURN.items() if k != "valuer"}])
    with pytest.raises(InputError, match=r"q1\.csv: there is no column valuer\..*lease_years"):
        load(tmp_path)


def test_a_misspelt_cash_flow_is_noticed(tmp_path):
    write_csv(tmp_path / "appraisals" / "fund.csv", [VALUATION | {"reciepts": 5}])
    write_config(tmp_path, indices=[FUND])
    [(notice,)] = load(tmp_path).sql("from notices").fetchall()
    assert "'reciepts' is not read. Did you mean 'receipts'?" in notice


@pytest.mark.parametrize(
    ("page", "folder"), [("panel", "panel"), ("cyprus", "panel"), ("appraisal", "appraisals")]
)
def test_the_example_on_each_page_loads(tmp_path, page, folder):
    [path] = (ROOT / "docs").rglob(f"{page}.md")
    text = path.read_text("utf-8")
    table, config = (re.search(f"```{kind}\n(.*?)```", text, re.S)[1] for kind in ("csv", "yaml"))
    (tmp_path / folder).mkdir()
    (tmp_path / folder / "example.csv").write_text(table, "utf-8")
    (tmp_path / "indices.yml").write_text(config, "utf-8")
    read = load(tmp_path).sql("select count(*) from valuations where row_problem is null")
    assert read.fetchall() == [(table.count("\n") - 1,)]
