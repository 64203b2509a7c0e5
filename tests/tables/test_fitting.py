from entbench._tables.fitting import fitted
from entbench._tables.tables import WIDTH, Highlighted, Table, render

NOTES = "12 undefined, told alphabet, low-sample-coverage"


def table(number_width, **options):
    rows = [["oak", Highlighted("9" * number_width), "0.1", NOTES]]
    return Table("", ["name", "value", "std", "notes"], rows, {0, 3}, ends_in_list=True, **options)


def test_a_table_that_fits_is_left_alone():
    assert fitted(table(5, optional=["std"])) == table(5, optional=["std"])


def test_optional_columns_go_first():
    narrowed = fitted(table(42, optional=["std"]))
    assert narrowed.headers == ["name", "value", "notes"]
    assert [row[-1] for row in narrowed.rows] == [NOTES]


def test_a_list_breaks_only_between_its_items_and_colours_stay():
    narrowed = fitted(table(65))
    assert [row[-1] for row in narrowed.rows] == NOTES.split(", ")
    assert isinstance(narrowed.rows[0][1], Highlighted)


def test_items_without_room_are_numbered_and_none_is_lost():
    narrowed = fitted(table(80))
    assert narrowed.rows[0][-1] == "1,2,3"
    assert narrowed.notes == ["Notes: 1=12 undefined, 2=told alphabet, 3=low-sample-coverage."]
    assert max(map(len, render([narrowed], "table").splitlines())) <= WIDTH


def test_a_table_can_be_kept_whole():
    assert fitted(table(80, kept_whole=True)) == table(80, kept_whole=True)
