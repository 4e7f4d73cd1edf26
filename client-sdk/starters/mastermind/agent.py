"""A MasterMind agent. It keeps its best guess so far, and changes one place of it at random.

So it wastes most of what the pegs say. To improve it, keep every guess with its pegs, and play only
a code that would have given all of them. Find one by trying every code, or by evolution.
"""

import random

import arena
from arena import CODE_COLOURS, MastermindPercept


class Agent:
    def __init__(self) -> None:
        self.chance = random.Random(arena.seed())
        self.guess: list[str] = []
        self.best: list[str] = []
        self.best_fitness = 0

    def act(self, percept: MastermindPercept) -> str:
        """Called once a turn. What you print or report here shows beside that turn in a replay."""
        if not self.best:
            self.best = self.chance.choices(CODE_COLOURS, k=percept.length)
        if percept.pegs:
            fitness = 2 * percept.pegs.black + percept.pegs.white
            arena.draw.number("fitness", fitness)
            if fitness >= self.best_fitness:
                self.best, self.best_fitness = self.guess, fitness
        self.guess = self.best.copy()
        self.guess[self.chance.randrange(percept.length)] = self.chance.choice(CODE_COLOURS)
        return "".join(self.guess)


if __name__ == "__main__":
    arena.run_mastermind(Agent().act)
