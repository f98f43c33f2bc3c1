"""Exercises, saved progress and assignments."""
