"""Derive a result line by line, through milestones that the exercise names in words.

layout         takes away Markdown, bullets and highlighting
spellings      turns other spellings of sums, derivatives and names into the parser's
prose          cuts what was typed into formulas and comments
remarks        the labels and remarks that claim nothing to check
shorthand      writes out dots, missing limits and the gradient's variable
notation       turns the student's letters and times into the exercise's own
abbreviations  writes out the names that the student defines
givens         what the exercise assumes
sample         exact values for every name, by which equal quantities are found
links          the checker's verdict on one equals sign
rules          whether a rule in the letters of a book is true
checking       a verdict for each line
quantities     a side as a function of the quantities in it
patterns       whether a true equation is a certain step
goals          which milestones and results the true lines reach
steps          the worked steps of an exercises.toml
exercise       the mark and the hints
"""

from .exercise import Derive

__all__ = ["Derive"]
