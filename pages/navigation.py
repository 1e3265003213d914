"""The script that Streamlit runs for every page."""

from functools import partial

import streamlit as st

from lessons import course
from pages import compare, home, lesson_page, notation

sections = {"": [st.Page(home.show, title="Home", default=True)]}
for part, slugs in course.PARTS.items():
    sections[part] = [
        st.Page(partial(lesson_page.show, slug), title=course.lesson(slug).title, url_path=slug)
        for slug in slugs
    ]
sections["Tools"] = [
    st.Page(compare.show, title="Compare methods", url_path="compare"),
    st.Page(notation.show, title="Notation", url_path="notation"),
]

page = st.navigation({name: pages for name, pages in sections.items() if pages}, position="top")
st.set_page_config(
    page_title=f"{page.title} · RID Lab" if page.url_path else "RID Lab",
    page_icon=str(home.ICON),
    layout="wide",
    # Without an item of ours, the menu and its switch between light and dark are hidden.
    menu_items={"About": "RID Lab, an interactive course in recursive identification."},
)
page.run()
