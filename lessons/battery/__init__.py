"""A case study: a cell’s circuit, identified during a drive."""
