// Runs in a page, and returns what the browser test judges it by.
() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const prose = document.body.cloneNode(true);
  prose.querySelectorAll("pre, code, script, style, .katex").forEach((element) => element.remove());
  const folded = all("details:not([open]) pre").length;
  all("main details").forEach((details) => (details.open = true));
  return {
    prose: prose.textContent,
    folded,
    ids: all("[id]").map((element) => element.id),
    links: all("a[href]").map((link) => link.href),
    missing: all("img").filter((image) => !image.naturalWidth).map((image) => image.src),
    undescribed: all("img").filter((image) => !image.alt.trim()).map((image) => image.src),
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  };
}
