import pytest

from tests.support.projects import write_bursts


@pytest.fixture
def editor(user, tmp_path):
    """The user, looking at the first of three synthetic recordings with three bursts each."""
    for number in range(3):
        write_bursts(tmp_path / "ward" / f"bed {number}.wav", seed=number)
    user.open(tmp_path / "ward")
    user.wait(lambda: user.state.sound)
    return user
