// Writes syntax/src/unsettled.txt: the code points on which versions of Unicode since 9.0 differ.
// Usage: node tools/unicode/unsettled.mjs FOLDER > syntax/src/unsettled.txt
// FOLDER has the npm packages @unicode/unicode-VERSION for each of VERSIONS, which hold the Unicode Character Database.
import { existsSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const VERSIONS = ["9.0.0", "13.0.0", "15.0.0", "15.1.0", "17.0.0", "18.0.0"];
const PROPERTIES = ["General_Category", "Script", "Script_Extensions", "Binary_Property", "Grapheme_Cluster_Break", "Indic_Conjunct_Break"];
// No dialect reads these, or they follow from others.
const UNREAD = /^(Other_|Expands_|Hyphen|Grapheme_Link|.*Composition_Exclusion|.*NFKC|InCB)/;

const folder = (version, ...parts) => resolve(process.argv[2], `node_modules/@unicode/unicode-${version}`, ...parts);
const load = async (path) => (await import(pathToFileURL(path))).default;
const differs = new Uint8Array(0x110001);

async function members(path) {
  const set = new Uint8Array(differs.length);
  for (const { begin, end } of await load(path)) set.fill(1, begin, end);
  return set;
}

for (const property of PROPERTIES) {
  for (const value of readdirSync(folder(VERSIONS.at(-1), property)).filter((it) => !UNREAD.test(it))) {
    const paths = VERSIONS.map((version) => folder(version, property, value, "ranges.mjs")).filter(existsSync);
    const [first, ...others] = await Promise.all(paths.map(members));
    for (const other of others) for (let c = 0; c < differs.length; c++) differs[c] |= first[c] ^ other[c];
  }
}
const folding = async (version) => {
  const parts = await Promise.all(["C", "S"].map((kind) => load(folder(version, "Case_Folding", kind, "code-points.mjs"))));
  return new Map(parts.flatMap((part) => [...part]));
};
const [oldest, newest] = await Promise.all([VERSIONS[0], VERSIONS.at(-1)].map(folding));
for (const [from, to] of newest) if (oldest.get(from) !== to) differs[from] = differs[to] = 1;

const hex = (c) => c.toString(16).toUpperCase().padStart(4, "0");
const ranges = [];
for (let first = differs.indexOf(1); first >= 0; ) {
  const end = differs.indexOf(0, first);
  ranges.push(end - first > 1 ? `${hex(first)}..${hex(end - 1)}` : hex(first));
  first = differs.indexOf(1, end);
}
console.log(ranges.join(" ").replace(/(.{1,100})(?: |$)/g, "$1\n").trimEnd());
