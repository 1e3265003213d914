import pytest

from pages.answers.qr_code import invitation

LOCAL = "http://127.0.0.1:8501/rls?p0=1"


@pytest.mark.parametrize(
    ("link", "listening", "network", "shown", "notice"),
    [
        (LOCAL, "127.0.0.1", "192.0.2.7", LOCAL, "rid-lab --host"),
        (LOCAL, "0.0.0.0", "192.0.2.7", "http://192.0.2.7:8501/rls?p0=1", ""),
        (LOCAL, "0.0.0.0", None, LOCAL, "no network"),
        ("https://uni.example/course/", "127.0.0.1", None, "https://uni.example/course/", ""),
    ],
)
def test_the_link_is_one_that_the_room_can_open(link, listening, network, shown, notice):
    answer = invitation(link, listening, network)
    assert answer["link"] == shown
    assert notice in answer["notice"]
    assert bool(notice) == bool(answer["notice"])


def test_a_link_too_long_for_a_code_gets_a_message():
    assert "does not fit" in invitation(LOCAL * 200, "127.0.0.1", None)["notice"]
