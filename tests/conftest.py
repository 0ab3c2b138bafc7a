import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the program sets it.

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keep caches, preferences and new projects out of the real user's folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("COUGHLAB_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def corpus():
    """The folder of real recordings, labels and ratings."""
    folder = os.environ.get("COUGHLAB_CORPUS")
    if not folder:
        pytest.skip("COUGHLAB_CORPUS does not name the folder of real test data")
    return Path(folder).resolve()


@pytest.fixture
def cli(capsys):
    """Run a command; give its exit status, standard output and standard error."""
    from coughlab.cli.main import main

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run
