"""The parts of the checker that the lessons and pages may use. They import no other module of it.

This is the course's own interface, and it may change from release to release. Programs outside the
course use ``rid_core.symbolic``. Each name is loaded when it is first imported, so a lab that only
reads a formula does not wait for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # type checkers cannot follow the table below
    from .diagnosis import arithmetic_slips, diagnose, small_changes
    from .problem.declarations import declared_names, read_shapes
    from .problem.draft import Draft, draft_of, read_draft
    from .problem.given import reached, sort_given
    from .problem.inference import MisfitError
    from .problem.problem import Problem, read_problem, shaped
    from .problem.sums import BackwardsError, free_letters, substituted
    from .prove.prover import prove
    from .refute.conditions import draw
    from .refute.exact import Evaluation, Exact, SingularError, extent
    from .refute.sampling import WIDE, Sampler
    from .refute.substitution import entrywise, evaluate
    from .refute.trials import run_trials
    from .syntax import limits, printing
    from .syntax.indices import Index
    from .syntax.names import GLYPHS, GREEK, Name
    from .syntax.parsing import Reader, parse, parse_name
    from .syntax.parsing.functions import NUMERIC, is_known
    from .syntax.parsing.items import RuleDialect
    from .syntax.questions import QuestionError
    from .syntax.tree import Equation, Kind, Node
    from .verdicts import invertible, judge
    from .worksheet import CheckedLine, Worksheet, check_lines, read_lines, split_lines

_MODULES = {
    # Read a formula, and print it.
    "syntax": ("limits", "printing"),
    "syntax.parsing": ("Reader", "parse", "parse_name"),
    "syntax.parsing.functions": ("NUMERIC", "is_known"),
    "syntax.parsing.items": ("RuleDialect",),
    "syntax.tree": ("Equation", "Kind", "Node"),
    "syntax.names": ("GLYPHS", "GREEK", "Name"),
    "syntax.indices": ("Index",),
    "syntax.questions": ("QuestionError",),
    # Give it shapes and given equations.
    "problem.draft": ("Draft", "draft_of", "read_draft"),
    "problem.declarations": ("declared_names", "read_shapes"),
    "problem.given": ("reached", "sort_given"),
    "problem.problem": ("Problem", "read_problem", "shaped"),
    "problem.inference": ("MisfitError",),
    "problem.sums": ("BackwardsError", "free_letters", "substituted"),
    # Evaluate it.
    "refute.exact": ("Evaluation", "Exact", "SingularError", "extent"),
    "refute.sampling": ("WIDE", "Sampler"),
    "refute.conditions": ("draw",),
    "refute.substitution": ("entrywise", "evaluate"),
    "refute.trials": ("run_trials",),
    # Judge it, and explain a mistake.
    "prove.prover": ("prove",),
    "verdicts": ("invertible", "judge"),
    "worksheet": ("CheckedLine", "Worksheet", "check_lines", "read_lines", "split_lines"),
    "diagnosis": ("arithmetic_slips", "diagnose", "small_changes"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            home = import_module(f".{module}", __package__)
            is_package = module == "syntax"
            return import_module(f".{name}", home.__name__) if is_package else getattr(home, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
