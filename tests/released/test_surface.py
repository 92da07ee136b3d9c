"""A workbook, script or macro written against a release keeps working in every later one."""

import pytest

from tests.released.surface import PARTS, released


@pytest.mark.parametrize("part", PARTS)
def test_nothing_that_was_released_has_gone_or_moved(part):
    promised = set(released()[part])

    assert promised
    assert sorted(promised - set(PARTS[part]())) == []
