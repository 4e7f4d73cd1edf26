"""The batched environment beside PufferLib's snake and MAgent2. `cargo bench` runs this, pinned."""

import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import hunt_arena
import numpy as np

ROUNDS, SECONDS, GOAL = 9, 0.5, 2


class Environment(NamedTuple):
    """`step` plays the turn with this number, and returns its observations and agent-steps."""

    step: Callable[[int], tuple[Any, int]]
    observation_bytes: int


def hunt() -> Environment:
    batch = hunt_arena.Batch(256, agents=4, opponents=[])
    batch.reset(seed=1)
    actions = np.random.default_rng(1).integers(len(hunt_arena.ACTIONS), size=(997, 256, 4))
    return Environment(
        lambda n: (batch.step(actions[n % 997])[0], 1024), hunt_arena.OBSERVATION_SIZE
    )


def snake() -> Environment:
    from pufferlib.ocean.snake.snake import Snake

    env = Snake(widths=[26] * 256, heights=[26] * 256, num_snakes=[4] * 256, num_food=[4] * 256)
    env.reset()
    actions = np.random.default_rng(1).integers(4, size=(997, 1024)).astype(env.actions.dtype)
    return Environment(lambda n: (env.step(actions[n % 997])[0], 1024), env.observations[0].nbytes)


def battle() -> Environment:
    from magent2.environments import battle_v4

    env = battle_v4.parallel_env()
    env.reset(seed=1)
    actions = np.random.default_rng(1).integers(21, size=(997, env.num_agents)).tolist()

    def step(number: int) -> tuple[Any, int]:
        if not env.agents:
            env.reset()
        count = len(env.agents)
        observations = env.step(dict(zip(env.agents, actions[number % 997])))[0]
        return next(iter(observations.values())), count

    return Environment(step, step(0)[0].nbytes)


def rate(environment: Environment) -> float:
    first, steps, turn = environment.step(0)[0].copy(), 0, 0
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < SECONDS:
        turn += 1
        observations, count = environment.step(turn)
        steps += count
    # A build of PufferLib can bind its step to the wrong symbol, and then does nothing at all.
    assert not np.array_equal(first, observations), "the observations do not change"
    return steps / elapsed


def main() -> None:
    environments = {}
    for name, make in [("hunt_arena", hunt), ("PufferLib snake", snake), ("MAgent2", battle)]:
        try:
            environments[name] = make()
        except ImportError as error:
            print(f"skipped {name}: {error}")
    rounds = [[rate(environment) for environment in environments.values()] for _ in range(ROUNDS)]
    for (name, environment), rates in zip(environments.items(), zip(*rounds)):
        size = f"observations of {environment.observation_bytes} bytes"
        print(f"{name}: {statistics.median(rates) / 1e6:.2f} million agent-steps/s, {size}")
    if len(environments) > 1:
        ratio = statistics.median(ours / max(theirs) for ours, *theirs in rounds)
        print(f"{ratio:.2f}x the faster peer (goal {GOAL}x)")


if __name__ == "__main__":
    main()
