"""The part of the site that runs inside the browser's Python."""
