import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Searches each subject of one file for each pattern of another, and prints the seconds and the sum of all offsets. */
public final class Alone {
    public static void main(String[] files) throws Exception {
        String[] patterns = Files.readAllLines(Path.of(files[0])).toArray(new String[0]);
        String[] subjects = Files.readAllLines(Path.of(files[1])).toArray(new String[0]);
        long began = System.nanoTime(), sum = 0;
        for (String pattern : patterns) sum += offsets(Pattern.compile(pattern).matcher(""), subjects);
        System.out.println((System.nanoTime() - began) / 1e9 + " " + sum);
    }

    private static long offsets(Matcher matcher, String[] subjects) {
        long sum = 0;
        for (String subject : subjects) {
            if (!matcher.reset(subject).find()) continue;
            for (int group = 0; group <= matcher.groupCount(); group++) sum += matcher.start(group) + matcher.end(group);
        }
        return sum;
    }
}
