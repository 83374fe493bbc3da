"""Every table and column that may leave, without the names of deals, addresses and sources.

One that is added elsewhere stays private until it is listed here.
"""

from property_indices.common.text import sql_text
from property_indices.publishing.disclosure.workspace import Workspace
from property_indices.publishing.sdmx import RELEASED_KEYS
from property_indices.report.build import Build

# A value of one of these columns names a deal, an address, a source or a valuer.
_PRIVATE = "record_id|property_id|address|source|valuer|file_name"
# One of these is a place or a kind, which may be named however few its records.
_GENERAL = "market|region|city|community|category|subtype|grade|deal|evidence|rooms|usage|grid"


def _is_open(column: str) -> str:
    pattern = sql_text(rf"(^|\|)({_PRIVATE})=")
    return f"not regexp_matches({column}, {pattern})"


_IS_GENERAL = rf"regexp_full_match({{0}}, 'all|(\|?({_GENERAL}|is_\w+|has_\w+)=[^|]*)+')"
_IN_OPEN = "semi join {open_segments} using (index_id, segment)"
_COARSE = """
    case when outline is not null or {{least}} = 1 then {0} when has_enough then round({0}, 2) end
    as {0}
"""

_WORKING = {
    # A value of any other column, such as a buyer, is named only if some period has enough records.
    # A zone needs them only in all.
    "open_segments": f"""
        select index_id, segment
        from (
            select index_id, segment, observations from {{index_values}}
            union all select index_id, segment, observations from {{loaded_released_values}}
            union all select index_id, segment, sum(observations) from {{index_values}}
                semi join (from {{index_series}} where is_zone) using (index_id, segment)
                group by all
            union all select index_id, segment, 0 from {{index_series}}
            union all select index_id, segment, 0 from {{announcements}} where segment is not null
        )
        left join {{rules}} using (index_id)
        where {_is_open("segment")}
        group by index_id, segment
        having
            {_IS_GENERAL.format("segment")} or max(observations) >= {{least}} or {{least}} = 1
            or bool_or(is_panel)
    """,
    "open_strata": f"""
        select index_id, stratum
        from {{index_weights}}
        inner join {{rules}} using (index_id)
        left join (
            select index_key, stratum, observations from {{int_stratum_estimates}}
        ) using (index_key, stratum)
        where {_is_open("stratum")}
        group by index_id, stratum
        having {_IS_GENERAL.format("stratum")} or max(observations) >= {{least}} or {{least}} = 1
    """,
    # An announcement may name the series that a change moved most.
    "with_hidden_series": """
        select distinct index_id
        from (
            select index_id, segment from {index_series}
            union select index_id, segment from {loaded_released_vintages}
        )
        anti join {open_segments} using (index_id, segment)
    """,
    "keys": """
        select index_id, segment, series_key from {index_series}
        union select index_id, segment, series_key from {announcements} where segment is not null
        union select index_id, segment, series_key from {index_revisions}
        union select index_id, segment, series_key from {sales_volumes}
        union select distinct index_id, segment, series_key from {index_contributions}
    """,
    "released_keys": f"from ({RELEASED_KEYS}) {_IN_OPEN}",
}

_TABLES = {
    "index_values": f"""
        select
            index_id, segment, period, period_start, period_end, index_value, level,
            standard_error, ci_low, ci_high, observations, status, is_provisional, note,
            change_pct, change_year_pct, direct_value, index_value_sa, index_value_real,
            imputed_share, average_price, is_final, quality, change_standard_error,
            change_year_standard_error, false as is_withheld, cast(null as date) as held_since
        from {{index_values}} {_IN_OPEN}
    """,
    "index_series": f"""
        select
            index_id, segment, name, label, is_zone, series.method, frequency, base_period, unit,
            region, city, community, category, note, family, is_synthetic, rules.definition,
            currency
        from {{index_series}} as series
        inner join {{rules}} as rules using (index_id)
        left join (
            select index_key, min(currency) as currency from {{int_index_currencies}} group by all
        ) using (index_key)
        {_IN_OPEN}
    """,
    # The mean of some records' coordinates is given only to a kilometre, and never of a few.
    "index_places": f"""
        select
            index_id, segment, name, other_names,
            {_COARSE.format("latitude")}, {_COARSE.format("longitude")}, outline
        from {{index_places}} {_IN_OPEN}
        left join (
            select index_id, segment, sum(sales) >= {{least}} as has_enough
            from {{sales_volumes}} group by all
        ) using (index_id, segment)
    """,
    "index_annual": f"""
        select index_id, segment, year, index_value, change_pct, is_provisional
        from {{index_annual}} {_IN_OPEN}
    """,
    "sales_volumes": f"""
        select
            index_id, segment, period, sales, sales_value, mean_price, median_price,
            cast(null as date) as held_since
        from {{sales_volumes}} {_IN_OPEN}
    """,
    "index_weights": """
        select index_id, year, stratum, share
        from {index_weights} semi join {open_strata} using (index_id, stratum)
    """,
    "index_contributions": f"""
        select index_id, segment, period, factor, log_change
        from {{index_contributions}} inner join {{rules}} using (index_id) {_IN_OPEN}
        where
            not is_aggregated or factor = 'headline'
            or (index_id, factor) in (select (index_id, stratum) from {{open_strata}})
    """,
    "index_comparisons": f"""
        select index_id, segment, name, periods, mean_absolute_gap, change_correlation
        from {{index_comparisons}} {_IN_OPEN}
    """,
    "benchmark_values": f"""
        select index_id, segment, name, period, value from {{benchmark_values}} {_IN_OPEN}
    """,
    "index_revisions": f"""
        select
            index_id, segment, period, previous_value, index_value, revision_pct, previous_as_of,
            was_provisional
        from {{index_revisions}} {_IN_OPEN}
    """,
    # Its figures are of the points that have enough valuers.
    "panel_estimates": """
        select
            index_id, city, category, period, value_per_sqm, rent_per_sqm, market_value,
            monthly_rent, net_initial_yield, gross_yield, yield_basis, valuers
        from {panel_estimates} where points > 0
    """,
    # A change of definition is quoted.
    "announcements": """
        select
            as_of, index_id, kind,
            case
                when kind = 'methodology_change' and regexp_matches(text, '[:;] where from ')
                    then 'The definition of ' || index_id || ' has changed, in its scope.'
                when index_id in (from {with_hidden_series})
                    then regexp_replace(text, '(?s), most in .*', '.')
                else text
            end as text,
            segment, period
        from {announcements}
        where
            segment is null
            or (index_id, segment) in (select (index_id, segment) from {open_segments})
    """,
    "release_calendar": "select index_id, period, release_date from {release_calendar}",
    "community_outlines": """
        select index_id, community_key, any_value(outline order by market_key) as outline
        from (
            select distinct index_id, market_key
            from {int_profile_cells}
            inner join {rules} using (index_key)
            inner join {int_profiles_cleansed} using (profile_key)
            where index_id in (select index_id from {index_series} where community is not null)
        )
        inner join {int_communities} using (market_key)
        group by index_id, community_key
    """,
}
TABLES = tuple(_TABLES)


def remove_names(work: Workspace) -> None:
    work.make_all(_WORKING | _TABLES)


def exported(public: Build, name: str) -> str:
    """A query of a finished table, with its keys. The latest value shown may not be the latest."""
    table = public.relations[name]
    if "segment" not in public.connection.sql(f"from {table}").columns:
        return f"from {table}"
    is_latest = """,
        coalesce(period = max(period) filter (index_value is not null)
            over (partition by index_id, segment), false) as is_latest
    """
    return (
        f"select own.*, keys.series_key{is_latest * (name == 'index_values')} "
        f"from (select columns(lambda c: c != 'series_key') from {table}) as own "
        f"left join {public.relations['keys']} as keys using (index_id, segment)"
    )
