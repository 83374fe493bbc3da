"""The keys of a definition that govern its releases."""

from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeInt, field_validator

from property_indices.common.errors import did_you_mean
from property_indices.definitions.parts import Strict, Text


class ReleaseRule(Strict):
    """The day on which a period's value is due. A key left out keeps the family's rule."""

    working_day: Annotated[int, Field(ge=1, le=23)] | None = None
    """Which working day, counted from the first of the month."""
    months_after: Annotated[int, Field(ge=1, le=24)] | None = None
    """Which month: 1 is the one that follows the period."""
    country: Text | None = None
    """Whose weekends and public holidays count, as an ISO code such as `AE` or `GB-SCT`."""

    @field_validator("country")
    @classmethod
    def _has_holidays(cls, country: str | None) -> str | None:
        if country is None:
            return None
        import holidays

        known = holidays.list_supported_countries()
        code, dash, subdivision = country.upper().partition("-")
        if code not in known:
            raise ValueError(
                f"no holidays are known for '{country}'. Give an ISO code, such as AE or GB-ENG"
            )
        codes = {name.upper(): f"{code}-{name}" for name in known[code]}
        if dash and subdivision not in codes:
            listed = ", ".join([code, *codes.values()])
            raise ValueError(f"no holidays are known for '{country}'. Give one of {listed}")
        return codes.get(subdivision, code)


class Publication(Strict):
    revisions: Literal["full", "frozen"] | NonNegativeInt = "full"
    """`full`, `frozen`, or the number of latest periods that may still change."""
    release: ReleaseRule = ReleaseRule()
    """The day on which each period's value is due."""
    large_revision: Annotated[float, Field(gt=0, le=1)] = 0.02
    """A released value that is revised by more than this fraction, up or down, is announced."""
    large_jump: Annotated[float, Field(gt=0)] | None = None
    """Warn if the headline moves by more than this fraction in a period: 0.2, or 0.3 if annual."""
    stale_days: NonNegativeInt | None = None
    """Warn if the newest record is more days than this before `as_of`: about 90 by default."""

    @field_validator("revisions", mode="before")
    @classmethod
    def _is_a_policy(cls, policy: Any) -> Any:
        if policy in ("full", "frozen") or (str(policy).isdecimal() and len(str(policy)) < 6):
            return policy
        hint = f"{did_you_mean(str(policy), ('full', 'frozen'))} ".lstrip()
        raise ValueError(f"'{policy}' is not valid. {hint}Give full, frozen or a number of periods")

    @property
    def open_periods(self) -> int | None:
        """How many of the latest periods may change once released. None if all may."""
        if isinstance(self.revisions, int):
            return self.revisions
        return 0 if self.revisions == "frozen" else None
