"""The course as static pages, with Python running in the reader's browser."""
