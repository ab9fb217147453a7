// Finding things on a page as a person does: by their role and their name.

/** @typedef {import("playwright-core").Page} Page */

/** @param {Page | import("playwright-core").Locator} within @param {string | RegExp} name */
export function button(within, name) {
  return within.getByRole("button", { name, exact: true });
}

/** @param {Page} page @param {string} name */
export function box(page, name) {
  return page.getByRole("textbox", { name, exact: true }).or(page.getByRole("combobox", { name, exact: true }));
}

/** A part of the page that has a name, such as "Result". @param {Page} page @param {string} name */
export function part(page, name) {
  return page.getByLabel(name, { exact: true });
}

/** @param {Page} page @param {number} number */
export function node(page, number) {
  return button(page, new RegExp(`^Node ${number}:`));
}

/** The states and the edges, as a screen reader is told them. @param {Page} page */
export async function networkOn(page) {
  const nodes = page.getByRole("group", { name: "Nodes" }).getByRole("button");
  const labels = await nodes.evaluateAll((all) => all.map((it) => it.ariaLabel ?? ""));
  const parts = labels.map((label) => /^Node \d+: (.*), (?:no edge|joined to ([\d, ]+))\./.exec(label) ?? []);
  const edges = parts.flatMap(([, , joined], u) => (joined?.split(", ") ?? []).map((v) => [u, Number(v)]));
  return { states: parts.map(([, state]) => state), edges: edges.filter(([u, v]) => u < v) };
}

/** The same in one line, such as "L_1 F O_0 | 0-2". @param {Page} page */
export async function instant(page) {
  const { states, edges } = await networkOn(page);
  return `${states.join(" ")} | ${edges.map((edge) => edge.join("-")).join(" ")}`;
}

/** The name of what has the focus. @param {Page} page */
export function focused(page) {
  return page.evaluate(() => document.activeElement?.ariaLabel ?? document.activeElement?.textContent);
}
