"""/practice: rounds of mixed problems, the map of goals, and mock exams."""
