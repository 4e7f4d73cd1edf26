import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

public class Agent {
  public static void main(String[] args) throws Exception {
    Path games = Path.of("games.txt");
    int count = Integer.parseInt(Files.readString(games).trim());
    Path next = Files.writeString(Path.of("games.new"), "" + (count + 1));
    Files.copy(games, Path.of("games.old"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.move(next, games, StandardCopyOption.ATOMIC_MOVE);
    System.out.println("shows: " + Files.readString(games));
    Arena.runPlain(args, "", lines -> "N");
  }
}
