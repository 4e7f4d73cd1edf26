import arena
from agent import Agent

print("shows: started by play")
arena.run(Agent().act)
