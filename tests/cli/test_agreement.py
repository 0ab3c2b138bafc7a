import json

import pytest


@pytest.mark.parametrize("pattern", ["ratings.csv", "workbooks/*.xlsx"])
def test_json_has_every_published_figure(cli, corpus, pattern):
    status, out, err = cli("agreement", *(corpus / "ratings").glob(pattern), "--json")
    assert (status, err) == (0, "")
    expected = json.loads((corpus / "expected/agreement.json").read_text())["sets"]
    for name, values in expected.items():
        for key, value in values.items():
            assert json.loads(out)["sets"][name][key] == pytest.approx(value, abs=1e-6)


def test_table_explains_what_kappa_lacks(cli, tmp_path):
    (tmp_path / "r.csv").write_text("set,item,A,B\nx,a,1,1\nx,b,0,0\nx,c,1,\ny,a,1,1\n")
    status, out, _ = cli("agreement", tmp_path / "r.csv")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert {"Precision 66.7% 100.0%", "Fleiss' kappa 1.000 –"} <= set(lines)
    assert "x: Kappa leaves out 1 of 3 clips" in out
    assert "y: Kappa is undefined because all answers are the same." in lines


@pytest.mark.parametrize(
    "content",
    [None, b"", b"item,rater,label\n", b"RIFF\0\0\0\0WAVE", b"item,rater,score\na,A,7\n"],
    ids=["missing", "empty", "header only", "audio", "no answers"],
)
def test_a_bad_file_gets_one_line_and_the_rest_is_done(cli, tmp_path, content):
    bad, good = tmp_path / "bad.csv", tmp_path / "good.csv"
    if content is not None:
        bad.write_bytes(content)
    good.write_text("set,item,rater,label\ns,a,A,1\n")
    status, out, err = cli("agreement", bad, "--json")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert str(bad) in err
    status, out, err = cli("agreement", bad, good, "--json")
    assert (status, err.count("\n")) == (1, 1)
    assert json.loads(out)["sets"]["s"]["fleiss_kappa"] is None
    assert json.loads(out)["sets"]["s"]["precision"] == 1
