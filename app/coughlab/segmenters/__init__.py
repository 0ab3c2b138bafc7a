"""Methods that find coughs in a `Sound`."""
