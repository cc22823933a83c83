// The line protocol of Rexamine, answered by JavaScript's RegExp.
"use strict";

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
  if (found.length === 0 || !/[\ud800-\udbff]/.test(subject)) return found;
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

function digest(regex, subjects) {
  let sum = 0;
  const mix = (value) => (sum = Math.imul(sum ^ (sum >>> 15) ^ value, 0x9e3779b1) + 1);
  for (const subject of subjects) {
    const found = answer(regex, subject);
    if (found !== null && !Array.isArray(found)) return null;
    for (const groups of found === null ? [] : regex.global ? found : [found]) {
      for (const span of groups) {
        mix(span ? span[0] + 2 : 1);
        mix(span ? span[1] + 2 : 1);
      }
    }
    mix(0);
  }
  return sum >>> 0;
}

let subjects = [];

function reply(request) {
  if (request.version) return { version: process.versions.node };
  subjects = request.subjects ?? subjects;
  let regex;
  try {
    regex = compile(request);
  } catch (error) {
    return { error: "invalid", message: error.message };
  }
  const sum = request.digest ? digest(regex, subjects) : null;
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
