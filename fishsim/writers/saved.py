"""The YAML that fishsim writes to read again: what every such file has, and curves."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from fishsim.formats import CURVE_KIND, latest_format
from fishsim.models.population.environment import LinkTest, Term
from fishsim.models.population.recruitment import Scatter


def yaml_text(kind: str, content: Mapping[str, Any]) -> str:
    """A file of this kind, with its format. Keys whose value is None are left out."""
    present = {key: value for key, value in content.items() if value is not None}
    document = {"format": latest_format(kind), "program": kind, **present}
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)


class _Dumper(yaml.SafeDumper):
    """Writes short rows of numbers on one line, and everything else a key to a line."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if str(value).endswith("\n") else style)

    def represent_sequence(self, tag: str, sequence: Any, flow_style: bool | None = None) -> yaml.SequenceNode:
        return super().represent_sequence(tag, sequence, all(isinstance(v, int | float | None) for v in sequence))

    def represent_mapping(self, tag: str, mapping: Any, flow_style: bool | None = None) -> yaml.MappingNode:
        is_row = "age" in mapping or "initial" in mapping or all(isinstance(key, int) for key in mapping)
        return super().represent_mapping(tag, mapping, is_row)


def saved_curve(
    form: Mapping[str, Any],
    parameters: Mapping[str, float],
    environment: Mapping[str, str],
    scatter: Scatter | None,
    source: str | None,
    predicts: str = "mean",
    terms: Sequence[Term] = (),
    link_test: LinkTest | None = None,
) -> dict[str, Any]:
    """The content of a curve's file. `form` has the model or formula, and what recruits are."""
    variation = scatter and {
        "sigma": scatter.sigma,
        "rho": scatter.rho,
        "predicts": predicts,
        "residuals": list(scatter.residuals),
        **({"draws": {name: list(values) for name, values in scatter.draws.items()}} if scatter.draws else {}),
    }
    content = {
        "fitted_to": source,
        **form,
        "parameters": dict(parameters),
        "environment": dict(environment) or None,
        "scatter": variation,
        "fitted_environment": _fitted_environment(terms, link_test) if terms else None,
    }
    present = {key: value for key, value in content.items() if value is not None}
    return {"format": latest_format(CURVE_KIND), "program": CURVE_KIND, **present}


def _fitted_environment(terms: Sequence[Term], link_test: LinkTest | None) -> dict[str, Any]:
    content: dict[str, Any] = {"years": list(terms[0].fitted_years)} if terms[0].is_dated else {}
    if link_test:
        content["test"] = {name: value for name, value in link_test._asdict().items() if not math.isnan(value)}
    return content | {"terms": {term.name: _term(term) for term in terms}}


def _term(term: Term) -> dict[str, Any]:
    """Months are counted from 1."""
    content: dict[str, Any] = {"series": term.series}
    if term.months:
        content["months"] = [month + 1 for month in term.months]
    if term.weights:
        content["weights"] = list(term.weights)
    values = {year: list(row) if term.weights else row[0] for year, row in term.values.items()}
    return content | {"values": values if term.is_dated else list(values.values())}
