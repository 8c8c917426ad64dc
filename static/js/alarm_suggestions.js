// data-suggest-alarms: under the field, the registered alarms that fit what is typed.
// data-suggest-alarms="list": the field holds several names, and the last is being typed.
{
  const PAUSE_MS = 120;
  const source = document.currentScript.dataset.source;
  const list = Object.assign(document.createElement("ul"), { id: "alarm-suggestions", role: "listbox", ariaLabel: "Alarms" });
  let field;
  let timer;
  let asking = new AbortController();

  const isAlarmField = (element) => element.matches("[data-suggest-alarms]");
  const lastName = () => (field.dataset.suggestAlarms === "list" ? field.value.split(/[\n,;]/).at(-1) : field.value).trimStart();

  function close() {
    clearTimeout(timer);
    asking.abort();
    list.remove();
    for (const name of ["aria-controls", "aria-activedescendant"]) field?.removeAttribute(name);
  }

  function optionFor({ name, description }, number) {
    const option = Object.assign(document.createElement("li"), { role: "option", id: `alarm-suggestion-${number}` });
    option.dataset.name = name;
    option.append(Object.assign(document.createElement("b"), { textContent: name }), " ", description);
    return option;
  }

  function show(suggestions) {
    if (!suggestions.length) return;
    list.replaceChildren(...suggestions.map(optionFor));
    document.body.append(list); // a card would clip it
    const place = field.getBoundingClientRect();
    const fitsBelow = place.bottom + list.offsetHeight < innerHeight || place.top < list.offsetHeight;
    list.style.top = `${scrollY + (fitsBelow ? place.bottom : place.top - list.offsetHeight)}px`;
    list.style.left = `${scrollX + Math.max(0, Math.min(place.left, innerWidth - list.offsetWidth - 20))}px`;
    field.setAttribute("aria-controls", list.id);
  }

  async function ask() {
    asking = new AbortController();
    try {
      const answer = await fetch(`${source}?${new URLSearchParams({ q: lastName() })}`, { signal: asking.signal, redirect: "error" });
      show((await answer.json()).suggestions);
    } catch {
      // Overtaken, or no answer. The typing goes on without suggestions.
    }
  }

  function take(option) {
    field.value = field.value.slice(0, field.value.length - lastName().length) + option.dataset.name;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
    close();
  }

  function move(chosen, step) {
    const options = [...list.children];
    const from = chosen ? options.indexOf(chosen) : Math.min(-step, 0);
    const next = options.at((from + step) % options.length);
    for (const option of options) option.ariaSelected = option === next;
    field.setAttribute("aria-activedescendant", next.id);
  }

  document.addEventListener("input", ({ target }) => {
    if (!isAlarmField(target)) return;
    close();
    field = target;
    if (lastName()) timer = setTimeout(ask, PAUSE_MS);
  });
  document.addEventListener("focusout", ({ target }) => isAlarmField(target) && close());
  document.addEventListener("keydown", (event) => {
    if (!list.isConnected) return;
    const chosen = list.querySelector("[aria-selected=true]");
    if (event.key === "Escape") close();
    else if (event.key === "ArrowDown") move(chosen, 1);
    else if (event.key === "ArrowUp") move(chosen, -1);
    else if (chosen && (event.key === "Enter" || event.key === "Tab")) take(chosen);
    else return;
    if (event.key !== "Tab") event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault(); // the cursor stays in its field
    const option = event.target.closest("li");
    if (option) take(option);
  });
}
