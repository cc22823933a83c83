// The line protocol of Rexamine, answered by RE2. With an argument, by a call that asks for no offsets.

#include "protocol.h"

#include <memory>
#include <re2/re2.h>
#include <string>
#include <vector>

static std::unique_ptr<RE2> regex;
static bool only_tests;

// RE2 does not tell its version, so the build command passes in the version of the shared library.
static const char *engine_version(void) { return RE2_VERSION; }

static bool engine_compile(const Request *request) {
    std::string flags = request->flags, pattern(request->pattern.bytes, request->pattern.length);
    if (flags.find_first_not_of("imsU") != std::string::npos) return refuse_pattern("unsupported", "one of the flags");
    regex.reset(new RE2(flags.empty() ? pattern : "(?" + flags + ")" + pattern, RE2::Quiet));
    if (regex->error_code() == RE2::ErrorPatternTooLarge) return refuse_pattern("unsupported", "the pattern is too large");
    return regex->ok() || refuse_pattern("invalid", regex->error().c_str());
}

static void replace(const Request *request, Text subject) {
    re2::StringPiece rewrite(request->replacement.bytes, request->replacement.length);
    std::string text(subject.bytes, subject.length), error;
    if (!regex->CheckRewriteString(rewrite, &error)) return refuse_subject("invalid", error.c_str());
    // A match inside a character would make the result no text at all.
    std::string marked = text;
    RE2::GlobalReplace(&marked, *regex, "-");
    static const RE2 any_text("(?s).*");
    if (!request->bytes && !RE2::FullMatch(marked, any_text)) return refuse_subject("misaligned", "a replacement");
    RE2::GlobalReplace(&text, *regex, rewrite);
    put_string(request, text.data(), text.size());
}

// RE2 has no iterator over matches. This steps as its GlobalReplace does in text, and else by bytes.
static void engine_match(const Request *request, Text subject) {
    if (request->mode == MODE_REPLACE) return replace(request, subject);
    size_t start, end;
    if (!read_bounds(request, subject, &start, &end)) return;
    RE2::Anchor anchor = request->mode == MODE_PREFIX ? RE2::ANCHOR_START
                         : request->mode == MODE_FULL ? RE2::ANCHOR_BOTH
                                                      : RE2::UNANCHORED;
    re2::StringPiece text(subject.bytes, subject.length);
    if (only_tests) return put_yes_or_no(regex->Match(text, start, end, anchor, nullptr, 0));
    std::vector<re2::StringPiece> groups(regex->NumberOfCapturingGroups() + 1);
    long previous_end = -1;
    for (size_t from = start; from <= end;) {
        if (!regex->Match(text, from, end, anchor, groups.data(), (int)groups.size())) return;
        std::vector<long> offsets;
        for (re2::StringPiece group : groups) {
            offsets.push_back(group.data() ? group.data() - subject.bytes : -1);
            offsets.push_back(group.data() ? offsets.back() + (long)group.size() : -1);
        }
        if (offsets[1] == previous_end) {
            do from++;
            while (!request->bytes && is_inside_character(subject, from));
            continue;
        }
        add_match(subject, offsets.data(), groups.size());
        if (request->mode != MODE_ALL) return;
        from = previous_end = offsets[1];
    }
}

static void engine_release(void) { regex.reset(); }

int main(int argc, char **) {
    only_tests = argc > 1;
    return serve();
}
