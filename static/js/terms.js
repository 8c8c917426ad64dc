// Marks the first use of each of the glossary's terms, and shows its meaning under the pointer, a finger or the focus.
(async () => {
  const source = document.currentScript.dataset.source;
  const main = document.querySelector("main");
  // Controls and pictures keep their own behaviour, and a title stays plain.
  const LEFT_ALONE = "a, button, label, summary, select, textarea, code, pre, svg, script, abbr, h1, .badge, .chart, .term, .unseen, .crumbs, [role=listbox], [data-no-terms]";
  // These also mean something else on a plant, as in "gate valve". They are marked only where the words are the product's own.
  const AMBIGUOUS = new Set(["baseline", "cap", "flood", "gate", "incomplete", "observation", "t99", "window"]);
  const OWN_WORDS = "h2, h3, thead, dt, .checks, .definition, .explained, .working";

  const response = await fetch(source).catch(() => null);
  if (!response?.ok) return;
  const termsByName = new Map();
  for (const term of (await response.json()).terms) {
    for (const name of term.names) termsByName.set(name.toLowerCase(), term);
  }
  const longestFirst = [...termsByName.keys()].sort((one, other) => other.length - one.length);
  const escaped = longestFirst.map((name) => name.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
  const anyName = new RegExp(`(?<![\\w-])(${escaped.join("|")})s?(?![\\w-])`, "gi");

  const tip = Object.assign(document.createElement("div"), { id: "term-tip", role: "tooltip", hidden: true });
  main.append(tip);

  function shownTexts() {
    const texts = [];
    const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const { data, parentElement } = walker.currentNode;
      if (!data.trim() || parentElement.closest(`${LEFT_ALONE}, #term-tip, details:not([open])`)) continue;
      if (parentElement.getClientRects().length) texts.push(walker.currentNode);
    }
    return texts;
  }

  function markTerms() {
    const marked = new Set([...main.querySelectorAll(".term")].map((element) => termsByName.get(element.dataset.name)));
    for (const text of shownTexts()) {
      const pieces = [];
      let done = 0;
      for (const match of text.data.matchAll(anyName)) {
        const name = match[1].toLowerCase();
        if (marked.has(termsByName.get(name))) continue;
        if (AMBIGUOUS.has(name) && !text.parentElement.closest(OWN_WORDS)) continue;
        marked.add(termsByName.get(name));
        pieces.push(text.data.slice(done, match.index), termElement(match[0], name, text.parentElement));
        done = match.index + match[0].length;
      }
      if (!pieces.length) continue;
      const whole = document.createElement("term-text"); // one element, so that a flex or grid parent keeps its layout
      whole.append(...pieces, text.data.slice(done));
      text.replaceWith(whole);
    }
  }

  function termElement(words, name, parent) {
    const element = Object.assign(document.createElement("dfn"), { className: "term", textContent: words });
    element.dataset.name = name;
    element.tabIndex = parent.closest("form") ? -1 : 0; // in a form, Tab goes from field to field
    element.setAttribute("aria-describedby", tip.id);
    return element;
  }

  let explained = null;

  function show(element) {
    explained = element;
    const term = termsByName.get(element.dataset.name);
    const heading = Object.assign(document.createElement("b"), { textContent: term.heading });
    tip.replaceChildren(heading, term.meaning);
    tip.hidden = false;
    const box = element.getBoundingClientRect();
    const fitsBelow = box.bottom + tip.offsetHeight < window.innerHeight;
    tip.style.top = `${fitsBelow ? box.bottom + 4 : box.top - tip.offsetHeight - 4}px`;
    tip.style.left = `${Math.max(8, Math.min(box.left, window.innerWidth - tip.offsetWidth - 24))}px`;
  }

  for (const kind of ["mouseover", "focusin"]) {
    document.addEventListener(kind, ({ target }) => (target.matches?.(".term") ? show(target) : (tip.hidden = true)));
  }
  document.addEventListener("keydown", ({ key }) => key === "Escape" && (tip.hidden = true));
  document.addEventListener("scroll", () => document.activeElement.matches(".term") && !tip.hidden ? show(explained) : (tip.hidden = true));
  document.addEventListener("htmx:afterSettle", () => {
    if (!explained?.isConnected) tip.hidden = true;
    markTerms();
  });
  main.addEventListener("toggle", markTerms, true);
  markTerms();
})();
