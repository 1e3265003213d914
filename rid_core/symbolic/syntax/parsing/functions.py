"""The functions that the reader knows, under the names that books, MATLAB and NumPy give them."""

from ..indices import Index
from ..tree import Range
from .items import Item, Source

_SPELLINGS = {
    "inv": "inverse",
    "transpose": "transp",
    "trace": "tr",
    "det": "determinant",
    "norm": "",
    "grad": "gradient",
    "cov": "var covariance variance",
    "sum": "symsum",
    "eye": "identity",
    "zeros": "",
    "solve": "mldivide linsolve",
    "dot": "matmul mtimes",
    "multi_dot": "",
    "inner": "vdot",
    "outer": "",
    "matrix_power": "mpower",
    "block": "bmat array asarray",
    "hstack": "horzcat",
    "vstack": "vertcat",
    "blkdiag": "block_diag",
    "allclose": "",
    "array_equal": "",
    "isequal": "",
}
COMPARISONS = ("allclose", "array_equal", "isequal")
"""Each is a whole equation. MATLAB's takes any number of sides."""
KNOWN = {word: name for name, others in _SPELLINGS.items() for word in (name, *others.split())}
MODULES = {"np", "numpy", "linalg", "la", "LA", "scipy", "sp", "sla", "jnp", "torch", "self"}
MODULES |= {"math"}
_UNSUPPORTED = (
    "sqrt sqrtm exp expm log logm ln sin cos tan abs sign rank diag pinv kron vec chol cholesky "
    "svd eig min max mean std conj adj ones lim argmin cond real imag re im lstsq"
)
UNSUPPORTED = frozenset(_UNSUPPORTED.split())
_NUMERIC_SPELLINGS = {
    "sign": "sgn",
    "abs": "fabs absolute",
    "min": "minimum amin",
    "max": "maximum amax",
    "log": "ln",
    "power": "pow",
    "column": "flatten ravel squeeze",
    "copy": "conj conjugate real float double item deepcopy astype",
    "joined": "concatenate append r_",
    "flip": "flipud fliplr",
    "roll": "circshift",
    "length": "len numel size",
}
NUMERIC = {
    word: name for name, others in _NUMERIC_SPELLINGS.items() for word in (name, *others.split())
}
_ONE_SPELLING = (
    "sqrt exp log10 log2 sin cos tanh floor ceil mod rem clip where square multiply divide diag "
    "mean ones reshape column_stack zeros_like"
)
NUMERIC |= {word: word for word in _ONE_SPELLING.split()}
"""A rule computes with these. The checker could prove nothing about them."""


def is_known(word: str) -> bool:
    return word.lower() in KNOWN


def read_range(counter: str, first: str, last: str, place: Item, source: Source) -> Range:
    low, high = Index.read(first), Index.read(last)
    if {each.strip("\\+- ").lower() for each in (first, last)} & {"inf", "infty", "infinity", "∞"}:
        raise source.error("An infinite sum cannot be checked. Use a limit such as N.", place)
    if not (len(counter) == 1 and counter.isalpha() and low and high):
        message = "A sum needs a counter and both its limits, as in sum(x(k), k = 1..N)."
        raise source.error(message, place)
    if counter in low.letters + high.letters:
        raise source.error(f"{counter} cannot be both the counter of a sum and its limit.", place)
    if "T" in (counter, *low.letters, *high.letters):
        raise source.error("A raised T is a transpose, so call this limit N instead.", place)
    return Range(counter, low, high)
