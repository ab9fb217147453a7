// What the page and the server say to each other. This file is read by the type checker only.

/** @import { Judged, LevelFile, Setup } from "#page/wire.js" */

/** Where the page is. @typedef {{setup: Setup, choices: string, moment: number, byMessage: boolean, level?: LevelFile}} Spot */

/** @typedef {{check: (stage: string, signal: AbortSignal) => Promise<Partial<Judged>>}} NodeLab */

/**
 * What the page gives the lab.
 * @typedef {object} LabHost
 * @property {string} code
 * @property {(code: string) => void} keep
 * @property {() => Promise<ArrayBuffer>} wasm
 * @property {(name: string, text: string) => void} download
 */

export {};
