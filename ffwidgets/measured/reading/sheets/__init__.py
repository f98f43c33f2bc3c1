"""Stage 1: a path, bytes, pasted text or a DataFrame becomes sheets of rows."""
