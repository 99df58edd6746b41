// What the explorers share: controls, a chart, and taking the place of a still figure.
// Each subject adds to `kinds` a function of its data and its readout. That returns its chart and controls,
// `changes`, which gives the settings that the reader has changed, and `restore`, which takes them back.
const Explorer = { kinds: {} };

Explorer.element = (tag, attributes, ...children) => {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  // After Back, a browser would restore the controls and not the chart.
  if (tag === "input" || tag === "select") element.autocomplete = "off";
  element.append(...children);
  return element;
};

Explorer.value = (name, text) => Explorer.element("b", { "data-name": name }, text);

Explorer.button = (words, onClick) => {
  const button = Explorer.element("button", { type: "button" }, words);
  button.addEventListener("click", onClick);
  return button;
};

// The stop nearest to a number in the address. Anything else there is passed over.
Explorer.nearest = (stops, text) => {
  if (!text?.trim() || !Number.isFinite(+text)) return undefined;
  return stops.reduce((best, stop) => (Math.abs(stop - text) < Math.abs(best - text) ? stop : best));
};

// So that Back restores the settings, and a link shares them.
Explorer.keepInAddress = (explorer, figure, changes) => {
  const write = () => {
    const query = String(new URLSearchParams(changes()));
    history.replaceState(history.state, "", `${location.pathname}${query && "?"}${query}#${figure}`);
  };
  explorer.addEventListener("change", write);
  explorer.addEventListener("click", (event) => event.target.matches("button") && write());
  // Quarto fixes the query of each link within the page as it loads, which would bring back older settings.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (link?.hash && link.pathname === location.pathname) link.search = location.search;
  }, true);
};

// The input moves through the positions in `stops`, which need not be evenly spaced.
Explorer.slider = ({ name, label, spoken = label, stops, format = String }, onInput) => {
  const { element } = Explorer;
  const input = element("input", { type: "range", name, min: 0, max: stops.length - 1, "aria-label": spoken });
  const shown = element("span", { class: "explorer-setting", "aria-hidden": true });
  input.addEventListener("input", () => onInput(stops[input.value]));
  return {
    element: element("label", { class: "explorer-slider" }, element("span", {}, label), input, shown),
    show(value) {
      input.value = stops.indexOf(value);
      input.setAttribute("aria-valuetext", (shown.textContent = format(value)));
    },
  };
};

// Its data are the x values, each of the lines, then the low and the high edge of each band.
Explorer.chart = ({ description, axes, steps, y, lines, bands = [], shading, level }) => {
  const { element } = Explorer;
  const style = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
  const font = `12px ${style("--sans")}`;
  const axis = {
    font, labelFont: font, labelSize: 18, gap: 2, stroke: style("--ink"),
    grid: { show: false }, ticks: { size: 4, width: 1, stroke: style("--muted") },
    border: { show: true, width: 1, stroke: style("--muted") },
    values: (_, ticks) => ticks.map((tick) => tick?.toLocaleString("en-GB")),
  };
  const edges = bands.flatMap(() => [{ width: 0 }, { width: 0 }]);
  const strokes = lines.map((line) => ({
    stroke: line.colour, width: 1.4 * line.width, dash: line.dashed ? [6, 4].map((n) => n * devicePixelRatio) : [],
  }));

  function drawBackground(plot) {
    const { ctx, bbox } = plot;
    ctx.save();
    for (const span of shading?.spans() ?? []) {
      const [from, to] = span.map((x) => plot.valToPos(x, "x", true));
      ctx.fillStyle = shading.colour;
      ctx.fillRect(from, bbox.top, to - from, bbox.height);
    }
    ctx.fillStyle = style("--muted");
    for (let x = 0; x < bbox.width; x += 4 * devicePixelRatio) {
      ctx.fillRect(bbox.left + x, plot.valToPos(level, "y", true), devicePixelRatio, devicePixelRatio);
    }
    ctx.restore();
  }

  const frame = element("div", { class: "explorer-chart", role: "img", "aria-label": description });
  const size = () => ({ width: frame.clientWidth, height: frame.clientHeight });
  frame.plot = new uPlot(
    {
      ...size(),
      padding: [8, 16, 0, 0],
      pxAlign: false,
      cursor: { show: false },
      legend: { show: false },
      scales: { x: { time: false }, y },
      axes: [
        { ...axis, label: axes.x, size: 22, space: 44, ...(steps && { incrs: steps }) },
        { ...axis, label: axes.y, size: 34, ...(y.ticks && { splits: y.ticks, filter: (_, ticks) => ticks }) },
      ],
      series: [{}, ...[...strokes, ...edges].map((series) => ({ ...series, points: { show: false } }))],
      bands: bands.map((band, index) => ({
        series: [2, 1].map((edge) => lines.length + 2 * index + edge), fill: band.colour,
      })),
      hooks: { drawClear: [drawBackground] },
    },
    null,
    frame,
  );
  new ResizeObserver(() => frame.plot.setSize(size())).observe(frame);

  const key = ({ label }, look) => element("span", {}, element("i", { style: look }), label);
  const legend = element(
    "div",
    { class: "explorer-legend" },
    ...lines.map((line) => key(line, `border-top: ${Math.round(1.4 * line.width)}px ${line.dashed ? "dashed" : "solid"} ${line.colour}`)),
    ...[...bands, shading ?? []].flat().map((area) => key(area, `height: 0.8em; background: ${area.colour}`)),
  );
  return { elements: [legend, frame], draw: (data) => frame.plot.setData(data) };
};

document.addEventListener("DOMContentLoaded", () => {
  for (const carrier of document.querySelectorAll("[data-explorer]")) {
    const data = JSON.parse(carrier.dataset.explorer);
    const { element } = Explorer;
    const readout = element("output", { "aria-live": "polite" });
    const { chart, controls, changes, restore } = Explorer.kinds[data.kind](data, readout);
    const follow = () => restore(new URLSearchParams(location.search));
    follow();
    addEventListener("popstate", follow);
    // The readout comes last, so that a longer one does not move a slider under the reader's finger.
    const panel = element("div", { class: "explorer-panel" }, element("div", { class: "explorer-controls" }, ...controls), readout);
    const explorer = element("div", { class: `explorer explorer-${data.kind}` }, ...chart.elements, panel);
    const picture = document.getElementById(data.figure).querySelector("img");
    (picture.closest("a") ?? picture).replaceWith(explorer);
    Explorer.keepInAddress(explorer, data.figure, changes);
  }
});
