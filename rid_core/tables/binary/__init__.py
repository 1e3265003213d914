"""Readers for files that are not text: workbooks, MATLAB files and NumPy's arrays."""
