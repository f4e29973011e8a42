"""The headings under which papers print a result's quantities."""

import re
from collections.abc import Collection, Iterator, Sequence

from fishsim.readers.tables.labels import plain_name

_UNITS = re.compile(
    r"(?:_(?:in|of|x|000s?|1000s?|10_?[0-9]|[km]?t|kg|lbs?|tonnes?|tons?|pounds|thousands?|millions?|billions?|fish"
    r"|per_year|yr_1|percent))+$"
)
_MEAN = "(?:mean|average|avg|av|ave)"
_F = "(?:f|fishing_mortality(?:_rate)?(?:_f)?)"
_AGES = r"(?:_?(?:at_)?(?:ages?_?)?[0-9]{1,2}_(?:to_)?[0-9]{1,2}\+?)?"
# Headings that can mean nothing else. The first of the names that the table has is taken.
_SAME = {
    rf"(?:{_MEAN}_?{_F}|{_F}(?:_?(?:bar|{_MEAN}))?){_AGES}": ("mean_f", "f", "fishing_mortality"),
    r"(?:r|recs?|recr|recruits?|recruitment)(?:_r)?(?:_?(?:at_)?age_?[0-9]{1,2})?": ("recruits",),
    r"ssb|sb|spawners|(?:spawning|spawner|sp|spawn)_(?:stock_)?biomass(?:_ssb)?|spawning_stock(?:_size)?": (
        "spawning_biomass",
    ),
    r"tsb|tb|totbio|totalbio|(?:total|tot)_(?:stock_|population_)?biomass(?:_tsb)?|stock_biomass": ("total_biomass",),
    r"(?:harvest|exploitation|expl)_(?:rate|ratio|fraction)(?:_[ue])?|exploitation|hr|rate_of_exploitation": (
        "exploitation_rate",
    ),
    r"total_(?:stock_|population_)?(?:numbers?|abundance)": ("total_number",),
    r"standard_deviation|std_dev|s_d": ("sd",),
    r"standard_error|se|s_e": ("std_error",),
    r"coefficient_of_variation|c_v": ("cv",),
}
# Headings that may mean one of these, or something else.
_AKIN = {
    r"b|(?:stock|population)(?:_size)?": ("total_biomass", "total_number", "biomass"),
    r"s|p|(?:adults?|parents?|parental|mature)(?:_stock|_biomass)?": ("spawning_biomass",),
    r"n|abundance": ("total_number", "number"),
    r"u|e|fishing_pressure": ("exploitation_rate", "mean_f"),
    r"c|y|catch|catches|yield|landings|harvest": ("catch", "yield", "landings"),
    r"year_class_(?:strength|size)|r_?[0-9]": ("recruits",),
    rf"f_?(?:{_MEAN}_)?(?:w|weighted|full|apical)|(?:weighted|full|apical)_(?:{_MEAN}_)?{_F}": ("mean_f", "f"),
}


def _meanings(name: str, headings: dict[str, tuple[str, ...]]) -> Iterator[str]:
    for pattern, quantities in headings.items():
        if re.fullmatch(pattern, name):
            yield from quantities


def quantity_called(names: Sequence[str], quantities: Collection[str]) -> str | None:
    """The quantity that a column of one of these plain names is."""
    for name in filter(None, names):
        for own in (name, _UNITS.sub("", name)):
            for spelling in (own, *_meanings(own, _SAME), f"{own}s", own.removesuffix("s")):
                if spelling in quantities:
                    return spelling
    return None


def quantity_akin(label: str, quantities: Sequence[str]) -> str | None:
    """A quantity that a column of this label may be, as `Biomass` or `Estimated SSB` may be the spawning biomass."""
    name = _UNITS.sub("", plain_name(re.sub(r"[(\[].*?[)\]]", "", label)))
    unqualified = re.sub(r"(?:^|_)(?:estimated?|est|annual|revised|final|model|median|predicted)(?=_|$)", "", name)
    unqualified = unqualified.strip("_")
    candidates = [quantity_called([unqualified], quantities), *_meanings(unqualified, _AKIN)]
    candidates += sorted((own for own in quantities if own.endswith(f"_{unqualified}")), key=len)
    return next((own for own in candidates if own in quantities), None)
