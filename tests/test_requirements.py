import pytest

from tests.requirements import require, require_r_package, require_tex_packages


@pytest.mark.parametrize(
    ("program", "ask"),
    [
        (None, require),
        ("Rscript", require_r_package),
        ("pdflatex", lambda name: require_tex_packages([name])),
    ],
)
def test_what_is_missing_skips_by_name_unless_it_is_required(monkeypatch, program, ask):
    if program:
        require(program)
    with pytest.raises(pytest.skip.Exception, match="nosuchthing is not installed"):
        ask("nosuchthing")
    monkeypatch.setenv("ENTBENCH_REQUIRE", "other,nosuchthing")
    with pytest.raises(pytest.fail.Exception, match="nosuchthing is not installed"):
        ask("nosuchthing")
