// Draws each figure.chart from the Plotly JSON inside it. Plotly is large, so only pages with a chart load it.
{
  const source = document.currentScript.dataset.plotly;
  let loading;

  const loadPlotly = () =>
    (loading ??= new Promise((resolve, reject) => {
      document.head.append(Object.assign(document.createElement("script"), { src: source, onload: resolve, onerror: reject }));
    }));

  async function draw(chart) {
    const { data, layout } = JSON.parse(chart.querySelector("script").textContent);
    chart.dataset.state = "drawing";
    chart.style.height = `${layout.height}px`;
    await loadPlotly();
    await Plotly.newPlot(chart, data, layout, { responsive: true, displayModeBar: false });
    // A point whose customdata is an address on this site leads there.
    chart.on("plotly_click", ({ points: [{ customdata }] }) => {
      if (typeof customdata === "string" && /^\/\w/.test(customdata)) location.assign(customdata);
    });
    chart.dataset.state = "drawn";
  }

  const drawNew = () => document.querySelectorAll("figure.chart:not([data-state])").forEach(draw);
  document.addEventListener("htmx:afterSettle", drawNew);
  drawNew();
}
