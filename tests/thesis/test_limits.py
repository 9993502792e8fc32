"""What the textbook methods refuse."""

import pytest

from lineassign import InputError, Options, solve
from tests.support.small_plant import edit
from tests.support.tiny_plants import STATIC, featured_plant

ORDER = "INSERT INTO card_order (order_id, card_id, order_qty, {}) VALUES ('7', 'X', 5, '2027-01-04')"
FEATURES = {
    ORDER.format("due_at"): "a due date (due_at): order 7 of card X",
    ORDER.format("release_at"): "a release date (release_at): order 7 of card X",
    "UPDATE line SET offline_crew = 2": "an offline crew (offline_crew): line A and line B",
    "UPDATE line SET starts_prepared = line_id = 'B'": "a prepared start (starts_prepared): line B",
    "INSERT INTO mounted_feeder VALUES ('A1', 'R', 0)": "not fixed (mounted_feeder): line A",
    "INSERT INTO mounted_feeder VALUES ('A1', 'R', 1); UPDATE line SET changeover_time = 5": "first changeover",
}


@pytest.mark.parametrize(("change", "words"), FEATURES.items())
def test_a_feature_is_refused_by_name_and_place(cli, small_db, change, words):
    edit(small_db, change)
    for outcome in (cli("run", small_db, "--method", "full"), cli("model", small_db, small_db.with_suffix(".lp"))):
        assert outcome.exit_code == 2
        assert words in outcome.stderr
        assert "auto" in outcome.stderr
    assert not list(small_db.parent.glob("*.lp"))


@pytest.mark.parametrize(
    ("method", "strategy"), [("full", "family"), ("aggregate", "family"), ("decomposed", "unique")]
)
def test_each_method_refuses_with_the_remedy_as_data(method, strategy):
    with pytest.raises(InputError) as error:
        solve(featured_plant(1, STATIC - {"fixed"}), Options(method=method, strategy=strategy, objective="finish"))
    assert error.value.details == ("--objective finish",)
    assert [(remedy.option, remedy.drop) for remedy in error.value.remedies] == [("--method", True)]
