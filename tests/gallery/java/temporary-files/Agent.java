import java.io.File;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

public class Agent {
  public static void main(String[] args) throws Exception {
    boolean deleted = File.createTempFile("bot", ".txt").delete();
    Path table = Files.createTempFile("bot", ".bin");
    try (FileChannel channel = new RandomAccessFile(table.toFile(), "rw").getChannel()) {
      channel.lock();
      channel.map(FileChannel.MapMode.READ_WRITE, 0, 1).put((byte) 42);
    }
    System.out.println("shows: " + deleted + " " + Files.readAllBytes(table)[0]);
    Files.delete(table);
    Arena.runPlain(args, "", lines -> "N");
  }
}
