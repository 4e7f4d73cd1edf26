import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * A Snake agent. It goes to the vitamin only if it sees it in a straight line, and else wanders.
 *
 * <p>To improve it, search for a route around the snakes, with breadth-first search or A*. Then
 * think about the others: who reaches the vitamin first, and whose tail can you bite?
 */
public final class Agent {
  private final Random chance = new Random(Arena.seed());

  /** The head, and the free cells in a straight line from it. */
  private static List<Arena.Cell> look(Arena.SnakePercept percept, Arena.Direction direction) {
    List<Arena.Cell> line = new ArrayList<>();
    Arena.Cell cell = percept.body().get(0);
    do {
      line.add(cell);
      cell = percept.step(cell, direction);
    } while (percept.isFree(cell));
    return line;
  }

  /** Called once a turn. What you print or draw here shows beside that turn in a replay. */
  private Arena.Direction act(Arena.SnakePercept percept) {
    if (percept.body().isEmpty()) {
      return Arena.Direction.NORTH; // the snake is out of the match
    }
    List<Arena.Direction> safe = new ArrayList<>();
    for (Arena.Direction direction : Arena.Direction.values()) {
      List<Arena.Cell> line = look(percept, direction);
      if (line.contains(percept.vitamin)) {
        Arena.Draw.path(line.subList(0, line.indexOf(percept.vitamin) + 1));
        return direction;
      }
      if (line.size() > 1) {
        safe.add(direction);
      }
    }
    List<Arena.Direction> choices = safe.isEmpty() ? List.of(Arena.Direction.values()) : safe;
    return choices.get(chance.nextInt(choices.size()));
  }

  public static void main(String[] args) {
    Arena.runSnake(args, "", new Agent()::act);
  }
}
