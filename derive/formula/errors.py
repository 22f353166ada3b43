"""An error that points at its place in a formula."""


class FormulaError(ValueError):
    """A formula that cannot be read. The message points at the place."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        before, after = text[max(position - 20, 0) : position], text[position : position + 20]
        excerpt = "".join(c if c.isprintable() else " " for c in f"{before} >>> {after}")
        super().__init__(f"{problem} at character {position + 1}: {excerpt.strip()}")
