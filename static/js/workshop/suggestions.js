// Under the cell that has the cursor: text that other alarms already use.

const PAUSE_MS = 120;
let timer;
let asking = new AbortController();

const list = () => document.getElementById("suggestions");
export const isCell = (element) => element.matches(".rows textarea");

function close(cell) {
  clearTimeout(timer);
  asking.abort();
  cell.removeAttribute("aria-activedescendant");
  if (list()) list().hidden = true;
}

function show(cell, texts) {
  const options = texts.map((textContent, n) =>
    Object.assign(document.createElement("li"), { textContent, role: "option", id: `suggestion-${n}` }),
  );
  list().replaceChildren(...options);
  list().hidden = !texts.length;
  const [place, card] = [cell, cell.closest(".card")].map((element) => element.getBoundingClientRect());
  list().style.top = `${place.bottom - card.top}px`;
  list().style.left = "0";
  list().style.left = `${Math.min(place.left - card.left, card.width - list().offsetWidth - 4)}px`;
}

async function ask(cell) {
  asking = new AbortController();
  const address = `${cell.closest("table").dataset.suggestions}${cell.name}/?${new URLSearchParams({ q: cell.value.slice(0, 500) })}`;
  try {
    const answer = await fetch(address, { signal: asking.signal, redirect: "error" });
    show(cell, (await answer.json()).suggestions);
  } catch {
    // Overtaken, or no answer. The typing goes on without suggestions.
  }
}

function offer(cell) {
  close(cell);
  timer = setTimeout(ask, PAUSE_MS, cell);
}

function take(cell, option) {
  cell.value = option.textContent;
  cell.dispatchEvent(new Event("input", { bubbles: true }));
  close(cell);
}

// Says whether the key is used up. Enter takes the choice, and still moves on to the next cell.
export function suggestionKeys({ target: cell, key }) {
  if (list().hidden) return false;
  const options = [...list().children];
  const chosen = list().querySelector("[aria-selected=true]");
  if (key === "Escape") close(cell);
  else if (key === "ArrowDown" || key === "ArrowUp") {
    const next = options.at(key === "ArrowDown" ? (options.indexOf(chosen) + 1) % options.length : Math.max(options.indexOf(chosen), 0) - 1);
    for (const option of options) option.ariaSelected = option === next;
    cell.setAttribute("aria-activedescendant", next.id);
  } else {
    if (chosen && (key === "Enter" || key === "Tab")) take(cell, chosen);
    return false;
  }
  return true;
}

document.addEventListener("focusin", ({ target }) => isCell(target) && !target.value && offer(target));
document.addEventListener("input", ({ target }) => isCell(target) && offer(target));
document.addEventListener("focusout", ({ target }) => isCell(target) && close(target));
document.addEventListener("mousedown", (event) => {
  if (!event.target.matches("#suggestions li")) return;
  event.preventDefault(); // the cursor stays in its cell
  take(document.activeElement, event.target);
});
