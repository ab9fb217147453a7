// Generated from the Rust types by src/course/playground/wire.rs. Do not edit.

export type Arrange = "start" | "now";

/**
 * A protocol that is handed in for a level.
 */
export type Attempt = { level: LevelFile, text: string, };

export type Builtin = { name: string, text: string, };

/**
 * What a student has written in the editor.
 */
export type Code = { language: Language, text: string, };

/**
 * The answer to any question whose setup has a mistake.
 */
export type Complaint = { problem: Remark, field: Field,
/**
 * The remedy may be to set one of these.
 */
paramNames: Array<string> | null, };

/**
 * A node has been killed, after so many events.
 */
export type Death = { node: number, events: number, };

/**
 * One place where the modes differ, with both sides in words.
 */
export type Difference = {
/**
 * Such as "step 17" or "the final state of node 3".
 */
place: string,
/**
 * What actor mode has there.
 */
actor: string,
/**
 * What sequential mode has there.
 */
sequential: string,
/**
 * The step, if the place is one.
 */
step: number | null,
/**
 * How it came about, if a missing safeguard explains it.
 */
cause: string | null,
/**
 * The other step that the cause names, if it names one.
 */
other_step: number | null,
/**
 * The few messages that led to it, in order. Only a comparison collects them.
 */
messages: Array<string>, };

export type EarlierText = {
/**
 * A level, a language, or `protocol` and a name.
 */
of: string, why: string, text: string, };

/**
 * A part of the [`Setup`].
 */
export type Field = "text" | "n" | "seed" | "params" | "target" | "start" | "startGraph" | "interactionGraph" | "crashes";

export type Frame = { states: Array<number>, edges: Array<[number, number]>, };

export type GivenFile = { name: string, text: string,
/**
 * The levels of the page, against which a work file is judged.
 */
levels: Array<LevelFile>, };

export type HeldBack = { step: number, u: number, v: number, };

/**
 * The answer to Check.
 */
export type Judged = { isWon: boolean, text: string,
/**
 * The size at which the rules fail, and the counterexample.
 */
n: number | null, choices: string | null, };

export type Language = "python" | "javascript";

/**
 * What a run of the actors is to the model.
 */
export type Legality = "seed" | "legal" | "illegal" | "unknown";

/**
 * What the page needs of a level.
 */
export type Level = {
/**
 * As in a link.
 */
name: string, chapter: string, title: string, goal: string, hints: Array<string>, lesson: string, task: Task, file: LevelFile, };

/**
 * Nothing is remembered between questions, so the page sends a level's file with each.
 */
export type LevelFile = { name: string, text: string, };

/**
 * What happened at one time, and what a student's node then did and remembered.
 */
export type Line = {
/**
 * The place of the journey that it is about.
 */
journey: number, sentences: [string, string], memory: [number, string] | null,
/**
 * The event, field by field. It is empty if no node got one at this time.
 */
event: Array<[string, string]>, prints: Array<string>, reply: Array<[string, string]>, };

export type Messages = {
/**
 * Ten numbers a journey: kind, whether it is an acknowledgement, step, from, to, label, how
 * and when it began, and how and when it ended.
 */
journeys: Array<number>, labels: Array<string>,
/**
 * Six numbers for each time that a node took a new state: when, the node, its state, its
 * partner, what it wrote to their edge, and the rule that it applied.
 */
writes: Array<number>,
/**
 * In a run of the lab, one for each time.
 */
lines: Array<Line>, };

export type Miss = { text: string, nodes: Array<number>, step: number | null, };

/**
 * Going forward follows the choices that lie ahead. After them, the seed chooses.
 */
export type Move = "stay" | { "choose": string } | { "forward": number } | "nextEffective" | { "toStep": number } | "cut" | "start" | "anew";

export type NodeJudged = {
/**
 * No mistake was found.
 */
isWon: boolean,
/**
 * For a stage, what `netknit lab` would print.
 */
report: string,
/**
 * The run that fails or is watched, for the panels.
 */
story: [Run, Places] | null, };

export type Opened = { "kind": "work", work: Work, won: Array<string>, } | { "kind": "code", language: Language, text: string, } | { "kind": "rules", name: string, text: string, } | { "kind": "refused", why: string, };

/**
 * What the page opens on, and the built-ins that it offers.
 */
export type Opening = { setup: Setup, builtins: Array<Builtin>,
/**
 * What the editor for a node holds at first.
 */
starters: { [key in Language]?: string }, };

/**
 * A packet on its way; or, with no id, one that is gone while its link still waits for the acknowledgement.
 */
export type Parcel = { id: number | null,
/**
 * The number by which its timeout is fired, if one is set.
 */
timer: number | null, step: number, from: number, to: number, label: string, isAck: boolean, };

/**
 * Where the nodes are drawn.
 */
export type Places = { positions: Array<[number, number]>, size: [number, number], };

/**
 * Where a page is: all that the server needs to get there too.
 */
export type Position = { setup: Setup, choices: string,
/**
 * How many of the choices have been made. The others lie ahead.
 */
moment: number,
/**
 * The seed moves by message, and not by step.
 */
byMessage: boolean,
/**
 * The level that is being played, if any. Its own setup then counts.
 */
level: LevelFile | null, };

export type Power = "deliver" | "drop" | "repeat" | "timeout" | "kill";

/**
 * An error or a warning, with its spot in the units that a browser counts text in.
 */
export type Remark = { text: string, spot: [number, number] | null, };

export type Request = { move: Move,
/**
 * The node that has been clicked, and is waiting for a partner.
 */
picked: number | null, arrange: Arrange | null, setup: Setup, choices: string,
/**
 * How many of the choices have been made. The others lie ahead.
 */
moment: number,
/**
 * The seed moves by message, and not by step.
 */
byMessage: boolean,
/**
 * The level that is being played, if any. Its own setup then counts.
 */
level: LevelFile | null, };

export type Ruling = "correct" | "stable" | "incorrect" | "undecided";

export type Run = { title: string, facts: Array<string>,
/**
 * What was left out.
 */
notes: Array<string>, states: Array<State>, rules: Array<WrittenRule>,
/**
 * Whether an edge can be active.
 */
hasEdges: boolean,
/**
 * The edges of the interaction graph, if there is one to draw.
 */
meetings: Array<[number, number]>,
/**
 * The step of the first frame.
 */
first: number, start: Frame,
/**
 * Eight numbers a change: step, u, v, new a, new b, new edge, rule and kind.
 */
effective: Array<number>, firstPair: number,
/**
 * u and v of the steps from `firstPair` on, effective or not.
 */
pairs: Array<number>,
/**
 * No effective step is left out up to this one.
 */
lastKept: number, last: number,
/**
 * The last frame, where the effective steps do not lead to it.
 */
ending: Frame | null,
/**
 * The verdict, if the run is over at the last frame.
 */
verdict: string | null, messages: Messages | null,
/**
 * What the messages amounted to.
 */
traffic: string,
/**
 * Where the actors first left the model.
 */
divergence: Difference | null, legality: Legality,
/**
 * What a student's node did wrong.
 */
mistake: string | null,
/**
 * Why the target is missed.
 */
miss: Miss | null,
/**
 * What the model has, for showing beside the actors.
 */
model: Frame | null, death: Death | null, };

/**
 * One thing that keeps the actors faithful to the model.
 *
 * [`SimulationBuilder::without`](crate::SimulationBuilder::without) takes one away, to show what it is for.
 */
export type Safeguard = "retries" | "dedup" | "waiting" | "ordering";

export type Saved = { file: string, };

/**
 * The faults and the safeguards at this moment. Chances are in percent.
 */
export type Settings = { loss: number, duplicate: number, overlap: number, without: Array<Safeguard>, holdsAcks: boolean, };

/**
 * Numbers are text here: they come from boxes, and JavaScript would round a large seed.
 */
export type Setup = {
/**
 * Only ever a label. It is never opened as a file.
 */
name: string, text: string, n: string, seed: string, params: Array<[string, string]>, target: string | null,
/**
 * These four are empty if they are not set. A graph is a shape or the text of a file, never a path.
 */
start: string, startGraph: string, interactionGraph: string, crashes: string, };

/**
 * What can go wrong around a node. Each stage breaks the simplest answer to the one before.
 */
export type Stage = "handshake" | "repeats" | "loss" | "overlap" | "together" | "restart";

export type State = { name: string, output: boolean, crashed: boolean, colour: string, };

export type Status = { verdict: string, isOver: boolean, target: string,
/**
 * `None` if no target is declared.
 */
targetHolds: boolean | null, digest: string, runningTime: number,
/**
 * That and any other time, in words, with the parallel time.
 */
times: Array<string>, };

export type Task = { "kind": "play", setup: Setup, choices: string, can: Array<Power>, } | { "kind": "rules", setup: Setup, } | { "kind": "node", stage: Stage, starter: string, };

export type Trial = { "stage": Stage } | { "watch": string };

/**
 * The answer to Verify.
 */
export type Verified = { verdict: Ruling, text: string,
/**
 * The counterexample.
 */
choices?: string, };

/**
 * The answer to a move.
 */
export type View = { choices: string,
/**
 * How many of the choices have been made, and how many there are.
 */
moment: number, moments: number,
/**
 * Why the move could not go all the way.
 */
refusal: string | null, run: Run,
/**
 * The places of the nodes, if they were asked for.
 */
places: Places | null,
/**
 * Each parameter, with the value that it has.
 */
params: Array<[string, string]>, warnings: Array<Remark>, status: Status, isWon: boolean,
/**
 * The choices that have been made, if they win the level.
 */
winningMoves: string | null,
/**
 * In a level that is won by playing: what it still lacks.
 */
whyNotWon: string | null,
/**
 * The last step that the scheduler has introduced.
 */
introduced: number,
/**
 * The pairs that it is holding back.
 */
waiting: Array<HeldBack>,
/**
 * The node that has been killed.
 */
dead: number | null, packets: Array<Parcel>,
/**
 * The nodes with which the picked one has an effective rule.
 */
partners: Array<number>,
/**
 * A good node to click first.
 */
suggestion: number | null, settings: Settings, };

/**
 * A file that runs as it is under `netknit lab`.
 */
export type WholeProgram = { file: string,
/**
 * So many of its lines come before the student's own.
 */
linesBefore: number, };

export type Work = { student: string,
/**
 * The language of the code that is handed in.
 */
language: Language | null,
/**
 * By level, the choices that won it.
 */
moves: { [key in string]: string },
/**
 * By level, the text of its protocol.
 */
rules: { [key in string]: string }, code: { [key in Language]?: string },
/**
 * The protocols of free play, by name.
 */
protocols: { [key in string]: string },
/**
 * Texts that have been replaced, such as the last code that passed a stage.
 */
earlier: Array<EarlierText>, };

/**
 * A rule as its author wrote it, before indices are expanded.
 */
export type WrittenRule = { text: string,
/**
 * It names no edge, as in a plain population protocol.
 */
edgeless: boolean, };
