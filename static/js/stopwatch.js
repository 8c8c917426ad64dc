// data-stopwatch="ID": the button times a drill, and writes the seconds into that field.
for (const button of document.querySelectorAll("[data-stopwatch]")) {
  const field = document.getElementById(button.dataset.stopwatch);
  let started, ticking;
  const show = () => (field.value = `${Math.ceil((Date.now() - started) / 1000)} s`);
  button.addEventListener("click", () => {
    if (ticking) {
      ticking = clearInterval(ticking);
    } else {
      started = Date.now();
      ticking = setInterval(show, 500);
    }
    show();
    button.textContent = ticking ? "Stop the stopwatch" : "Start again";
  });
}
