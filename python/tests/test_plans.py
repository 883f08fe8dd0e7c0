"""Plans: seeing them, and switching quick paths off."""

import pytest

import alltrees

LARGE = alltrees.free(40)


@pytest.mark.parametrize(
    "ask",
    [
        lambda **options: LARGE.count(**options),
        lambda **options: LARGE.find("energy > 50", **options),
        lambda **options: LARGE.tally("harary", **options),
        lambda **options: LARGE.extremes("energy", **options),
        lambda **options: LARGE.collisions("charpoly", **options),
    ],
)
def test_explain_returns_the_plan_and_saves_nothing(ask, tmp_path):
    plan = ask(where="leaves == 4", explain=True, save=tmp_path / "saved")
    assert "filter: " in plan
    assert "order 40, leaves 4" in plan
    assert not list(tmp_path.iterdir())


def test_a_condition_is_as_quick_as_its_filter():
    wanted = alltrees.free(40, leaves=4).tally("harary")
    assert LARGE.tally("harary", where="4 == leaves") == wanted


def test_quick_paths_can_be_switched_off(monkeypatch):
    trees = alltrees.free(12)
    quick = trees.tally("nullity", "abc")
    assert "equal-formula: " in trees.tally("nullity", explain=True)
    monkeypatch.setenv("ALLTREES_WITHOUT", "all")
    assert "equal-formula: " not in trees.tally("nullity", explain=True)
    assert trees.tally("nullity", "abc") == quick
