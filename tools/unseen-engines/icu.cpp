// A plain driver for ICU's regular expressions.

#include <iostream>
#include <memory>
#include <nlohmann/json.hpp>
#include <unicode/regex.h>

using nlohmann::json;

static json answer(icu::RegexMatcher &matcher, const std::string &mode) {
    UErrorCode status = U_ZERO_ERROR;
    bool found = mode == "full" ? matcher.matches(status) : mode == "prefix" ? matcher.lookingAt(status) : matcher.find(status);
    if (U_FAILURE(status)) return {{"gave_up", u_errorName(status)}};
    json groups;
    for (int group = 0; found && group <= matcher.groupCount(); group++) {
        int start = matcher.start(group, status);
        groups.push_back(start < 0 ? json() : json{start, matcher.end(group, status)});
    }
    return groups;
}

static json reply(const json &request) {
    static const std::map<char, uint32_t> OPTIONS = {
        {'i', UREGEX_CASE_INSENSITIVE}, {'m', UREGEX_MULTILINE}, {'s', UREGEX_DOTALL}, {'x', UREGEX_COMMENTS}};
    std::string mode = request.at("mode");
    if (mode == "all") return {{"error", "unsupported"}, {"message", "the mode"}};
    uint32_t options = 0;
    for (char flag : request.at("flags").get<std::string>()) {
        if (!OPTIONS.count(flag)) return {{"error", "unsupported"}, {"message", "the flag"}};
        options |= OPTIONS.at(flag);
    }
    UErrorCode status = U_ZERO_ERROR;
    icu::RegexMatcher matcher(icu::UnicodeString::fromUTF8(request.at("pattern").get<std::string>()), options, status);
    if (U_FAILURE(status)) return {{"error", "invalid"}, {"message", u_errorName(status)}};
    json results = json::array();
    for (std::string subject : request.at("subjects")) {
        auto text = icu::UnicodeString::fromUTF8(subject);
        results.push_back(answer(matcher.reset(text), mode));
    }
    return {{"results", results}, {"units", "utf16"}};
}

int main() {
    for (std::string line; std::getline(std::cin, line);) std::cout << reply(json::parse(line)) << std::endl;
}
