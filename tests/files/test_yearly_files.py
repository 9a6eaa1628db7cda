"""Files of yearly figures, and of the fates of collared animals."""

import numpy as np
import pytest

import cohortlab as cl
from cohortlab.common.notes import warnings_in
from cohortlab.files.read import pick_series, series_groups
from tests.files.tables import file

UNITS = "Unit,Year,Kill,Days|North,2015,40,900|North,2016,44,950|South,2015,20,300|South,2016,22,"


@pytest.mark.parametrize(
    "text",
    [
        UNITS,
        "Unit,Figure,2015,2016|North,Kill,40,44|,Days,900,950|South,Kill,20,22|,Days,300,",
        "Year,Unit,Kill,Days|2015,North,40,900|,South,20,300|2016,North,44,950|,South,22,",
        "Kill,Days,Year,Unit|40,900,2015,North|44,950,2016,North|20,300,2015,South|22,,2016,South",
    ],
)
def test_no_column_or_group_is_chosen_unasked(text):
    groups = series_groups(file(text))
    assert groups.labels == ["Kill", "Days"] and groups.columns == {"Unit": ["North", "South"]}
    np.testing.assert_array_equal(pick_series(groups, "Days", {"Unit": "South"}), [300, np.nan])
    assert pick_series(groups, "kill", {"Unit": ["North", "South"]}).tolist() == [60, 66]
    for column, where in (("Days", None), (None, {"Unit": "North"})):
        with pytest.raises(cl.DataError, match="several") as refusal:
            pick_series(groups, column, where)
        assert refusal.value.reading.groups == {"Unit": ("North", "South")}


def test_a_figure_that_only_one_group_has_is_not_taken_for_anothers():
    text = "North|Year,Days|2015,900|2016,950||South|Year,Seen|2015,3|2016,4"
    with pytest.raises(cl.DataError, match="no column 'Days'"):
        cl.read_series(file(text), "Days", where={"table": "South"})
    seen = cl.read_series(file(text), "Seen")
    assert seen.tolist() == [3, 4] and "read from South" in seen.attrs["notes"][0]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Year,Herd count,Days|2015,1500,9|2016,1600,8", "Herd count"),
        ("Year,Population,Days|2015,1500,9|2016,1600,8", "Population"),
        ("2015,1500|2016,1600", None),
        ("Year,Kill,Days,Aerial count|2015,12,1500,|2016,14,1600,850", "Days"),
        ("Count,Year|1500,2015|1600,2016", None),
        ("Hunt,Days|2015,1500|2016,1600|Mean,1550", None),
        ("Year,Adults,Fawns|2015,1500,3|2016,1600,4", "adults"),
        ("Year,Total,Days|2015,1500,3|2016,1600,4", "Total"),
    ],
)
def test_any_named_column_can_be_read(text, column):
    series = cl.read_series(file(text), column)
    assert series.to_dict() == {2015: 1500, 2016: 1600} and not warnings_in(series.attrs["notes"])


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("Year,Days,Note|2015,950,|2016,1,400|2017,980,wet", "Days", "cell B3 on may have slipped"),
        ("Year,Days,Note|2015,1,250|2016,1,400", "Days", "cell B2 on may have slipped"),
        ("Year,Hunters,Days|2015,250,1250 d|2016,280,ca. 1400", None, "'Hunters' and 'Days'"),
        ("Year,Hunters,Days|2015,250,1250 d|2016,280,ca. 1400", "Days", "'1250 d'.*not a number"),
    ],
)
def test_spoilt_figures_are_refused(text, column, message):
    with pytest.raises(cl.DataError, match=message):
        cl.read_series(file(text), column)


def test_doubts_about_a_series():
    for text, words in (("Year,A,B|2015,1,2|2016,3", "short"), ("Year,A|2015,1|2O16,3", "2O16")):
        assert words in warnings_in(cl.read_series(file(text), "A").attrs["notes"])[0]
    told = cl.read_series(file("From,To,A|2015,2016,1|2016,2017,3"), "A", columns={"year": "To"})
    assert told.to_dict() == {2016: 1, 2017: 3}


FATES = [(2019, "shot")] * 2 + [(2019, "Predation"), (2019, "alive"), (2020, "Harvested")]
FATES += [(2020, "survived")] * 3


@pytest.mark.parametrize(
    "text",
    [
        "Year,Harvested,Died,Survived|2019,2,1,1|2020,1,0,3",
        "Season;Collared;Alive;Shot;Other deaths|2020/21;4;3;1;|2019/20;4;1;2;1|2018/19;;;;",
        "year,n_harvested,predation,roadkill,n_survived,Total|2019,2,1,0,1,4|2020,1,0,0,3,4",
        "Fate,2019,2020|Harvested,2,1|Died (other causes),1,0|Survived,1,3",
        "Year,Fate,n|2019,Dead (shot),2|2019,Died - not harvested,1|2019,lebt,1|2020,erlegt,1"
        "|2020,Survived the season,3",
        "Year,Fate,Count|2019,shot,2|2019,died,1|2019,alive,1|2020,shot,1|2020,alive,3",
        "Year,Fate|" + "|".join(f"{year},{fate}" for year, fate in FATES),
        "Collar,Frequency,Age,Year,Status,Cause|"
        + "|".join(
            f"C{i},150.{i}1,{i},{y},{x},{'wolf' * (i == 2)}" for i, (y, x) in enumerate(FATES)
        ),
        "Tier,Jahr,Ergebnis|" + "|".join(f"T{i},{y},{x}" for i, (y, x) in enumerate(FATES)),
    ],
)
def test_collars(text):
    collars = cl.read_collars(file(text))
    assert collars.to_dict("index") == {
        2019: {"harvested": 2, "died": 1, "survived": 1},
        2020: {"harvested": 1, "died": 0, "survived": 3},
    }
    assert not warnings_in(collars.attrs["notes"])


def test_collars_by_group_and_censored():
    text = "Id,Sex,Year,Fate|1,F,2019,shot|2,F,2019,alive|3,M,2019,died|4,F,2019,censored"
    with pytest.raises(cl.DataError, match="under Sex") as refusal:
        cl.read_collars(file(text))
    assert refusal.value.reading.groups == {"Sex": ("F", "M")}
    does = cl.read_collars(file(text), where={"sex": "F"})
    assert (
        does.loc[2019].tolist() == [1, 0, 1] and "censored" in warnings_in(does.attrs["notes"])[0]
    )
    assert cl.read_collars(file(text), where={"sex": ["F", "M"]}).loc[2019].tolist() == [1, 1, 1]


def test_a_shot_animal_is_not_also_a_natural_death():
    text = "Id,Year,Status,Cause|1,2019,dead,hunter|2,2019,dead,predation|3,2019,alive,"
    assert cl.read_collars(file(text)).loc[2019].tolist() == [1, 1, 1]
    off = cl.read_collars(file("Year,Collared,Shot,Died,Alive|2019,10,2,3,7"))
    assert "2019" in warnings_in(off.attrs["notes"])[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Year,Harvested,Died,Survived|2019,2,-3,1", "'-3', for Died in 2019.*negative"),
        ("Year,Harvested,Died,Survived|2019,2,-1,1", "'-1', for Died in 2019.*negative"),
        ("Year,Harvested,Died,Survived|2019,2,NA,1", "'NA', for Died in 2019"),
        ("Year,Harvested,Died,Survived|2019,2,1,1|2019,2,1,1", "2019 is given twice"),
        ("Year,Harvested,Survived|2019,2,1", "no figures for died"),
        ("Year,Harvested,Died,Survived,Vanished|2019,2,1,1,4", "'Vanished' is not known"),
        ("Id,Year,Fate|1,2019,shot|2,2019,eaten|3,2019,alive", "'eaten' is not known"),
        ("Id,Year,Fate|1,2019,shot|2,2019,|3,2019,alive", r"'\(blank\)' is not known"),
        ("Id,Year,Fate|1,2019,1|2,2019,2|3,2019,1", "'1' and '2'"),
        ("Id,Year collared,Year of death,Fate|1,2016,2019,shot|2,2017,2019,died", "several years"),
        ("Id,Fate|1,shot|2,alive", "no years"),
        ("Year,Days|2019,400", "no fates"),
        ("Year,Harvested,Died,Survived", "no rows"),
    ],
)
def test_faults_in_collars(text, message):
    with pytest.raises(cl.DataError, match=message):
        cl.read_collars(file(text))


@pytest.mark.parametrize(
    "text",
    [
        "Days,Year|1,350,2015|1,500,2016|1,080,2017",
        "Days,Hunt|1,350,2015|2,500,2016|1,980,2017",
        "Days,Year|1,5,2015|2,5,2016|1,9,2017",
        "Unit,Days,Year|A,1,350,2015|A,1,500,2016",
        "Kill,Days,Year|40,1,350,2015|44,1,500,2016|51,2,100,2017",
        "Hunt,Days,Kill|2015,1,350,71|2016,1,500,68",
        "Hunt,Days|2015,135,000|2016,150,500",
    ],
)
def test_half_of_a_number_is_not_taken_for_a_row_name(text):
    with pytest.raises(cl.DataError, match="more fields than the header"):
        cl.read_series(file(text), "Days")


@pytest.mark.parametrize(
    "text",
    [
        "Days,Year|1,350,2015|2,500,2016",
        "Kill,Days,Seen|2015,55,350,7|2016,61,500,9",
        "年度,Days|2015,350％|2016,500％",
    ],
)
def test_row_names_and_wide_percent_signs_are_read(text):
    assert cl.read_series(file(text), "Days").to_dict() == {2015: 350, 2016: 500}
