#!/usr/bin/env python3
"""Set CoughLab up where needed, then start it.

python3 run.py [ARGS]              open the application; ARGS go to `coughlab`
python3 run.py test [PYTEST ARGS]  run the tests
"""

import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("CoughLab needs Python 3.11 or later; this is " + sys.version.split()[0])
    bootstrap = runpy.run_path(str(Path(__file__).resolve().parent / "packaging" / "bootstrap.py"))
    sys.exit(bootstrap["main"](sys.argv[1:]))
