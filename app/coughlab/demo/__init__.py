"""A generated project that shows the whole job without any download."""

from coughlab.demo._project import create_demo

__all__ = ["create_demo"]
