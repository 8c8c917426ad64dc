// When a login lapses under a form, log in over the page and send the form again.

const dialog = document.getElementById("login");
const form = dialog.querySelector("form");
let sendAgain;
let isLeaving = false;

// Every login changes the token, also one in another tab, so the page's own copy cannot be trusted.
const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

document.addEventListener("htmx:configRequest", (event) => {
  if (isLeaving) event.preventDefault(); // it is saved already, and the next page is on its way
  event.detail.headers["X-CSRFToken"] = csrfToken();
  delete event.detail.parameters.csrfmiddlewaretoken;
});
document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  isLeaving ||= Boolean(detail.xhr.getResponseHeader("HX-Redirect"));
});
window.addEventListener("pageshow", () => (isLeaving = false));

document.addEventListener("htmx:responseError", ({ detail }) => {
  const { elt, verb, triggeringEvent } = detail.requestConfig;
  if (detail.xhr.status !== 401 || verb !== "post") return;
  sendAgain = () => elt.requestSubmit(triggeringEvent.submitter);
  document.getElementById("trouble").hidden = true; // the dialog says it
  dialog.showModal();
});

async function logIn() {
  await fetch(form.action); // brings a token, if that has gone too
  const options = { method: "POST", body: new FormData(form), headers: { "X-CSRFToken": csrfToken() } };
  const answer = await fetch(form.action, { ...options, redirect: "manual" });
  if (answer.type === "opaqueredirect") return "";
  return answer.ok ? "That username and password do not match." : "The login was refused. Wait a while; your typing is kept.";
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const refusal = await logIn().catch(() => "The server cannot be reached. Your typing is kept.");
  Object.assign(form.querySelector(".notice"), { textContent: refusal, hidden: !refusal });
  form.password.value = "";
  if (refusal) return;
  for (const field of document.querySelectorAll("[name=csrfmiddlewaretoken]")) field.value = csrfToken();
  dialog.close();
  sendAgain();
});
