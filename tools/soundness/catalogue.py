"""True formulas as papers print them. `literature` has the same truths, typed apart from these."""

from tools.soundness.literature import BURR_SURVIVAL

VARIANCES = {
    "hill": ["gamma^2"],
    "moment": ["1 + gamma^2", "gamma^2 + 1"],
    "moment-ratio": ["2*gamma^2"],
    "jackknife": ["5*gamma^2"],
    "mean-of-order-p": [
        "gamma^2*(1 - p*gamma)^2/(1 - 2*p*gamma)",
        "gamma^2*(1 + p^2*gamma^2/(1 - 2*p*gamma))",
    ],
    "lehmer": [
        "gamma^2*Gamma(2*a - 1)/Gamma(a)^2",
        "gamma^2*Gamma(2*a)/((2*a - 1)*Gamma(a)^2)",
    ],
    "zipf": ["2*gamma^2"],
}
DEVIATIONS = {
    "hill": "gamma",
    "moment": "sqrt(1 + gamma^2)",
    "moment-ratio": "sqrt(2)*gamma",
    "jackknife": "sqrt(5)*gamma",
    "mean-of-order-p": "gamma*(1 - p*gamma)/sqrt(1 - 2*p*gamma)",
    "lehmer": "gamma*sqrt(Gamma(2*a - 1))/Gamma(a)",
    "zipf": "gamma*sqrt(2)",
}
# The unit is 1, lambda, A or another spelling of these.
BIASES = {
    "hill": ["unit/(1 - rho)", "-unit/(rho - 1)", "unit*(1 - rho)^-1"],
    "moment": [
        "unit*(gamma - gamma*rho + rho)/(gamma*(1 - rho)^2)",
        "unit*(1/(1 - rho) + rho/(gamma*(1 - rho)^2))",
    ],
    "moment-ratio": ["unit/(1 - rho)^2", "unit/(1 - 2*rho + rho^2)"],
    "jackknife": ["unit*(1 + rho)/(1 - rho)^2", "unit*(2/(1 - rho)^2 - 1/(1 - rho))"],
    "mean-of-order-p": ["unit*(1 - p*gamma)/(1 - p*gamma - rho)"],
    "lehmer": ["unit/(1 - rho)^a", "unit*(1 - rho)^-a"],
    "zipf": ["unit/(1 - rho)^2", "unit/(rho - 1)^2"],
}
MOMENT_VARIANCE_BELOW_ZERO = (
    "(1 - gamma)^2*(1 - 2*gamma)*(1 - gamma + 6*gamma^2)/((1 - 3*gamma)*(1 - 4*gamma))"
)
# A function of the estimate, its value at gamma, and its slope there as a factor and its square.
TRANSFORMS = [
    ("estimate", "gamma", "", ""),
    ("estimate/gamma", "1", "/gamma", "/gamma^2"),
    ("log(estimate)", "log(gamma)", "/gamma", "/gamma^2"),
    ("1/estimate", "1/gamma", "/(-gamma^2)", "/gamma^4"),
    ("gamma/estimate", "1", "/(-gamma)", "/gamma^2"),
    ("estimate^2", "gamma^2", "*2*gamma", "*4*gamma^2"),
    ("sqrt(estimate)", "sqrt(gamma)", "/(2*sqrt(gamma))", "/(4*gamma)"),
]
HILL_LAWS = [
    "sqrt(k)*(estimate/gamma - 1) -> N(0, 1)",
    "sqrt(k)*(log(estimate) - log(gamma)) -> N(0, 1)",
    "sqrt(k)*log(estimate/gamma) -> N(lam/(gamma*(1 - rho)), 1)",
    "sqrt(k)*(1/estimate - 1/gamma) -> N(0, 1/gamma^2)",
    "sqrt(k)*(estimate - gamma)/estimate -> N(0, 1)",
    "sqrt(k)*(gamma - estimate) -> N(-lam/(1 - rho), gamma^2)",
    "sqrt(4*k)*(estimate - gamma) -> N(2*lam/(1 - rho), 4*gamma^2)",
    "sqrt(k)*(estimate - gamma - A/(1 - rho)) -> N(0, gamma^2)",
    "sqrt(k)*(estimate - gamma) -> N(0, gamma^2); lam == 0",
    "sqrt(k)*(estimate - gamma) -> N(lam/2, gamma^2); rho == -1",
    "k*(estimate - gamma) ~ N(0, k*gamma^2)",
]

OPTIMAL_K = {
    "hill": [
        "((1 - rho)^2*n^(-2*rho)/(-2*rho*beta^2))^(1/(1 - 2*rho))",
        "((1 - rho)*n^-rho/(abs(beta)*sqrt(-2*rho)))^(2/(1 - 2*rho))",
        "((1 - rho)^2/(2*abs(rho)*beta^2))^(1/(1 - 2*rho))*n^(2*rho/(2*rho - 1))",
    ],
    "moment": [
        "((1 + gamma^2)*(1 - rho)^4*n^(-2*rho)/(-2*rho*beta^2*(gamma - gamma*rho + rho)^2))"
        "^(1/(1 - 2*rho))"
    ],
    "moment-ratio": ["((1 - rho)^4*n^(-2*rho)/(-rho*beta^2))^(1/(1 - 2*rho))"],
    "jackknife": ["(5*(1 - rho)^4*n^(-2*rho)/(-2*rho*beta^2*(1 + rho)^2))^(1/(1 - 2*rho))"],
    "mean-of-order-p": [
        "((1 - p*gamma - rho)^2*n^(-2*rho)/(-2*rho*beta^2*(1 - 2*p*gamma)))^(1/(1 - 2*rho))"
    ],
    "lehmer": [
        "(Gamma(2*a - 1)*(1 - rho)^(2*a)*n^(-2*rho)/(-2*rho*beta^2*Gamma(a)^2))^(1/(1 - 2*rho))"
    ],
    "zipf": ["((1 - rho)^2*n^-rho/sqrt(-rho*beta^2))^(2/(1 - 2*rho))"],
}
OPTIMAL_RATES = ["n^(-2*rho/(1 - 2*rho))", "n^(2*rho/(2*rho - 1))", "n^(1 - 1/(1 - 2*rho))"]
EFFICIENCIES = {
    "moment": [
        "((1 + 1/gamma^2)^rho*gamma*(1 - rho)/abs(gamma - gamma*rho + rho))^(1/(1 - 2*rho))"
    ],
    "moment-ratio": ["(2^rho*(1 - rho))^(1/(1 - 2*rho))"],
    "jackknife": [
        "(5^rho*(1 - rho)/abs(1 + rho))^(1/(1 - 2*rho))",
        "(5^rho*(1 - rho)/sqrt((1 + rho)^2))^(1/(1 - 2*rho))",
        "(5^rho*(1 - rho)/(1 + rho))^(1/(1 - 2*rho)); rho > -1",
        "(5^rho*(1 - rho)/(1 + rho))^(1/(1 - 2*rho)) if rho > -1"
        " else (5^rho*(rho - 1)/(1 + rho))^(1/(1 - 2*rho))",
    ],
    "mean-of-order-p": [
        "(((1 - p*gamma)^2/(1 - 2*p*gamma))^rho*(1 - p*gamma - rho)/((1 - rho)*(1 - p*gamma)))"
        "^(1/(1 - 2*rho))"
    ],
    "lehmer": ["((Gamma(2*a - 1)/Gamma(a)^2)^rho*(1 - rho)^(a - 1))^(1/(1 - 2*rho))"],
    "zipf": ["2^(rho/(1 - 2*rho))*(1 - rho)^(1/(1 - 2*rho))"],
}

TAIL_GAMMAS = {
    "student-t": ["1/df", "'gamma' = 1/df", "df^-1; df > 0", "1/abs(df)"],
    "fisher-f": ["2/dfd", "'gamma' = 2/dfd", "1/(dfd/2); dfd > 2"],
    "burr": ["gamma"],
    "frechet": ["gamma", "sqrt(gamma^2)"],
    "gev": ["gamma", "max(gamma, 0)", "gamma; gamma > 0"],
    BURR_SURVIVAL: ["1/(a*b)", "'gamma' = 1/a/b"],
}
TAIL_RHOS = {
    "student-t": ["-2/df", "'rho' = -2/df", "-min(1, 2/df); df >= 2", "-2*gamma"],
    "fisher-f": ["-2/dfd", "'rho' = -2/dfd", "max(-2/dfd, -1); dfd > 2"],
    "burr": ["rho", "-abs(rho)", "min(rho, 0)"],
    "frechet": ["-1", "'rho' = -1; gamma > 0"],
    "gev": [
        "-min(gamma, 1)",
        "'rho' = max(-gamma, -1)",
        "(abs(gamma - 1) - gamma - 1)/2",
        "-gamma if gamma < 1 else -1",
        "'rho' = -1 if gamma >= 1 else -gamma",
        "'rho' = cases(-gamma, gamma <= 1, -1, gamma > 1)",
        "-gamma; gamma > 0; gamma < 1",
        "-1; gamma > 1",
    ],
    BURR_SURVIVAL: ["-1/b", "'rho' = -1/b; b > 0"],
}
EXPECTATIONS = {
    "H": ["gamma"],
    "H^2": ["gamma^2*(1 + 1/k)", "gamma^2*(k + 1)/k"],
    "H^3": ["gamma^3*(k + 1)*(k + 2)/k^2", "gamma^3*Gamma(k + 3)/(k^3*Gamma(k))"],
    "1/H": ["k/((k - 1)*gamma)", "k/(gamma*(k - 1)); k > 1"],
    "1/H^2": ["k^2/((k - 1)*(k - 2)*gamma^2)"],
    "log(H)": ["log(gamma) + digamma(k) - log(k)", "digamma(k) + log(gamma/k)"],
    "(H - gamma)^2": ["gamma^2/k"],
    "(H - gamma)^3": ["2*gamma^3/k^2"],
    "(1/H - k/((k-1) gamma))^2": ["k^2/((k - 1)^2*(k - 2)*gamma^2)"],
}

# The first and the second term of each series, for Hill's estimator and for any cumulants.
EDGEWORTH = {
    "hill": (
        ["(1 - x^2)/3", "-H2(x)/3", "1/3 - x^2/3", "0.333*(1 - x^2)"],
        ["-x*(2*x^4 - 11*x^2 + 3)/36", "-(H3(x)/4 + H5(x)/18)", "11*x^3/36 - x^5/18 - x/12"],
    ),
    "general": (
        ["-k3*(x^2 - 1)/6", "-k3*H2(x)/6", "k3*(1 - x^2)/6", "-0.1667*k3*(x^2 - 1)"],
        [
            "-(k4*H3(x)/24 + k3^2*H5(x)/72)",
            "-k4*(x^3 - 3*x)/24 - k3^2*(x^5 - 10*x^3 + 15*x)/72",
            "-x*(k4*(x^2 - 3)/24 + k3^2*(x^4 - 10*x^2 + 15)/72)",
        ],
    ),
}
GRAM_CHARLIER = "Phi(x) - phi(x)*(k3*H2(x)/(6*sqrt(k)) + k4*H3(x)/(24*k))"
CORNISH_FISHER = {
    "hill": (["(z^2 - 1)/3", "H2(z)/3"], ["(z^3 - 7*z)/36", "z*(z^2 - 7)/36"]),
    "general": (
        ["k3*(z^2 - 1)/6", "k3*H2(z)/6"],
        ["k4*(z^3 - 3*z)/24 - k3^2*(2*z^3 - 5*z)/36", "k4*H3(z)/24 - k3^2*(2*H3(z) + z)/36"],
    ),
}
COVERAGE = {
    "wald": (["-(8*z^4 - 11*z^2 + 3)/18", "-(z^2 - 1)*(8*z^2 - 3)/18"],),
    "score": (["-(2*z^4 - 11*z^2 + 3)/18", "11*z^2/18 - z^4/9 - 1/6"],),
    "lr": (["-1/6", "-0.167"], ["1/144 - z^2/432", "(3 - z^2)/432"]),
    "bartlett": (["0"], ["z^2/216 - 1/72", "(z^2 - 3)/216"]),
}
# For a series through each order, remainders that are true.
REMAINDERS = {
    1: ["O(1/k)", "O(k^-1)", "o(1/sqrt(k))", "o(k^(-1/2))"],
    2: ["O(k^(-3/2))", "O(1/k^(3/2))", "o(1/k)", "o(k^-1)"],
}
