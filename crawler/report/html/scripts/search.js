// The search box. It narrows the map and the table as the reader types, and offers the best matches.

const search = byId("search");
const offers = byId("matches");
const MOST_OFFERS = 7;
let offered = [];
let active = 0;

function showOffers(wanted) {
  const shown = wanted && state.query.trim() !== "";
  offers.hidden = !shown;
  search.setAttribute("aria-expanded", shown);
  search.removeAttribute("aria-activedescendant");
  if (!shown) return;
  const rows = offered.map((node, index) =>
    html(
      "li",
      {
        id: `offer-${index}`,
        role: "option",
        "aria-selected": index === active,
        onclick: () => accept(node),
      },
      markOf(node),
      nameOf(node.name, node.address),
    ),
  );
  offers.replaceChildren(
    ...(rows.length ? rows : [html("li", { class: "hint" }, "Nothing on this map matches.")]),
  );
  if (rows.length) search.setAttribute("aria-activedescendant", `offer-${active}`);
}

function accept(node) {
  search.value = "";
  filterBy({ query: "" });
  showOffers(false);
  openDetails(node);
}

function offer() {
  select(null);
  filterBy({ query: search.value, group: null });
  const query = folded(state.query.trim());
  const nearness = (node) => {
    const names = [node.name, node.id].map(folded);
    return names.includes(query) ? 0 : names.some((name) => name.startsWith(query)) ? 1 : 2;
  };
  const ranked = [...(state.matches ?? [])]
    .map((node) => [nearness(node), node])
    .sort(([one], [other]) => one - other);
  offered = ranked.slice(0, MOST_OFFERS).map(([, node]) => node);
  active = 0;
  showOffers(true);
}

on("document", () => (search.placeholder = `Search ${data.unit}s`));
on("level", () => showOffers(false));
search.addEventListener("input", offer);
search.addEventListener("focus", () => search.value && offer());
search.addEventListener("blur", () => showOffers(false));
offers.addEventListener("mousedown", (event) => event.preventDefault()); // or the box would blur
search.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step && offered.length) {
    event.preventDefault();
    active = (active + step + offered.length) % offered.length;
    showOffers(true);
  } else if (event.key === "Enter" && !event.isComposing && offered.length && !offers.hidden) {
    event.preventDefault();
    accept(offered[active]);
  }
});
