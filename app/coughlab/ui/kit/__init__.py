"""Parts that every view is built from: actions, tasks, widgets, dialogs, colours."""
