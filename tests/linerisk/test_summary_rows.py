"""Summary rows are left out and named, and true rows stay. The figures are worked by hand from the tables here."""

import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from linerisk.table_file import read_table

HEADER = "tower,ice (mm),tension (kN)"
ROWS = ["A,4.5,30.25", "B,11.0,41.50", "C,17.5,52.75", "D,21.0,66.00", "E,33.5,80.50"]
SUMS = "87.5,271.00"
YEARS = "year,gust\n2001,31\n2002,27\n2003,35\n2004,24\n2005,29\n"
GROUPS = "line,ice,tension\nNorth,4,30\nNorth,11,41\n{}\nSouth,17,52\nSouth,21,66\nSouth,33,80\n{}\n{}\n"


def towers(*more):
    return "\n".join([HEADER, *ROWS, *more])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("summaries") / "table.csv"

    def read(text):
        path.write_text(text, encoding="utf-8")
        return read_table(path)

    return read


def named_rows(table):
    return [int(number) for text in table.warnings for number in re.findall(r"\b\d+\b", text.split(": ", 1)[1])]


SUMMARIES = [
    *[
        (towers(f"{label},{SUMS}"), [7])
        for label in (
            *("Total", "TOTALS:", "Grand Total", "Sub-total", "Sum", "Total (all towers)", "Total of 5 towers", "All"),
            *("Summe", "Gesamtergebnis", "Total général", "Somme", "Suma", "Totale", "Итого", "合计", "합계", "∑"),
            *("", "-", "Jumlah"),
        )
    ],
    *[(towers(f"{label},17.5,54.2"), [7]) for label in ("Average", "avg.", "Mittelwert", "Moyenne", "Média", "Ø", "")],
    (
        towers("Min,4.5,30.25", "Max,33.5,80.5", "Median,17.5,52.75", "Std. dev.,10.9,19.8", "Count,5,5"),
        [7, 8, 9, 10, 11],
    ),
    (towers("Total,80.0,250.00"), [7]),
    (towers("Sum,17.5,271"), [7]),
    (towers("Total,,271"), [7]),
    (towers(",,271"), [7]),
    (towers(",Total,271"), [7]),
    (towers("Total"), [7]),
    (towers(",=SUM(B2:B6),=SUM(C2:C6)"), [7]),
    (towers("Total Creek,10,29", "Total,97.5,300"), [8]),
    ("\n".join([HEADER, f"Total,{SUMS}", *ROWS]), [2]),
    ("\n".join([HEADER, f",{SUMS}", *ROWS]), [2]),
    (towers(f",{SUMS}").replace(",", ";").replace(".", ","), [7]),
    ("\n".join(line.partition(",")[2] for line in towers(f",{SUMS}", ",17.5,54.2").splitlines()), [7, 8]),
    ("no,x,y\n1,3,10\n2,5,12\n3,9,17\n4,11,30\n5,28,69\n", [6]),
    ("name;span\na;310 m\nb;295 m\nc;402 m\n;1007 m\n", [5]),
    ('name,span\na,310\nb,295\nc,402\nSum,"1,007"\n', [5]),
    ("name,x,y\na,1.33,2.67\nb,4.33,5.67\nc,7.33,8.67\n,13.00,17.00\n", [5]),
    (YEARS + "Mean,29.2\nMax,35\n", [7, 8]),
    (YEARS + "Highest gust,35\n", [7]),
    ("line,state,x,y\nTotal Creek,SD,1,5\nTotal Creek,SD,3,8\nTotal Creek,SD,4,9\nTotal,,8,22\n", [5]),
    ("case,x,y\nMax 1,1,5\nMax 2,3,8\nMax 3,4,9\nTotal,8,22\n", [5]),
    ("name,type,span\n1,DE,300\n2,S,320\n3,DE,\nTotal length,,620\n", [5]),
    (YEARS + ",146\n", [7]),
    (GROUPS.format("North Total,15,71", "South Total,71,198", "Grand Total,86,269"), [4, 8, 9]),
    (GROUPS.format("Subtotal,15,71", "Subtotal,71,198", "Total,86,269"), [4, 8, 9]),
    (GROUPS.format("North Average,7.5,35.5", "South Average,23.7,66", "Grand Average,17.2,53.8"), [4, 8, 9]),
    (GROUPS.format(",15,71", ",71,198", ",86,269"), [4, 8, 9]),
    ("case,node,fx,fz\nwind,a,3,-10\nwind,b,4,-12\nTotal,,7,-22\n", [4]),
    ("time,rain,wind\n2020-01-01 01:00,1,5\n2020-01-01 02:00,2,6\nDaily total,3,\n2020-01-02 01:00,4,7\n", [4]),
]


@pytest.mark.parametrize(("text", "rows"), SUMMARIES, ids=range(len(SUMMARIES)))
def test_summaries_are_left_out_and_named(read, text, rows):
    table = read(text)
    assert [row for row in range(2, len(text.splitlines()) + 1) if row not in table.rows] == rows
    assert set(rows) <= set(named_rows(table))


TRUE_ROWS = [
    (towers("Total Creek,12.0,44.00"), []),
    (towers("Max wind,40.0,95.00"), []),
    (towers("Summit,40.0,95.00"), []),
    (towers(",12.0,44.00"), []),
    (towers("Max,12.0,44.00"), [7]),
    (towers("Max,33.5,99.00"), [7]),
    (towers("Media,12.0,44.00", "F,14.0,47.00"), [7]),
    ("name,ice,wind\nlow,10,20\nhigh,30,40\nmean,20,30\n", [4]),
    ("name,ice,wind\nmin,10,20\nmean,20,30\nmax,30,40\n", []),
    ("name,soil,P\na,poor,1\nb,good,3\nc,good,2\nd,average,2\n", []),
    ("name,type,span\nAlba,DE,300\nBrea,S,320\nMedia,DE,\n", [4]),
    ("name,type,span\nAlba,DE,300\nTotal,S,320\nCora,DE,\n", [3]),
    ("x\n4\n-7\n2\n9\n-1\n-4\n3\n", [8]),
    ("x,y\n1,2\n2,4\n3,6\n", []),
    ("x,y\n1,1\n1,3\n3,1\n3,3\n2,2\n", []),
    ("x,y\n1,2\n2,4\n3,6\n6,12\n", [5]),
    ("node,x,y,z\na,2,2,0\nb,-2,2,0\nc,-2,-2,0\nd,2,-2,0\ne,0,0,0\n", []),
    ("node,fy,fz\na,5,-10\nb,5,-10\nc,5,-10\nd,5,-10\ne,20,-40\n", []),
    ("case,node,fx,fz\ndead,top,0,-10\nwind,top,4,0\nTotal,top,4,-10\n", [4]),
    ("case,node,fx,fz\ndead,7,0,-10\nwind,7,4,0\nTotal,7,4,-10\n", []),
]


@pytest.mark.parametrize(("text", "doubted"), TRUE_ROWS, ids=range(len(TRUE_ROWS)))
def test_true_rows_stay(read, text, doubted):
    table = read(text)
    assert len(table) == len(text.splitlines()) - 1
    assert named_rows(table) == doubted


@given(st.integers(0, 10**6), st.integers(6, 40), st.integers(2, 5), st.sampled_from(["Total", "Sum", "", "Jumlah"]))
def test_any_table_reads_the_same_with_its_sums_below(read, seed, rows, columns, label):
    values = np.random.default_rng(seed).uniform(10, 500, (rows, columns))

    def line(name, figures):
        return ",".join([name, *(f"{figure:.2f}" for figure in figures)])

    lines = [",".join(["name", *"vwxyz"[:columns]]), *(line(f"T{n}", row) for n, row in enumerate(values))]
    bare = read("\n".join(lines))
    assert (len(bare), bare.warnings) == (rows, ())
    assert read("\n".join([*lines, line(label, values.sum(axis=0))])).columns == bare.columns


@pytest.mark.parametrize("figures", [[87.5, 271.0], ["=SUM(B2:B6)", "=SUBTOTAL(109,C2:C6)"]])
@pytest.mark.parametrize("label", ["Total", None])
def test_a_workbook_is_fitted_without_its_totals(cli, answer, tmp_path, label, figures):
    data = np.array([row.split(",")[1:] for row in ROWS], dtype=float)
    book = openpyxl.Workbook()
    for row in [HEADER.split(","), *(["T", *row] for row in data.tolist()), [], [label, *figures]]:
        book.active.append(row)
    book.save(tmp_path / "towers.xlsx")
    words = ("regress", "towers.xlsx", "--response", "tension", "--terms", "ice")
    slope, intercept = np.polyfit(*data.T, 1)
    assert answer(*words)["coefficients"] == pytest.approx({"intercept": intercept, "ice": slope})
    assert "row 8" in cli(*words).stderr


def test_a_record_of_annual_maxima_gives_the_same_risk_with_its_summaries(study, answer, tmp_path):
    gusts = np.random.default_rng(0).gumbel(70, 10, 25).round()
    record = "year,wind (km/h)\n" + "".join(f"{year},{gust:g}\n" for year, gust in enumerate(gusts, 1990))
    path = study(
        "risk", ('wind = { distribution = "gumbel", mean = "75 km/h", cov = 0.16 }', 'wind = { maxima = "w.csv" }')
    )
    found = []
    for foot in ("", f"Average,{gusts.mean():.1f}\nMax,{gusts.max():g}\n"):
        (tmp_path / "w.csv").write_text(record + foot)
        found.append(answer("run", path))
    bare, summed = found
    assert summed["annual_pf"] == bare["annual_pf"]
    assert any("27 ('Average'), 28 ('Max')" in warning for warning in summed["warnings"])
