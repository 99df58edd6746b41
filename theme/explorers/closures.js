// The closure explorer. Its data come from ClosureExplorer in smallfisheries.thesis.explorers.closures.
Explorer.kinds.closures = (data, readout) => {
  const { period, horizon } = data;
  const draws = new Float32Array(Uint8Array.from(atob(data.draws), (byte) => byte.charCodeAt(0)).buffer);
  const count = draws.length / data.fitted.length;
  const times = Array.from({ length: horizon + 1 }, (_, month) => month);

  // A quicksort that goes only where it must to put the values of these ranks in their places.
  function settle(values, ranks, first, last) {
    if (first >= last || !ranks.some((rank) => first <= rank && rank <= last)) return;
    const pivot = values[(first + last) >> 1];
    let i = first, j = last;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    settle(values, ranks, first, j);
    settle(values, ranks, i, last);
  }

  // The edges of the bands, interpolated between ranks as NumPy does.
  const places = data.bands.flatMap(({ ends }) => ends.map((level) => level * (count - 1)));
  function quantiles(values) {
    settle(values, [...places.map(Math.floor), ...places.map(Math.ceil)], 0, count - 1);
    return places.map((place) => {
      const below = values[Math.floor(place)];
      return below + (place % 1) * (values[Math.ceil(place)] - below);
    });
  }

  function evaluate(closure) {
    const resamples = Explorer.project(data, draws, closure);
    const [closed, open] = [closure, { ...closure, months: 0 }].map((each) => Explorer.project(data, data.fitted, each));
    const byMonth = resamples.totals.map(quantiles);
    const edges = places.map((_, edge) => byMonth.map((row) => row[edge]));
    return {
      curves: [...[closed, open].map(({ totals }) => totals.map(([total]) => total)), ...edges],
      growth: closed.fastestGrowth(),
      declines: !closed.reaching(data.steady),
      sustained: resamples.reaching(data.steady),
    };
  }

  const { element, value } = Explorer;
  const percent = (share) => `${+(100 * share).toFixed(2)}%`;
  const [lowest, highest] = data.range;
  let closure = data.opening;

  const chart = Explorer.chart({
    description: "The projected stock by month, with bands for the resamples. The text after the sliders gives its values.",
    axes: data.axes,
    steps: [period / 2, period],
    y: { distr: 3, range: () => data.range, ticks: () => Array.from({ length: Math.log10(highest / lowest) + 1 }, (_, n) => lowest * 10 ** n) },
    lines: data.lines,
    bands: data.bands,
    level: 1,
    shading: {
      ...data.closed,
      spans: () => times.filter((month) => month % period === 0 && month < horizon).map((month) => [month, month + closure.months]),
    },
  });
  const sliders = [
    { name: "months", label: "Months closed each year" },
    { name: "gain", label: "Gain: rise in survival and births while closed", format: percent },
    { name: "share", label: "Share of the grounds closed", format: percent },
  ].map((setting) => ({
    name: setting.name,
    ...Explorer.slider({ ...setting, stops: data.stops[setting.name] }, (to) => show({ ...closure, [setting.name]: to })),
  }));

  // Where the end of the line could seem to belie the verdict, or to be a forecast.
  function remark(last, declines) {
    if (last > 10) return `${last > highest ? ", off the chart" : ""}: unlike a real stock, it never runs out of room`;
    if (declines && last >= 1) return ", because its starting mix of stages gives it a brief surge";
    if (!declines && last < 1) return ", because its starting mix of stages sets it back at first";
    return "";
  }

  function show(chosen) {
    closure = chosen;
    for (const slider of sliders) slider.show(closure[slider.name]);
    const { curves, growth, declines, sustained } = evaluate(closure);
    // A stock of 0 has no place on a logarithmic axis, so it is drawn far below it.
    chart.draw([times, ...curves.map((curve) => curve.map((total) => Math.max(total, lowest * 1e-9)))]);
    const last = curves[0][horizon];
    const multiple = last.toLocaleString("en-GB", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
    readout.replaceChildren(
      "In the long run the fitted stock ", value("verdict", declines ? "declines" : "is sustained"),
      ": it is multiplied by ", value("growth", growth.toFixed(4)),
      ` a month. After ${horizon} months it is `, value("stock", multiple), ` times its start${remark(last, declines)}. `,
      `Of ${count.toLocaleString("en-GB")} resampled stocks, `, value("sustained", `${((100 * sustained) / count).toFixed(1)}%`),
      " are sustained.",
    );
  }

  const reset = element("div", { class: "explorer-bar" }, Explorer.button("Reset", () => show(data.opening)));
  const asked = (query, name) => [name, Explorer.nearest(data.stops[name], query.get(name)) ?? data.opening[name]];
  return {
    chart,
    controls: [...sliders.map((each) => each.element), reset],
    changes: () => Object.entries(closure).filter(([name, to]) => to !== data.opening[name]),
    restore: (query) => show(Object.fromEntries(sliders.map(({ name }) => asked(query, name)))),
  };
};
