"""Seeded random rules that use every operation on scalars, columns, rows and matrices."""

import random

import rid_core as rid

LEAVES = {
    "scalar": ["y", "t", "n", "c", "s", "2", "0.5", "1e-2", "e"],
    "column": ["phi", "phi", "theta_hat", "v", "w"],
    "matrix": ["M", "E", "I", "P"],
}
FORMS = {
    "scalar": [
        "({scalar} + {scalar})",
        "({scalar} - {scalar})",
        "(-{scalar})",
        "{scalar}*{scalar}",
        "{scalar}/(1 + ({scalar})^2)",
        "({scalar}/({scalar}))",
        "({row}*{column})",
        "({row}*{matrix}*{column})",
        "tr({matrix})",
        "tr({matrix} + 2*I)",
        "norm({column})",
        "||{matrix} + M||_F",
        "sign({scalar})",
        "sqrt(abs({scalar}))",
        "min({scalar}, {scalar})",
        "max({scalar}, {scalar}, 0.3)",
        "(0.9^{{1*t}})",
        "(exp(-abs({scalar})))",
        "log(2 + tanh({scalar}))",
        "(1 + abs({scalar}))^0.3",
        "mod(t, 3)",
        "sin(t)*cos({scalar})",
        "({scalar} if y > 0.37 and not t == 5 else {scalar})",
        "((y < 0.21) - (t >= 9 or y != y))",
        "sum({column})",
        "max({column})",
        "min({column})",
        "([{row}, {scalar}]*[{column}; {scalar}])",
    ],
    "column": [
        "({column} + {column})",
        "({column} - {column})",
        "(-{column})",
        "{scalar}*{column}",
        "{column}*{scalar}",
        "{matrix}*{column}",
        "{column}*{row}*{column}",
        "{column}*({row}*{column})/(1 + norm({column})^2)",
        "({row})'",
        "(({column}).*({column}))",
        "(({column})./max(1, abs({column})))",
        "(({column}).^3)",
        "inv({matrix}*M/9 + 7*I)*{column}",
        "sign({column})",
        "diag({matrix} + M)",
        "({column} if t < 7 else 0)",
        "where(phi > 0.11, {column}, {scalar})",
        "ones(n, 1)",
        "min({column}, {scalar})",
        "max({column}, {column})",
        "([{matrix}, {column}]*[{column}; {scalar}])",
    ],
    "row": [
        "({column})'",
        "({column})'",
        "{row}*{matrix}",
        "{row}*{column}*{row}",
        "({row} - {scalar}*{row})",
        "{row}*inv(M*M' + I)",
    ],
    "matrix": [
        "({matrix} + {matrix})",
        "({matrix} - {scalar}*I)",
        "{matrix}*{matrix}",
        "({matrix})'",
        "({matrix})^2",
        "diag({column})",
        "({matrix} if mod(t, 2) == 0 else 3*I)",
        "({column}*{row})",
        "({column}*{row}*{column}*{row})",
        "inv(I + ({column}*{row})/99)",
        "{scalar}*{matrix}",
    ],
}
MATRIX = [[0.6, -0.2, 0.1], [0.3, 0.5, 0], [-0.1, 0.2, 0.7]]
CONSTANTS = {"c": 0.7, "w": [0.3, -1, 0.5], "M": MATRIX, "E": [[0, 1, 0], [0.5, 0, 0], [0, 0, 1]]}
START = {"s": 0.4, "v": [1, 0, -0.5], "P": 0.5, "theta_hat": [0.1, 0.2, -0.3]}


class _Parts:
    """Gives a fresh formula each time that a form asks for one."""

    def __init__(self, source, depth):
        self.source, self.depth = source, depth

    def __getitem__(self, kind):
        if self.depth <= 0 or self.source.random() < 0.2:
            leaf = self.source.choice(LEAVES["column" if kind == "row" else kind])
            return leaf + "'" * (kind == "row")
        return self.source.choice(FORMS[kind]).format_map(_Parts(self.source, self.depth - 1))


def random_rule(seed):
    """For three parameters. Each update is bounded, so that round-off stays small."""
    text = """
        e = y - phi'*theta_hat
        a = {scalar}
        g = {column}
        h = {column}
        G = {matrix}
        s(t) = s/2 + a/(1 + a^2)
        v(t) = v/2 + g/(1 + norm(g))
        P(t) = P/2 + G/(1 + ||G||_F)
        theta_hat(t) = theta_hat/2 + h/(1 + norm(h)) + s(t)*P(t)*v(t)/9
    """.format_map(_Parts(random.Random(seed), 3))
    return rid.Rule(text, START, CONSTANTS, {"P": "n x n", "s": "scalar"})
