// Typing that is not saved stays in this browser, through a skip, a reload or a crash. It keeps the number of the
// revision that it was typed over, so saving it late is a clash like any other.

function store(form) {
  const typed = [...new FormData(form)].filter(([name]) => name !== "csrfmiddlewaretoken");
  localStorage.setItem(form.dataset.keep, JSON.stringify(typed));
}

function restore(form, typed, addRow) {
  const values = new URLSearchParams(typed);
  while (form.querySelectorAll("[name=cause]").length < values.getAll("cause").length) addRow();
  const turns = {};
  for (const field of form.querySelectorAll("input, select, textarea")) {
    const sent = values.getAll(field.name);
    turns[field.name] = (turns[field.name] ?? -1) + 1;
    if (field.matches("[type=radio], [type=checkbox]")) field.checked = sent.includes(field.value);
    else if (sent.length) field.value = sent[turns[field.name]] ?? "";
  }
  form.querySelector("#restored").hidden = false;
  for (const folded of form.querySelectorAll("details")) folded.open = true; // nothing that was typed is out of sight
  htmx.process(form);
  htmx.trigger(form, "restored");
}

export function keepTyping(form, addRow) {
  const typed = localStorage.getItem(form.dataset.keep);
  if ("unsaved" in form.dataset) store(form);
  else if (typed) restore(form, JSON.parse(typed), addRow);
  form.addEventListener("input", () => store(form));
  form.addEventListener("htmx:beforeOnLoad", ({ target, detail }) => {
    if (target === form && detail.xhr.getResponseHeader("HX-Redirect")) localStorage.removeItem(form.dataset.keep);
  });
  form.querySelector("[data-forget]").addEventListener("click", () => {
    if (form.querySelector("#restored").hidden) return;
    localStorage.removeItem(form.dataset.keep);
    location.reload();
  });
}
