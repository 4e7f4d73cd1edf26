import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * A Wumpus agent. It explores, and steps back when a new room has a breeze or a stench.
 *
 * <p>But it forgets the warning, and takes the risk when it comes again. To improve it, remember
 * what each room told you, and work out which rooms must be safe. When none is left, take the least
 * risk.
 */
public final class Agent {
  private final Random chance = new Random(Arena.seed());
  private final Set<Arena.Cell> visited = new HashSet<>();

  /** Called once a turn. What you print or draw here shows beside that turn in a replay. */
  private Arena.Direction act(Arena.WumpusPercept percept) {
    boolean isScared = (percept.breeze || percept.stench) && !visited.contains(percept.room);
    visited.add(percept.room);
    Arena.Draw.mark(visited, Arena.Colour.GREEN);
    List<Arena.Direction> known = new ArrayList<>();
    List<Arena.Direction> unknown = new ArrayList<>();
    for (Arena.Direction way : Arena.Direction.values()) {
      (visited.contains(percept.step(percept.room, way)) ? known : unknown).add(way);
    }
    List<Arena.Direction> choices = isScared ? known : unknown;
    // It has met the cave's edge, or has no such room.
    if (percept.failed != null || choices.isEmpty()) {
      choices = List.of(Arena.Direction.values());
    }
    return choices.get(chance.nextInt(choices.size()));
  }

  public static void main(String[] args) {
    Arena.runWumpus(args, "", new Agent()::act);
  }
}
