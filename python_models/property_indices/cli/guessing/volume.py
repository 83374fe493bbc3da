"""How many records a period has, and so which frequency the data can carry."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import duckdb

from property_indices.common.periods import MONTHS, Frequency, period_of


@dataclass(frozen=True)
class Volume:
    by_month: Mapping[date, int]

    @classmethod
    def of(cls, connection: duckdb.DuckDBPyConnection, query: str) -> "Volume":
        """From the column `date` of a query."""
        counted = f"select date_trunc('month', date)::date, count(*) from ({query}) group by 1"
        return cls({month: count for month, count in connection.sql(counted).fetchall() if month})

    @property
    def total(self) -> int:
        return sum(self.by_month.values())

    def by_period(self, frequency: Frequency) -> Counter[int]:
        counts: Counter[int] = Counter()
        for month, count in self.by_month.items():
            counts[period_of(month, frequency)] += count
        return counts

    def span(self, frequency: Frequency) -> range:
        """The periods of the bulk of the records, without the stray dates at either end."""
        counts, seen, bulk = self.by_period(frequency), 0, []
        for period in sorted(counts):
            if seen + counts[period] > 0.01 * self.total and seen < 0.99 * self.total:
                bulk.append(period)
            seen += counts[period]
        return range(bulk[0], bulk[-1] + 1) if bulk else range(0)

    def lean(self, frequency: Frequency, span: range | None = None) -> int:
        """The records in a lean period: four in five have more. The ends may be part periods."""
        counts, span = self.by_period(frequency), span or self.span(frequency)
        ordered = sorted(counts[period] for period in (span[1:-1] if len(span) > 3 else span))
        return ordered[len(ordered) // 5] if ordered else 0

    def frequency(self, needed: Mapping[Frequency, float]) -> Frequency:
        """The finest of those in `needed` that has enough in a lean period, else annual."""
        return next((one for one in MONTHS if self.lean(one) >= needed.get(one, 1e99)), "annual")
