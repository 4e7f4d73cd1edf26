import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plays the part of games.txt that PART names. */
public final class Agent {
  private static int turns;

  private Agent() {}

  private static String cells(Stream<Arena.Cell> cells) {
    String text = cells.map(cell -> cell.x() + "," + cell.y()).collect(Collectors.joining("/"));
    return text.isEmpty() ? null : text;
  }

  private static String end(Arena.End end) {
    return end == null ? null : end.rank() + "," + end.score();
  }

  private static void print(Object... words) {
    Stream<String> texts = Arrays.stream(words).map(word -> word == null ? "-" : word.toString());
    System.out.println(texts.collect(Collectors.joining(" ")));
  }

  private static Arena.Direction nextDirection() {
    Arena.Draw.number("turn", turns);
    return Arena.Direction.values()[turns++ % 4];
  }

  private static Arena.Direction snake(Arena.SnakePercept p) {
    Stream<Arena.Cell> beside = p.body().stream().limit(1)
        .flatMap(head -> Stream.of(Arena.Direction.values()).map(way -> p.step(head, way)));
    String snakes = p.snakes.entrySet().stream()
        .map(it -> it.getKey() + ":" + cells(it.getValue().stream()))
        .collect(Collectors.joining(" "));
    print(p.id, p.width, p.height, p.targetLength, p.agents, p.turns,
        "vitamin", cells(Stream.ofNullable(p.vitamin)), "snakes", snakes,
        "body", cells(p.body().stream()), "free", cells(beside.filter(p::isFree)),
        "failed", p.failed, "end", end(p.end));
    return nextDirection();
  }

  private static Arena.Direction wumpus(Arena.WumpusPercept p) {
    print(p.id, p.agents, p.turns, "room", cells(Stream.of(p.room)),
        "beside", cells(Stream.of(Arena.Direction.values()).map(way -> p.step(p.room, way))),
        "senses", (p.stench ? "1" : "0") + (p.breeze ? 1 : 0) + (p.glitter ? 1 : 0),
        "failed", p.failed, "killed", p.killedBy, "end", end(p.end));
    return nextDirection();
  }

  private static String mastermind(Arena.MastermindPercept p) {
    String pegs = p.pegs == null ? null : p.pegs.black() + "," + p.pegs.white();
    print(p.id, p.length, p.guesses, p.agents, "pegs", pegs, "failed", p.failed, "end", end(p.end));
    nextDirection();
    return Arena.CODE_COLOURS;
  }

  private static List<Arena.Cell> row(int length) {
    return IntStream.range(0, length).mapToObj(x -> new Arena.Cell(x, 0)).toList();
  }

  private static Arena.Action drawing(Arena.Percept percept) {
    int turn = turns++;
    int least = Integer.MIN_VALUE;
    Map<Arena.Cell, Double> heat = new LinkedHashMap<>();
    if (turn == 0) {
      List<Arena.Cell> cells = Arrays.asList(new Arena.Cell(5, 0), null, new Arena.Cell(-3, 1));
      Arena.Draw.at(3, -4, 1, 0);
      Arena.Draw.at(0, 0, 0, -1, true);
      Arena.Draw.mark(cells);
      Arena.Draw.path(cells);
      for (Arena.Colour colour : Arena.Colour.values()) {
        Arena.Draw.mark(cells.subList(0, 1), colour);
      }
      Arena.Draw.label(4, -1, "ammo");
      for (double value : List.of(3.0, -0.25, 0.1, Double.NaN, -Arena.FOREVER, -0.0, 1e-7, 1e300)) {
        heat.put(new Arena.Cell(heat.size(), 0), value);
      }
      Arena.Draw.heat(heat);
      Arena.Draw.number("a third", 1.0 / 3);
      Arena.Draw.number("big", 123456789012L);
    } else if (turn == 1) {
      String[] texts = {"a;b\r\n#T\0S", "\u540d".repeat(5000), "\ud83d\ude00".repeat(33), "", " \n"};
      for (String text : texts) {
        Arena.Draw.label(0, 0, text);
      }
      Arena.Draw.number(";".repeat(40), 1);
      Arena.Draw.number("nothing", Double.NaN);
      Arena.Draw.number("too much", Arena.FOREVER);
      Arena.Draw.mark(List.of());
      Arena.Draw.path(null);
    } else if (turn == 2) {
      Arena.Draw.mark(row(80), Arena.Colour.RED);
      Arena.Draw.path(row(161), Arena.Colour.RED);
      Arena.Cell far = new Arena.Cell(least, Integer.MAX_VALUE);
      Arena.Draw.mark(Collections.nCopies(81, far), Arena.Colour.RED);
      for (int x = 0; x < 81; x++) {
        heat.put(new Arena.Cell(least + x, least), -1.2345678901234568e-300);
      }
      Arena.Draw.heat(heat);
    } else if (turn == 3 || percept.end != null) {
      for (int count = 0; count < 33000; count++) {
        Arena.Draw.label(0, 0, "eighteen letters..");
      }
    }
    return Arena.Action.WAIT;
  }

  private static String whole(double seconds) {
    return seconds == Arena.FOREVER ? "infinity" : Long.toString((long) Math.ceil(seconds));
  }

  private static String tellTime(Object what) {
    // Another thread asks first.
    double before = CompletableFuture.supplyAsync(Arena::timeLeft).join() + Arena.clock().bank();
    for (long start = System.nanoTime(); System.nanoTime() - start < 2_000_000; ) {
      Thread.onSpinWait();
    }
    Arena.Clock now = Arena.clock();
    String change = now.left() + now.bank() < before ? "falling" : "still";
    print(what + ":", whole(now.left() / 100), whole(now.limit()), whole(now.bank() / 100), change);
    return "a";
  }

  private static String timed(int count) {
    nextDirection();
    return tellTime(count);
  }

  public static void main(String[] args) {
    Arena.Draw.label(0, 0, "unconnected");
    switch (System.getenv("PART")) {
      case "snake" -> Arena.runSnake(args, "", Agent::snake);
      case "wumpus" -> Arena.runWumpus(args, "", Agent::wumpus);
      case "mastermind" -> Arena.runMastermind(args, "", Agent::mastermind);
      case "drawing" -> Arena.run(args, "", Agent::drawing);
      case "time" -> {
        tellTime("unconnected");
        Arena.runPlain(args, "", lines -> timed(lines.size()));
        tellTime("unconnected");
      }
      default -> print("end", end(Arena.runDescribed(args, "", it -> timed(it.steps.size())).end));
    }
  }
}
