"""What surrounds the pages: the command, the static files and the warm-up."""
