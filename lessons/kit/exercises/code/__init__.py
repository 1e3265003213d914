"""Write the algorithm: what is typed is read as a rule, and must give the solution's estimates.

running      a rule's plan on one trial's numbers
solution     the author's rule, and the trials on which the two are compared
definitions  the functions that a student's text defines
calls        each call of such a function, written out
results      what a function for one step returns, as its next arguments
prose        the words around the formulas, as comments
names        typed hats, signs and ages in names
habits       spellings that the reader of rules does not know
texts        from what was typed to its readings, or to a question
match        a rule with a source for each of its values
matching     which of the student's names stand for the given constants and start values
differences  the first sample and quantity at which a wrong rule differs
slips        the usual slips in one formula
mends        the small change that makes it right
feedback     what the page shows of all this
explaining   the mark for a rule that has failed
marking      all these in turn, which gives a verdict or a question
exercise     the entry in an exercises.toml
"""

from .exercise import Code

__all__ = ["Code"]
