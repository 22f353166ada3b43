"""A distribution's constants, and its numeric model, from a formula for its tail."""
