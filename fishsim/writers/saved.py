"""The YAML that fishsim writes to read again: what every such file has, and curves."""

from collections.abc import Mapping
from typing import Any

import yaml

from fishsim.formats import CURVE_KIND, latest_format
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
    }
    present = {key: value for key, value in content.items() if value is not None}
    return {"format": latest_format(CURVE_KIND), "program": CURVE_KIND, **present}
