"""The RLS lab's figures with Streamlit's own slider and charts: the baseline for labs.py."""

from typing import Any

import numpy as np
import streamlit as st

from lessons.kit import Figure
from lessons.rls.lab import LAB


def at_the_end(trace: dict[str, Any]) -> dict[str, Any]:
    """The same points, in Plotly's default colours."""
    arrays = {key: value for key, value in trace.items() if key in ("x", "y", "ellipse")}
    if "ellipse" in arrays:
        last, turn = arrays.pop("ellipse")[-1], np.linspace(0, 2 * np.pi, 65)
        x, y = last[:2, None] + last[2:].reshape(2, 2) @ [np.cos(turn), np.sin(turn)]
        arrays = {"x": x, "y": y}
    return {"mode": trace["mode"]} | {k: v[-1] if v.ndim == 2 else v for k, v in arrays.items()}


forgetting = st.slider("forgetting", 0.7, 1.0, 0.85, 0.001)
for column, panel in zip(st.columns(2) * 2, LAB.view(forgetting=forgetting).panels, strict=True):
    assert isinstance(panel, Figure)
    layout = {"height": 300, "showlegend": False, "margin": {"t": 10, "b": 10}}
    column.plotly_chart(
        {"data": list(map(at_the_end, panel.traces)), "layout": layout}, key=panel.title
    )
