"""Update rules that are typed as formulas. Import ``Rule`` from ``rid_core``.

reading       the lines, with one spelling for each name
graph         what one sample computes: each value once, with its size in terms of n
planning      from the lines to that graph
machine       the graph as instructions, and the one compiled loop that runs them
listing       the graph as named steps, which array_code and c_code print
recognising   whether the checker proves it to be a method of the course
"""
