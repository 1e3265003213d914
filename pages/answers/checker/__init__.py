"""The page /checker, which proves or refutes what a student types."""
