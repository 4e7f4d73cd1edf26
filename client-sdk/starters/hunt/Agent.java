import java.util.Random;

/** A HUNT agent. Change act() to make it better. */
public final class Agent {
  private final Random chance = new Random(Arena.seed());

  /** Called once a turn. What you print here shows beside that turn in a replay. */
  private Arena.Action act(Arena.Percept percept) {
    boolean missed = percept.failed != null && percept.failed == 'S';
    if (percept.enemy != null && !missed) {
      int distance = percept.enemyDistance();
      System.out.println("I see agent " + percept.enemy.id() + " at distance " + distance);
      return Arena.Action.SHOOT;
    }
    if (percept.pickedUp != null) {
      return Arena.Action.use(percept.pickedUp);
    }
    if (percept.ahead.charAt(0) != Arena.WALL && chance.nextDouble() < 0.8) {
      return Arena.Action.FORWARD;
    }
    return chance.nextBoolean() ? Arena.Action.TURN_LEFT : Arena.Action.TURN_RIGHT;
  }

  public static void main(String[] args) {
    Arena.run(args, "", new Agent()::act);
  }
}
