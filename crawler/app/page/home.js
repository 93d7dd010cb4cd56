// The first page: starting a crawl, and the list of studies.

import { html } from "./map.js";
import { ask, byId, inTurn, tell } from "./server.js";
import { follow } from "./study.js";

const [form, seeds] = [byId("start"), byId("seeds")];

export async function showHome() {
  const { studies, running } = await ask("studies");
  const row = ({ run, study, seeds, found, when }) =>
    html(
      "li",
      {},
      html("a", { href: `#run=${run}` }, study || seeds),
      html("span", { class: "hint" }, `${found} · ${when}`),
    );
  byId("studies").replaceChildren(...studies.map(row));
  [byId("earlier").hidden, byId("elsewhere").hidden] = [!studies.length, !running];
  [byId("home").hidden, byId("study").hidden] = [false, true];
  document.title = "Coterie";
  seeds.focus();
}

function start(asked) {
  tell();
  form.inert = true;
  inTurn(async () => {
    try {
      follow(await ask("crawl", asked), { fresh: true });
    } finally {
      form.inert = false;
      if (!byId("home").hidden) seeds.focus();
    }
  });
}

function takeFile(file) {
  inTurn(async () => {
    const read = await ask(`seeds?name=${encodeURIComponent(file.name)}`, file);
    tell();
    seeds.value = read.seeds.join("\n");
    fit();
    seeds.focus();
  });
}

// One seed, unless each word is an address.
function seedsOnLine(line) {
  const words = line.trim().split(/[,;]?\s+/).filter(Boolean);
  return words.every((word) => word.includes(".")) ? words : [line.trim()];
}

const fit = () => (seeds.rows = Math.min(8, seeds.value.split("\n").length));

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const options = Object.fromEntries([...new FormData(form)].filter(([, value]) => value.trim()));
  start({ seeds: seeds.value.split("\n").flatMap(seedsOnLine), options });
});
seeds.addEventListener("input", fit);
seeds.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});
byId("demo").addEventListener("click", () => start({ demo: true }));
byId("choose").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) takeFile(target.files[0]);
  target.value = "";
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  const [file] = event.dataTransfer.files;
  if (!file) return;
  event.preventDefault();
  if (!byId("home").hidden) takeFile(file);
});
