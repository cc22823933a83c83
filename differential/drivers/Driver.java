import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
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

    private enum Mode { search, prefix, full, all }

    private static String[] subjects = {};
    private static boolean hasPairs = false;

    public static void main(String[] arguments) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        FileOutputStream out = new FileOutputStream(FileDescriptor.out);
        for (String line; (line = in.readLine()) != null; ) {
            out.write(reply(new Request(line).fields()).concat("\n").getBytes(StandardCharsets.UTF_8));
        }
    }

    private static String reply(Map<String, Object> request) {
        if (request.containsKey("version")) {
            return "{\"version\":" + quote(System.getProperty("java.version")) + "}";
        }
        if (request.containsKey("subjects")) {
            subjects = (String[]) request.get("subjects");
            hasPairs = false;
            for (String subject : subjects) hasPairs |= subject.codePointCount(0, subject.length()) < subject.length();
        }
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
        Mode mode = Mode.valueOf((String) request.getOrDefault("mode", "search"));
        if (request.containsKey("digest")) {
            try {
                return "{\"digest\":" + Integer.toUnsignedString(digest(pattern, mode)) + "}";
            } catch (RuntimeException | StackOverflowError e) {
                // The results below say which subject it was.
            }
        }
        StringBuilder results = new StringBuilder("{\"results\":[");
        Matcher matcher = pattern.matcher("");
        for (int i = 0; i < subjects.length; i++) answer(matcher, mode, subjects[i], i > 0 ? results.append(',') : results);
        return results.append("]}").toString();
    }

    private static boolean first(Matcher matcher, Mode mode) {
        return mode == Mode.prefix ? matcher.lookingAt() : mode == Mode.full ? matcher.matches() : matcher.find();
    }

    private static void answer(Matcher matcher, Mode mode, String subject, StringBuilder out) {
        int before = out.length();
        String problem;
        try {
            boolean found = first(matcher.reset(subject), mode);
            if (mode != Mode.all) {
                if (found) groups(matcher, subject, out);
                else out.append("null");
                return;
            }
            out.append('[');
            for (String comma = ""; found; found = matcher.find(), comma = ",") groups(matcher, subject, out.append(comma));
            out.append(']');
            return;
        } catch (CutPair e) {
            problem = "{\"unsupported\":\"an offset inside a surrogate pair\"}";
        } catch (StackOverflowError e) {
            problem = "{\"gave_up\":\"stack overflow\"}";
        } catch (RuntimeException e) {
            problem = "{\"crash\":" + quote(e.toString()) + "}";
        }
        out.setLength(before);
        out.append(problem);
    }

    private static void groups(Matcher matcher, String subject, StringBuilder out) {
        for (int group = 0; group <= matcher.groupCount(); group++) {
            int start = offset(subject, matcher.start(group)), end = offset(subject, matcher.end(group));
            out.append(group == 0 ? '[' : ',');
            if (start < 0 || end < 0) out.append("null");
            else out.append('[').append(start).append(',').append(end).append(']');
        }
        out.append(']');
    }

    private static int digest(Pattern pattern, Mode mode) {
        boolean all = mode == Mode.all;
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

    /** Thrown for an offset inside a surrogate pair, which no offset in code points can express. */
    private static final class CutPair extends RuntimeException {}

    /** Converts a UTF-16 offset to code points. The -1 of an unset group is returned as it is. */
    private static int offset(String subject, int at) {
        if (!hasPairs || at <= 0) return at;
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
