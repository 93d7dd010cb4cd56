// Runs before the page's own scripts.
(() => {
  // The same numbers each time, so that a recording can answer addresses that hold one.
  let state = 1;
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;

  // A page has not settled while a short timer of its own is running.
  const timers = new Set();
  const [set, clear] = [window.setTimeout, window.clearTimeout];
  window.setTimeout = (work, wait, ...rest) => {
    const timer = set(work, wait, ...rest);
    if (!(wait > 2000)) {
      timers.add(timer);
      set(() => timers.delete(timer), wait);
    }
    return timer;
  };
  window.clearTimeout = (timer) => (timers.delete(timer), clear(timer));

  const hiddenLinks = (root) =>
    [...root.querySelectorAll("*")].flatMap(({ shadowRoot }) =>
      shadowRoot ? [...shadowRoot.querySelectorAll("a[href]"), ...hiddenLinks(shadowRoot)] : [],
    );
  const outer = (elements) => elements.map((element) => element.outerHTML).join("");

  window.coterie = {
    state: () => [timers.size > 0, document.documentElement.outerHTML.length],
    // An app may have changed the page's address, and with it the base of its links.
    head: () => outer([Object.assign(document.createElement("base"), { href: document.baseURI })]),
    html: () => document.documentElement.outerHTML + outer(hiddenLinks(document)),
    routes: () => [...document.links].map((link) => link.getAttribute("href")),
  };
})();
