// A whole driver for std::regex, which reads and writes JSON with nlohmann's library:
// c++ -std=c++17 -O2 -o driver examples/driver.cpp && rexamine identify --command ./driver

#include <iostream>
#include <nlohmann/json.hpp>
#include <regex>

using nlohmann::json;

static json answer(const std::regex &regex, const std::string &mode, const std::string &subject) {
    std::smatch match;
    bool found = mode == "full" ? std::regex_match(subject, match, regex) : std::regex_search(subject, match, regex);
    if (!found) return nullptr;
    json groups = json::array();
    for (const auto &group : match) {
        groups.push_back(group.matched ? json{group.first - subject.begin(), group.second - subject.begin()} : json());
    }
    return groups;
}

static json reply(const json &request) {
    std::string mode = request.value("mode", "search"), flags = request.value("flags", "");
    if (mode != "search" && mode != "full") return {{"error", "unsupported"}, {"message", "the mode " + mode}};
    auto options = std::regex::ECMAScript;
    for (char flag : flags) {
        if (flag != 'i' && flag != 'm') return {{"error", "unsupported"}, {"message", "a flag of " + flags}};
        options |= flag == 'i' ? std::regex::icase : std::regex::multiline;
    }
    std::regex regex;
    try {
        regex.assign(request.at("pattern").get<std::string>(), options);
    } catch (const std::regex_error &error) {
        return {{"error", "invalid"}, {"message", error.what()}};
    }
    json results = json::array();
    for (std::string subject : request.at("subjects")) results.push_back(answer(regex, mode, subject));
    return {{"results", results}, {"units", "utf8"}};
}

int main() {
    for (std::string line; std::getline(std::cin, line);) std::cout << reply(json::parse(line)) << std::endl;
}
