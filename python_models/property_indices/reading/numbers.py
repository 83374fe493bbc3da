"""One number, read with a decimal point and with a decimal comma."""

import math
import re

_SIGNS = {
    "$": "USD",
    "us$": "USD",
    "a$": "AUD",
    "c$": "CAD",
    "hk$": "HKD",
    "nz$": "NZD",
    "r$": "BRL",
    "s$": "SGD",
    "€": "EUR",
    "euro": "EUR",
    "euros": "EUR",
    "£": "GBP",
    "₦": "NGN",
    "n": "NGN",
    "naira": "NGN",
    "₹": "INR",
    "¥": "JPY",
    "₺": "TRY",
    "₪": "ILS",
    "₵": "GHS",
    "zł": "PLN",
    "dh": "AED",
    "dhs": "AED",
    "د.إ": "AED",
    "درهم": "AED",
    "ر.س": "SAR",
}
_CODES = (
    "AED AUD BGN BHD BRL CAD CHF CNY CYP CZK DKK EGP EUR GBP GHS HKD HUF IDR ILS INR JOD JPY KES "
    "KRW KWD LBP MAD MXN MYR NGN NOK NZD OMR PHP PKR PLN QAR RON RUB SAR SEK SGD THB TRY TZS UAH "
    "UGX USD VND XAF XOF ZAR"
)
_CURRENCIES = _SIGNS | {code.lower(): code for code in _CODES.split()}
_PARTS = re.compile(
    r"([^0-9]*?)([.,٫]?[0-9](?:[0-9.,' ٫٬]*[0-9])?)(?:e([-+]?[0-9]{1,3}))?([^0-9]*)"
)


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}([{other} '٬])[0-9]{{3}}(?:\2[0-9]{{3}})*"
    lakhs = rf"[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}}" if other == "," else "(?!)"
    return re.compile(rf"([0-9]*|{thousands}|{lakhs})(?:[{mark}٫]([0-9]+))?")


_WITH_POINT, _WITH_COMMA = _grammar(".", ","), _grammar(",", ".")
_NOT_DIGITS = str.maketrans("", "", ".,' ٬")
_NO_NUMBER = (None, None, None)


def parse_number(simple: str) -> tuple[float | None, float | None, str | None]:
    """The value if the decimal mark is a point, the value if it is a comma, and the currency."""
    parts = _PARTS.fullmatch(simple)
    if not parts:
        return _NO_NUMBER
    before, digits, exponent, after = parts.groups()
    if before[-1:].isalpha() and digits[0] == ".":
        digits = digits[1:]  # Dhs.500
    around = _around(before, after) if before or after else ("", 0, None)
    if around is None:
        return _NO_NUMBER
    sign, shift, currency = around
    values: list[float | None] = []
    for grammar in (_WITH_POINT, _WITH_COMMA):
        value = math.nan
        if found := grammar.fullmatch(digits):
            whole, power = found[1].translate(_NOT_DIGITS), int(exponent or 0) + shift
            if not (exponent and found[2]):
                value = float(f"{sign}{whole or 0}.{found[3] or 0}e{power}")
        values.append(value if math.isfinite(value) else None)
    return values[0], values[1], currency


def is_currency(simple: str) -> bool:
    return simple in _CURRENCIES


def _around(before: str, after: str) -> tuple[str, int, str | None] | None:
    """The sign, power of ten and currency that the text around the digits gives."""
    after = re.sub(r"^(?:[.,/]-|\.$)", "", after)  # 1.200,- is a round sum, not a debt.
    text = f"{before}|{after}".replace(" ", "").replace("٪", "%")
    signs = "".join(re.findall(r"[-+()|]", text))
    if signs not in ("|", "+|", "-|", "|-", "(|)"):
        return None
    left, right = (side.strip(".") for side in re.sub(r"[-+()]", "", text).split("|"))
    sign = "" if signs in ("|", "+|") else "-"
    if (left, right) == ("", "%"):
        return sign, -2, None
    currencies = {_CURRENCIES.get(side) for side in (left, right) if side}
    if left == "$" and right:
        currencies = {_CURRENCIES.get(right)}
    if None in currencies or len(currencies) > 1:
        return None
    return sign, 0, next(iter(currencies), None)
