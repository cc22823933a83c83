// A whole driver: rexamine diff --command 'node examples/driver.js' --dialect javascript

const spans = (match) => match && Array.from(match.indices, (span) => span ?? null);

function reply({ pattern, flags = "", mode = "search", subjects }) {
  const extra = { search: "d", prefix: "dy", all: "dg" }[mode];
  if (!extra) return { error: "unsupported", message: `the mode ${mode}` };
  let regex;
  try {
    regex = new RegExp(pattern, flags + extra);
  } catch (error) {
    return { error: "invalid", message: error.message };
  }
  const answer = (subject) => {
    regex.lastIndex = 0;
    return mode === "all" ? Array.from(subject.matchAll(regex), spans) : spans(regex.exec(subject));
  };
  return { results: subjects.map(answer), units: "utf16" };
}

require("readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(reply(JSON.parse(line)))));
