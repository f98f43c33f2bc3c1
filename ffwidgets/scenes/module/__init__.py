"""A shaded module: where its cells lie, what shades them, and the pictures of it."""
