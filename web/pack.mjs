// Puts the playground and its WebAssembly into one file: `node pack.mjs ENGINE.wasm PAGE.html`.
//
// The engine itself gives the page, its style and its script. So they are those that `netknit play` serves.

import assert from "node:assert/strict";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { load } from "./playground/worker.js";

const MOST_BYTES = 3_000_000;
/** The browser itself holds the page to making no request. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:";

const [engine, output] = process.argv.slice(2);
const wasm = readFileSync(engine);
const get = await load(wasm);
const worker = readFileSync(new URL("playground/worker.js", import.meta.url), "utf8").replace(/^export /m, "");
const script = get("play.js");
assert.doesNotMatch(script + worker, /<\/script|<!--/i, "a script would end its own element");

const head = `<meta http-equiv="Content-Security-Policy" content="${POLICY}">\n<style>\n${get("play.css")}</style>`;
const foot = `<script id="wasm" type="text/plain">${gzipSync(wasm, { level: 9 }).toString("base64")}</script>
<script id="worker" type="text/plain">${worker}</script>
<script>${script}</script>`;
const page = get("")
  .replace('<link rel="stylesheet" href="play.css">', () => head)
  .replace('<script src="play.js"></script>', () => foot);

const size = Buffer.byteLength(page);
assert.ok(size <= MOST_BYTES, `the file has ${size} bytes, and may have ${MOST_BYTES}`);
writeFileSync(`${output}.part`, page);
renameSync(`${output}.part`, output);
console.log(`Wrote ${output}, ${(size / 1e6).toFixed(1)} MB.`);
