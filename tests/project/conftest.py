import pytest

from tests.support.projects import project_of_bursts


@pytest.fixture
def project(tmp_path):
    with project_of_bursts(tmp_path) as made:
        yield made
