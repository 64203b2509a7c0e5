from dataclasses import replace
from functools import partial

from entbench._tables.fitting import fitted, with_footnotes, with_numbered_flags
from entbench._tables.tables import WIDTH, Highlighted, Table, render

NOTES = "12 undefined, told alphabet, low-sample-coverage"


def table(number_width, **options):
    rows = [["oak", Highlighted("9" * number_width), "0.1", NOTES]]
    return Table("", ["name", "value", "std", "notes"], rows, {0, 3}, ends_in_list=True, **options)


def test_a_table_that_fits_is_left_alone():
    assert fitted(table(5, optional=["std"]), with_footnotes) == table(5, optional=["std"])


def test_optional_columns_go_first():
    narrowed = fitted(table(42, optional=["std"]), with_footnotes)
    assert narrowed.headers == ["name", "value", "notes"]
    assert [row[-1] for row in narrowed.rows] == [NOTES]


def test_a_list_breaks_only_between_its_items_and_colours_stay():
    narrowed = fitted(table(65), with_footnotes)
    assert [row[-1] for row in narrowed.rows] == NOTES.split(", ")
    assert isinstance(narrowed.rows[0][1], Highlighted)


def test_a_list_without_room_goes_below_and_no_item_is_lost():
    noted = fitted(table(80), with_footnotes)
    assert (noted.rows[0][-1], noted.notes) == ("[1]", [f"[1] {NOTES}"])
    flagged = replace(table(80), rows=[["oak", "9" * 80, "0.1", "tiny-sample, no-repeats"]])
    numbered = fitted(flagged, partial(with_numbered_flags, numbers={"no-repeats": 1}))
    assert numbered.rows[0][-1] == "2,1"
    assert numbered.notes == ["Flags: 1=no-repeats, 2=tiny-sample."]
    assert max(map(len, render([noted, numbered], "table").splitlines())) <= WIDTH


def test_a_name_is_wrapped_last_unless_it_is_to_stay_whole():
    wide = replace(table(80), rows=[["a long name", "9" * 80, "0.1", ""]])
    assert [row[0] for row in fitted(wide, with_footnotes).rows] == ["a long", "name"]
    whole = fitted(replace(wide, text_kept_whole=True), with_footnotes)
    assert [row[0] for row in whole.rows] == ["a long name"]
