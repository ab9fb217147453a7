// Puts the playground, its lab and its WebAssembly into one file: `node pack.mjs ENGINE.wasm PAGE.html [--levels DIR] [--no-python]`.
//
// The page, its style and its modules are the files that `netknit play` serves.

import assert from "node:assert/strict";
import { isUtf8 } from "node:buffer";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { load } from "./single-file/wasm.js";

/** The browser itself holds the page, and a student's code, to making no request. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob: data:; style-src 'unsafe-inline'; img-src data:";

const here = fileURLToPath(new URL(".", import.meta.url));
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { levels: { type: "string" }, "no-python": { type: "boolean" } },
});
const [[engine, output], folder, hasPython] = [positionals, values.levels, !values["no-python"]];
const MOST_BYTES = hasPython ? 12_000_000 : 3_500_000;
const wasm = readFileSync(engine);
const get = await load(wasm);

/** @param {string} path */
function source(path) {
  return readFileSync(join(here, path), "utf8");
}

/** @param {string} text @param {string} [id] One that has an id is data for another script. */
function script(text, id) {
  assert.doesNotMatch(text, /<\/script|<!--/i, "a script would end its own element");
  return `<script${id ? ` id="${id}" type="text/plain"` : ""}>${text}</script>`;
}

/** A module with all that it imports, and the licences of the libraries among that. @param {string} entry @param {"iife" | "esm"} format */
function bundle(entry, format = "iife") {
  const options = { absWorkingDir: here, entryPoints: [entry], bundle: true, minify: true, format };
  // Pyodide imports these only where it finds itself under Node.js.
  const external = ["node:*", "ws", "functools"];
  const { outputFiles, metafile } = buildSync({
    ...options,
    external,
    loader: { ".py": "text" },
    write: false,
    metafile: true,
  });
  const libraries = Object.keys(metafile.inputs).flatMap(
    (path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const licences = new Set([...libraries].map((path) => licenceOf(path)));
  return outputFiles[0].text.replaceAll("<!--", "\\x3c!--") + [...licences].map((text) => `/*\n${text}*/\n`).join("");
}

/** A package that has no file of its licence names it, and where its source is. @param {string} library */
function licenceOf(library) {
  const file = readdirSync(join(here, library)).find((name) => /^licen[cs]e/i.test(name));
  if (file) return source(join(library, file));
  const { name, version, license, homepage } = JSON.parse(source(join(library, "package.json")));
  return `${name} ${version} is under the licence ${license}. Its source, and the licences of its parts, are at ${homepage}\n`;
}

/** @param {Buffer | string} contents @param {string} id */
function packed(contents, id) {
  return script(gzipSync(contents, { level: 9 }).toString("base64"), id);
}

function python() {
  /** @param {string} name */
  const ofPyodide = (name) => readFileSync(join(here, "node_modules/pyodide", name));
  return [
    `<!-- ${licenceOf("node_modules/pyodide")} -->`,
    packed(bundle("lab/python-worker.js", "esm"), "python-worker"),
    packed(ofPyodide("pyodide.asm.wasm"), "python-interpreter"),
    packed(ofPyodide("python_stdlib.zip"), "python-library"),
  ];
}

/** TOML is always UTF-8. Any other file is refused, as its letters would be lost. @param {string} folder @param {string} name */
function readText(folder, name) {
  const bytes = readFileSync(join(folder, name));
  const text = new TextDecoder().decode(bytes);
  if (isUtf8(bytes)) return text;
  const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
  throw new Error(`${name}:${line}: this is not UTF-8. Save the file in that encoding`);
}

/** A lecturer's own levels, which replace ours. @param {string} folder */
function ownLevels(folder) {
  try {
    const names = readdirSync(folder).filter((name) => /^[^.].*\.toml$/i.test(name));
    names.sort(new Intl.Collator("en", { numeric: true }).compare);
    const files = names.map((name) => ({ name, text: readText(folder, name) }));
    return script(get("levels", JSON.stringify(files)).replaceAll("<", "\\u003c"), "own-levels");
  } catch (error) {
    console.error(`error: in ${folder}: ${error instanceof Error ? error.message : error}`);
    process.exit(2);
  }
}

const head = `<meta http-equiv="Content-Security-Policy" content="${POLICY}">\n<style>\n${source("page/page.css")}${source("playground/play.css")}</style>`;
const foot = [
  folder ? ownLevels(folder) : "",
  packed(wasm, "wasm"),
  script(bundle("single-file/worker.js"), "worker"),
  script(bundle("lab/javascript-worker.js"), "javascript-worker"),
  hasPython ? '<template id="has-python"></template>' : "",
  script(bundle("single-file/main.js")),
  ...(hasPython ? python() : []),
  '<template id="end"></template>',
];
const page = source("playground/play.html")
  .replace("@@", () => source("page/panels.html"))
  .replace('<link rel="stylesheet" href="play.css">', () => head)
  .replace(/<script type="importmap">.*<\/script>/s, () => foot.join("\n"));

const size = Buffer.byteLength(page);
assert.ok(size <= MOST_BYTES, `the file has ${size} bytes, and may have ${MOST_BYTES}`);
writeFileSync(`${output}.part`, page);
renameSync(`${output}.part`, output);
console.log(`Wrote ${output}, ${(size / 1e6).toFixed(1)} MB.`);
