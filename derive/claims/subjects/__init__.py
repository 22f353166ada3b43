"""The quantities that claims can name. Importing each module registers its own."""

from derive.claims.subject import SUBJECTS
from derive.claims.subjects import (
    alternatives,
    bias,
    blocks,
    figures,
    likelihood,
    polynomials,
    rates,
    tails,
)

__all__ = [
    "SUBJECTS",
    "alternatives",
    "bias",
    "blocks",
    "figures",
    "likelihood",
    "polynomials",
    "rates",
    "tails",
]
