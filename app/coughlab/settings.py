"""Settings that describe themselves, so that forms, flags and reports need no second list."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self, TypeVar

from coughlab.errors import CoughLabError

Value = bool | int | float | str
V = TypeVar("V", bool, int, float, str)

_SWITCH = {"true": True, "yes": True, "on": True, "1": True}
_SWITCH |= {"false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Spec:
    """What a user needs to know to choose one value. The default's type is the setting's type."""

    default: Value
    label: str
    help: str
    unit: str = ""
    minimum: float = 0
    maximum: float = math.inf
    step: float = 1
    choices: tuple[Value, ...] = ()
    zero_means: str = ""
    hidden: bool = False
    """Forms leave it out, for a setting that has a control of its own."""

    def parse(self, name: str, given: object) -> Value:
        """`given`, or the value that it spells, once it is known to be allowed."""
        value = self._convert(given)
        if value is None:
            kind = {bool: "true or false", int: "a whole number"}.get(type(self.default))
            raise CoughLabError(f"{name} must be {kind or 'a number'}, not {given!r}")
        if self.choices and value not in self.choices:
            allowed = ", ".join(map(str, self.choices))
            raise CoughLabError(f"{name} must be one of {allowed}, not {given!r}")
        if not isinstance(value, bool | str) and not self.minimum <= value <= self.maximum:
            limits = f"{self.minimum:g} and {self.maximum:g} {self.unit}".strip()
            raise CoughLabError(f"{name} must be between {limits}, not {value:g}")
        return value

    def show(self, value: Value) -> str:
        """The value as a user reads it, with its unit."""
        if isinstance(value, bool):
            return "on" if value else "off"
        if isinstance(value, str):
            return value
        return (
            self.zero_means if self.zero_means and not value else f"{value:g} {self.unit}".strip()
        )

    def _convert(self, given: object) -> Value | None:
        if isinstance(self.default, str):
            return str(given)
        if isinstance(self.default, bool):
            return _SWITCH.get(str(given).lower())
        try:
            number = float(str(given))
        except ValueError:
            return None
        if isinstance(self.default, int):
            return int(number) if number.is_integer() else None
        return number if math.isfinite(number) else None


def setting(default: V, label: str, help: str, **details: Any) -> V:
    """A field of a `Settings` dataclass. `details` are the other fields of `Spec`."""
    return field(default=default, metadata={"spec": Spec(default, label, help, **details)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Base of frozen, keyword-only dataclasses whose fields are all made by `setting`."""

    def __post_init__(self) -> None:
        for name, spec in self.specs().items():
            object.__setattr__(self, name, spec.parse(name, getattr(self, name)))

    @classmethod
    def specs(cls) -> dict[str, Spec]:
        return {item.name: item.metadata["spec"] for item in fields(cls)}

    @classmethod
    def from_values(cls, values: Mapping[str, object]) -> Self:
        """Settings from stored or typed values; those left out keep their defaults."""
        known = cls.specs()
        for name in values:
            if name not in known:
                raise CoughLabError(f"unknown setting {name!r}; choose from {', '.join(known)}")
        return cls(**values)

    def values(self) -> dict[str, Value]:
        return asdict(self)
