// The report: it shows the document in its own file, and keeps the reader's choices in its address.

function readAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const level = data.views.findIndex((view) => view.name === asked.get("level"));
  const wanted = level < 0 ? data.chosen : level;
  if (wanted !== state.level) chooseLevel(wanted);
  colourBy(asked.get("colour") ?? data.colourBy);
  explorer.select(asked.get("node"));
}

function writeAddress() {
  const chosen = new URLSearchParams();
  if (state.selected) chosen.set("node", state.selected.id);
  if (state.level !== data.chosen) chosen.set("level", data.views[state.level].name);
  const colour = explorer.colourBy ?? "";
  if (colour !== (data.colourBy ?? "")) chosen.set("colour", colour);
  history.replaceState(null, "", location.href.split("#")[0] + (chosen.size ? `#${chosen}` : ""));
}

byId("command")?.after(copyButton(byId("command")));
explorer.show(JSON.parse(byId("data").textContent));
// In a notebook's frame, the page has no address of its own.
if (location.protocol !== "about:") {
  readAddress();
  addEventListener("hashchange", readAddress);
  on("level selection colour", writeAddress);
}
