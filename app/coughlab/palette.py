"""The colour of each segment set, the same in the window and in figures."""

# Okabe and Ito's colours, then three of Paul Tol's: both were chosen for colour-blind eyes.
_SET_COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
    "#999933", "#aa4499", "#888888",
)  # fmt: skip


def set_colour(index: int) -> str:
    """The colour, as `#rrggbb`, of the set whose stored colour is `index`."""
    return _SET_COLOURS[index % len(_SET_COLOURS)]
