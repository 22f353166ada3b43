"""Reading a formula in plain text or LaTeX. The text is parsed by a grammar, never executed."""
