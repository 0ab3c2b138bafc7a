"""Use an installed `coughlab` from an empty folder: `python3 packaging/trial.py PROGRAM`.

This finds what packing can lose: a module that is imported by name, a resource, a library.
"""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TIMEOUT_S = 300


class TrialError(Exception):
    """The installed program does not work."""


def require(holds: object, problem: str) -> None:
    if not holds:
        raise TrialError(problem)


class Trial:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program, self.folder = program, folder
        self.environment = os.environ | {
            "COUGHLAB_HOME": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
            "PYTHONPATH": "",
        }

    def run(self, *words: str | Path) -> str:
        print(f"coughlab {' '.join(Path(word).name for word in words)}", flush=True)
        done = subprocess.run(
            [self.program, *words],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            timeout=TIMEOUT_S,
            check=False,
        )
        require(done.returncode == 0, f"{words[0]} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def open_demo(self) -> Path:
        """Open the window on the demo and close it; give the project."""
        print("coughlab demo", flush=True)
        log = self.folder / "logs" / "coughlab.log"
        deadline = time.monotonic() + TIMEOUT_S
        command: list[str | Path] = [self.program, "demo"]
        with subprocess.Popen(command, cwd=self.folder, env=self.environment) as window:
            try:
                while not self._remembers_a_project() and not _text(log):
                    require(window.poll() is None, "the window closed by itself")
                    require(time.monotonic() < deadline, "the demo did not open")
                    time.sleep(0.2)
                require(not _text(log), f"the window met an error:\n{_text(log)}")
                if os.name != "nt":  # Windows cannot interrupt one process alone.
                    window.send_signal(signal.SIGINT)
                    require(window.wait(TIMEOUT_S) == 0, "the window did not close in good order")
            finally:
                window.kill()
        require(not _text(log), f"the window met an error:\n{_text(log)}")
        return next((self.folder / "projects").rglob("*.coughlab"))

    def _remembers_a_project(self) -> bool:
        return any(".coughlab" in _text(path) for path in self.folder.glob("config/*"))


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def try_commands(program: Path) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        trial = Trial(program.absolute(), Path(folder))
        trial.run("doctor")
        project = trial.open_demo()
        recordings = sorted(project.parent.rglob("*.flac")) + sorted(project.parent.rglob("*.wav"))
        require(recordings, "the demo has no recordings")
        require(json.loads(trial.run("info", "--json", recordings[0])), "info printed nothing")
        methods = re.findall(r"--method \{(.+?)\}", trial.run("segment", "--help"))[0]
        for method in methods.split(","):
            command: list[str | Path] = ["segment", "--method", method, *recordings[:3]]
            rows = trial.run(*command).splitlines()
            if method == "learned":  # Only the first model takes synthetic sounds for coughs.
                require(rows[0].endswith(",confidence"), "the built-in model did not run")
                rows = trial.run(*command, "--set", "model=built-in:1").splitlines()
            require(len(rows) > 1, f"{method} found no cough in the demo")
        require("kappa" in trial.run("agreement", "--json", project), "agreement gave no kappa")
        trial.run("report", project, "--out", "report.pdf")
        report = (trial.folder / "report.pdf").read_bytes()
        require(report.startswith(b"%PDF"), "the report is not a PDF")


if __name__ == "__main__":
    try:
        try_commands(Path(sys.argv[1]))
    except TrialError as error:
        sys.exit(str(error))
