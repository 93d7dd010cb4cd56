// What the user can do to the selected node, by a button or by one key.

import { explorer, html } from "./map.js";
import { cellsOf } from "./cells.js";
import { ask, byId, inTurn, tell } from "./server.js";
import { follow, isSettled, refine, view } from "./study.js";

let reviewed = null; // the doubtful node that the user was last led to
let aboutToType = false;
const seen = new Set();
const say = (text) => (byId("done").textContent = text);

function review() {
  if (!view.doubtful.length) return;
  if (view.doubtful.every((id) => seen.has(id))) seen.clear();
  reviewed = view.doubtful.find((id) => !seen.has(id));
  seen.add(reviewed);
  explorer.select(reviewed);
  byId("details").focus({ preventScroll: true });
  byId("explorer").scrollIntoView({ block: "nearest" });
}

async function decide(verb) {
  const id = explorer.selected;
  const decision = { keep: "kept", drop: "dropped" }[verb];
  if (id === null || view.decisions.some((each) => each.id === id && each.decision === decision))
    return;
  const name = byId("details").querySelector("h2").textContent;
  await refine({ [verb]: id });
  if (!isSettled()) return;
  say(`${name} is ${decision}.`);
  if (id === reviewed) review();
}

async function undo() {
  if (!view.canUndo) return;
  tell();
  follow(await ask(`runs/${view.run}/undo`, {}));
  say("The last change is undone.");
}

const act = (action) => () => inTurn(() => isSettled() && action());
const KEYS = {
  k: act(() => decide("keep")),
  d: act(() => decide("drop")),
  u: act(undo),
  j: act(review),
  t() {
    aboutToType = true; // until the field has the focus, letters must not be taken for keys
    inTurn(() => {
      aboutToType = false;
      byId("details").querySelector("[data-column=tags]")?.focus();
    });
  },
};

explorer.addToDetails((node) => {
  if (!isSettled()) return null;
  const button = (key, text, decision) =>
    html(
      "button",
      {
        class: "button",
        "aria-keyshortcuts": key,
        "aria-pressed": String(node.decision === decision),
        onclick: node.decision === decision ? act(() => refine({ reset: node.id })) : KEYS[key],
      },
      `${text} `,
      html("kbd", {}, key),
    );
  return html(
    "div",
    { class: "judging" },
    html("div", { class: "actions" }, button("k", "Keep", "kept"), button("d", "Drop", "dropped")),
    cellsOf(node),
  );
});

byId("review").addEventListener("click", KEYS.j);
byId("undo").addEventListener("click", KEYS.u);
document.addEventListener("keydown", (event) => {
  const typing = aboutToType || event.target.matches("input, textarea, select");
  const modified = event.ctrlKey || event.metaKey || event.altKey;
  if (typing || modified || event.repeat || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
});
