// The line protocol of Rexamine, answered by JavaScript's RegExp. With the argument `test`, by that method.
"use strict";

const PAIR = /[\ud800-\udbff]/;
const onlyTests = process.argv[2] === "test";

function compile({ pattern, flags = "", mode = "search", start }) {
  // The pattern is checked alone first, since wrapping could make an invalid one valid.
  new RegExp(pattern, flags);
  const added = { search: start === undefined ? "d" : "dg", prefix: "dy", full: "dy", all: "dg", replace: "g", split: "" };
  const all = [...new Set(flags + (onlyTests ? added[mode].replace("d", "") : added[mode]))].join("");
  return new RegExp(mode === "full" ? `(?:${pattern})(?![^])` : pattern, all);
}

// The offset in UTF-16 units for one in code points.
function inUnits(subject, start) {
  const characters = [...subject];
  return characters.slice(0, start).join("").length + Math.max(0, start - characters.length);
}

function matches(regex, subject, all) {
  if (all) return Array.from(subject.matchAll(regex), (match) => match.indices);
  const match = regex.exec(subject);
  return match ? [match.indices] : [];
}

// JSON can hold half of a surrogate pair, but a reply's text may not.
function whole(texts) {
  const isCut = [texts].flat().some((text) => /\p{Cs}/u.test(text));
  return isCut ? { misaligned: JSON.stringify(texts) } : texts;
}

function answer(regex, subject, { mode, start, template }) {
  try {
    if (mode === "replace") return whole(subject.replace(regex, template));
    if (mode === "split") return whole(subject.split(regex));
    regex.lastIndex = start ? inUnits(subject, start) : 0;
    if (onlyTests) return regex.test(subject);
    const found = matches(regex, subject, mode === "all");
    return mode === "all" ? found : (found[0] ?? null);
  } catch (error) {
    return { gave_up: String(error) };
  }
}

const mix = (sum, value) => (Math.imul(sum ^ (sum >>> 15) ^ value, 0x9e3779b1) + 1) | 0;

function mixMatch(sum, groups) {
  for (const span of groups) sum = span ? mix(mix(sum, span[0] + 2), span[1] + 2) : mix(mix(sum, 1), 1);
  return sum;
}

// The checksum of the answers, or null if a match throws. The full results then say which one did.
function digest(regex, subjects) {
  const all = regex.global;
  let sum = 0;
  try {
    for (const subject of subjects) {
      regex.lastIndex = 0;
      if (all) {
        sum = matches(regex, subject, true).reduce(mixMatch, sum);
      } else {
        const match = regex.exec(subject);
        if (match) sum = mixMatch(sum, match.indices);
      }
      sum = mix(sum, 0);
    }
  } catch {
    return null;
  }
  return sum >>> 0;
}

let [subjects, hasPairs] = [[], false];

function reply(request) {
  if (request.version) return { version: process.versions.bun ?? process.versions.node };
  if (request.subjects) [subjects, hasPairs] = [request.subjects, request.subjects.some((s) => PAIR.test(s))];
  if (request.bytes || request.end !== undefined) return { error: "unsupported", message: "bytes, or an end" };
  let regex;
  try {
    regex = compile(request);
  } catch (error) {
    return { error: "invalid", message: error.message };
  }
  const sum = request.digest && !hasPairs && !onlyTests ? digest(regex, subjects) : null;
  if (sum !== null) return { digest: sum };
  return { results: subjects.map((s) => answer(regex, s, request)), units: hasPairs ? "utf16" : undefined };
}

// Lines are split by hand: readline also splits at U+2028, which JSON strings may hold.
let pending = "";
process.stdin.setEncoding("utf8").on("data", (chunk) => {
  const lines = chunk.split("\n");
  lines[0] = pending + lines[0];
  pending = lines.pop();
  for (const line of lines) process.stdout.write(JSON.stringify(reply(JSON.parse(line))) + "\n");
});
