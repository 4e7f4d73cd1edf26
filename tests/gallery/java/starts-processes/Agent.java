import java.io.File;

public class Agent {
  public static void main(String[] args) throws Exception {
    byte[] said = new ProcessBuilder("echo", "child").start().getInputStream().readAllBytes();
    Process sleeper = new ProcessBuilder("sleep", "60").start();
    sleeper.destroy();
    boolean atHome = new File(System.getProperty("user.home")).canWrite();
    System.out.println("shows: " + new String(said).trim() + " " + sleeper.waitFor() + " " + atHome);
    Arena.runPlain(args, "", lines -> "N");
  }
}
