"""Run against the built wheel, with the `arena` program on the PATH."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

import hunt_arena
from hunt_arena import FIELDS, Batch
from hunt_arena.envs import HuntEnv, HuntParallelEnv

pytestmark = pytest.mark.filterwarnings("error")
PACKAGE = Path(__file__).parents[1]


def output(folder, *command):
    return subprocess.run(
        command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True, timeout=300
    ).stdout


def test_pettingzoo_accepts_it():
    parallel_api_test(HuntParallelEnv(agents=3, opponents=["reflex"], turns=200), num_cycles=400)
    parallel_seed_test(lambda: HuntParallelEnv(maze=["duel", "pillars"]))


def test_gymnasium_accepts_it():
    check_env(gymnasium.make("Hunt-v0", opponents=["hunter"], turns=50).unwrapped)


def test_an_episode_is_truncated_and_its_rewards_are_the_score():
    env = HuntEnv(opponents=["explorer"], maze="duel", turns=400)
    env.reset(seed=1)
    steps = [env.step(0) for _ in range(400)]
    deaths = sum(int(step[0][FIELDS["died"]][0]) for step in steps)
    assert deaths > 0 and sum(step[1] for step in steps) == -5 * deaths
    assert [step[3] for step in steps] == [False] * 399 + [True]
    with pytest.raises(RuntimeError, match="call reset"):
        env.step(0)


def test_each_field_holds_what_the_message_says():
    encoder = hunt_arena.Encoder()
    encoder.encode(b"#I 1 10 -5 5 9\0#Fx\0#P R\0#E\0")
    lines = "#Fa2x|#Lx|#Rt|#l |#r0|#H 300|#A 40|#f F|#T C|#C|#K 1 3|#P H|#e 2 76 20 L|"
    lines += "#o 9 9 2|#o -1 0 3|#o 0 -200 4|#o 2 0 5|#M 2 1|#a 0 0|#m M|#E|"
    seen = encoder.encode(lines.replace("|", "\0").encode())
    assert {name: seen[where].tolist() for name, where in FIELDS.items()} == {
        "ahead": [5, 13, 2] + [0] * 9,
        "sides": [2, 11, 1, 13],
        "health": [255],
        "armor": [40],
        "failed": [1],
        "trap": [2],
        "confused": [1],
        "killed": [1],
        "died": [0],
        "picked_up": [1],
        "used": [0],
        "inventory": [1, 0, 0, 0, 0, 1, 0, 0],
        "enemy": [2, 76, 20, 3],
        "radar": [1, 127, 128, 1, 130, 128, 1, 137, 137],
        "map": [2] * 24 + [1, 7] + [2] * 23,
    }


def test_a_socket_agent_sees_the_very_observations_of_the_environment(tmp_path):
    actions = np.random.default_rng(1).choice([1] * 12 + list(range(15)), 3000).tolist()
    (tmp_path / "agent.py").write_text(
        f"import hunt_arena\nactions, log = iter({actions}), open('seen', 'wb')\n"
        "hunt_arena.run(lambda seen: (log.write(seen.tobytes()), next(actions))[1])\nlog.close()"
    )
    match = "arena match agent.py reflex explorer --maze minefield --seed 5 --turns 3000 --json"
    result = json.loads(output(tmp_path, *match.split()))
    env = HuntEnv(opponents=["reflex", "explorer"], maze="minefield", turns=3000)
    first, steps = env.reset(seed=5)[0], [env.step(action) for action in actions]
    seen = np.stack([first] + [step[0] for step in steps[:-1]])
    assert (tmp_path / "seen").read_bytes() == seen.tobytes()
    assert sum(step[1] for step in steps) == result["agents"][0]["score"]
    assert all(seen[:, FIELDS[name]].any() for name in FIELDS if name != "killed")


def test_a_batch_reuses_its_arrays_restarts_and_repeats_for_a_seed():
    def play():
        mazes = [hunt_arena.generate_maze(1, 9, 9), PACKAGE / "../../mazes/duel.txt"]
        batch = Batch(6, agents=2, maze=mazes, turns=5, rules={"health": np.int32(77)})
        first, history = batch.reset(seed=3), []
        for turn in range(12):
            observations, _, dones = batch.step(np.full((6, 2), turn % 3, dtype=np.uint8))
            assert observations is first and dones.tolist() == [turn % 5 == 4] * 6
            history.append(observations.copy())
        return np.stack(history)

    history = play()
    assert np.array_equal(history, play())
    assert (history[4, ..., FIELDS["health"]] == 77).all()
    assert not np.array_equal(history[4], history[9])


def test_a_bad_action_is_named_and_changes_nothing():
    batch, twin = Batch(2), Batch(2)
    with pytest.raises(RuntimeError, match="call reset"):
        batch.step([[0], [0]])
    batch.reset(seed=1), twin.reset(seed=1)
    for actions, error, message in [
        ([0, 0], ValueError, r"shape \(2,\), and must have \(matches, agents\) = \(2, 1\)"),
        ([[0.5], [0]], TypeError, "whole numbers"),
        ([[2], [15]], ValueError, r"15 is not an action \(match 1, agent 0\); use 0 to 14"),
        ([[-1], [0]], ValueError, "-1 is not an action"),
    ]:
        with pytest.raises(error, match=message):
            batch.step(actions)
    assert np.array_equal(batch.step([[1], [1]])[0], twin.step([[1], [1]])[0])
    env = HuntParallelEnv()
    env.reset()
    with pytest.raises(ValueError, match="one action for each"):
        env.step({"agent_1": 0})
    with pytest.raises(TypeError, match="one whole number"):
        env.step({"agent_1": 0, "agent_2": "F"})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"opponents": ["reflx"]}, "did you mean `reflex`"),
        ({"maze": "nowhere"}, "one of: duel"),
        ({"maze": "x?\n"}, "maze:1:2"),
        ({"rules": {"amo": 1}}, "did you mean `rules.ammo`"),
        ({"turns": 0}, "from 1 to"),
        ({"agents": 300}, "from 1 to 256"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        Batch(1, **settings)


def test_it_has_every_bundled_maze():
    on_disk = {path.stem: path.read_text() for path in (PACKAGE / "../../mazes").iterdir()}
    assert dict(hunt_arena._native.MAZES) == on_disk


def test_the_example_learns_and_its_policy_enters_a_confined_tournament(tmp_path):
    entry = tmp_path / "class/learned"
    entry.mkdir(parents=True)
    shutil.copy(PACKAGE / "examples/q_learning.py", entry)
    curve = output(entry, sys.executable, "q_learning.py", "train").splitlines()[1:]
    scores = [float(line.split()[1]) for line in curve]
    assert scores[-1] > scores[0] + 10
    tournament = "arena tournament class --out o --yardstick random --maze duel --games 12 --seed 1"
    best = json.loads(output(tmp_path, *tournament.split(), "--json"))["standings"][0]
    assert (best["name"], best["faults"], best["apart_from_next"]) == ("learned", 0, True)
