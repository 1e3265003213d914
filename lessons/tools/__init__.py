"""The labs and texts of the pages that are not lessons."""
