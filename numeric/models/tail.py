"""The second- and third-order constants of a tail: Assumptions 2 and 4 of the core paper."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Tail:
    """log V(ty) - log V(t) = gamma log y + a(t) (c h_rho(y) + b(t) B(y) + ...).

    Here a(t) = t^rho (log t)^a_log, b(t) = t^tau (log t)^b_log (log log t)^b_loglog, and
    `b0` is the mean of B(Y) for a standard Pareto Y. If log V(t) = gamma log t + const +
    sum_m d_m t^(m rho), then `d` holds d_1, d_2, ...; otherwise it is None.
    """

    gamma: float
    rho: float
    c: float
    tau: float
    b0: float
    d: tuple[float, ...] | None = None
    a_log: float = 0
    b_log: float = 0
    b_loglog: float = 0

    def a(self, t: float) -> float:
        return math.pow(t, self.rho) * math.pow(math.log(t), self.a_log)

    def b(self, t: float) -> float:
        slow = math.pow(math.log(t), self.b_log) * math.pow(math.log(math.log(t)), self.b_loglog)
        return math.pow(t, self.tau) * slow
