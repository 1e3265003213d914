"""Every public name has a docstring in NumPy's style, and its examples give what they show."""

import doctest
import inspect
from functools import cached_property

import pytest
from numpydoc.docscrape import NumpyDocString

import rid_core
import rid_core.symbolic

PROPERTIES = (property, cached_property)


def exported():
    """What the two packages export. A module stands for the public names that it defines."""
    for package in (rid_core, rid_core.symbolic):
        for value in (getattr(package, name) for name in package.__all__):
            if not inspect.ismodule(value):
                yield value
                continue
            for name, member in vars(value).items():
                if name[0] != "_" and getattr(member, "__module__", None) == value.__name__:
                    yield member


def members(cls):
    """Public methods and properties, each named after the class that defines it."""
    for base in cls.__mro__:
        if base.__module__.startswith("rid_core."):
            for name, member in vars(base).items():
                if name[0] != "_" and (isinstance(member, PROPERTIES) or inspect.isroutine(member)):
                    yield f"{base.__module__}.{base.__name__}.{name}", getattr(base, name)


def public():
    for value in exported():
        yield f"{value.__module__}.{value.__name__}", value
        if inspect.isclass(value):
            yield from members(value)


PUBLIC = dict(public())
PROPERTY_NAMES = [name for name, value in PUBLIC.items() if isinstance(value, PROPERTIES)]
CALLABLE_NAMES = [name for name in PUBLIC if name not in PROPERTY_NAMES]


def docstring(name):
    """Its own. ``inspect.getdoc`` would let an override pass with the text of its base class."""
    return inspect.cleandoc(PUBLIC[name].__doc__ or "")


def parameters(value):
    if inspect.isclass(value) and not inspect.isfunction(value.__init__):
        return set()  # a warning, whose constructor is Python's own
    names = inspect.signature(value).parameters
    return {name for name in names if name != "self" and name[0] != "_"}


def test_the_search_finds_every_kind_of_public_name():
    model = rid_core.Model
    kinds = [rid_core.RLS, rid_core.Rule, rid_core.arx, rid_core.symbolic.check]
    kinds += [rid_core.repeated.Band, rid_core.records.detrend, rid_core.State.from_json]
    kinds += [rid_core.ELS.run, rid_core.RLS.step, model.from_theta, model.poles, model.theta]
    assert [each for each in kinds if each not in PUBLIC.values()] == []


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name", CALLABLE_NAMES)
def test_the_examples_run_alone_and_print_what_they_show(name):
    examples = doctest.DocTestParser().get_doctest(docstring(name), {}, name, None, 0)
    assert NumpyDocString(docstring(name))["Examples"], "it has no section Examples"
    assert any(example.want for example in examples.examples), "no example shows a result"
    report = []
    failed, _ = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert not failed, "".join(report)


@pytest.mark.parametrize("name", CALLABLE_NAMES)
def test_the_documented_parameters_are_those_of_the_signature(name):
    sections = NumpyDocString(docstring(name))
    # A result is made by the library, so its fields are described as attributes.
    entries = sections["Parameters"] or sections["Attributes"]
    documented = {each for entry in entries if entry.desc for each in entry.name.split(", ")}
    assert documented == parameters(PUBLIC[name])
    assert sections["Returns"] or inspect.isclass(PUBLIC[name]), "it has no section Returns"


@pytest.mark.parametrize("name", PROPERTY_NAMES)
def test_a_property_has_a_docstring(name):
    assert docstring(name)
