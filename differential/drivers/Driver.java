import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The line protocol of Rexamine, answered by java.util.regex. */
public final class Driver {
    private static final String FLAG_LETTERS = "imsxduU";
    private static final int[] FLAG_BITS = {
        Pattern.CASE_INSENSITIVE, Pattern.MULTILINE, Pattern.DOTALL, Pattern.COMMENTS,
        Pattern.UNIX_LINES, Pattern.UNICODE_CASE, Pattern.UNICODE_CHARACTER_CLASS,
    };

    private static String[] subjects = {};

    public static void main(String[] arguments) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        PrintStream out = new PrintStream(System.out, false, "UTF-8");
        for (String line; (line = in.readLine()) != null; ) {
            out.print(reply(new Request(line).fields()) + "\n");
            out.flush();
        }
    }

    private static String reply(Map<String, Object> request) {
        if (request.containsKey("version")) {
            return "{\"version\":" + quote(System.getProperty("java.version")) + "}";
        }
        subjects = (String[]) request.getOrDefault("subjects", subjects);
        int flags = 0;
        for (char letter : ((String) request.getOrDefault("flags", "")).toCharArray()) {
            int index = FLAG_LETTERS.indexOf(letter);
            if (index < 0) return error("unsupported", "the flag " + letter);
            flags |= FLAG_BITS[index];
        }
        Pattern pattern;
        try {
            pattern = Pattern.compile((String) request.get("pattern"), flags);
        } catch (PatternSyntaxException e) {
            return error("invalid", e.getDescription());
        }
        String mode = (String) request.getOrDefault("mode", "search");
        if (request.containsKey("digest")) {
            try {
                return "{\"digest\":" + Integer.toUnsignedString(digest(pattern, mode)) + "}";
            } catch (RuntimeException | StackOverflowError e) {
                // The results below say which subject it was.
            }
        }
        List<String> results = new ArrayList<>();
        for (String subject : subjects) results.add(answer(pattern, mode, subject));
        return "{\"results\":[" + String.join(",", results) + "]}";
    }

    private static boolean first(Matcher matcher, String mode) {
        return mode.equals("prefix") ? matcher.lookingAt() : mode.equals("full") ? matcher.matches() : matcher.find();
    }

    private static String answer(Pattern pattern, String mode, String subject) {
        boolean all = mode.equals("all");
        List<String> matches = new ArrayList<>();
        try {
            Matcher matcher = pattern.matcher(subject);
            for (boolean found = first(matcher, mode); found; found = all && matcher.find()) {
                List<String> groups = new ArrayList<>();
                for (int group = 0; group <= matcher.groupCount(); group++) {
                    int start = offset(subject, matcher.start(group)), end = offset(subject, matcher.end(group));
                    groups.add(start < 0 || end < 0 ? "null" : "[" + start + "," + end + "]");
                }
                matches.add("[" + String.join(",", groups) + "]");
            }
        } catch (CutPair e) {
            return "{\"unsupported\":\"an offset inside a surrogate pair\"}";
        } catch (StackOverflowError e) {
            return "{\"gave_up\":\"stack overflow\"}";
        } catch (RuntimeException e) {
            return "{\"crash\":" + quote(e.toString()) + "}";
        }
        return all ? "[" + String.join(",", matches) + "]" : matches.isEmpty() ? "null" : matches.get(0);
    }

    private static int digest(Pattern pattern, String mode) {
        boolean all = mode.equals("all");
        Matcher matcher = pattern.matcher("");
        int sum = 0;
        for (String subject : subjects) {
            matcher.reset(subject);
            for (boolean found = first(matcher, mode); found; found = all && matcher.find()) {
                for (int group = 0; group <= matcher.groupCount(); group++) {
                    sum = mix(sum, offset(subject, matcher.start(group)) + 2);
                    sum = mix(sum, offset(subject, matcher.end(group)) + 2);
                }
            }
            sum = mix(sum, 0);
        }
        return sum;
    }

    private static int mix(int sum, int value) {
        return (sum ^ (sum >>> 15) ^ value) * 0x9e3779b1 + 1;
    }

    private static final class CutPair extends RuntimeException {}

    /** A UTF-16 offset in code points; -1 stays. */
    private static int offset(String subject, int at) {
        if (at <= 0) return at;
        if (Character.isHighSurrogate(subject.charAt(at - 1))) throw new CutPair();
        return subject.codePointCount(0, at);
    }

    private static String error(String kind, String message) {
        return "{\"error\":\"" + kind + "\",\"message\":" + quote(message) + "}";
    }

    private static String quote(String text) {
        StringBuilder out = new StringBuilder("\"");
        for (char c : text.toCharArray()) {
            if (Character.isSurrogate(c)) out.append('?');
            else if (c < ' ' || c == '"' || c == '\\') out.append(String.format("\\u%04x", (int) c));
            else out.append(c);
        }
        return out.append('"').toString();
    }

    /** Reads a request as Rexamine writes it: no blanks, and strings, lists of strings and `true` as values. */
    private static final class Request {
        private final String line;
        private int at = 0;

        Request(String line) {
            this.line = line;
        }

        Map<String, Object> fields() {
            Map<String, Object> fields = new HashMap<>();
            while (line.charAt(at++) != '}') {
                String key = string();
                at++;
                fields.put(key, value());
            }
            return fields;
        }

        private Object value() {
            if (line.charAt(at) == '"') return string();
            if (line.startsWith("true", at)) return at += 4;
            List<String> items = new ArrayList<>();
            while (line.charAt(at++) != ']') {
                if (line.charAt(at) == '"') items.add(string());
            }
            return items.toArray(new String[0]);
        }

        private String string() {
            StringBuilder text = new StringBuilder();
            at++;
            for (char c; (c = line.charAt(at++)) != '"'; text.append(c)) {
                if (c != '\\') continue;
                c = line.charAt(at++);
                int index = "bfnrt".indexOf(c);
                if (index >= 0) c = "\b\f\n\r\t".charAt(index);
                else if (c == 'u') c = (char) Integer.parseInt(line.substring(at, at += 4), 16);
            }
            return text.toString();
        }
    }
}
