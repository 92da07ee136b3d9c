import io

import openpyxl

from tests.support import assert_refused, evaluate, workbook_bytes
from xl_udfs.hosts.embedded.calculation import Calculation
from xl_udfs.hosts.embedded.package import Package

LARGE = "=PAYOUT(SEQUENCE(6000,2),COVER_LAYER(20000,0))"


def calculated(**formulas):
    def fill(_, sheet):
        for cell, formula in formulas.items():
            sheet.write_dynamic_array_formula(cell, formula)

    return Calculation(Package.from_bytes(workbook_bytes(fill)))


def test_a_result_past_the_engines_limit_is_stored_whole_and_calculates_again():
    once = calculated(A1=LARGE).package()
    again = Calculation(once)
    sheet = openpyxl.load_workbook(io.BytesIO(again.package().to_bytes()), data_only=True).active

    assert not again.failures
    assert [cell for row in sheet.values for cell in row] == list(range(1, 12_001))


def test_what_reads_a_large_result_is_current_however_long_the_chain():
    book = calculated(
        A1=LARGE, D1="=A1:B6000*2", G1="=SUM(D1:E6000)", H1="=SEQUENCE(B2)", I1="=H3", J1="=I1+H1"
    )

    assert not book.failures
    assert (book.value("Sheet1!G1"), book.value("Sheet1!J1")) == (12_000 * 12_001, 4)


def test_a_large_result_overwrites_no_cell():
    book = calculated(A1=LARGE, B5000="=7")

    assert "no room" in book.failures[0].message
    assert book.value("Sheet1!B5000") == 7


def test_a_large_result_is_never_read_as_its_first_cell_alone():
    book = calculated(A1=LARGE, D1="=SUM(ANCHORARRAY(A1))")

    assert "not as A1#" in book.failures[0].message
    assert book.value("Sheet1!D1").code == "#VALUE!"


def test_a_large_result_that_runs_off_the_sheet_is_refused():
    assert_refused(evaluate("=SEQUENCE(1,16384)"), "no room")
