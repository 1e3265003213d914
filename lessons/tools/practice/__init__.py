"""What /practice works out: when an exercise is due, how solid a goal is, rounds and exams."""
