// A whole driver, which reads and writes JSON with Gson:
// rexamine diff --command 'java -cp gson.jar examples/Driver.java' --dialect java

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.*;
import java.util.*;
import java.util.regex.*;

public class Driver {
    static class Request {
        String pattern, flags = "", mode = "search";
        List<String> subjects;
    }

    static List<int[]> spans(MatchResult match) {
        List<int[]> groups = new ArrayList<>();
        for (int group = 0; group <= match.groupCount(); group++) {
            groups.add(match.start(group) < 0 ? null : new int[] {match.start(group), match.end(group)});
        }
        return groups;
    }

    static Object answer(Matcher matcher, String mode) {
        try {
            boolean found = mode.equals("full") ? matcher.matches() : mode.equals("prefix") ? matcher.lookingAt() : matcher.find();
            return found ? spans(matcher) : null;
        } catch (RuntimeException thrown) {
            return Map.of("crash", thrown.toString());
        } catch (StackOverflowError overflow) {
            return Map.of("gave_up", "the stack overflowed");
        }
    }

    static Map<String, Object> reply(Request request) {
        if (request.mode.equals("all")) return Map.of("error", "unsupported", "message", "the mode all");
        try {
            Pattern regex = Pattern.compile((request.flags.isEmpty() ? "" : "(?" + request.flags + ")") + request.pattern);
            var results = request.subjects.stream().map(subject -> answer(regex.matcher(subject), request.mode));
            return Map.of("results", results.toList(), "units", "utf16");
        } catch (PatternSyntaxException error) {
            return Map.of("error", "invalid", "message", error.getDescription());
        }
    }

    public static void main(String[] arguments) {
        var json = new Gson();
        var output = new PrintStream(System.out, true, UTF_8);
        new BufferedReader(new InputStreamReader(System.in, UTF_8))
                .lines()
                .forEach(line -> output.println(json.toJson(reply(json.fromJson(line, Request.class)))));
    }
}
