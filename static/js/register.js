// Ticking rows: data-tick-all ticks the page, and a data-needs-ticks button waits until a row is ticked.

const ticks = () => [...document.querySelectorAll('[type="checkbox"]:is([name="records"], [name="lines"])')];

function showTicks() {
  const ticked = ticks().filter((tick) => tick.checked).length;
  for (const button of document.querySelectorAll("[data-needs-ticks]")) button.disabled = !ticked;
  for (const all of document.querySelectorAll("[data-tick-all]")) {
    all.checked = ticked > 0 && ticked === ticks().length;
    all.indeterminate = ticked > 0 && !all.checked;
  }
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-tick-all]")) for (const tick of ticks()) tick.checked = target.checked;
  showTicks();
});
window.addEventListener("pageshow", showTicks);
document.addEventListener("htmx:afterSettle", showTicks);
