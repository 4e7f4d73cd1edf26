from bot import brain


def test_plan():
    assert brain.PLAN
