// data-sending="id": a large upload takes a while to leave the browser, so show that it is on its way.
document.addEventListener("submit", ({ target }) => {
  if (target.dataset.sending) document.getElementById(target.dataset.sending).hidden = false;
});
window.addEventListener("pageshow", () => {
  for (const form of document.querySelectorAll("[data-sending]")) document.getElementById(form.dataset.sending).hidden = true;
});
