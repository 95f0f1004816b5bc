"""A table as people save it gives what a clean one does, or a message with the way out."""

import codecs

import numpy as np
import pytest
import xarray as xr

import floquet_core as fc
from floquet_core.lab.tables import text as text_module

from .writers import Sweep, long_rows, matrix_rows, qcodes_text, qtlab, text, workbook

SWEEP = Sweep(np.array([-1250.5, -1250.25, -1250.0]), np.linspace(-30, 30, 5), Sweep.of(3, 5).current * 0)
SWEEP.current += np.random.default_rng(0).normal(size=(3, 5)).round(4)
NAMES, *ROWS = long_rows(SWEEP)
CLEAN = text([NAMES, *ROWS])


def shuffled(rows):
    return [rows[i] for i in np.random.default_rng(0).permutation(len(rows))]


def quoted(rows):
    return [[f'"{cell}"' for cell in row] for row in rows]


def with_commas(rows):
    return [[str(cell).replace(".", ",") for cell in row] for row in rows]


HABITS = {
    "semicolons and decimal commas": lambda rows: text(with_commas(rows), ";"),
    "tabs and decimal commas": lambda rows: text(with_commas(rows), "\t"),
    "quoted decimal commas": lambda rows: text(quoted(with_commas(rows))),
    "spaces after commas": lambda rows: text(rows, ", "),
    "Windows": lambda rows: codecs.BOM_UTF8 + text(rows).replace(b"\n", b"\r\n"),
    "old Mac": lambda rows: text(rows).replace(b"\n", b"\r"),
    "UTF-16": lambda rows: text(rows, "\t").decode().encode("utf-16"),
    "UTF-16 unmarked": lambda rows: text(rows, "\t").decode().encode("utf-16-le"),
    "Unicode minus": lambda rows: text(rows).replace(b"-", "−".encode()),
    "title": lambda rows: b"Cooldown 3, device B\n\n" + text(rows),
    "title in a cell": lambda rows: text([["Last night"] + [""] * (len(rows[0]) - 1), [""] * len(rows[0]), *rows]),
    "separator hint": lambda rows: b"sep=;\n" + text(rows, ";"),
    "empty rows": lambda rows: text([*rows[:2], [], [""] * len(rows[0]), *rows[2:], [], []]),
    "comments": lambda rows: text([*rows[:2], ['# the "lock-in, retuned'], *rows[2:]]),
    "footer": lambda rows: text([*rows, [], ["Exported by the lab's script"]]),
    "footer with numbers": lambda rows: text([*rows, [], ["Elapsed time", 12.5], ["15 rows"]]),
    "numbers above": lambda rows: text([["T", "B", "N"], [0.03, 0.1, 15], [], *rows] if rows[0] == NAMES else rows),
    "remarks beside": lambda rows: text(
        [*rows[:2], [*rows[2], "retuned"], [*rows[3][:-1], f"{rows[3][-1]} # hm"], *rows[4:]]
    ),
    "each line in one cell": lambda rows: text([f'"{",".join(map(str, row))}"'] for row in rows),
    "kept as text": lambda rows: text([rows[0], *([f'="{cell}"' for cell in row] for row in rows[1:])]),
    "Markdown": lambda rows: text((["", *row, ""] for row in [rows[0], ["---:"] * len(rows[0]), *rows[1:]]), "|"),
    "trailing separators": lambda rows: text([*row, ""] for row in rows),
    "no last line end": lambda rows: text(rows).rstrip(),
    "shuffled rows": lambda rows: text([rows[0], *shuffled(rows[1:])]),
    "workbook with a margin": lambda rows: workbook(
        notes=[["hello"]], map=[["Title"], [], *([None, *r] for r in rows)]
    ),
    "workbook of text": lambda rows: workbook(map=with_commas(rows)),
}


def assert_same(file, clean):
    data, expected = fc.read_measurement(file), fc.read_measurement(clean)
    xr.testing.assert_identical(data.transpose(*expected.dims).drop_attrs(deep=False), expected)


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize(
    "rows",
    [[NAMES, *ROWS], matrix_rows(SWEEP), [["", *SWEEP.bias], *matrix_rows(SWEEP)[1:]]],
    ids=["long", "matrix", "empty corner"],
)
def test_a_habit_changes_nothing(habit, rows):
    assert_same(HABITS[habit](rows), text(rows))


@pytest.mark.parametrize(
    "file",
    [
        text(row[::-1] for row in [NAMES, *ROWS]),
        text([["", *NAMES], *([i, *row] for i, row in enumerate(ROWS))]),
        text([[*NAMES, ""], *([*row, i] for i, row in enumerate(ROWS))]),
        text([["time", *NAMES], *(["2024-01-02 10:00:00", *row] for row in ROWS)]),
        text([["day", *NAMES], *(["Monday", *row] for row in ROWS), ["Total", *np.sum(ROWS, axis=0)]]),
        workbook(map=[["day", *NAMES], *(["Monday", *row] for row in ROWS), ["Mean", *np.mean(ROWS, axis=0)]]),
        text([["kind", *NAMES], *(["mean" if i % 2 else "raw", *row] for i, row in enumerate(ROWS))]),
        text([["gate", "bias", "current"], ["mV", "uV", "nA"], *ROWS]),
        text([NAMES, *ROWS[:5], NAMES, *ROWS[5:]]),
        b"".join(b"gate,bias,current\nmV,uV,nA\n" + text(rows) for rows in (ROWS[:5], ROWS[5:])),
        text([NAMES, *(["" if i % 5 else row[0], *row[1:]] for i, row in enumerate(ROWS))]),
        text([NAMES, *([f"{row[0]:,}", *row[1:]] for row in ROWS)], ";"),
        text([NAMES, *([f"{row[0]} mV", *row[1:]] for row in ROWS)]),
        b"# " + text([NAMES, *ROWS], " "),
        b"# " + text([NAMES, ["Last", "night"], *([*row[:2], f"{row[2]},"] for row in ROWS)], " "),
        text(zip(NAMES, *ROWS, strict=True)),
        text([[*NAMES, "note"], *ROWS[:4], [*ROWS[4], "retuned"], *ROWS[5:]]),
        CLEAN.replace(b"(nA)", b"(nA)\0"),
        CLEAN + b"-1249.75,-3",
        text([NAMES], "\t") + text(ROWS, "\t\t"),
        text([NAMES], "\t\t") + text(ROWS, "\t"),
        text([NAMES], ", ") + text(ROWS, "\t"),
        text([NAMES], " ") + text(ROWS),
        text([NAMES, *([f"{cell:.120f}" for cell in row] for row in ROWS[:4]), *ROWS[4:]]),
        text(with_commas([NAMES, *([f"{cell:.120f}" for cell in row] for row in ROWS)]), ";"),
        b"; " + text([NAMES, *ROWS], " "),
        text([NAMES, *([f"np.float64({row[0]})", row[1], f"[{row[2]}]"] for row in ROWS)]),
    ],
    ids=lambda file: "",
)
def test_the_long_form_however_it_is_laid_out(file):
    assert_same(file, CLEAN)


@pytest.mark.parametrize("habit", [habit for habit in HABITS if "workbook" not in habit])
@pytest.mark.parametrize("gap", ["", "n/a", "#N/A", "NaN"])
def test_gaps_in_a_file_of_many_blocks(habit, gap, monkeypatch):
    monkeypatch.setattr(text_module, "BLOCK", 512)
    sweep = Sweep.of(6, 8)
    rows = long_rows(sweep)
    for row in rows[3::7]:
        row[2] = gap
    sweep.current.flat[2::7] = np.nan
    expected = sweep.dataset().sortby(["gate", "bias"])
    xr.testing.assert_equal(fc.read_measurement(HABITS[habit](rows)).transpose("gate", "bias"), expected)


def test_names_and_units():
    data = fc.read_measurement("P3 (µV);I [nA];f / GHz;dI/dV\n1;5;3;9\n2;4;8;7\n3;6;1;8\n".encode("cp1252"))
    units = {name: variable.attrs.get("units") for name, variable in data.variables.items()}
    assert units == {"P3": "µV", "I": "nA", "f": "GHz", "dI/dV": None}


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850", "cp932", "gbk"])
def test_the_units_tell_the_code_page(encoding):
    unit = "μV" if encoding in ("cp932", "gbk") else "µV"
    assert fc.read_measurement(text([[f"gate ({unit})", "b", "I"], *ROWS]).decode().encode(encoding)).gate.units == unit


@pytest.mark.parametrize(
    ("names", "encoding"), [(["Затвор", "Смещение", "Ток"], "cp1251"), (["Tür", "Réf à", "I"], "cp1252")]
)
def test_names_in_a_code_page_say_that_it_was_guessed(names, encoding):
    data = fc.read_measurement(text([names, *ROWS]).decode().encode(encoding))
    assert list(data.variables) == [names[2], *names[:2]]
    assert f"read as {encoding}" in data.notes


def test_a_date_that_became_a_number_is_the_last_signal():
    data = fc.read_measurement(text([["Date", *NAMES], *([45293 + i / 999, *row] for i, row in enumerate(ROWS))]))
    assert (list(data.data_vars), data["current"].dims) == (["current", "Date"], ("gate", "bias"))


def test_a_unit_at_the_end_of_a_name():
    units = {"gate_mV": "mV", "f/GHz": "GHz", "I, nA": "nA", "V_GS": None, "I_A": None, "G_nA/mV": None}
    data = fc.read_measurement(text([units, *np.random.default_rng(0).normal(size=(4, 6))], ";"))
    assert {name: data[name].attrs.get("units") for name in units} == units


def test_the_other_columns_settle_the_decimal_mark():
    data = fc.read_measurement(b"f;S;phase\n1;-1,0;1.1e-07\n2;-17,829;5.403e-08\n3;-3,822;9.9e-08\n")
    assert (data["S"][1], data["phase"][1]) == (-17.829, 5.403e-8)
    assert fc.read_measurement(b"x;n\n1;2.500\n2;1.000.000\n3;7\n")["n"].values.tolist() == [2500, 1e6, 7]


def test_a_column_that_most_rows_lack():
    data = fc.read_measurement(text([[*NAMES, "T"], *ROWS[:6], [*ROWS[6], 0.03], *ROWS[7:]]))
    assert (data["T"].count(), data["T"][1, 1]) == (1, 0.03)


def test_matrices_as_pandas_and_people_label_them():
    (_, *top), *body = matrix_rows(SWEEP)
    pivot = SWEEP.dataset().to_dataframe().set_axis(["current"], axis=1).rename_axis(NAMES[:2]).unstack()
    named = [NAMES[0], *(f"bias = {value} uV" for value in top)]
    for file in (pivot.to_csv().encode(), pivot["current"].to_string().encode(), text([named, *body])):
        assert_same(file, text(matrix_rows(SWEEP)))


@pytest.mark.parametrize(("end", "count"), [(b"\n", 13), (b"", 12)])
def test_a_matrix_that_was_stopped(end, count):
    *rows, last = matrix_rows(SWEEP)
    values = fc.read_measurement(text([*rows, last[:4]]).rstrip() + end)["signal"].values.ravel()
    np.testing.assert_array_equal(values, np.where(np.arange(15) < count, SWEEP.current.ravel(), np.nan))


def test_a_matrix_without_axes():
    values = Sweep.of(20, 30).current
    np.testing.assert_array_equal(fc.read_measurement(text(values.tolist()))["signal"], values)


@pytest.mark.parametrize("title", [b"", b"Last night\t\t\n\n"])
def test_without_a_header_columns_are_numbered(title):
    data = fc.read_measurement(title + text(ROWS[2:], "\t"))
    assert data["column 3"].sizes == {"column 1": 3, "column 2": 5}
    np.testing.assert_array_equal(data["column 3"].values.ravel()[2:], SWEEP.current.ravel()[2:])


@pytest.mark.parametrize("rows", [ROWS, [[i / 4, np.sin(i)] for i in range(20)]], ids=["map", "trace"])
def test_a_line_for_each_quantity_without_names(rows):
    assert_same(text(zip(*rows, strict=True)), text(rows))


@pytest.mark.parametrize("block", [128, 2**18])
@pytest.mark.parametrize("title", ["\n# gate = {} mV", "# T: 30 mK\n#gate (mV): {}"])
def test_a_slow_setting_in_a_comment_above_each_sweep(title, block, monkeypatch):
    monkeypatch.setattr(text_module, "BLOCK", block)
    rows = [row for i, row in enumerate(ROWS) if i not in (2, 14)]
    sweeps = ([[title.format(gate)], *(row[1:] for row in rows if row[0] == gate)] for gate in SWEEP.gate)
    assert_same(text([["Cooldown 3"], NAMES[1:]]) + b"".join(map(text, sweeps)), text([NAMES, *rows]))


def test_a_gap_in_the_first_cell_makes_no_matrix():
    data = fc.read_measurement(text([["", *ROWS[0][1:]], *ROWS[1:]]))
    np.testing.assert_array_equal(data["column 3"], SWEEP.current.ravel())


@pytest.mark.parametrize("corner", ["", 0, "nan", "gate"])
def test_a_matrix_whatever_its_corner(corner):
    data = fc.read_measurement(text([[corner, *SWEEP.bias], *matrix_rows(SWEEP)[1:]]))
    np.testing.assert_array_equal(data["signal"], SWEEP.current)
    np.testing.assert_array_equal(data["x"], SWEEP.bias)


def test_a_legacy_file_that_went_through_a_spreadsheet():
    file = qcodes_text(SWEEP)
    resaved = file.replace(b'# "gate (mV)"\t"bias (uV)"\t"current (nA)"', b'"# ""gate (mV)"""\tbias (uV)\tcurrent (nA)')
    assert resaved != file
    assert_same(resaved, file)
    moved = b"\n".join(b"\t".join(line.split(b"\t")[::-1]) for line in resaved.replace(b"# 3\t5\n", b"").split(b"\n"))
    assert_same(moved, CLEAN)


def test_our_own_export_with_its_columns_moved_and_retyped():
    record = [
        ["# plot: map"],
        ["# format_version: 1"],
        ["# link: /"],
        *([f"# unit of {n}: rad"] for n in ["x", "y", "g_0"]),
    ]
    moved = text([["G 0", "Y", "X"], *record, *(row[::-1] for row in ROWS)])
    xr.testing.assert_identical(
        fc.read_measurement(moved), fc.read_measurement(text([["x", "y", "g_0"], *record, *ROWS]))
    )


def test_an_ambiguous_number_asks_for_the_decimal_mark():
    file = b"x\ty\n1\t1,250\n2\t2,500\n3\t1,750\n"
    with pytest.raises(fc.MeasurementError, match=r"line 2: '1,250' .* 1\.250 or 1250.*decimal=") as caught:
        fc.read_measurement(file)
    assert caught.value.argument == "decimal"
    assert [fc.read_measurement(file, decimal=mark)["y"][0] for mark in caught.value.choices] == [1.25, 1250]


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (b"", "empty"),
        (text([NAMES]), "no rows of numbers"),
        (text([NAMES, *ROWS[:4], [1, 2, "about 3"], *ROWS[4:]]), "line 6, column 3: 'about 3' is not a number"),
        (text([NAMES, *ROWS[:4], [1, 2], *ROWS[4:]]), "line 6 has 2 cells"),
        (text([NAMES, *ROWS[:4], ["overload"], *ROWS[4:]]), "line 6"),
        (text([["about 3", *ROWS[0][1:]], *ROWS[1:]]), "line 1, column 1"),
        (text([["gate", 1, "about 2", 3, 4, 5], *matrix_rows(SWEEP)[1:]]), "line 1, column 3"),
        (text([NAMES, *with_commas(ROWS)]), "commas are also the decimal mark"),
        (b"I (nA)\n1,5\n2,5\n0,3\n", "commas are also the decimal mark"),
        (CLEAN + text([[], ["f", "a", "b"], *ROWS]), "line 18 starts a second table"),
        (qtlab(SWEEP).replace(b"\n-30", b"\nabout -30", 1), "line 17, column 1"),
        (text([*matrix_rows(SWEEP)[:2], [1, 2, 3], *matrix_rows(SWEEP)[2:]]), "line 3 has 3 cells"),
        (text([NAMES, *([f"{g} mV", b, i] for g, b, i in ROWS), ["1 V", 2, 3]]), "line 17, column 1"),
        (b"The page 404 was not found, see 3 others\n", "no known format"),
        (bytes(range(256)) * 9, "no known format"),
        (b"\x80\4\x95", "pickle"),
        (b"\xd0\xcf\x11\xe0", r"save it as \.xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_names_the_cause(file, message):
    with pytest.raises(fc.MeasurementError, match=message):
        fc.read_measurement(file)


@pytest.mark.parametrize("name", ["Demod 1 X", "lock-in 2", "I at 35 mK, 2 T"])
def test_numbers_in_the_names_of_a_short_table(name):
    data = fc.read_measurement(f"gate 1\t{name}\n0.5\t7\n1.0\t9\n1.5\t8\n".encode())
    assert data[name].to_series().to_dict() == {0.5: 7, 1: 9, 1.5: 8}
    assert data[name].dims == ("gate 1",)
