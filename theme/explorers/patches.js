// The two-patch explorer. Its data come from PatchExplorer in smallfisheries.thesis.explorers.two_patch.
Explorer.kinds.patches = (data, readout) => {
  const { element, value } = Explorer;
  const TOLERANCES = [1e-12, 1e-10], AGREEMENT = 1e-3;
  const PAIRS = [
    { name: "rho", symbol: "ρ", title: "Influence", of: "over community" },
    { name: "m", symbol: "m", title: "Movement", of: "into patch" },
    { name: "X", symbol: "X", title: "Conservationists", of: "at the start in community" },
  ];
  let settings;

  const chart = Explorer.chart({
    description: "Both stocks and both shares of conservationists by year. The text after the sliders gives their last values.",
    axes: { x: "Year", y: "Share of capacity or of people" },
    y: { range: (_, low, high) => [-0.04, Math.max(1, high ?? 1) + 0.04] },
    lines: data.lines,
    level: data.threshold,
  });

  // Each run is made twice. One that magnifies the error of its steps would otherwise pass for an answer.
  function solve(times) {
    const [run, rougher] = TOLERANCES.map((tolerance) => Explorer.simulate(settings, times, tolerance));
    if (!run || !rougher) return { failure: "This run could not be completed in the page." };
    const agree = run.every((curve, i) => curve.every((share, t) => Math.abs(share - rougher[i][t]) < AGREEMENT));
    return agree ? { run } : { failure: "This run is so sensitive to rounding that the page cannot follow it." };
  }

  // A stock that cycles may stand above the threshold in the last year, between two crashes.
  function crashes(stocks) {
    const below = (share) => share < data.threshold;
    const recoveries = stocks.map((curve) => curve.filter((share, t) => below(curve[t - 1]) && !below(share)).length);
    const times = (count) => ["never", "once", "twice"][count] ?? `${count} times`;
    const words = recoveries[0] === recoveries[1] ? `${times(recoveries[0])} each` : recoveries.map((count, i) => `stock ${i + 1} ${times(count)}`).join(", ");
    return recoveries.some(Boolean) ? [" Before that the stocks were below it and came back: ", value("recoveries", words), "."] : [];
  }

  function describe(run) {
    const last = run.map((curve) => curve.at(-1));
    const [F1, F2, X1, X2] = last.map((share, i) => value(["F1", "F2", "X1", "X2"][i], share.toFixed(3)));
    const below = (last[0] < data.threshold) + 2 * (last[1] < data.threshold);
    const verdict = ["Neither stock is", "Only stock 1 is", "Only stock 2 is", "Both stocks are"][below];
    return [
      value("verdict", verdict), ` below the collapse threshold of ${data.threshold} in year ${settings.years.toLocaleString("en-GB")}.`,
      ...crashes(run.slice(0, 2)),
      " The stocks end at ", F1, " and ", F2, ", the shares of conservationists at ", X1, " and ", X2, ".",
    ];
  }

  function show(changes) {
    settings = { ...settings, ...changes };
    for (const pair of pairs) pair.sliders.forEach((slider, i) => slider.show(settings[pair.names[i]]));
    const times = Array.from({ length: data.points }, (_, point) => (settings.years * point) / (data.points - 1));
    const { run, failure } = solve(times);
    chart.draw([times, ...(run ?? data.lines.map(() => times.map(() => null)))]);
    readout.replaceChildren(...(run ? describe(run) : [failure]));
  }

  const pairs = PAIRS.map(({ name, symbol, title, of }) => {
    const names = [`${name}1`, `${name}2`];
    const together = element("input", { type: "checkbox", name, "aria-label": `Move ${symbol}₁ and ${symbol}₂ together` });
    const move = (own, to) => show(together.checked ? { [names[0]]: to, [names[1]]: to } : { [own]: to });
    together.addEventListener("change", () => move(names[0], settings[names[0]]));
    const sliders = names.map((own, i) => {
      const label = symbol + "₁₂"[i], spoken = `${label}: ${title.toLowerCase()} ${of} ${i + 1}`;
      return Explorer.slider({ name: own, label, spoken, stops: data.stops[name] }, (to) => move(own, to));
    });
    const words = name === "X" ? `${title} at the start` : `${title} ${of} 1, 2`;
    const heading = element("div", { class: "explorer-bar" }, element("span", {}, words), element("label", {}, together, "together"));
    const group = element("div", { role: "group", "aria-label": title }, heading, ...sliders.map((each) => each.element));
    return { names, together, sliders, group };
  });

  const menu = element("select", { name: "preset" }, ...data.presets.map(([name]) => element("option", {}, name)));
  const preset = () => data.presets[menu.selectedIndex][1];
  function setOut(start) {
    for (const { names, together } of pairs) together.checked = start[names[0]] === start[names[1]];
    show(start);
  }
  const reset = () => setOut(preset());
  menu.addEventListener("change", reset);

  const movable = pairs.flatMap((pair) => pair.names);
  function changes() {
    const moved = movable.filter((name) => settings[name] !== preset()[name]).map((name) => [name, settings[name]]);
    return menu.selectedIndex ? [["scenario", menu.value], ...moved] : moved;
  }
  function restore(query) {
    menu.selectedIndex = Math.max(0, data.presets.findIndex(([name]) => name === query.get("scenario")));
    const asked = (name) => [name, Explorer.nearest(data.stops[name.slice(0, -1)], query.get(name)) ?? preset()[name]];
    setOut({ ...preset(), ...Object.fromEntries(movable.map(asked)) });
  }

  const bar = element("div", { class: "explorer-bar" }, element("label", {}, "Scenario", menu), Explorer.button("Reset", reset));
  return { chart, controls: [...pairs.map((pair) => pair.group), bar], changes, restore };
};
