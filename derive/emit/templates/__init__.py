"""Hand-written text that generated files include."""

from importlib.resources import files
from string import Template


def template(name: str, **values: object) -> str:
    text = (files(__name__) / f"{name}.txt").read_text(encoding="utf-8")
    return Template(text).substitute(values).rstrip()
