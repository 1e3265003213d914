"""From a rule's text to its plan: a graph of what one sample computes."""
