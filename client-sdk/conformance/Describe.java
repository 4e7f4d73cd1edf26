import java.util.Arrays;
import java.util.stream.Collectors;

/** Prints each percept as wire-examples.txt describes it, and answers with each action in turn. */
public final class Describe {
  private static int turn;

  private Describe() {}

  private static String join(String separator, Object... parts) {
    return Arrays.stream(parts)
        .map(part -> part == null ? "-" : part.toString())
        .collect(Collectors.joining(separator));
  }

  private static Arena.Action act(Arena.Percept p) {
    Arena.Start s = p.start;
    Arena.Enemy e = p.enemy;
    Arena.MazeMap m = p.map;
    StringBuilder kills = new StringBuilder();
    p.kills.forEach(k -> kills.append("(" + join(",", k.killer(), k.victim()) + ")"));
    StringBuilder radar = new StringBuilder();
    p.radar.forEach(b -> radar.append("(" + join(",", b.forward(), b.left(), b.id()) + ")"));
    System.out.println(join("|", p.id,
        s == null ? null : join(",", s.killPoints(), s.deathPoints(), s.agents(), s.turns()),
        p.ahead, join("", p.left, p.right, p.aheadLeft, p.aheadRight), p.health, p.armor,
        p.failed, p.trap, p.confused ? 1 : 0, kills, p.died() ? 1 : 0, p.pickedUp, p.used,
        e == null ? null : join(",", e.id(), e.health(), e.armor(), e.facing()),
        p.enemyDistance() == 0 ? null : p.enemyDistance(), radar,
        m == null ? null : join(",", m.width(), m.height(), m.x(), m.y(), String.join("/", m.rows())),
        p.end == null ? null : join(",", p.end.rank(), p.end.score())));
    int index = turn++ % 15;
    return index < 7 ? Arena.Action.values()[index] : Arena.Action.use(Arena.ITEMS.charAt(index - 7));
  }

  public static void main(String[] args) {
    Arena.run(args, "kit", Describe::act);
  }
}
