"""The page /notation, which lists the course's symbols."""
