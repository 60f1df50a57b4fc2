// Draws each <canvas data-figures> of core/chart.html with the Chart.js that the admin theme ships.
const PALETTE = ["#2f8fbb", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#7b68ee", "#8c8c8c", "#b8a400"];

function drawChart(canvas) {
  const { labels, series, kind, unit } = JSON.parse(canvas.dataset.figures);
  const stacked = kind === "stacked";
  const show = (value) => {
    const number = Number(value).toLocaleString("en-US", { maximumFractionDigits: 7 });
    return unit === "$" ? `$${number}`.replace("$-", "-$") : number + unit;
  };
  const color = "#7b8494";
  new Chart(canvas, {
    type: kind === "bar" || stacked ? "bar" : "line",
    data: {
      labels,
      datasets: Object.entries(series).map(([label, points], at) => ({
        label,
        data: points.map((point) => (point === null ? null : Number(point))),
        backgroundColor: PALETTE[at % PALETTE.length],
        borderColor: PALETTE[at % PALETTE.length],
        stepped: kind === "steps",
        maxBarThickness: 48,
      })),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      scales: {
        x: { stacked, grid: { display: false }, ticks: { color } },
        y: { stacked, beginAtZero: true, grid: { color: "#8882" }, ticks: { color, callback: show } },
      },
      plugins: {
        legend: { position: "bottom", labels: { color, boxWidth: 12 } },
        tooltip: { callbacks: { label: (point) => `${point.dataset.label}: ${show(point.raw)}` } },
      },
    },
  });
}

document.addEventListener("DOMContentLoaded", () => document.querySelectorAll("[data-figures]").forEach(drawChart));
