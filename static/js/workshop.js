// The workshop's pages: their keys, and what a form needs each time it arrives.
import { keepTyping } from "./workshop/keeping.js";
import "./workshop/login.js";
import { isCell, suggestionKeys } from "./workshop/suggestions.js";

const FIELDS = "input:not([type=hidden], [type=radio]), [type=radio]:checked, select, textarea";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const fieldsIn = (element) => all(FIELDS, element).filter((field) => !field.disabled && field.tabIndex >= 0 && !field.closest("[hidden]"));
const ticks = () => all("[name=targets]:enabled");

function focus(field) {
  field?.focus();
  if (field?.matches("input:not([type=radio], [type=checkbox])")) field.select();
}

function moveOn(field, step = 1) {
  const fields = fieldsIn(field.form);
  focus(fields[fields.indexOf(field) + step]);
}

function edit(field, change) {
  Object.assign(field, change).dispatchEvent(new Event("input", { bubbles: true }));
}

function addRow() {
  const rows = document.querySelector(".rows tbody");
  const row = rows.appendChild(rows.lastElementChild.cloneNode(true));
  for (const cell of fieldsIn(row)) cell.value = "";
  return row;
}

// The shortcut as aria-keyshortcuts writes it. On a Mac, Alt changes the letter, so the key's place stands in for it.
function shortcutOf({ key, code, altKey, ctrlKey, metaKey, shiftKey }) {
  if (key === "Enter" && (ctrlKey || metaKey)) return "Control+Enter";
  if (!altKey || ctrlKey || metaKey || shiftKey) return null;
  return `Alt+${/^[a-z]$/i.test(key) ? key.toUpperCase() : code.replace("Key", "")}`;
}

function answer(radio, value) {
  const chosen = radio.closest("fieldset").querySelector(`[value=${value}]`);
  edit(chosen, { checked: true });
  moveOn(chosen);
}

function actOn(event) {
  const { target, key } = event;
  const shortcut = shortcutOf(event);
  if (shortcut) {
    const control = document.querySelector(`[aria-keyshortcuts="${CSS.escape(shortcut)}"]`);
    if (!control || event.repeat) return Boolean(control); // a key held down must not race through the queue
    if (control.matches("details")) Object.assign(control, { open: true }).scrollIntoView({ block: "nearest" });
    if (control.matches("a, button")) control.click();
    else focus(control.matches(FIELDS) ? control : fieldsIn(control)[0]);
    return true;
  }
  if (event.ctrlKey || event.altKey || event.metaKey || !target.matches(FIELDS) || !target.closest("[data-flow]")) return false;
  if (isCell(target) && suggestionKeys(event)) return true;
  if (target.matches(".test input") && /^[yn]$/i.test(key)) answer(target, /y/i.test(key) ? "True" : "False");
  else if (target.matches("[name=targets]") && /^Arrow(Up|Down)$/.test(key)) moveOn(target, key === "ArrowUp" ? -1 : 1);
  else if (key === "Enter" && (isCell(target) || !target.matches("textarea") || !event.shiftKey)) moveOn(target);
  else return false;
  return true;
}

document.addEventListener("keydown", (event) => {
  if (!event.isComposing && !document.querySelector("dialog[open]") && actOn(event)) event.preventDefault();
});

// Ask for a severity in each category instead of the single one, which moves to its category's list.
function rateByCategory() {
  const lists = document.getElementById("severities");
  const { category, severity } = lists.closest("form").elements;
  const own = all("select", lists).find((list) => list.name === `severities:${category.value}`);
  lists.hidden = false;
  if (severity.value && !own) return; // it has no list to go to, so it stays in sight
  if (own && !own.value) own.value = severity.value;
  if (own && !own.value && severity.value) return; // nor has a severity that the philosophy lacks
  if (severity.value) edit(severity, { value: "" });
  for (const field of all("[data-single]")) field.hidden = true;
}

const BUTTONS = {
  "[data-by-category]": () => {
    rateByCategory();
    focus(document.querySelector("#severities select"));
  },
  "[data-all-yes]": () => {
    for (const yes of all(".test [value=True]")) edit(yes, { checked: true });
    focus(document.querySelector(".rows textarea"));
  },
  "[data-use-dcs]": () => {
    for (const cell of all("[data-dcs]")) edit(fieldsIn(cell.parentElement)[0], { value: cell.dataset.dcs });
  },
  "[data-add-row]": () => focus(fieldsIn(addRow())[0]),
  "[data-opens]": (button) => document.getElementById(button.dataset.opens).showModal(),
  "[data-tick-all]": () => {
    const checked = ticks().some((tick) => !tick.checked);
    for (const tick of ticks()) edit(tick, { checked });
  },
};

document.addEventListener("click", ({ target }) => {
  for (const [selector, press] of Object.entries(BUTTONS)) if (target.matches(selector)) press(target);
});

function showState() {
  for (const cell of all("[data-dcs]")) {
    const typed = fieldsIn(cell.parentElement)[0].value.trim().replace(/\s*%$/, "");
    // A DCS keeps single-precision numbers.
    const isSame = Math.abs(Number(typed) - cell.dataset.dcs) <= 1e-6 * Math.abs(cell.dataset.dcs);
    cell.classList.toggle("differs", typed !== "" && !Number.isNaN(Number(typed)) && !isSame);
  }
  const count = ticks().filter((tick) => tick.checked).length;
  for (const place of all("[data-ticked]")) place.textContent = `${count} alarm${count === 1 ? "" : "s"}`;
}
document.addEventListener("input", showState);

function arrive(part) {
  const screen = part.matches("#screen") ? part : part.querySelector("#screen");
  if (screen) keepTyping(screen, addRow);
  const isRated = all("#severities select").some((list) => list.value);
  if (screen && isRated && screen.querySelector("[data-single]")) rateByCategory();
  showState();
  const wrong = part.querySelector("[aria-invalid=true]");
  if (wrong || screen) focus(wrong ?? fieldsIn(screen)[0]);
  else if (part.matches("dialog form")) part.closest("dialog").close();
  else if (document.activeElement === document.body) focus(ticks()[0]);
  if (part.querySelector("[role=alert]:not([hidden])") && screen) window.scrollTo(0, 0);
}

document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.matches("#screen, #offers, dialog form")) arrive(target);
  else if (target.matches("#attendance, #actions")) focus(fieldsIn(target.querySelector(".adding"))[0]);
});
arrive(document.body);
