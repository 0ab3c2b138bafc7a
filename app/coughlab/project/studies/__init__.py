"""Listening studies: their frozen clips, their raters' answers, and their results."""
