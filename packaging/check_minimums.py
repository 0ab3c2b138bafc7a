"""Run the tests with exactly the oldest dependencies that pyproject.toml allows.

python3.11 packaging/check_minimums.py [PYTEST ARGS]
"""

import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterable

from bootstrap import ROOT, SetupError, fresh_environment, pytest_arguments


def oldest(requirements: Iterable[str]) -> list[str]:
    """Pin each requirement to its lower bound."""
    pins = []
    for requirement in requirements:
        found = re.match(r"([\w.-]+)>=([\w.]+)", requirement)
        if not found:
            raise SetupError(f"{requirement} has no lower bound")
        pins.append(f"{found[1]}=={found[2]}")
    return pins


def main(arguments: list[str]) -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    if project["requires-python"] != f">={version}":
        raise SetupError(f"run this with the oldest Python allowed ({project['requires-python']})")
    pins = oldest(project["dependencies"])
    print(" ".join(pins), flush=True)
    python = fresh_environment(ROOT / ".venv-minimums", *pins, "--editable", f"{ROOT}[test]")
    os.environ["PATH"] = os.pathsep.join([str(python.parent), *os.get_exec_path()])
    return subprocess.call([python, "-m", "pytest", *pytest_arguments(arguments)], cwd=ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except SetupError as error:
        sys.exit(str(error))
