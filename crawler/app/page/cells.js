// The user's tags and note on the selected node, and the column that colours the map.

import { explorer, html } from "./map.js";
import { ask, byId, inTurn } from "./server.js";
import { follow, isSettled, view } from "./study.js";

const LABELS = { tags: () => ["Tags, with commas between ", html("kbd", {}, "t")], note: () => "Note" };

// The panel is built anew for each answer. The fields are used again, so no typing is lost.
let shown = { id: null, cells: [] };

export function cellsOf(node) {
  if (shown.id !== node.id) {
    shown.cells.forEach((each) => each.save());
    shown = { id: node.id, cells: Object.keys(LABELS).map((column) => cell(node.id, column)) };
  }
  return shown.cells.map((each) => each.showing(new Map(node.columns)));
}

function cell(node, column) {
  const field = html(column === "note" ? "textarea" : "input", { "data-column": column });
  const label = html("label", {}, LABELS[column](), field);
  let [run, typed, saving] = [view.run, false, 0];
  const asked = () => ({ node, column, text: field.value });

  function save() {
    if (!typed) return;
    [typed, saving] = [false, saving + 1];
    inTurn(() => annotate(run, asked()).finally(() => saving--));
  }

  field.addEventListener("input", () => (typed = true));
  field.addEventListener("blur", save);
  field.addEventListener("keydown", (event) => {
    const ends = event.key === "Escape" || (event.key === "Enter" && !event.shiftKey);
    if (!ends || event.isComposing) return;
    event.preventDefault();
    event.stopPropagation();
    byId("details").focus(); // where the single keys work again
  });
  return {
    save,
    send: () => typed && ask(`runs/${run}/annotate`, asked()),
    showing(columns) {
      run = view.run;
      if (!typed && !saving) field.value = columns.get(column) ?? "";
      return label;
    },
  };
}

async function annotate(run, asked) {
  const answer = await ask(`runs/${run}/annotate`, asked);
  if (isSettled() && view.run === run) follow(answer);
}

addEventListener("pagehide", () => shown.cells.forEach((each) => each.send()));

// Only the user's own columns are a choice that the study stores.
explorer.onColour((name) => {
  const colour = name ?? "";
  if (isSettled() && colour !== view.document.colourBy && (!colour || view.columns.includes(colour)))
    inTurn(() => annotate(view.run, { colour }));
});
