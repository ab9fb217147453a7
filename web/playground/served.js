// The page as `netknit play` serves it. Its questions go to the server.

import { start } from "./app.js";

const GONE =
  "The server has gone. Your text and your choices are kept, here and in the address. Start netknit play again, and go on.";

start({
  async ask(route, body, signal) {
    const sending = body ? { method: "POST", headers: { "Content-Type": "application/json" }, body } : {};
    const response = await fetch(route, { ...sending, signal }).catch(() => {
      throw new Error(GONE);
    });
    if (response.ok) return response.json();
    if (response.status === 413) throw new Error("The text is far too large for the playground. Shorten it.");
    throw new Error(`The server refused: ${await response.text()}`);
  },
});
