// What a reader can do on Quarto's pages, beyond what Quarto offers.

// A page on disk may not fetch Quarto's index, but it may load the same as a script.
function useSearchIndex(entries) {
  fuseIndex = new Fuse(entries, kFuseIndexOptions);
}

function searchFromDisk() {
  if (location.protocol !== "file:" || !document.getElementById("quarto-search")) return;
  const top = document.querySelector('meta[name="quarto:offset"]').content;
  document.head.append(Object.assign(document.createElement("script"), { src: `${top}search.js` }));
}

// A click on a computed value shows its expression, and leads to the cells that set its names.
function revealExpressions() {
  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  let note, owner;

  function close() {
    note?.remove();
    owner?.setAttribute("aria-expanded", false);
    note = owner = undefined;
  }

  function open(value) {
    const { expression, place, cells } = value.dataset;
    const links = cells.split(" ").filter(Boolean).map((id) => {
      const fold = document.getElementById(id);
      const onclick = () => { fold.open = true; setTimeout(close); };
      return element("a", { href: `#${id}`, onclick }, fold.querySelector("summary").textContent.replace(/^Code /, "Code: "));
    });
    note = element("span", { className: "expression", role: "status" }, element("code", {}, expression), element("small", {}, place), ...links);
    (owner = value).after(note);
    value.setAttribute("aria-expanded", true);
    position();
  }

  function position() {
    if (!owner) return;
    const line = [...owner.getClientRects()].at(-1), room = document.documentElement.clientWidth - note.offsetWidth - 8;
    Object.assign(note.style, { left: `${Math.max(8, Math.min(line.left, room))}px`, top: `${line.bottom + 4}px` });
    if (line.bottom + note.offsetHeight + 8 > innerHeight) note.style.top = `${line.top - note.offsetHeight - 4}px`;
  }

  function toggle(event) {
    if (event.target.closest(".expression")) return;
    const value = !event.target.closest("a") && event.target.closest(".value"), was = owner;
    close();
    if (value && value !== was && getSelection().isCollapsed) open(value);
  }

  // A sentence that is tested answers to a click too, but only numbers are marked, and stop the Tab key.
  for (const value of document.querySelectorAll("main .value")) {
    if (/\d/.test(value.textContent) && !value.querySelector("a")) value.tabIndex = 0;
    if (value.textContent.length <= 24) value.classList.add("brief");
  }
  document.addEventListener("click", toggle);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
    if (event.key === "Enter" && event.target.matches(".value")) toggle(event);
  });
  addEventListener("scroll", position);
}

// On a phone, each row of a wordy table becomes a list, whose items need their headings.
function labelWordyTables() {
  for (const table of document.querySelectorAll("main table")) {
    const headings = [...table.querySelectorAll("thead th")].map((cell) => cell.textContent);
    const cells = [...table.querySelectorAll("td")];
    if (headings.length < 3 || !cells.some((cell) => cell.textContent.length > 70)) continue;
    table.classList.add("wordy");
    for (const cell of cells) cell.dataset.heading = headings[cell.cellIndex];
  }
}

// An enlarged figure is wider than a phone, so a swipe must move it, and not turn to the next.
for (const kind of ["touchstart", "touchmove", "touchend"]) {
  addEventListener(kind, (event) => event.target.closest?.(".gslide-image") && event.stopPropagation(), true);
}

document.addEventListener("DOMContentLoaded", () => {
  searchFromDisk();
  revealExpressions();
  labelWordyTables();
});
