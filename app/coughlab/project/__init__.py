"""The project file and everything stored in it."""
