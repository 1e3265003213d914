"""A figure at its last sample, as a dictionary that Plotly's Python library takes."""

import re
from functools import cache, reduce
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from lessons.kit import Figure
from lessons.kit.lab.methods import METHODS
from rid_core.symbolic.toolkit import GLYPHS

_THEME = Path(__file__).parents[2] / "static" / "shell" / "theme.css"
_TURN = np.linspace(0, 2 * np.pi, 65)
_DASHES = {"truth": "dash", "batch": "dot"}
_SIGNS = {name: glyph for glyph, name in GLYPHS.items() if not glyph.isascii()}
_SIGNS |= {"varphi": "φ", "varepsilon": "ε", "|": "‖", "pm": "±", "sqrt": "√", "text": ""}
_ACCENTS = {"hat": "\u0302", "tilde": "\u0303", "bar": "\u0304"}


def still(figure: Figure) -> dict[str, Any]:
    spec = figure.spec()
    traces = [_at_the_end(trace) | {"showlegend": False} for trace in spec["traces"]]
    layout = {key: _axis(spec["layout"][key]) for key in ("xaxis", "yaxis")}
    layout["yaxis"] |= {"scaleanchor": "x"} if figure.equal else {}
    labels = [
        each | {"text": escape(each["text"], False)} for each in spec["layout"]["annotations"]
    ]
    rest = {"shapes": spec["layout"]["shapes"], "annotations": labels, "barmode": "overlay"}
    look = {"template": "plotly_white", "height": 340, "margin": {"t": 20, "b": 40}}
    return _plain(
        {"data": traces + list(map(_key, spec["legend"])), "layout": layout | rest | look}
    )


def _at_the_end(trace: dict[str, Any]) -> dict[str, Any]:
    trace = dict(trace)
    play = trace.pop("play", None)
    if play == "ellipse":
        last = trace.pop("ellipse")[-1]
        trace["x"], trace["y"] = last[:2, None] + last[2:].reshape(2, 2) @ [
            np.cos(_TURN),
            np.sin(_TURN),
        ]
    if play == "frames":
        trace |= {key: trace[key][-1] for key in "xy" if trace[key].ndim == 2}
    return trace


def _key(entry: dict[str, str]) -> dict[str, Any]:
    drawn = entry["mark"] in ("estimate", "thin", *_DASHES)
    look = {
        "line": {"color": entry["colour"], "dash": _DASHES.get(entry["mark"], "solid")},
        "marker": {"color": entry["colour"]},
    }
    return {
        "x": [None],
        "y": [None],
        "name": re.sub(
            r"\$(.*?)\$", lambda found: _without_tex(found[1]), escape(entry["name"], False)
        ),
        "mode": "lines" if drawn else "markers",
        **look,
    }


def _without_tex(formula: str) -> str:
    """In the little HTML that Plotly reads. It typesets TeX only if a whole label is a formula."""
    text = re.sub(
        r"\\(?!hat|tilde|bar)([A-Za-z]+|\|)", lambda found: _SIGNS.get(found[1], found[1]), formula
    )
    text = re.sub(r"\\(hat|tilde|bar)[ {]*(.)", lambda found: found[2] + _ACCENTS[found[1]], text)
    for sign, tag in (("_", "sub"), (r"\^", "sup")):
        text = re.sub(sign + r"(\{.*?\}|.)", rf"<{tag}>\1</{tag}>", text)
    return re.sub("[{}]|(?<=√) ", "", text)


def _axis(axis: dict[str, Any]) -> dict[str, Any]:
    kept = {key: axis[key] for key in ("title", "type", "visible", "range") if key in axis}
    ticks = zip(("tickvals", "ticktext"), zip(*axis.get("ticks", ()), strict=True), strict=False)
    return kept | dict(ticks)


def _plain(value: Any) -> Any:
    """Python's own numbers, and the light theme's colours."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return list(map(_plain, value))
    if isinstance(value, float | np.floating):
        return float(f"{value:.7g}")
    if isinstance(value, str) and value[:1] == "@":
        name, *alphas = value[1:].split("/")
        red, green, blue = bytes.fromhex(_palette()[name])
        return f"rgba({red},{green},{blue},{reduce(lambda a, b: a * float(b), alphas, 1.0):.3f})"
    return value


@cache
def _palette() -> dict[str, str]:
    theme = re.findall(r"--([\w-]+): #(\w{6})", _THEME.read_text(encoding="utf-8"))
    methods = {each.colour.name: each.colour.light[1:] for each in METHODS.values()}
    return dict(reversed(theme)) | methods
