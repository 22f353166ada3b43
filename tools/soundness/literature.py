"""What is true, from the literature. Rho is `point["our_rho"]`, whatever the convention."""

from math import factorial

import mpmath
from mpmath import mpf

from tools.soundness.arithmetic import digamma, gamma_function, hermite, power
from tools.soundness.truth import Point, UndefinedError, UnknownError

BURR_SURVIVAL = "(1 + x^a)^(-b)"
# A term beyond those in print. No statement holds it, so it only matters that it is not zero.
UNPRINTED_TERM = mpf("0.7390851332")


def variance(estimator: str, point: Point) -> mpf:
    """Of the limit of sqrt(k) (estimate - gamma)."""
    _require_normal_limit(estimator, point)
    gamma = point["gamma"]
    if estimator == "moment" and gamma < 0:
        # Dekkers, Einmahl and de Haan (1989).
        numerator = (1 - gamma) ** 2 * (1 - 2 * gamma) * (1 - gamma + 6 * gamma**2)
        return numerator / ((1 - 3 * gamma) * (1 - 4 * gamma))
    if estimator == "moment":
        return 1 + gamma**2
    if estimator == "mean-of-order-p":
        c = point["p"] * gamma
        return gamma**2 * (1 - c) ** 2 / (1 - 2 * c)
    if estimator == "lehmer":
        return gamma**2 * gamma_function(2 * point["a"] - 1) / gamma_function(point["a"]) ** 2
    return gamma**2 * {"hill": 1, "moment-ratio": 2, "zipf": 2, "jackknife": 5}[estimator]


def bias(estimator: str, point: Point) -> mpf:
    """The mean of that limit, for each unit of lambda."""
    _require_normal_limit(estimator, point)
    gamma, rho = point["gamma"], point["our_rho"]
    if gamma < 0:
        raise UnknownError
    if estimator == "moment":
        return (gamma - gamma * rho + rho) / (gamma * (1 - rho) ** 2)
    if estimator == "jackknife":
        return (1 + rho) / (1 - rho) ** 2
    if estimator == "mean-of-order-p":
        c = point["p"] * gamma
        return (1 - c) / (1 - c - rho)
    if estimator == "lehmer":
        return power(1 - rho, -point["a"])
    return 1 / (1 - rho) ** {"hill": 1, "moment-ratio": 2, "zipf": 2}[estimator]


def covariance_with_hill(estimator: str, point: Point) -> mpf:
    """Hill's estimator is efficient, so its covariance with any other is its own variance."""
    _require_normal_limit(estimator, point)
    return variance("hill", point)


def amse(estimator: str, point: Point) -> mpf:
    return variance(estimator, point) / point["k"] + (bias(estimator, point) * point["A"]) ** 2


def optimal_k(estimator: str, point: Point) -> mpf:
    rho = point["our_rho"]
    squared_bias = (bias(estimator, point) * point["gamma"] * point["beta"]) ** 2
    balance = variance(estimator, point) / (-2 * rho * squared_bias)
    return power(balance * power(point["n"], -2 * rho), 1 / (1 - 2 * rho))


def efficiency(estimator: str, point: Point) -> mpf:
    """Hill's least root AMSE over the estimator's."""
    rho = point["our_rho"]
    biases = abs(bias("hill", point) / bias(estimator, point))
    variances = variance(estimator, point) / variance("hill", point)
    return power(biases * power(variances, rho), 1 / (1 - 2 * rho))


def _require_normal_limit(estimator: str, point: Point) -> None:
    if point["gamma"] < 0 and estimator != "moment":
        raise UndefinedError
    if estimator == "mean-of-order-p" and 2 * point["p"] * point["gamma"] >= 1:
        raise UndefinedError
    if estimator == "lehmer" and 2 * point["a"] <= 1:
        raise UndefinedError
    if point["gamma"] == 0 or point["our_rho"] > 0:
        raise UnknownError


def tail_indices(law: str, point: Point) -> tuple[mpf, mpf]:
    """Gamma and rho."""
    if law == "student-t":
        return 1 / point["df"], -2 / point["df"]
    if law == "fisher-f":
        return 2 / point["dfd"], -2 / point["dfd"]
    if law == BURR_SURVIVAL:
        return 1 / (point["a"] * point["b"]), -1 / point["b"]
    if law == "burr":
        return point["gamma"], point["rho"]
    if law == "gev":
        return point["gamma"], -min(point["gamma"], mpf(1))
    return point["gamma"], {"frechet": mpf(-1)}[law]


def least_k(of: str) -> int:
    """Above it the expectation exists."""
    return 2 if of in ("1/H^2", "(1/H - k/((k-1) gamma))^2") else 1


def expectation(of: str, point: Point) -> mpf:
    """In the Pareto case, where k H/gamma has the gamma law of shape k."""
    gamma, k = point["gamma"], point["k"]
    if gamma <= 0:
        raise UndefinedError
    if k <= least_k(of):
        raise UnknownError

    def moment(r: int) -> mpf:
        return (gamma / k) ** r * gamma_function(k + r) / gamma_function(k)

    if of == "log(H)":
        return digamma(k) + mpmath.log(gamma / k)
    if of == "(H - gamma)^2":
        return moment(2) - gamma**2
    if of == "(H - gamma)^3":
        return moment(3) - 3 * gamma * moment(2) + 2 * gamma**3
    if of == "(1/H - k/((k-1) gamma))^2":
        return moment(-2) - moment(-1) ** 2
    return moment({"H": 1, "H^2": 2, "H^3": 3, "1/H": -1, "1/H^2": -2}[of])


def edgeworth_terms(x: mpf, point: Point, *, products: bool = True) -> list[mpf]:
    """P_1 to P_4 (Petrov 1975, VI.1). Without `products` of cumulants, Gram and Charlier's."""
    c3, c4, c5, c6 = (point[f"k{j}"] / factorial(j) for j in range(3, 7))
    # For each order, the coefficient of each Hermite polynomial.
    linear = [{2: c3}, {3: c4}, {4: c5}, {5: c6}]
    mixed = [
        {},
        {5: c3**2 / 2},
        {6: c3 * c4, 8: c3**3 / 6},
        {7: c3 * c5 + c4**2 / 2, 9: c3**2 * c4 / 2, 11: c3**4 / 24},
    ]
    orders = [a | b for a, b in zip(linear, mixed, strict=True)] if products else linear
    return [-sum(c * hermite(degree, x) for degree, c in order.items()) for order in orders]


def cornish_fisher_terms(z: mpf, point: Point) -> list[mpf]:
    k3, k4 = point["k3"], point["k4"]
    second = k4 * (z**3 - 3 * z) / 24 - k3**2 * (2 * z**3 - 5 * z) / 36
    return [k3 * (z**2 - 1) / 6, second, UNPRINTED_TERM]


def coverage_terms(method: str, z: mpf) -> list[mpf]:
    """Q_1, Q_2, ... of Haeusler and Segers (2007), as corrected."""
    printed = {
        "wald": [-(8 * z**4 - 11 * z**2 + 3) / 18],
        "score": [-(2 * z**4 - 11 * z**2 + 3) / 18],
        "lr": [mpf(-1) / 6, mpf(1) / 144 - z**2 / 432],
        "bartlett": [mpf(0), z**2 / 216 - mpf(1) / 72],
    }
    return [*printed[method], UNPRINTED_TERM]
