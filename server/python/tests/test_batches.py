"""Batches of the native games. Run against the built wheel."""

import hashlib
import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from test_native_games import GAMES, random_actions

from hunt_arena import Batch

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("settings", "digest"),
    [
        ({"agents": 4, "opponents": []}, "d5fea3b2e5cf2506"),
        (
            {"agents": 12, "opponents": ["reflex", "random"], "maze": ["minefield", "duel"]},
            "75b93eff43b847fd",
        ),
        (
            {"agents": 2, "opponents": ["explorer", "learner", "hunter"], "maze": "pillars"},
            "d94e0ff6da475d17",
        ),
        (
            {
                "agents": 7,
                "opponents": [],
                "maze": "TC t  \n RMa c\nH  VA \n",
                "rules": {"item_respawn_turns": 5, "ammo": 50},
            },
            "3dfd6bbe7ab9ec06",
        ),
        (
            {"agents": 3, "opponents": [], "maze": f"a{' ' * 20}T\n{' x' * 11}\n"},
            "4ddff875326eca12",
        ),
    ],
)
def test_a_seed_gives_the_arrays_that_were_released(settings, digest):
    batch, total = Batch(8, turns=300, **settings), hashlib.sha256()
    total.update(batch.reset(seed=7).tobytes())
    for turn in range(700):
        draws = hashlib.shake_128(str(turn).encode()).digest(8 * settings["agents"])
        actions = np.frombuffer(draws, np.uint8).reshape(8, -1) % 24
        for array in batch.step(np.where(actions < 15, actions, 1)):
            total.update(array.tobytes())
    assert total.hexdigest()[:16] == digest


@pytest.mark.parametrize("game", GAMES)
def test_a_final_observation_is_the_one_that_no_restart_leaves(game):
    going, staying = (Batch(9, game=game, agents=2, turns=40, restart=it) for it in (True, False))
    going.reset(seed=2), staying.reset(seed=2)
    is_first = np.ones(9, dtype=bool)
    for actions in random_actions(game, (40, 9, 2)):
        (new, _, dones), (last, rewards, over) = going.step(actions), staying.step(actions)
        assert not rewards[~is_first].any()
        ended, is_first = dones & is_first, is_first & ~dones
        assert np.array_equal(over, ~is_first)
        assert np.array_equal(going.final_observations[ended], last[ended])
        assert not ended.any() or not np.array_equal(new[ended], last[ended])
        assert (going.terminated ^ going.truncated)[dones].all() and not going.truncated[
            ~dones
        ].any()
        if over.all():
            break
    with pytest.raises(RuntimeError, match="call reset"):
        staying.step(actions)


def history(batch, game):
    total = hashlib.sha256(batch.reset(seed=3))
    for actions in random_actions(game, (60, 37, 2)):
        for array in (*batch.step(actions), batch.final_observations, batch.terminated):
            total.update(array)
    return total.hexdigest()


@pytest.mark.parametrize("game", GAMES)
def test_any_number_of_threads_gives_the_same(game):
    settings = {
        "game": game,
        "agents": 2,
        "turns": 25,
        "opponents": ["idle"] if game == "mastermind" else None,
    }
    assert len({history(Batch(37, threads=n, **settings), game) for n in (1, 2, 5, 99)}) == 1


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_a_batch_with_threads_goes_on_after_a_fork():
    program = """import os, signal, hunt_arena
batch = hunt_arena.Batch(4, threads=2)
batch.reset(seed=1)
child = os.fork()
signal.alarm(30)
print(batch.step([[1]] * 4)[0].sum(), flush=True)
child and os.wait()"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    parent, child = done.stdout.split()
    assert parent == child


def test_other_threads_run_during_a_step():
    batch, interval, has_run = Batch(64, opponents=["hunter"]), sys.getswitchinterval(), []
    batch.reset(seed=1)
    actions, gate = np.ones((64, 1), dtype=np.int64), threading.Event()
    other = threading.Thread(target=lambda: has_run.append(gate.wait()))
    # With so long an interval, a thread gets the GIL only when another gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.set()
        assert any(batch.step(actions) and has_run for _ in range(500))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"game": "snak"}, "did you mean `snake`"),
        ({"game": "tic-tac-toe"}, "use GameBatch"),
        ({"game": "snake", "maze": "duel"}, "snake has no maze"),
        ({"game": "snake", "opponents": ["reflex"]}, "greedy"),
        ({"game": "snake", "agents": 4, "rules": {"width": 2, "height": 2}}, "do not fit"),
        ({"game": "wumpus", "rules": {"pit": 1}}, "did you mean `rules.pits`"),
        ({"game": "mastermind", "rules": {"code": "XX"}}, "not a code"),
        ({"bonus": 1}, "hunt has no bonus"),
        ({"threads": 0}, "number of threads"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        Batch(1, **settings)


def test_arguments_of_the_wrong_kind_are_named():
    for rules in ["width=5", {"turns": 5}]:
        with pytest.raises(ValueError, match="give rules as a dict"):
            Batch(1, game="snake", rules=rules)
    with pytest.raises(ValueError, match="None is not a number of threads"):
        Batch(1, threads=None)
    with pytest.raises(ValueError, match=r"\[1, 2\] is not a seed"):
        Batch(2).reset(seed=[1, 2])
