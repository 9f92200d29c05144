// Draws planning/reports/charts.py with unfold's Chart.js. As an element, it also works where htmx puts it.

const HOUR = 3600e3;
const DAY = 24 * HOUR;
const STEPS = [HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, ...[1, 2, 7, 14, 28, 91, 364].map((n) => n * DAY)];
const MONDAY = 4 * DAY; // the first Monday of 1970
const TICK_PIXELS = 90;

const STYLES = {
  line: {},
  dashed: { borderDash: [7, 4], borderWidth: 1.5 },
  dotted: { borderDash: [2, 3], borderWidth: 1.5 },
  joined: { pointRadius: 3, pointStyle: "circle" },
  triangles: { showLine: false, pointRadius: 6, pointHoverRadius: 8, pointStyle: "triangle" },
  crosses: { showLine: false, pointRadius: 5, pointHoverRadius: 7, pointStyle: "crossRot" },
  bars: { type: "bar", maxBarThickness: 28, grouped: false, borderWidth: 0, pointStyle: "rect", order: 1 },
};

const spellTime = (time, parts) => new Date(time).toLocaleString("en-GB", { timeZone: "UTC", ...parts });
const spellDay = (time) => spellTime(time, { weekday: "short", day: "numeric", month: "short" });
const spellClock = (time) => spellTime(time, { hour: "2-digit", minute: "2-digit" });

function spellFigure(figure, isMoney) {
  const most = isMoney || Math.abs(figure) < 1000 ? 2 : 0;
  return figure.toLocaleString("en-GB", { minimumFractionDigits: isMoney ? 2 : 0, maximumFractionDigits: most });
}

// Chart.js cannot read the theme's oklch(), so each colour is painted and read back.
function colourOf(name) {
  const pixel = new OffscreenCanvas(1, 1).getContext("2d");
  pixel.fillStyle = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  pixel.fillRect(0, 0, 1, 1);
  return `rgb(${pixel.getImageData(0, 0, 1, 1).data.slice(0, 3).join()})`;
}

function calendarTicks(axis, least) {
  const wanted = Math.max(least, ((axis.max - axis.min) * TICK_PIXELS) / Math.max(axis.chart.width, 300));
  const step = STEPS.find((size) => size >= wanted) ?? STEPS.at(-1);
  const ticks = [];
  for (let value = Math.ceil((axis.min - MONDAY) / step) * step + MONDAY; value <= axis.max; value += step) {
    ticks.push({ value });
  }
  return ticks;
}

function axis(label, more) {
  return { title: { display: Boolean(label), text: label }, grid: { color: colourOf("line"), offset: false }, border: { display: false }, ...more };
}

function xAxis({ x_kind, x_label, series }) {
  const offset = x_kind !== "time" && series.some(({ style }) => style === "bars");
  const common = { type: "linear", bounds: "data", offset };
  if (x_kind === "number") return axis(x_label, { ...common, bounds: "ticks", ticks: { maxTicksLimit: 13 } });
  if (x_kind === "count") return axis(x_label, { ...common, ticks: { precision: 0 } });
  const [first, ...rest] = new Set(series.flatMap(({ points }) => points.map(({ x }) => x)));
  return axis("", {
    ...common,
    ...(rest.length ? {} : { min: first - DAY, max: first + DAY }),
    afterBuildTicks: (scale) => (scale.ticks = calendarTicks(scale, x_kind === "date" ? DAY : HOUR)),
    ticks: { maxRotation: 0, callback: (time) => (time % DAY ? spellClock(time) : spellDay(time)) },
  });
}

function dataset({ label, points, style, tone, steps, right }, xKind) {
  const colour = colourOf(tone);
  return {
    label,
    data: points,
    stepped: steps,
    yAxisID: right ? "right" : "y",
    borderColor: colour,
    backgroundColor: style === "bars" ? Chart.helpers.color(colour).alpha(0.45).rgbString() : colour,
    borderWidth: 2,
    clip: false,
    ...(points.length > 1 ? { pointRadius: 0, pointStyle: "line" } : { pointRadius: 3 }),
    ...(xKind === "time" && { barThickness: 6 }),
    ...STYLES[style],
  };
}

function legendLabels(chart) {
  const labels = Chart.defaults.plugins.legend.labels.generateLabels(chart);
  return labels.map((label) => ({ ...label, lineDash: chart.data.datasets[label.datasetIndex].borderDash?.map((n) => n * 0.6) }));
}

function configuration(plot) {
  const spellX = {
    time: (time) => `${spellDay(time)}, ${spellClock(time)}`,
    date: spellDay,
  }[plot.x_kind] ?? ((x) => `${plot.x_label}: ${spellFigure(x)}`);
  const callbacks = {
    title: ([item]) => spellX(item.parsed.x),
    label: ({ dataset, parsed }) => `${dataset.label}: ${plot.is_money && dataset.yAxisID === "y" ? plot.currency + spellFigure(parsed.y, true) : spellFigure(parsed.y)}`,
  };
  const ticks = { maxTicksLimit: 7 };
  const moneyTicks = { ...ticks, callback: (figure) => plot.currency + spellFigure(figure, !Number.isInteger(figure)) };
  return {
    type: "line",
    data: { datasets: plot.series.map((series) => dataset(series, plot.x_kind)) },
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: "en-GB",
      interaction: { mode: "nearest", intersect: false },
      layout: { padding: { top: 8, right: 8 } },
      scales: {
        x: xAxis(plot),
        y: axis(plot.y_label, { beginAtZero: plot.from_zero, ticks: plot.currency ? moneyTicks : ticks }),
        right: axis(plot.right_label, { display: "auto", position: "right", beginAtZero: true, grid: { display: false }, ticks }),
      },
      plugins: {
        legend: { display: plot.series.length > 1, position: "bottom", labels: { usePointStyle: true, boxHeight: 8, padding: 16, generateLabels: legendLabels } },
        tooltip: { callbacks, displayColors: false },
      },
    },
  };
}

customElements.define(
  "line-plot",
  class extends HTMLElement {
    #chart;
    #theme = new MutationObserver(() => this.#draw());

    connectedCallback() {
      this.#draw();
      this.#theme.observe(document.documentElement, { attributeFilter: ["class"] });
    }

    disconnectedCallback() {
      this.#theme.disconnect();
      this.#chart?.destroy();
    }

    #draw() {
      this.#chart?.destroy();
      Chart.defaults.color = colourOf("muted");
      Chart.defaults.font.family = getComputedStyle(this).fontFamily;
      const plot = JSON.parse(this.querySelector("script").textContent);
      this.#chart = new Chart(this.querySelector("canvas"), configuration(plot));
    }
  },
);
