// The line protocol of Rexamine, answered by System.Text.RegularExpressions.
// The argument `IsMatch` asks that method, and the name of an option adds the option.

using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;

static class Driver {
    const string FlagLetters = "imsxnr";
    static readonly RegexOptions[] FlagOptions = {
        RegexOptions.IgnoreCase, RegexOptions.Multiline, RegexOptions.Singleline,
        RegexOptions.IgnorePatternWhitespace, RegexOptions.ExplicitCapture, RegexOptions.RightToLeft,
    };

    static List<string> subjects = new List<string>();

    static bool onlyTests;
    static RegexOptions addedOptions;

    static void Main(string[] arguments) {
        onlyTests = arguments.Contains("IsMatch");
        if (arguments.Length > 0 && !onlyTests) addedOptions = (RegexOptions)Enum.Parse(typeof(RegexOptions), arguments[0]);
        CultureInfo.CurrentCulture = new CultureInfo("en-US");
        var utf8 = new UTF8Encoding(false);
        var input = new StreamReader(Console.OpenStandardInput(), utf8);
        var output = new StreamWriter(Console.OpenStandardOutput(), utf8);
        for (string line; (line = input.ReadLine()) != null;) {
            output.Write(Reply(Fields(line)) + "\n");
            output.Flush();
        }
    }

    static string Reply(Dictionary<string, List<string>> request) {
        if (request.ContainsKey("version")) return "{\"version\":" + Quote(Version()) + "}";
        if (request.ContainsKey("subjects")) subjects = request["subjects"];
        Func<string, string> field = name => request.ContainsKey(name) ? request[name][0] : "";
        Func<string, long?> bound = name => request.ContainsKey(name) ? (long)Math.Min(double.Parse(field(name)), 1e10) : (long?)null;
        if (request.ContainsKey("bytes")) return Error("unsupported", "bytes");
        var options = addedOptions;
        foreach (char letter in field("flags")) {
            int index = FlagLetters.IndexOf(letter);
            if (index < 0) return Error("unsupported", "the flag " + letter);
            options |= FlagOptions[index];
        }
        string pattern = field("pattern"), mode = field("mode");
        Regex regex;
        try {
            regex = new Regex(pattern, options);
            if (mode == "prefix" || mode == "full") {
                bool startsInside = bound("start") != null && bound("end") == null;
                if (startsInside && regex.RightToLeft) return Error("unsupported", "anchoring at a start, from right to left");
                regex = Anchored(startsInside ? @"\G" : @"\A", pattern, options, mode == "full" ? @"\z" : "");
            }
        } catch (Exception e) when (e is NotSupportedException || e is ArgumentOutOfRangeException) {
            // NonBacktracking refuses some constructs and options in this way.
            return Error("unsupported", e.Message);
        } catch (ArgumentException e) {
            return Error("invalid", e.Message);
        } catch (SystemException e) {
            return Results(subject => Problem("crash", e.GetType().Name));
        }
        int highest = regex.GetGroupNumbers().Max();
        if (highest > 100000) return Error("unsupported", "group numbers above 100000");
        return Results(subject => {
            try {
                if (mode == "replace") return Texts("", "", Fresh(regex).Replace(subject, field("template")));
                if (mode == "split") return Texts("[", "]", Fresh(regex).Split(subject));
                if (onlyTests && bound("start") == null && bound("end") == null) return Fresh(regex).IsMatch(subject) ? "true" : "false";
                var first = First(Fresh(regex), subject, bound("start"), bound("end"));
                if (first == null) return Problem("unsupported", "bounds that are no part of the subject");
                return Answer(first, highest, mode == "all", subject);
            } catch (SystemException e) {
                return Problem("crash", e.GetType().Name);
            }
        });
    }

    // A Regex keeps its stacks from one subject to the next, and a faulty match reads what is left on them.
    // With an added option, building one takes milliseconds, which is too long to do for each subject.
    static Regex Fresh(Regex regex) => addedOptions == RegexOptions.None ? new Regex(regex.ToString(), regex.Options) : regex;

    static string Results(Func<string, string> answer) =>
        "{\"results\":[" + string.Join(",", subjects.Select(answer))
            + (subjects.Any(subject => subject.Any(char.IsSurrogate)) ? "],\"units\":\"utf16\"}" : "]}");

    static string Version() {
        var name = Type.GetType("Mono.Runtime")?.GetMethod("GetDisplayName", BindingFlags.NonPublic | BindingFlags.Static);
        return name == null ? Environment.Version.ToString() : ((string)name.Invoke(null, null)).Split(' ')[0];
    }

    static Regex Anchored(string beginning, string pattern, RegexOptions options, string ending) {
        try {
            return new Regex(beginning + "(?:" + pattern + ")" + ending, options);
        } catch (ArgumentException) {
            // The pattern ends in a comment.
            return new Regex(beginning + "(?:" + pattern + "\n)" + ending, options);
        }
    }

    // The bounds count code points. This is null if they are no part of the subject.
    static Match First(Regex regex, string subject, long? start, long? end) {
        if (start == null && end == null) return regex.Match(subject);
        var units = Enumerable.Range(0, subject.Length + 1).Where(at => at == subject.Length || !char.IsLowSurrogate(subject[at])).ToList();
        long from = start ?? 0, to = end ?? from;
        if (from > to || to >= units.Count) return null;
        int first = units[(int)from];
        return end == null ? regex.Match(subject, first) : regex.Match(subject, first, units[(int)to] - first);
    }

    static string Answer(Match first, int highest, bool all, string subject) {
        var matches = new List<string>();
        for (var match = first; match.Success; match = all ? match.NextMatch() : Match.Empty) {
            var groups = Enumerable.Range(0, highest + 1).Select(number => Span(match.Groups[number]));
            matches.Add("[" + string.Join(",", groups) + "]");
            if (matches.Count > 2 * subject.Length + 2) return Problem("crash", "the matches never end");
        }
        return all ? "[" + string.Join(",", matches) + "]" : matches.FirstOrDefault() ?? "null";
    }

    static string Span(Group group) {
        if (group.Index < 0 || group.Index + group.Length < 0) throw new IndexOutOfRangeException();
        return group.Success ? $"[{group.Index},{group.Index + group.Length}]" : "null";
    }

    // Encoding replaces half of a surrogate pair, so a text that has one does not come back the same.
    static string Texts(string open, string close, params string[] texts) {
        string list = open + string.Join(",", texts.Select(Quote)) + close;
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(list)) == list ? list : Problem("misaligned", list);
    }

    static string Problem(string kind, string message) => "{" + Quote(kind) + ":" + Quote(message) + "}";

    static string Error(string kind, string message) =>
        "{\"error\":" + Quote(kind) + ",\"message\":" + Quote(message) + "}";

    static string Quote(string text) {
        Func<char, string> escape = c => c < ' ' || c == '"' || c == '\\' ? $"\\u{(int)c:x4}" : c.ToString();
        return "\"" + string.Concat(text.Select(escape)) + "\"";
    }

    // A request is a flat object. This gives each key the strings, or the number, that stand in its value.
    static Dictionary<string, List<string>> Fields(string line) {
        var fields = new Dictionary<string, List<string>>();
        List<string> values = null;
        for (int at = 0; (at = line.IndexOf('"', at)) >= 0;) {
            var text = new StringBuilder();
            for (at++; line[at] != '"'; at++) {
                if (line[at] != '\\') {
                    text.Append(line[at]);
                } else if (line[++at] == 'u') {
                    text.Append((char)Convert.ToInt32(line.Substring(at + 1, 4), 16));
                    at += 4;
                } else {
                    int index = "bfnrt".IndexOf(line[at]);
                    text.Append(index < 0 ? line[at] : "\b\f\n\r\t"[index]);
                }
            }
            do at++; while (char.IsWhiteSpace(line[at]));
            if (line[at] != ':') {
                values.Add(text.ToString());
                continue;
            }
            fields[text.ToString()] = values = new List<string>();
            int end = ++at;
            while (char.IsDigit(line[end])) end++;
            if (end > at) values.Add(line.Substring(at, end - at));
        }
        return fields;
    }
}
