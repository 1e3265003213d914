"""The course: one folder a lesson, built from the pieces in ``kit``."""
