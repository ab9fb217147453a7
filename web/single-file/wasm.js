// Passing text to the WebAssembly of `web/engine`, and back.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} buffer
 * @property {(seed: number) => number} answer
 */

/**
 * A student's program, as `web/engine` calls it.
 * @typedef {object} Student
 * @property {(line: string) => string} answer It throws an error if there is no reply.
 * @property {() => boolean} wasLate
 * @property {() => string} printed
 * @property {() => unknown} startAfresh
 */

/** It is compiled once in each Worker, so a later Check has the code that the browser has tuned. @type {Promise<WebAssembly.Module> | undefined} */
let compiling;

/**
 * Returns the function that answers a route.
 * @param {BufferSource} wasm
 * @param {Student} [node] For the route `lab`.
 */
export async function load(wasm, node) {
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  /** The memory may move as it grows, so it is looked at after the call. @param {number} length */
  const bytes = (length) => {
    const address = buffer(length) >>> 0;
    return new Uint8Array(memory.buffer, address, length);
  };
  /** @param {string} text */
  const write = (text) => {
    const encoded = encoder.encode(text);
    bytes(encoded.length).set(encoded);
    return encoded.length;
  };
  /** @param {number} length */
  const student = (length) => {
    try {
      return write(node?.answer(decoder.decode(bytes(length))) ?? "");
    } catch (error) {
      return -write(error instanceof Error ? error.message : String(error));
    }
  };
  const printed = () => write(node?.printed() ?? "");
  const page = { student, printed, was_late: () => node?.wasLate(), start_afresh: () => node?.startAfresh() };
  compiling ??= WebAssembly.compile(wasm);
  const instance = await WebAssembly.instantiate(await compiling, { page });
  const { memory, buffer, answer } = /** @type {Exports} */ (instance.exports);
  return (/** @type {string} */ route, question = "") => {
    write(`${route}\n${question}`);
    const length = answer(Math.floor(Math.random() * 65536));
    const text = decoder.decode(bytes(Math.abs(length)));
    if (length < 0) throw new Error(text);
    return text;
  };
}
