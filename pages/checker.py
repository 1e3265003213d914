"""The page on which students check their own algebra."""

import logging
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st

from lessons.kit.exercises.forms import symbol_key
from rid_core.symbolic import limits

from . import component
from .answers import verdicts
from .answers.markup import render
from .server import workers

KEY = "checker"


@cache
def gallery() -> list[dict[str, Any]]:
    text = (files("lessons.tools") / "checker/gallery.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)["example"]


@cache
def _texts() -> tuple[str, str]:
    guide = (
        (files("lessons.tools") / "checker/guide.md")
        .read_text(encoding="utf-8")
        .format_map(vars(limits))
    )
    return render("checker.html", gallery=gallery()), render("guide.html", guide=guide)


@cache
def _keys() -> str:
    letters = ("phi", "theta", "theta_hat", "lambda", "epsilon", "sigma", "Phi")
    return render("keys.html", names=list(map(symbol_key, letters)))


def show() -> None:
    opening, guide = _texts()
    with st.container(key="bench"):
        component.mount("article", "opening-checker", html=opening)
        _checker()
        component.mount("article", "guide-checker", html=guide)


@st.fragment
def _checker() -> None:
    fixed = {"first": gallery()[0]["address"], "keys": _keys()}
    component.mount("checker", KEY, **fixed, **answer(component.request(KEY)))


def answer(request: Mapping[str, Any]) -> dict[str, Any]:
    if "identity" not in request:
        return {}
    shapes = request.get("shapes")
    declared = {str(k): str(v) for k, v in shapes.items()} if isinstance(shapes, Mapping) else {}
    texts = (str(request.get(name, "")) for name in ("identity", "given"))
    try:
        return workers.ALGEBRA.call(
            verdicts.checked, *texts, declared, bool(request.get("preview"))
        )
    except RuntimeError:
        logging.getLogger(__name__).exception("The checker failed")
        return {"html": render("failure.html")}
