import pytest

from tests.browser.conftest import Student


@pytest.fixture(scope="session")
def site(hosted):
    return f"{hosted.url}/some/course"


@pytest.fixture(scope="session")
def regular(browser, site):
    """One tab for all the comparisons, so that Python and SymPy load once."""
    student = Student(browser, site)
    student.open("notation", lab=False)
    yield student
    assert student.leave() == []


@pytest.fixture
def student(new_student, site):
    return new_student(site)
