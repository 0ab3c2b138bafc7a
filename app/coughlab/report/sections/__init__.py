"""The parts of the report. Each module has `build(project, progress) -> Section | None`."""
