"""A built-in model from text such as burr:gamma=0.5,rho=-1."""

import re
from dataclasses import MISSING, fields

from numeric.models.base import Model
from numeric.models.families import FAMILIES

_OTHER_NAMES = {"t": "absolute-t", "f": "fisher-f"}


def parse_model(text: str) -> Model:
    name, _, rest = text.replace("−", "-").partition(":")
    spelled = {known.replace("-", ""): known for known in FAMILIES} | _OTHER_NAMES
    known = spelled.get(re.sub(r"[-_\s]", "", name.lower()))
    if known is None:
        raise ValueError(
            f"unknown model {name!r}: write NAME:PARAMETER=VALUE,... "
            f"with one of {', '.join(FAMILIES)}"
        )
    parameters = {field.name: field.default for field in fields(FAMILIES[known])}
    usage = f"{known}:{','.join(f'{parameter}=VALUE' for parameter in parameters)}"
    values: dict[str, float] = {}
    for item in filter(str.strip, rest.split(",")):
        key, _, value = (part.strip() for part in item.partition("="))
        if key not in parameters or key in values:
            problem = "repeats" if key in values else "has no parameter"
            raise ValueError(f"the model {problem} {key!r}: write {usage}")
        numerator, _, denominator = value.partition("/")
        try:
            values[key] = float(numerator) / float(denominator or 1)
        except (ValueError, ZeroDivisionError):
            raise ValueError(f"{key} must be a number, not {value!r}: write {usage}") from None
    if missing := [
        key for key, default in parameters.items() if default is MISSING and key not in values
    ]:
        raise ValueError(f"the model needs {' and '.join(missing)}: write {usage}")
    return FAMILIES[known](**values)
