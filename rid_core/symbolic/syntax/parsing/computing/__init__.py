"""The notation that only an update rule may use, because the checker could prove nothing about it.

signs       comparisons, words such as "if", and roots, before brackets are nested
indexing    bars, and the brackets that pick entries or samples
calls       further functions, and NumPy's methods
conditions  cases and comparisons, as trees
building    the trees of all the rest
"""
