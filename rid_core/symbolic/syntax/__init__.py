"""From text to a formula's tree, and from the tree to LaTeX. No shape is known yet."""
