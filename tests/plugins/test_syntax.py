import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from entbench._base.errors import InputError
from entbench._plugins.syntax import Term, parse


@pytest.mark.parametrize(
    ("selection", "terms"),
    [
        ("a,b", [("a", {}), ("b", {})]),
        (" a [ x = 1 , y = 2 ] , b[] ", [("a", {"x": "1", "y": "2"}), ("b", {})]),
        ("a[Flat-In=Alpha]", [("a", {"flat_in": "Alpha"})]),
        ("a[x=[1.5, 2]],b", [("a", {"x": "1.5"}), ("a", {"x": "2"}), ("b", {})]),
        ("a[x=[1,2],y=[3,4]]", [("a", {"x": x, "y": y}) for x in "12" for y in "34"]),
        ('a[path="x, [1].txt"]', [("a", {"path": "x, [1].txt"})]),
        ("a[path=['x,y','z']]", [("a", {"path": "x,y"}), ("a", {"path": "z"})]),
        (r"a[path=C:\Ann's data\k=1.txt]", [("a", {"path": r"C:\Ann's data\k=1.txt"})]),
    ],
)
def test_a_selection_is_read(selection, terms):
    assert parse(selection) == [Term(*term) for term in terms]


@pytest.mark.parametrize(
    ("selection", "reason"),
    [
        ("", "empty"),
        ("a,,b", "empty"),
        ("a[x=[]]", "empty"),
        ("a[x=1", "never closed"),
        ('a[x="1]', "never closed"),
        ("a]", "closes nothing"),
        ("a[x=1,2]", r"a list of values is key=\[a,b\]"),
        ("a[x=]", "not key=value"),
        ("a[x=1,X=2]", "given twice"),
        ("a b", "joined by commas"),
        ("a[x=1]b", "joined by commas"),
    ],
)
def test_a_malformed_selection_is_quoted_and_explained(selection, reason):
    with pytest.raises(InputError, match=reason) as error:
        parse(selection)
    assert repr(selection) in str(error.value)


AWKWARD = st.text("ab ,[]=\"'\\\n", max_size=8)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(AWKWARD, AWKWARD)
def test_any_value_survives_being_written_and_read(first, second):
    term = Term("name", {"x": first, "y": second})
    assert parse(f"{term},{term}") == [term, term]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(AWKWARD)
def test_any_text_is_read_or_refused_cleanly(text):
    try:
        terms = parse(f"a[x={text}]")
    except InputError:
        return
    assert parse(",".join(map(str, terms))) == terms
