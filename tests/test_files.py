import pytest

from coughlab.files import AlreadyExists, safe_name, whole_file


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("../a/b", "_a_b"),
        ("NUL.txt", "_NUL.txt"),
        ("", "_"),
        ("tos é 咳", "tos é 咳"),
        ("a:*", "a__"),
    ],
)
def test_safe_names(text, name):
    assert safe_name(text) == name


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")

    def write(**options):
        with whole_file(path, **options) as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(AlreadyExists):
        write()
    with pytest.raises(KeyboardInterrupt):
        write(overwrite=True)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.csv": "old"}
