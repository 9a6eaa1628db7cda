import pytest

import cohortlab as cl


def test_tables_carry_their_credit(gausdal):
    assert "Ueno" in gausdal.source and "2009" in repr(gausdal)
    assert "2008" in cl.datasets.published("ashoro_sika_male_numbers").attrs["source"]


def test_a_wrong_name_lists_the_right_ones():
    with pytest.raises(cl.DataError, match="gausdal_moose_numbers"):
        cl.datasets.published("../gausdal")
    with pytest.raises(cl.DataError, match='"female" or "male"'):
        cl.datasets.ashoro_deer("stags")
