// Charts, drawn by plotly.js. The library loads on first use, so the figures around a chart never wait for it.

import { h } from "./dom.js";
import { period, shortPeriods } from "./words.js";

// Okabe and Ito's palette, whose colours stay apart under the common kinds of colour blindness.
export const COLOURS = {
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#009e73",
  red: "#d55e00",
  sky: "#56b4e9",
  purple: "#cc79a7",
  yellow: "#f0e442",
  grey: "#8a94a0",
  ink: "#1b2733",
};

let library = null;

function loadLibrary() {
  library ??= new Promise((resolve, reject) => {
    const failed = () => {
      library = null;
      reject(new Error("The chart could not be loaded. Its figures are in the tables."));
    };
    document.head.append(
      h("script", { src: "charts/plotly.min.js", onload: () => resolve(window.Plotly), onerror: failed }),
    );
  });
  return library;
}

// plotly.js reads a subset of HTML in its labels.
const asText = (label) => label.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const AXIS = { fixedrange: true, automargin: true, gridcolor: "#e8ecf0", zerolinecolor: "#aab3bd" };
const AMOUNTS = { ...AXIS, tickformat: ",~f", hoverformat: ",.2~f" };
const LAYOUT = {
  font: { family: "system-ui, sans-serif", size: 12, color: "#4d5b69" },
  margin: { l: 8, r: 8, t: 8, b: 8 },
  showlegend: false,
  dragmode: false,
  hoverlabel: { bgcolor: "#fff", bordercolor: "#c5ccd4", font: { color: COLOURS.ink }, namelength: -1 },
};

class Plot extends HTMLElement {
  #resizing = new ResizeObserver(() => this.#draw());

  connectedCallback() {
    this.#resizing.observe(this);
  }

  disconnectedCallback() {
    this.#resizing.disconnect();
    if (this.firstChild) window.Plotly?.purge(this.firstChild);
  }

  async #draw() {
    const plotly = await loadLibrary().catch((error) => this.replaceChildren(error.message));
    // One chart to a task keeps the page answering while several are drawn.
    await new Promise((resolve) => setTimeout(resolve));
    if (!plotly || !this.isConnected || !this.clientWidth) return;
    const isNew = !this.firstElementChild;
    if (isNew) this.replaceChildren(h("div"));
    const size = { width: this.clientWidth, height: this.clientHeight };
    const layout = structuredClone({ ...LAYOUT, ...this.layoutFor(size.width), ...size });
    const drawn = await plotly.react(this.firstChild, this.traces, layout, {
      displayModeBar: false,
      showSendToCloud: false,
    });
    // Paper has another width than the screen, and printing leaves no time to draw again.
    for (const layer of this.querySelectorAll(".main-svg")) {
      layer.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`);
    }
    if (isNew && this.onPoint) drawn.on?.("plotly_click", ({ points }) => this.onPoint(points[0]));
  }
}
customElements.define("chart-plot", Plot);

function figure(description, series, properties) {
  const key = ({ name, colour, line }) => h("li", h(`i.${line ?? ""}`, { style: { color: colour } }), name);
  const plot = Object.assign(h("chart-plot", { role: "img", "aria-label": description }), properties);
  return h("figure", h("ul.legend", series.map(key)), plot);
}

/** As many periods as there is room for, with the year under the first of each. */
function ticks(periods, width) {
  const step = [1, 2, 3, 4, 6, 12, 13, 26].find((each) => (40 * periods.length) / each <= width - 70) ?? 52;
  const shown = periods.filter((_, at) => at % step === 0);
  const text = ([part, year]) => (year ? `${part}<br>${year}` : part);
  return { tickvals: shown.map(period), ticktext: shortPeriods(shown).map(text) };
}

/**
 * Series are {name, colour, values}: stacked bars, or with `line` "solid" or "dash" a line.
 * With `indent`, the bars stand over the columns of a table whose first column is that wide.
 */
export function periodChart(description, periods, unit, series, indent) {
  const x = periods.map(period);
  const trace = ({ name, colour, values, line }) => ({
    x,
    y: values,
    name: asText(name),
    ...(line
      ? {
          type: "scatter",
          mode: line === "solid" ? "lines+markers" : "lines",
          marker: { size: x.length < 25 ? 6 : 4 },
          line: { color: colour, width: 2, dash: line },
        }
      : {
          type: "bar",
          marker: {
            color: colour,
            line: { color: "#fff", width: values.map((value) => (value && x.length < 40 ? 0.5 : 0)) },
          },
        }),
  });
  const layoutFor = (width) => ({
    barmode: "relative",
    bargap: 0.3,
    hovermode: "x unified",
    xaxis: {
      ...AXIS,
      type: "category",
      showgrid: false,
      tickangle: 0,
      range: [-0.5, x.length - 0.5],
      showticklabels: !indent,
      ...ticks(periods, width),
    },
    ...(indent && { margin: { ...LAYOUT.margin, l: indent, r: 0 } }),
    yaxis: { ...AMOUNTS, rangemode: "tozero", title: { text: asText(unit), standoff: 10 } },
  });
  return figure(description, series, { traces: series.map(trace), layoutFor });
}

/** The points' numbers, less those that would be printed over the one before. */
function spacedNumbers(points) {
  const share = (axis, a, b) => (a[axis] - b[axis]) / (points.at(-1)[axis] - points[0][axis]);
  let last = null;
  return points.map((point, at) => {
    if (last && share("x", point, last) < 0.04 && share("y", point, last) < 0.06) return "";
    last = point;
    return String(at + 1);
  });
}

/** Points are {x, y, joined}; `onPick` gets the index of the one that is clicked. */
export function curveChart([across, up], points, current, onPick) {
  const places = (chosen) => ({
    type: "scatter",
    x: chosen.map((each) => each?.x),
    y: chosen.map((each) => each?.y),
  });
  const stretches = (joined, dash) => ({
    ...places(
      points
        .slice(1)
        .flatMap((end, at) => (Boolean(points[at].joined) === joined ? [points[at], end, null] : [])),
    ),
    mode: "lines",
    hoverinfo: "skip",
    line: { color: COLOURS.blue, width: 2, dash },
  });
  const traces = [
    {
      ...places(points),
      mode: "markers+text",
      text: spacedNumbers(points),
      customdata: points.map((_, at) => at + 1),
      textposition: "top right",
      cliponaxis: false,
      marker: { color: COLOURS.blue, size: 11 },
      hovertemplate: "Point %{customdata}: %{x} and %{y}<extra></extra>",
    },
    stretches(true, "solid"),
    stretches(false, "dot"),
    {
      ...places(current ? [current] : []),
      mode: "markers",
      hoverinfo: "skip",
      marker: { color: COLOURS.orange, size: 20, symbol: "diamond-open", line: { width: 3 } },
    },
  ];
  const axis = (title) => ({ ...AMOUNTS, zeroline: false, title: { text: asText(title), standoff: 10 } });
  const series = [
    { name: "Best trade-offs: click one to take it", colour: COLOURS.blue, line: "solid" },
    ...(current ? [{ name: "This trial", colour: COLOURS.orange, line: "diamond" }] : []),
  ];
  return figure(`${up} against ${across}`, series, {
    traces,
    layoutFor: () => ({ hovermode: "closest", xaxis: axis(across), yaxis: axis(up) }),
    onPoint: ({ pointIndex }) => onPick(pointIndex),
  });
}
