// A plain driver for the C++ library's std::regex in its extended syntax: an engine that the
// catalogue does not know, and that hangs often. It borrows the reader of the built-in drivers.

#include "../../differential/drivers/protocol.h"

#include <regex>
#include <string>
#include <vector>

static std::regex regex;

static const char *engine_version(void) { return "unknown"; }

static bool engine_compile(const Request *request) {
    const char *flags = request->flags;
    if (flags[strspn(flags, "i")]) return refuse_pattern("unsupported", "one of the flags");
    if (request->mode != MODE_SEARCH) return refuse_pattern("unsupported", "the mode");
    if (!request->pattern.ascii) return refuse_pattern("unsupported", "a pattern beyond ASCII");
    try {
        auto options = *flags ? std::regex::extended | std::regex::icase : std::regex::extended;
        regex.assign(request->pattern.bytes, request->pattern.length, options);
        return true;
    } catch (const std::regex_error &error) {
        return refuse_pattern("invalid", error.what());
    }
}

static void engine_match(const Request *, Text subject) {
    if (!subject.ascii) return refuse_subject("unsupported", "a subject beyond ASCII");
    std::cmatch found;
    const char *start = subject.bytes;
    if (!std::regex_search(start, start + subject.length, found, regex)) return;
    std::vector<long> offsets;
    for (const std::csub_match &group : found) {
        offsets.push_back(group.matched ? group.first - start : -1);
        offsets.push_back(group.matched ? group.second - start : -1);
    }
    add_match(subject, offsets.data(), found.size());
}

static void engine_release(void) {}

int main() { return serve(); }
