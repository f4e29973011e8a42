"""Numbers in a card's columns, by the rules of FORTRAN IV's I and F fields."""

import re
from functools import lru_cache

_WHOLE = re.compile(r"([+-]?)([0-9]*)")
_REAL = re.compile(r"([+-]?)([0-9]*)(\.[0-9]*)?(?:[EeDd]([+-]?[0-9]+)|([+-][0-9]+))?")


@lru_cache(maxsize=4096)  # decks repeat themselves
def read_number(text: str, decimals: int | None) -> float | None:
    """The value of a field, or None if it has none. `decimals` is None for an I field.

    Every blank after the first mark counts as a zero. Without a point, the last `decimals` digits are
    the fraction.
    """
    digits = text.lstrip(" ").replace(" ", "0")
    if decimals is None:
        match = _WHOLE.fullmatch(digits) if len(digits) < 100 else None
        return int(f"{match[1]}0{match[2]}") if match else None
    match = _REAL.fullmatch(digits)
    if not match:
        return None
    sign, whole, fraction, exponent = match[1], match[2], match[3], match[4] or match[5]
    if exponent and (len(exponent) > 100 or not (whole or fraction)):
        return None
    shift = int(exponent or 0) - (0 if fraction else decimals)
    return float(f"{sign}0{whole}{fraction or ''}e{shift}") + 0.0


def blank_doubt(text: str, decimals: int | None, value: float) -> str | None:
    """A warning, if a blank within the field's number, or one after it that mattered, became a zero."""
    body = text.strip(" ")
    if " " in body or (body and text.endswith(" ") and read_number(body, decimals) != value):
        return f'a blank {"inside" if " " in body else "after"} "{text}" counts as a zero, giving {value:.10g}'
    return None


def write_number(value: float, width: int, decimals: int | None) -> str | None:
    """A field that reads back as exactly this value, or None if the columns are too few."""
    from decimal import Decimal

    if decimals is None:
        forms = [str(int(value))]
    else:
        exact = Decimal(repr(float(value) + 0.0)).normalize()
        plain = f"{exact:f}" if "." in f"{exact:f}" else f"{exact:f}."
        sign, digits, exponent = exact.as_tuple()
        figures, power = "-" * sign + "".join(map(str, digits)), int(exponent)
        forms = [re.sub(r"^(-?)0\.(?=\d)", r"\1.", plain)]
        forms += [figures + "0" * (power + decimals)] if power + decimals >= 0 else []
        forms += [f"{figures}.E{power}", f"{figures}E{power + decimals}"]
    return next((form.rjust(width) for form in forms if len(form) <= width), None)
