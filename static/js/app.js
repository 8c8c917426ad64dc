// Small behaviours that pages ask for with data attributes.

// data-key="e": the key follows the link or focuses the field, unless the user is typing.
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest("input, textarea, select")) return;
  const target = document.querySelector(`[data-key="${CSS.escape(event.key)}"]`);
  if (!target) return;
  event.preventDefault();
  if (target.matches("input")) target.focus();
  else target.click();
});

// data-submit-on-change: a filter applies as soon as it is chosen.
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit-on-change] :is(select, [type=checkbox])")) target.form.requestSubmit();
});

// data-guard: ask before leaving a form with unsaved typing.
let unsaved = false;
document.addEventListener("input", ({ target }) => (unsaved ||= Boolean(target.closest("[data-guard]"))));
document.addEventListener("submit", ({ target }) => (unsaved &&= !target.matches("[data-guard]")));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

// data-confirm="Revoke it?": ask before a form that cannot be undone.
document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// A large file or batch takes a while to send, so its button shows that it was pressed.
window.addEventListener("submit", ({ submitter, target, defaultPrevented }) => {
  if (!defaultPrevented && target.getAttribute("method") === "post") submitter?.setAttribute("aria-busy", "true");
});
window.addEventListener("pageshow", () => document.querySelector("button[aria-busy]")?.removeAttribute("aria-busy"));

// data-local-zone: a list of time zones starts at the browser's own.
for (const zones of document.querySelectorAll("select[data-local-zone]")) {
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...zones.options].some(({ value }) => value === own)) zones.value = own;
}

// A fragment that could not be refreshed must not pass for a current one.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const trouble = document.getElementById("trouble");
  if (detail.successful) trouble.hidden = true;
});
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, ({ detail }) => {
    const trouble = document.getElementById("trouble");
    trouble.hidden = false;
    trouble.textContent =
      detail.xhr.status === 401
        ? "Your login has lapsed, so this page is out of date. Log in again in another tab; your typing stays here."
        : "The server gave no answer that this page can use, so it may be out of date.";
  });
}
