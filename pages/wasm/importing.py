"""Finds NumPy's compiled modules, which cannot be in its zip, and notices what has not arrived."""

import sys
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

LATER = {
    "text": (
        *("jinja2", "markupsafe", "markdown_it", "mdit_py_plugins", "mdurl"),
        *("lark", "segno", "charset_normalizer", "cachetools", "fsrs", "typing_extensions"),
        *("email", "xml", "http", "html", "unittest", "pydoc", "tarfile", "configparser"),
    ),
    "algebra": ("sympy", "mpmath"),
}
"""The bundles that the first slider does not need, and their packages."""
_MARKING = {
    "rid_core": ("rules", "symbolic"),
    "rid_core.tables": ("binary", "text"),
    "lessons.kit": ("exercises",),
    "lessons.homework": ("gathering", "hand_ins", "marking", "sorting", "table"),
    "lessons.own": (
        "algebra",
        "checking",
        "dollars",
        "doubts",
        "links",
        "starter",
        "text",
        "trying",
    ),
    "pages.answers": ("exercises", "own", "practice", "sheet", "teach", "vote"),
}
MARKING = tuple(f"{parent}.{name}" for parent, names in _MARKING.items() for name in names)
"""The course's own packages and modules that arrive later, in the bundle "marking"."""
MARKING_ARRIVED = "/marking-arrived"
COURSE, PACKAGES, EXTENSIONS = "/course", "/packages", "/extensions"


class Missing(BaseException):
    """Names a bundle. It is no ``Exception``, so that nothing on its way takes it for a fault."""


class Finder:
    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        if name.startswith("numpy.") and (path := Path(EXTENSIONS, f"{name}.so")).exists():
            return spec_from_file_location(name, path)
        if name in MARKING:
            if not Path(MARKING_ARRIVED).exists():
                raise Missing("marking")
            # invalidate_caches() would import email, which is itself in a later bundle.
            sys.path_importer_cache.pop(str(Path(COURSE, *name.split(".")).parent), None)
        for bundle in (bundle for bundle, names in LATER.items() if name in names):
            if not (archive := Path(PACKAGES, f"{bundle}.zip")).exists():
                raise Missing(bundle)
            if str(archive) not in sys.path:
                sys.path.append(str(archive))
        return None


def install() -> None:
    sys.path.append(f"{PACKAGES}/numpy.zip")
    sys.meta_path.insert(0, Finder)
