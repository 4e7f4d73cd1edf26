import arena


class Agent:
    def act(self, percept):
        return arena.Action.WAIT
