from tests.hosts.embedded.books import package_of, recalculated, stored


def test_a_chain_of_spills_leaves_no_reader_stale():
    def fill(_, sheet):
        # Each cover's last cell is its limit, and its first is the five letters of "index".
        sheet.write_dynamic_array_formula("A1", "=COVER_LINEAR(0,1,1)")
        sheet.write_dynamic_array_formula("C1", "=COVER_LINEAR(0,LEN(A1)*B3,LEN(A1)+B3+1)")  # 7
        sheet.write_dynamic_array_formula("E1", "=COVER_LINEAR(0,D3,D3+1)")  # 8
        sheet.write_formula("G1", "=SUM(F2:F200)+1")  # 9
        sheet.write_formula("I1", "=LEN(A1)+SUM(G1:G99)+D3+1")  # 22
        sheet.write_dynamic_array_formula("K1", "=COVER_LINEAR(0,D3,D3+1)")
        sheet.write_formula("Q1", "=SUM(I1:I99)+LEN(K1)+1")

    first, failures = recalculated(package_of(fill))
    second, _ = recalculated(first)

    assert not failures
    assert stored(first)["Q1"] == stored(second)["Q1"] == 28
