"""The script that Streamlit runs for every page."""

from functools import partial
from importlib import import_module

import streamlit as st

from lessons import course
from pages import home, lesson_page

TOOLS = {
    "compare": "Compare methods",
    "checker": "Check your algebra",
    "your-data": "Your own data",
    "notation": "Notation",
}


def _tool(slug: str) -> None:
    # Imported late: the first lab should not wait for SymPy or pandas.
    import_module(f"pages.{slug.replace('-', '_')}").show()


sections = {"": [st.Page(home.show, title="Home", default=True)]}
for part, slugs in course.PARTS.items():
    sections[part] = [
        st.Page(partial(lesson_page.show, slug), title=course.lesson(slug).title, url_path=slug)
        for slug in slugs
    ]
sections["Tools"] = [
    st.Page(partial(_tool, slug), title=title, url_path=slug) for slug, title in TOOLS.items()
]

page = st.navigation(sections, position="top")
st.set_page_config(
    page_title=f"{page.title} · RID Lab" if page.url_path else "RID Lab",
    page_icon=str(home.ICON),
    layout="wide",
    # Without an item of ours, the menu and its switch between light and dark are hidden.
    menu_items={"About": "RID Lab, an interactive course in recursive identification."},
)
page.run()
