"""The small functions that exported code brings along, so that it acts as ``Rule.run`` does.

A NaN passes through ``min``, ``max`` and ``sign``, and a root, a logarithm or a real power of a
negative number is NaN. So is a solution with a singular matrix. Each language's own functions
differ in some of these.
"""

from collections.abc import Iterator, Mapping

from ..planning.graph import in_order
from ..planning.plan import Plan

PYTHON = {
    "solve": '''\
def solve(a, b):
    """inv(a) @ b by Gaussian elimination with row exchanges. It is NaN if a is singular."""
    a, b, m = np.array(a, float), np.array(b, float), len(a)
    for k in range(m):
        pivot = k + np.argmax(np.abs(a[k:, k]))
        a[[k, pivot]], b[[k, pivot]] = a[[pivot, k]], b[[pivot, k]]
        if abs(a[k, k]) <= 4 * m * np.finfo(float).eps * np.abs(a[k, :k] * a[:k, k]).sum():
            a[k, k] = np.nan
        a[k + 1 :, k] /= a[k, k]
        a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k], a[k, k + 1 :])
        b[k + 1 :] -= np.multiply.outer(a[k + 1 :, k], b[k])
    for i in reversed(range(m)):
        b[i] = (b[i] - a[i, i + 1 :] @ b[i + 1 :]) / a[i, i]
    return b
'''
}


def _matlab_choice(name: str, builtin: str) -> str:
    return f"""\
function c = {name}(a, b)
% As {builtin}, but a NaN passes through.
c = {builtin}(a, b);
c(isnan(a) | isnan(b)) = NaN;
end
"""


MATLAB = {
    "min": _matlab_choice("smaller", "min"),
    "max": _matlab_choice("larger", "max"),
    "sqrt": """\
function a = root(a)
% As sqrt, but the root of a negative number is NaN.
a(a < 0) = NaN;
a = sqrt(a);
end
""",
    "log": """\
function a = logarithm(a)
% As log, but the logarithm of a negative number is NaN.
a(a < 0) = NaN;
a = log(a);
end
""",
    "power": """\
function c = real_power(a, b)
% As power, but NaN where the result is not real.
c = power(a, b);
c(a < 0 & b ~= round(b)) = NaN;
c = real(c);
end
""",
    "greatest": """\
function c = greatest(a)
% As max, but a NaN passes through.
c = max(a);
c(any(isnan(a))) = NaN;
end
""",
    "where": """\
function c = choice(condition, a, b)
% a where the condition holds, and b elsewhere.
blank = zeros(size(condition + a + b));
[holds, a, c] = deal(condition + blank ~= 0, a + blank, b + blank);
c(holds) = a(holds);
end
""",
    "solve": """\
function b = solve(a, b)
% inv(a)*b by Gaussian elimination with row exchanges. It is NaN if a is singular.
a = full(a);
b = full(b);
m = size(a, 1);
for k = 1:m
    [~, pivot] = max(abs(a(k:m, k)));
    a([k, k + pivot - 1], :) = a([k + pivot - 1, k], :);
    b([k, k + pivot - 1], :) = b([k + pivot - 1, k], :);
    if abs(a(k, k)) <= 4 * m * eps * (abs(a(k, 1:k-1)) * abs(a(1:k-1, k)))
        a(k, k) = NaN;
    end
    for i = k+1:m
        a(i, k) = a(i, k) / a(k, k);
        a(i, k+1:m) = a(i, k+1:m) - a(i, k) * a(k, k+1:m);
        b(i, :) = b(i, :) - a(i, k) * b(k, :);
    end
end
for i = m:-1:1
    b(i, :) = (b(i, :) - a(i, i+1:m) * b(i+1:m, :)) / a(i, i);
end
end
""",
}


def _c_choice(name: str, builtin: str, relation: str) -> str:
    return f"""\
/* As {builtin}, but a NaN passes through. */
static REAL {name}(REAL a, REAL b)
{{
    return a {relation} b || isnan(a) ? a : b;
}}
"""


C = {
    "min": _c_choice("smaller", "fmin", "<"),
    "max": _c_choice("larger", "fmax", ">"),
    "sign": """\
/* -1, 0 or 1. A NaN passes through. */
static REAL sign_of(REAL a)
{
    return a > 0 ? 1 : a < 0 ? -1 : isnan(a) ? a : 0;
}
""",
    "solve": """\
/* Solves a x = b by Gaussian elimination with row exchanges. Both are stored row by row.
   b becomes x, which is NaN if a is singular, and a is used up. */
static void solve(int m, int columns, REAL *a, REAL *b)
{
    for (int k = 0; k < m; k++) {
        int pivot = k;
        REAL taken = 0;
        for (int i = k + 1; i < m; i++)
            if (FABS(a[i * m + k]) > FABS(a[pivot * m + k])) pivot = i;
        for (int j = 0; j < m; j++) {
            const REAL held = a[k * m + j];
            a[k * m + j] = a[pivot * m + j];
            a[pivot * m + j] = held;
        }
        for (int j = 0; j < columns; j++) {
            const REAL held = b[k * columns + j];
            b[k * columns + j] = b[pivot * columns + j];
            b[pivot * columns + j] = held;
        }
        for (int j = 0; j < k; j++) taken += FABS(a[k * m + j] * a[j * m + k]);
        if (FABS(a[k * m + k]) <= 4 * (REAL)m * EPSILON * taken) a[k * m + k] = (REAL)NAN;
        for (int i = k + 1; i < m; i++) {
            const REAL share = a[i * m + k] /= a[k * m + k];
            for (int j = k + 1; j < m; j++) a[i * m + j] -= share * a[k * m + j];
            for (int j = 0; j < columns; j++) b[i * columns + j] -= share * b[k * columns + j];
        }
    }
    for (int i = m - 1; i >= 0; i--)
        for (int j = 0; j < columns; j++) {
            for (int k = i + 1; k < m; k++) b[i * columns + j] -= a[i * m + k] * b[k * columns + j];
            b[i * columns + j] /= a[i * m + i];
        }
}
""",
}
NAMES = {"min": "smaller", "max": "larger", "sqrt": "root", "sign": "sign_of", "solve": "solve"}
NAMES |= {"log": "logarithm", "power": "real_power", "greatest": "greatest", "where": "choice"}


def needed(routines: Mapping[str, str], plan: Plan) -> Iterator[str]:
    used = {value.op for value in (*plan.needed, *in_order(plan.firsts.values()))}
    used |= {"max"} if "greatest" in used and routines is C else set()
    return (text for op, text in routines.items() if op in used)
