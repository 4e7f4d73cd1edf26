import org.words.Words;

public class Bot {
  public static void main(String[] args) throws Exception {
    System.out.println("shows: " + Words.SOURCE.trim());
    Arena.runPlain(args, "", lines -> "N");
  }
}
