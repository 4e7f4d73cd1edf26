"""Tabular Q-learning, from training to a match over TCP.

python q_learning.py train    learns for a few seconds, draws the curve, and saves policy.npy
arena compare q_learning.py random --maze duel    plays that policy as any other agent
"""

import os
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import hunt_arena
from hunt_arena import FIELDS

POLICY = Path(__file__).with_name("policy.npy")
ACTIONS = np.array([hunt_arena.ACTIONS.index(text) for text in ["F", "l", "r", "S", "U a"]])
# What a cell's code comes to: floor, wall, item or agent.
KINDS = np.array([0, 0, 1, 2, 2, 2, 2, 2, 2, 2, 2, 0, 0, 3])
SHAPE = (4, 4, 4, 3, 2, 2, 2)
MATCHES, TURNS, ROUNDS = 512, 300, 20


def state(observation: NDArray[np.uint8]) -> NDArray[np.intp]:
    """A small number for what matters most. It takes one observation, or an array of them."""
    ahead, sides = (
        KINDS[observation[..., FIELDS["ahead"]]],
        KINDS[observation[..., FIELDS["sides"]]],
    )
    distance = observation[..., FIELDS["enemy"].start]
    parts = (
        ahead[..., 0],
        sides[..., 0],
        sides[..., 1],
        np.digitize(distance, [1, 6]),
        (ahead == 2).any(axis=-1),
        observation[..., FIELDS["failed"].start],
        observation[..., FIELDS["inventory"].start + 2] > 0,
    )
    return np.asarray(np.ravel_multi_index(parts, SHAPE))


def choose(
    values: NDArray[np.float64], noise: float, chance: np.random.Generator
) -> NDArray[np.intp]:
    """The best action, or sometimes any: without memory, a fixed policy would walk in circles."""
    shape = values.shape[:-1]
    at_random = chance.integers(len(ACTIONS), size=shape)
    return np.where(chance.random(shape) < noise, at_random, values.argmax(axis=-1))


def train() -> None:
    chance, table = np.random.default_rng(1), np.zeros((np.prod(SHAPE), len(ACTIONS)))
    batch = hunt_arena.Batch(MATCHES, opponents=["random"], maze="duel", turns=TURNS)
    now = state(batch.reset(seed=1)[:, 0])
    print("round  mean score")
    for number in range(ROUNDS):
        total = 0.0
        for _ in range(TURNS):
            choice = choose(table[now], max(0.05, 1 - number / 10), chance)
            observations, rewards, _ = batch.step(ACTIONS[choice][:, None])
            seen, total = observations[:, 0], total + float(rewards.mean())
            # Kills are rare at first, so a hit and a find are rewarded too.
            hit = (choice == 3) & (seen[:, FIELDS["failed"].start] == 0)
            reward = rewards[:, 0] + hit + 0.5 * (seen[:, FIELDS["picked_up"].start] > 0)
            then = state(seen)
            table[now, choice] += 0.02 * (
                reward + 0.9 * table[then].max(axis=1) - table[now, choice]
            )
            now = then
        print(f"{number:5}  {total:10.1f}  {'#' * round(total)}")
    np.save(POLICY, table)


def play() -> None:
    if not POLICY.exists():
        sys.exit("there is no policy yet; run this file with the argument `train`")
    table, chance = np.load(POLICY), np.random.default_rng(int(os.getenv("ARENA_AGENT_SEED", "0")))
    hunt_arena.run(lambda seen: int(ACTIONS[choose(table[state(seen)], 0.05, chance)]))


if __name__ == "__main__":
    if sys.argv[1:] == ["train"]:
        train()
    else:
        play()
