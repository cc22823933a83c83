// Searches each subject of one file for each pattern of another, and prints the seconds and the sum of all offsets.
"use strict";

const lines = (file) => require("fs").readFileSync(file, "utf8").split("\n").slice(0, -1);
const [patterns, subjects] = process.argv.slice(2).map(lines);

function offsets(regex) {
  let sum = 0;
  for (const subject of subjects) {
    const match = regex.exec(subject);
    if (match) for (const span of match.indices) if (span) sum += span[0] + span[1];
  }
  return sum;
}

const began = performance.now();
const sum = patterns.reduce((sum, pattern) => sum + offsets(new RegExp(pattern, "d")), 0);
console.log((performance.now() - began) / 1000, sum);
