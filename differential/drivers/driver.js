// The line protocol of Rexamine, answered by JavaScript's RegExp.
"use strict";

const PAIR = /[\ud800-\udbff]/;
const CUT = { unsupported: "an offset inside a surrogate pair" };

function compile({ pattern, flags = "", mode = "search" }) {
  // The pattern is checked alone first, since wrapping could make an invalid one valid.
  new RegExp(pattern, flags);
  if (mode === "full") return new RegExp(`(?:${pattern})(?![^])`, flags + "dy");
  return new RegExp(pattern, flags + { search: "d", prefix: "dy", all: "dg" }[mode]);
}

function matches(regex, subject) {
  regex.lastIndex = 0;
  if (regex.global) return Array.from(subject.matchAll(regex), (match) => match.indices);
  const match = regex.exec(subject);
  return match ? [match.indices] : [];
}

// The matches in code points, or null if one of them cuts a character in two.
function inCodePoints(found, subject) {
  if (found.length === 0 || !PAIR.test(subject)) return found;
  const offsets = [0];
  let [units, points, cut] = [0, 0, false];
  for (const character of subject) offsets[(units += character.length)] = ++points;
  const convert = (at) => offsets[at] ?? (cut = true);
  const converted = found.map((groups) => groups.map((span) => span && span.map(convert)));
  return cut ? null : converted;
}

function answer(regex, subject) {
  try {
    const found = inCodePoints(matches(regex, subject), subject);
    return found === null ? CUT : regex.global ? found : (found[0] ?? null);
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
      if (all) {
        sum = matches(regex, subject).reduce(mixMatch, sum);
      } else {
        regex.lastIndex = 0;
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
  let regex;
  try {
    regex = compile(request);
  } catch (error) {
    return { error: "invalid", message: error.message };
  }
  const sum = request.digest && !hasPairs ? digest(regex, subjects) : null;
  return sum === null ? { results: subjects.map((s) => answer(regex, s)) } : { digest: sum };
}

// Lines are split by hand: readline also splits at U+2028, which JSON strings may hold.
let pending = "";
process.stdin.setEncoding("utf8").on("data", (chunk) => {
  const lines = chunk.split("\n");
  lines[0] = pending + lines[0];
  pending = lines.pop();
  for (const line of lines) process.stdout.write(JSON.stringify(reply(JSON.parse(line))) + "\n");
});
