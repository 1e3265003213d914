"""From a rule's statements to lines that run in order, in which each letter has its role.

spellings     names and left sides that books write in a way of their own
samples       brackets that pick samples or entries, and the dots in a regressor
aliases       two names for one NumPy array
times         each name as a variable at a time
first_values  the lines that give a constant or a first value, with ``initial_lines``
flow          which variable reads which, and which are stored
comparisons   where the rule compares an output with its prediction
roles         the estimate, the regressor, the output and the input
pruning       the lines that are left out
alignment     which index of each signal is the present sample
ordering      equations into the order in which they can be computed
sequencing    statements into lines that give each value one key
starts        the first values and sizes of the states
letters       the letters that could mean two things
checks        the names that cannot be constants
reader        all these in turn, which gives a ``Reading``
"""
