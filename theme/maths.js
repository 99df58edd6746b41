// Typesets the TeX in a page with the bundled KaTeX.
document.addEventListener("DOMContentLoaded", () => {
  for (const element of document.querySelectorAll("span.math")) {
    const displayMode = element.classList.contains("display");
    // KaTeX's own equation numbers overlap the formula on a narrow screen.
    const closingTags = /\\tag\{((?:[^{}]|\{[^{}]*\})*)\}(?=\s*(\\tag\{[^{}]*\}\s*)?$)/g;
    const tex = element.textContent.replace(closingTags, "");
    const numbers = [...element.textContent.matchAll(closingTags)].map((tag) => `(${tag[1]})`);
    const formula = document.createElement("span");
    try {
      katex.render(tex, formula, { displayMode, strict: false });
    } catch (error) {
      console.error(error.message);
      continue;
    }
    formula.className = "formula";
    element.replaceChildren(formula);
    if (numbers.length) element.append(numbers.join(" "));
  }
});
