"""A built-in model from text such as burr:gamma=0.5,rho=-1."""

import re
from collections.abc import Collection, Mapping
from dataclasses import fields

from numeric.models.base import Model
from numeric.models.families import FAMILIES
from numeric.support.settings import Spelling, parse_settings

_OTHER_NAMES = {"t": "absolute-t", "f": "fisher-f"}


def model_name(text: str, names: Collection[str], others: Mapping[str, str] | None = None) -> str:
    """The one of `names` that is meant, in any case and with or without hyphens."""
    spelled = {known.replace("-", ""): known for known in names} | _OTHER_NAMES | dict(others or {})
    known = spelled.get(re.sub(r"[-_\s]", "", text.lower().replace("é", "e")))
    if known is None:
        raise ValueError(
            f"unknown model {text!r}: write NAME:PARAMETER=VALUE,... with one of {', '.join(names)}"
        )
    return known


def parse_model(text: str) -> Model:
    spelling = Spelling.of(text)
    known = model_name(spelling.name, FAMILIES)
    family = FAMILIES[known]
    defaults = {field.name: field.default for field in fields(family)}
    return family(**parse_settings("the model", known, defaults, spelling, {}))
