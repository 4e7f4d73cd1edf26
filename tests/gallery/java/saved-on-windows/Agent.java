public class Agent {
  public static void main(String[] args) throws Exception {
    System.out.println("shows: " + (int) Cafe.LETTER + " " + (int) Naive.LETTER);
    Arena.runPlain(args, "", lines -> "N");
  }
}
