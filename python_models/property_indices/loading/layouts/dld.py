"""The Dubai Land Department's files: transactions and Ejari leases, from Pulse and its website."""

from dataclasses import replace

from property_indices.loading.layouts.layout import Layout
from property_indices.loading.selection import Selection
from property_indices.reading import Kind


def _flag(condition: str) -> str:
    return f"cast({condition} as varchar)"


def _starts(text: str, word: str) -> str:
    return f"starts_with(lower({text}), '{word}')"


def _transaction(file: Selection, group_number: str, registration: str) -> dict[str, str]:
    procedure = f"lower({file.text('procedure')})"
    is_off_plan = f"coalesce({_starts(registration, 'off')}, {procedure} like '%pre%registration%')"
    # Each unit of a portfolio repeats the portfolio's number, and many are alike in every column.
    is_lot = f"contains({procedure}, 'portfolio')"
    size, price = (file.value(name, Kind.NUMBER).sql for name in ("area_sqm", "price"))
    return {
        "source": "'dld'",
        "market": "'dubai'",
        "city": "'Dubai'",
        "currency": "'AED'",
        "deal": "'sale'",
        "evidence": f"case when {is_off_plan} then 'oqood' else 'title_deed' end",
        "is_off_plan": _flag(is_off_plan),
        "procedure_group": (
            f"case {group_number} when '1' then 'sales' when '2' then 'mortgages' "
            "when '3' then 'gifts' end"
        ),
        "part": f"case when {is_lot} then concat({size}, '|', {price}) end",
        "is_lot": is_lot,
    }


def _group_number(group: str) -> str:
    return (
        f"case lower(left({group}, 4)) when 'sale' then '1' when 'mort' then '2' "
        "when 'gift' then '3' end"
    )


def _pulse_transaction(file: Selection) -> dict[str, str]:
    group = _group_number(file.text("trans_group_en"))
    group = f"coalesce({group}, split_part({file.text('record_id')}, '-', 1))"
    return _transaction(file, group, file.text("reg_type_en"))


def _website_transaction(file: Selection) -> dict[str, str]:
    group = _group_number(file.text("group_en"))
    number, usage = file.text("record_id"), file.text("usage")
    parts = [f"split_part({number}, '-', {position})" for position in (1, 3, 2)]
    sold, whole = (file.value(name, Kind.NUMBER).sql for name in ("area_sqm", "actual_area"))
    derived = _transaction(file, group, file.text("is_offplan_en")) | {
        # The website's 102-1-2023 is procedure, serial and year. Pulse's is 1-102-2023-1.
        "record_id": (
            f"case when {number} like '%-%-____' "
            f"then concat_ws('-', {group}, {', '.join(parts)}) else {number} end"
        ),
        "is_freehold": _flag(_starts(file.text("is_free_hold_en"), "free")),
        # The website writes Residential by default, for offices and plots too, so it says nothing.
        "usage": f"case when lower({usage}) != 'residential' then {usage} end",
        # The two areas are rounded apart, so a hair's difference is no share.
        "is_part_sale": _flag(f"{sold} < 0.99 * {whole}"),
    }
    if file.has("property_id"):
        # Sales that share a placeholder would pass for resales of one property.
        derived["property_id"] = f"nullif({file.text('property_id')}, '0')"
    if file.has("parking"):
        # The column holds the bays' numbers, or how many there are.
        derived["has_parking"] = _flag(f"coalesce({file.text('parking')}, '0') not in ('0', '0.0')")
    return derived


def _lease(file: Selection, version: str, properties: str) -> dict[str, str]:
    size = file.value("area_sqm", Kind.NUMBER).sql
    return {
        "source": "'ejari'",
        "market": "'dubai'",
        "city": "'Dubai'",
        "currency": "'AED'",
        "deal": "'rent'",
        "evidence": "'closed'",
        # Ejari writes 0 or 1 for an area that it doesn't know.
        "area_sqm": f"case when {size} > 1 then {size} end",
        "is_renewal": _flag(_starts(file.text(version), "renew")),
        "is_single_property": _flag(f"{file.value(properties, Kind.NUMBER).sql} <= 1"),
    }


def _pulse_lease(file: Selection) -> dict[str, str]:
    line = file.value("line_number", Kind.NUMBER).sql
    derived = _lease(file, "contract_reg_type_en", "no_of_prop")
    return derived | {
        "part": f"cast({line} as varchar)",
        "is_lot": f"{line} is null and {derived['is_single_property']} = 'false'",
    }


def _website_lease(file: Selection) -> dict[str, str]:
    freehold = _flag(_starts(file.text("is_free_hold_en"), "free"))
    return _lease(file, "version_en", "total_properties") | {"is_freehold": freehold}


PULSE_TRANSACTIONS = Layout(
    "dld_pulse_transactions",
    ("transaction_id", "instance_date", "procedure_name_en", "actual_worth", "procedure_area"),
    {
        "record_id": "transaction_id",
        "date": "instance_date",
        "price": "actual_worth",
        "area_sqm": "procedure_area",
        "procedure": "procedure_name_en",
        "property_type": "property_type_en",
        "subtype": "property_sub_type_en",
        "usage": "property_usage_en",
        "community": "area_name_en",
        "building": "building_name_en",
        "project": "project_name_en",
        "rooms": "rooms_en",
    },
    _pulse_transaction,
    usual_day_first=True,
    usual_decimal=".",
)

WEBSITE_TRANSACTIONS = Layout(
    "dld_website_transactions",
    (
        *("transaction_number", "instance_date", "group_en", "procedure_en"),
        *("trans_value", "procedure_area"),
    ),
    {
        "record_id": "transaction_number",
        "date": "instance_date",
        "price": "trans_value",
        "area_sqm": "procedure_area",
        "procedure": "procedure_en",
        "property_type": "prop_type_en",
        "subtype": "prop_sb_type_en",
        "usage": "usage_en",
        "community": "area_en",
        "project": "project_en",
        "rooms": "rooms_en",
    },
    _website_transaction,
    usual_day_first=True,
    usual_decimal=".",
)

# The same download, with the labels of the page's table for a header.
LABELLED_TRANSACTIONS = replace(
    WEBSITE_TRANSACTIONS,
    name="dld_labelled_transactions",
    signature=(
        *("transaction number", "transaction date", "transaction type", "transaction sub type"),
        *("amount", "transaction size (sq.m)"),
    ),
    renames={
        "record_id": "transaction number",
        "date": "transaction date",
        "price": "amount",
        "area_sqm": "transaction size (sq.m)",
        "procedure": "transaction sub type",
        "subtype": "property sub type",
        "community": "area",
        "rooms": "room(s)",
        "group_en": "transaction type",
        "is_offplan_en": "registration type",
        "is_free_hold_en": "is free hold?",
        "actual_area": "property size (sq.m)",
    },
)

PULSE_LEASES = Layout(
    "ejari_pulse_leases",
    ("contract_id", "contract_start_date", "annual_amount"),
    {
        "record_id": "contract_id",
        "date": "contract_start_date",
        "price": "annual_amount",
        "area_sqm": "actual_area",
        "property_type": "ejari_bus_property_type_en",
        "subtype": "ejari_property_type_en",
        "usage": "property_usage_en",
        "community": "area_name_en",
        "project": "project_name_en",
        "rooms": "ejari_property_sub_type_en",
        "is_freehold": "is_free_hold",
    },
    _pulse_lease,
    usual_day_first=True,
    usual_decimal=".",
)

WEBSITE_LEASES = Layout(
    "ejari_website_leases",
    ("registration_date", "start_date", "version_en", "annual_amount"),
    {
        "date": "start_date",
        "reported_date": "registration_date",
        "price": "annual_amount",
        "area_sqm": "actual_area",
        "property_type": "prop_type_en",
        "subtype": "prop_sub_type_en",
        "usage": "usage_en",
        "community": "area_en",
        "project": "project_en",
    },
    _website_lease,
    usual_day_first=True,
    usual_decimal=".",
)
