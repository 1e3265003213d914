"""Measurement files, read as they were saved. Only ``rid_core.read_table`` is public."""
