"""From a rule's lines to the graph of what one sample computes, with every shape known."""
