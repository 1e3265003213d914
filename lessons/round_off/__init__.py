"""Round-off: four forms of RLS in floating point."""
