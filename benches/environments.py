"""The batched environment beside PufferLib's snake and MAgent2, and on several cores."""

import math
import os
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import hunt_arena
import numpy as np

RUNS, ROUNDS, SECONDS, GOAL = 10, 5, 0.1, 2.5
# Student's t for a 95% interval, with RUNS - 1 degrees of freedom.
T_95 = 2.262
CORES = os.cpu_count() or 1


class Environment(NamedTuple):
    """`step` plays the turn with this number, and returns its observations and agent-steps."""

    step: Callable[[int], tuple[Any, int]]
    observation_bytes: int


Make = Callable[[], Environment]


def hunt(matches: int = 256, opponents: Sequence[str] = (), threads: int = 1) -> Environment:
    agents = 4 - len(opponents)
    batch = hunt_arena.Batch(matches, agents=agents, opponents=opponents, threads=threads)
    batch.reset(seed=1)
    actions = np.random.default_rng(1).integers(15, size=(997, matches, agents))
    return Environment(
        lambda n: (batch.step(actions[n % 997])[0], matches * agents), hunt_arena.OBSERVATION_SIZE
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


def rate(environment: Environment, clock: Callable[[], float]) -> float:
    first, steps, turn = environment.step(0)[0].copy(), 0, 0
    start = clock()
    while (elapsed := clock() - start) < SECONDS:
        # Reading the clock of CPU time is a system call, so it is not done in every turn.
        for _ in range(20):
            turn += 1
            observations, count = environment.step(turn)
            steps += count
    # A build of PufferLib can bind its step to the wrong symbol, and then does nothing at all.
    assert not np.array_equal(first, observations), "the observations do not change"
    return steps / elapsed


def compare(ours: Make, theirs: Make, clock: Callable[[], float]) -> str:
    """Each run makes both sides anew, and gives the median ratio of rounds that alternate."""
    rates: list[tuple[float, float]] = []
    logarithms = []
    for _ in range(RUNS):
        left, right = ours(), theirs()
        rounds = [(rate(left, clock), rate(right, clock)) for _ in range(ROUNDS)]
        logarithms.append(statistics.median(math.log(a / b) for a, b in rounds))
        rates += rounds
    mean, error = statistics.mean(logarithms), statistics.stdev(logarithms) / math.sqrt(RUNS)
    low, ratio, high = (math.exp(mean + side * T_95 * error) for side in (-1, 0, 1))
    a, b = (statistics.median(side) / 1e6 for side in zip(*rates))
    interval = f"95% interval {low:.2f} to {high:.2f}, over {RUNS} runs"
    return f"{a:.2f} beside {b:.2f} million agent-steps/s: {ratio:.2f}x ({interval})"


def use_cores(cores: Sequence[int]) -> None:
    if sys.platform == "linux":
        os.sched_setaffinity(0, cores)


def main() -> None:
    use_cores([min(os.sched_getaffinity(0)) if sys.platform == "linux" else 0])
    print(f"One core, by CPU time, with observations of {hunt_arena.OBSERVATION_SIZE} bytes:")
    for name, peer in [(f"PufferLib's snake, goal {GOAL}x", snake), ("MAgent2", battle)]:
        try:
            size = peer().observation_bytes
        except ImportError as error:
            print(f"  skipped {name}: {error}")
        else:
            print(f"  {name} ({size} bytes): {compare(hunt, peer, time.process_time)}")
    if CORES == 1:
        return print("Skipped several threads, for want of cores")
    use_cores(range(CORES))
    print(f"{CORES} threads beside one, by the wall clock:")
    for matches, opponents in [(256, []), (4096, []), (256, ["explorer"])]:
        make = partial(hunt, matches, opponents)
        ratio = compare(partial(make, threads=CORES), make, time.perf_counter)
        print(f"  {matches} matches, opponents {opponents}: {ratio}")


if __name__ == "__main__":
    main()
