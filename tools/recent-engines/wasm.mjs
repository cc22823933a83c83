// Runs a driver in a WebAssembly build of its language: node wasm.mjs python|ruby|perl DRIVER
import { openSync, readFileSync, readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { WASI } from "node:wasi";

const require = createRequire(import.meta.url);
const [language, driver] = process.argv.slice(2);
const source = readFileSync(driver, "utf8");

async function python() {
  const pyodide = await require("pyodide").loadPyodide();
  // Loading makes the standard streams non-blocking, and Pyodide would sleep between polls.
  const [input, output] = [openSync("/dev/stdin"), openSync("/dev/stdout", "w")];
  pyodide.setStdin({ read: (buffer) => readSync(input, buffer) });
  pyodide.setStdout({ write: (buffer) => writeSync(output, buffer) });
  pyodide.runPython(source);
}

async function ruby() {
  const bytes = readFileSync(require.resolve("@ruby/4.0-wasm-wasi/dist/ruby+stdlib.wasm"));
  const { vm } = await require("@ruby/wasm-wasi").RubyVM.instantiateModule({
    module: await WebAssembly.compile(bytes),
    wasip1: new WASI({ version: "preview1" }),
  });
  vm.eval(source);
}

// This build has no standard input, so lines are handed to it, in hexadecimal to keep their bytes.
async function perl() {
  const { ZeroPerl } = await import("@6over3/zeroperl-ts");
  const perl = await ZeroPerl.create({ stdout: (data) => writeSync(1, data) });
  const chunk = Buffer.alloc(1 << 16);
  perl.registerFunction("read_hex", () => perl.createString(chunk.toString("hex", 0, readSync(0, chunk))));
  const input = String.raw`
    my $pending = '';
    sub next_line {
      until ($pending =~ /\n/) { $pending .= pack('H*', read_hex() || return) }
      return substr($pending, 0, index($pending, "\n") + 1, '');
    }`;
  const result = await perl.eval(input + source.replace("<STDIN>", "next_line()"));
  if (!result.success) throw new Error(result.error);
}

await { python, ruby, perl }[language]();
