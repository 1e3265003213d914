"""The keys under which a browser saves its progress in the challenges."""

import tomllib

from lessons.tools import read_text


def keys() -> list[str]:
    """From the file itself, so that the home page need not import the reader of rules."""
    challenges = tomllib.loads(read_text("workshop/challenges.toml"))["challenge"]
    return [f"workshop/{each['id']}" for each in challenges]
