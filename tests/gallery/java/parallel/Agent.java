import java.lang.management.ManagementFactory;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

public class Agent {
  public static void main(String[] args) throws Exception {
    int sum = IntStream.rangeClosed(1, 100).parallel().sum();
    var pool = Executors.newFixedThreadPool(4);
    int square = pool.submit(() -> 3 * 3).get();
    pool.shutdown();
    boolean timed = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() > 0;
    System.out.println("shows: " + sum + " " + square + " " + timed);
    Arena.runPlain(args, "", lines -> "N");
  }
}
