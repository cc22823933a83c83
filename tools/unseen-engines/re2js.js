// A plain driver for the npm package re2js.

const { RE2JS } = require("re2js");
const OPTIONS = { i: RE2JS.CASE_INSENSITIVE, m: RE2JS.MULTILINE, s: RE2JS.DOTALL };
const METHODS = { search: "find", prefix: "lookingAt", full: "matches" };

function reply({ pattern, flags, mode, subjects }) {
  if (!METHODS[mode] || [...flags].some((flag) => !OPTIONS[flag])) {
    return { error: "unsupported", message: "the mode or a flag" };
  }
  let regex;
  try {
    regex = RE2JS.compile(pattern, [...flags].reduce((all, flag) => all | OPTIONS[flag], 0));
  } catch (error) {
    return { error: "invalid", message: error.message };
  }
  const answer = (subject) => {
    const matcher = regex.matcher(subject);
    const span = (_, group) => (matcher.start(group) < 0 ? null : [matcher.start(group), matcher.end(group)]);
    return matcher[METHODS[mode]]() ? Array.from({ length: matcher.groupCount() + 1 }, span) : null;
  };
  return { results: subjects.map(answer), units: "utf16" };
}

require("readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(reply(JSON.parse(line)))));
