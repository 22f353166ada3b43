"""Figures. They need the `plot` extra, and are drawn without pyplot or a display."""
