from dataclasses import dataclass

import pytest

from coughlab.errors import CoughLabError
from coughlab.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class Example(Settings):
    length_s: float = setting(0.2, "Length", "", unit="s", maximum=3)
    count: int = setting(2, "Count", "", choices=(1, 2))
    on: bool = setting(False, "On", "")


def test_typed_values_become_their_types():
    made = Example.from_values({"length_s": "1", "count": "1.0", "on": "Yes"})
    assert repr(made) == "Example(length_s=1.0, count=1, on=True)"


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"length_s": 4}, "between 0 and 3 s"),
        ({"length_s": "nan"}, "a number"),
        ({"count": 1.5}, "a whole number"),
        ({"count": 3}, "one of 1, 2"),
        ({"on": "maybe"}, "true or false"),
        ({"width": 1}, "unknown setting 'width'"),
    ],
)
def test_a_bad_value_is_refused_by_name(values, cause):
    with pytest.raises(CoughLabError, match=cause):
        Example.from_values(values)
