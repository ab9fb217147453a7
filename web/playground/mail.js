// Being the network: the packets on their way, and the switches for faults and safeguards.

import { button, element, grouped, typeset } from "#page/paint.js";
import { actorName } from "#page/traffic.js";

/** @import { Parcel, View } from "#page/wire.js" */

const SAFEGUARDS = /** @type {const} */ (["retries", "dedup", "waiting", "ordering"]);
const NUMBER_SETTINGS = /** @type {const} */ (["loss", "duplicate", "overlap"]);

export class Mail {
  /** @param {(choice: string) => void} choose */
  constructor(choose) {
    this.choose = choose;
    for (const setting of NUMBER_SETTINGS) {
      const box = element(setting, HTMLInputElement);
      box.addEventListener("change", () => {
        const text = box.value.replace("%", "").trim();
        box.setCustomValidity(/^\d{1,3}$/.test(text) ? "" : "Type a whole number, such as 20.");
        if (box.reportValidity()) choose(`${setting}-${text}`);
      });
    }
    for (const safeguard of SAFEGUARDS) {
      const box = element(safeguard, HTMLInputElement);
      box.addEventListener("change", () => choose(`${box.checked ? "on" : "off"}-${safeguard}`));
    }
    const acks = element("holds-acks", HTMLInputElement);
    acks.addEventListener("change", () => choose(acks.checked ? "acks-held" : "acks-prompt"));
  }

  /** @param {View} view */
  show({ settings, packets, waiting, status }) {
    for (const setting of NUMBER_SETTINGS) element(setting, HTMLInputElement).value = String(settings[setting]);
    for (const safeguard of SAFEGUARDS)
      element(safeguard, HTMLInputElement).checked = !settings.without.includes(safeguard);
    element("holds-acks", HTMLInputElement).checked = settings.holdsAcks;

    const hasManySteps = packets.some((it) => it.step !== packets[0].step);
    const items = packets.map((packet) => this.card(packet, hasManySteps));
    for (const { step, u, v } of status.isOver ? [] : waiting) {
      items.push(
        typeset(
          "li",
          `Step ${step}: the scheduler holds ${u} and ${v} back until the earlier steps let it go on.`,
          "idle",
        ),
      );
    }
    const list = element("mail", HTMLElement);
    // The button that was pressed is about to go, and the keyboard should not lose its place.
    const hadFocus = list.contains(document.activeElement);
    const nothing = status.isOver ? "Nothing. The run is over." : "Nothing.";
    list.replaceChildren(...(items.length ? items : [typeset("li", nothing, "idle")]));
    if (hadFocus) list.querySelector("button")?.focus();
  }

  /** @param {Parcel} packet @param {boolean} namesStep */
  card({ id, timer, step, from, to, label, isAck }, namesStep) {
    const item = typeset("li", "", id === null ? "missing" : isAck ? "ack" : "");
    const heading = typeset(
      "span",
      `${namesStep ? `step ${grouped(step)}: ` : ""}${actorName(from)} → ${actorName(to)}: `,
    );
    heading.append(typeset("strong", label));
    item.append(heading);
    if (id === null) item.append(typeset("span", "No Ack has come. "));
    else {
      item.append(button("Deliver", () => this.choose(`deliver-${id}`), "main"));
      item.append(
        button("Drop", () => this.choose(`drop-${id}`), "drop"),
        button("Repeat", () => this.choose(`repeat-${id}`), "repeat"),
      );
    }
    if (timer !== null)
      item.append(button("Time out", () => this.choose(`timeout-${timer}`), id === null ? "timeout main" : "timeout"));
    return item;
  }
}
