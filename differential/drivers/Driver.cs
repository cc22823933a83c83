// The line protocol of Rexamine, answered by System.Text.RegularExpressions.

using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;

static class Driver {
    const string FlagLetters = "imsxn";
    static readonly RegexOptions[] FlagOptions = {
        RegexOptions.IgnoreCase, RegexOptions.Multiline, RegexOptions.Singleline,
        RegexOptions.IgnorePatternWhitespace, RegexOptions.ExplicitCapture,
    };

    static List<string> subjects = new List<string>();

    static void Main() {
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
        var options = RegexOptions.None;
        foreach (char letter in field("flags")) {
            int index = FlagLetters.IndexOf(letter);
            if (index < 0) return Error("unsupported", "the flag " + letter);
            options |= FlagOptions[index];
        }
        string pattern = field("pattern"), mode = field("mode");
        Regex regex;
        try {
            regex = new Regex(pattern, options);
            if (mode == "prefix" || mode == "full") regex = Anchored(pattern, options, mode == "full" ? @"\z" : "");
        } catch (ArgumentException e) {
            return Error("invalid", e.Message);
        } catch (SystemException e) {
            return Results(subject => Problem("crash", e.GetType().Name));
        }
        int highest = regex.GetGroupNumbers().Max();
        if (highest > 100000) return Error("unsupported", "group numbers above 100000");
        return Results(subject => Answer(Fresh(regex), highest, mode == "all", subject));
    }

    // A Regex keeps its stacks from one subject to the next, and a faulty match reads what is left on them.
    static Regex Fresh(Regex regex) => new Regex(regex.ToString(), regex.Options);

    static string Results(Func<string, string> answer) =>
        "{\"results\":[" + string.Join(",", subjects.Select(answer)) + "]}";

    static string Version() {
        var name = Type.GetType("Mono.Runtime")?.GetMethod("GetDisplayName", BindingFlags.NonPublic | BindingFlags.Static);
        return name == null ? Environment.Version.ToString() : ((string)name.Invoke(null, null)).Split(' ')[0];
    }

    static Regex Anchored(string pattern, RegexOptions options, string ending) {
        try {
            return new Regex(@"\A(?:" + pattern + ")" + ending, options);
        } catch (ArgumentException) {
            // The pattern ends in a comment.
            return new Regex(@"\A(?:" + pattern + "\n)" + ending, options);
        }
    }

    static string Answer(Regex regex, int highest, bool all, string subject) {
        var matches = new List<string>();
        try {
            for (var match = regex.Match(subject); match.Success; match = all ? match.NextMatch() : Match.Empty) {
                var groups = Enumerable.Range(0, highest + 1).Select(number => Span(match.Groups[number], subject));
                matches.Add("[" + string.Join(",", groups) + "]");
                if (matches.Count > 2 * subject.Length + 2) return Problem("crash", "the matches never end");
            }
        } catch (CutPair) {
            return Problem("unsupported", "an offset inside a surrogate pair");
        } catch (SystemException e) {
            return Problem("crash", e.GetType().Name);
        }
        return all ? "[" + string.Join(",", matches) + "]" : matches.FirstOrDefault() ?? "null";
    }

    sealed class CutPair : Exception {}

    static string Span(Group group, string subject) =>
        group.Success ? $"[{Offset(subject, group.Index)},{Offset(subject, group.Index + group.Length)}]" : "null";

    static int Offset(string subject, int units) {
        if (units < subject.Length && char.IsLowSurrogate(subject[units])) throw new CutPair();
        int offset = units;
        for (int at = 0; at < units; at++) if (char.IsLowSurrogate(subject[at])) offset--;
        return offset;
    }

    static string Problem(string kind, string message) => "{" + Quote(kind) + ":" + Quote(message) + "}";

    static string Error(string kind, string message) =>
        "{\"error\":" + Quote(kind) + ",\"message\":" + Quote(message) + "}";

    static string Quote(string text) {
        Func<char, string> escape = c => char.IsSurrogate(c) ? "?"
            : c < ' ' || c == '"' || c == '\\' ? $"\\u{(int)c:x4}" : c.ToString();
        return "\"" + string.Concat(text.Select(escape)) + "\"";
    }

    // A request is a flat object. This gives each key the strings that stand in its value.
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
            if (line[at] == ':') fields[text.ToString()] = values = new List<string>();
            else values.Add(text.ToString());
        }
        return fields;
    }
}
