// Gives Quarto the results that pre_render.py has just brought up to date, in place of running the cells.
// So a chapter runs once for all formats, and nothing comes from Quarto's freezer, which misses new inputs.

const here = import.meta.filename;
const root = Deno.realPathSync(`${import.meta.dirname}/..`);
const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
let quarto, watched, prepared;

function stop(message) {
  console.error(`\nsmallfisheries: ${message}\n`);
  Deno.exit(1);
}

// Quarto empties the output folder before any script runs, so only an engine is in time to say this.
function refuseLatex() {
  if (/ (--to|--render|-t)[ =]?(\S*,)?pdf(,\S*)? /.test(` ${Deno.args.join(" ")} `)) {
    stop("This book's PDF is set with Typst, not LaTeX. Use `--to typst`. Nothing was changed.");
  }
}

function adviseOnChapters() {
  const command = ` ${Deno.args.join(" ")} `, chapter = command.match(/([^ /\\]+)\.qmd /)?.[1];
  if (chapter && / (--to|-t)[ =]?(docx|typst) /.test(command)) {
    console.error(`In a book, Quarto gives every chapter in this format. For one alone: make article CHAPTER=${chapter}`);
  }
}

function python(program, ...args) {
  try {
    const stderr = args[0] === "-m" ? "inherit" : "null";
    const ended = new Deno.Command(program, { args, cwd: root, stderr }).outputSync();
    // A terminal that closes may hang up twice, and the second would cut short the rescue of the earlier book.
    return ended.signal === "SIGHUP" ? python(program, ...args) : ended.success;
  } catch {
    return false;
  }
}

// The project's own environment comes before the PATH, so it need not be activated.
function choosePython() {
  const named = Deno.env.get("QUARTO_PYTHON");
  const usual = [`${root}/.venv/bin/python`, `${root}/.venv/Scripts/python.exe`, "python3", "python"];
  const found = (named ? [named, `${named}/python`] : usual).find((each) => python(each, "-c", "import smallfisheries"));
  if (found) return Deno.env.set("QUARTO_PYTHON", found);
  const cause = named ? `QUARTO_PYTHON is ${named}, which lacks the book's package. Unset it, or run` : "No Python here has the book's package. Run";
  stop(`${cause} \`make book\` in ${root}, or activate the environment of environment.yml. Nothing was changed.`);
}

// Quarto empties a folder only inside the project. A preview does not end, so pre_render.py refills it.
function safeguard(site, previews) {
  if (!site.replaceAll("\\", "/").startsWith(`${root.replaceAll("\\", "/")}/`)) return;
  const copy = Deno.makeTempDirSync({ prefix: "smallfisheries-" });  // Quarto's own are gone before it exits.
  const step = (name) => python(Deno.env.get("QUARTO_PYTHON"), "-m", "smallfisheries.render.safeguard", name, site, copy);
  if (!step("keep")) Deno.exit(1);
  if (previews) Deno.env.set("SMALLFISHERIES_PREVIEW", copy);
  // A terminal may be closed. Under nohup there is none, and the render goes on.
  if (Deno.build.os !== "windows" && Deno.stdin.isTerminal()) Deno.addSignalListener("SIGHUP", () => Deno.exit(129));
  addEventListener("unload", () => {
    if (step(previews ? "refill" : Deno.exitCode ? "restore" : "account")) Deno.removeSync(copy, { recursive: true });
    else console.error(`The earlier book is in ${copy}.`);
  });
}

// `smallfisheries render` has done all this already, and an editor that inspects the project needs none of it.
function prepare(project) {
  if (prepared || Deno.env.get("SMALLFISHERIES_RUN_READY") || !/^(render|preview|publish)$/.test(Deno.args[0])) return;
  prepared = true;
  adviseOnChapters();
  choosePython();
  safeguard(project.getOutputDirectory(), Deno.args[0] === "preview");
}

const nameOf = (file) => Deno.realPathSync(file).slice(root.length + 1).replaceAll("\\", "/");

function isPythonChapter(file) {
  const listed = Deno.readTextFileSync(`${root}/_quarto.yml`).split(/[\s,[\]"']+/).includes(nameOf(file));
  return listed && !/^\s*```+\s*\{(r|julia)[ ,}]/m.test(Deno.readTextFileSync(file));
}

function lastChange(file) {
  try {
    return Deno.statSync(file).mtime.getTime();
  } catch {
    return null;
  }
}

// A preview watches only chapters and settings. This file counts as a setting, so touching it renews each page.
function watch(files) {
  if (!watched) {
    setInterval(() => {
      const saved = Object.keys(watched).filter((file) => Math.abs(lastChange(file) - watched[file]) > 1);
      for (const file of saved) watched[file] = lastChange(file);
      if (saved.length) Deno.utimeSync(here, new Date(), new Date());
    }, 1000);
  }
  watched = files;
}

const text = (source) => [source].flat().join("");
const bare = (code) => code.replace(/^\s*#\s*\|.*/gm, "").replace(/\s+/g, "");

// A notebook file holds text as a list of lines.
function asStored(output) {
  const lines = (value) => (typeof value === "string" ? value.split(/(?<=\n)/) : value);
  const data = Object.entries(output.data ?? {}).map(([type, value]) => [type, lines(value)]);
  return { ...output, ...(output.data && { data: Object.fromEntries(data) }), text: lines(output.text) };
}

// A picture on a web page cannot use the page's fonts, so it carries its own.
const typeface = (weight) => {
  const bytes = Deno.readFileSync(`${root}/theme/vendor/libertinus/LibertinusSerif-${weight}.woff2`);
  const address = `data:font/woff2;base64,${btoa(String.fromCharCode(...bytes))}`;
  return `@font-face{font-family:Text;font-weight:${weight === "Bold" ? 700 : 400};src:url(${address})}`;
};

// Typst knows no font called Text, and so sets a figure's words in that of the document.
function inFormat({ marked, vector, ...output }, target) {
  if (marked && target === "html") return { ...output, data: { "text/markdown": marked } };
  if (!vector || !["html", "typst"].includes(target)) {
    // A figure's size in pixels is for the screen. On paper it takes the size that it was drawn at.
    return target !== "html" && output.metadata?.["image/png"]?.width ? { ...output, metadata: {} } : output;
  }
  let svg = vector.replace(/<!DOCTYPE[^>]*>/, "").replaceAll("'Libertinus Serif', 'DejaVu Sans'", target === "html" ? "Text, serif" : "Text");
  const weights = /font(-weight)?: 700/.test(svg) ? ["Regular", "Bold"] : ["Regular"];
  if (target === "html") svg = svg.replace("<defs>", `<defs><style>${weights.map(typeface).join("")}</style>`);
  const size = output.metadata["image/png"];
  return { ...output, data: { "image/svg+xml": svg }, metadata: target === "html" || !size.width ? { "image/svg+xml": size } : {} };
}

function fill(notebook, name, results, evaluates, target) {
  function take(inline, source) {
    const index = results.findIndex((each) => each[0] === inline && bare(each[1]) === bare(source));
    if (index < 0) {
      throw new Error(
        `${name}: there is no result for \`${source.trim().split("\n").at(-1)}\`. If the file has just been ` +
          "saved, render again. An inline expression must stand on one line.",
      );
    }
    return results.splice(index, 1)[0][2].map((output) => asStored(inFormat(output, target)));
  }
  let count = 0;
  for (const cell of notebook.cells) {
    const source = text(cell.source);
    if (cell.cell_type === "code") {
      const own = source.match(/^#\s*\|\s*eval:\s*(\w+)/m)?.[1].toLowerCase();
      cell.outputs = (own ? own === "true" : evaluates) ? take(false, source) : [];
      cell.execution_count = ++count;
    } else if (cell.cell_type === "markdown") {
      cell.metadata.user_expressions = [...source.matchAll(/(?<!`)`\{python\}[ \t]([^`]+)`/g)].map((found) => {
        return { expression: found[1].trim(), result: take(true, found[1])[0] };
      });
    }
  }
}

async function execute(options) {
  const { target, format } = options, name = nameOf(target.source);
  if (Object.keys(options.params ?? {}).length) stop("This book takes no parameters. Edit assumptions.toml.");
  const run = JSON.parse(Deno.readTextFileSync(`${Deno.env.get("SMALLFISHERIES_RUN")}/results.json`));
  if (options.previewServer) watch(run.files);
  const project = { config: { jupyter: { kernelspec } } };
  const notebook = await quarto.jupyter.quartoMdToJupyter(target.markdown.value, true, project);
  const toHtml = quarto.format.isHtmlCompatible(format);
  fill(notebook, name, run.chapters[name] ?? [], format.execute.eval !== false, toHtml ? "html" : format.pandoc.to.split(/[-+]/)[0]);

  const assets = quarto.jupyter.assets(target.source, format.pandoc.to);
  const result = await quarto.jupyter.toMarkdown(notebook, {
    executeOptions: options,
    language: "python",
    assets,
    execute: format.execute,
    keepHidden: format.render["keep-hidden"],
    toHtml,
    toLatex: quarto.format.isLatexOutput(format.pandoc),
    toMarkdown: quarto.format.isMarkdownOutput(format),
    figFormat: format.execute["fig-format"],
    figDpi: format.execute["fig-dpi"],
  });
  return {
    engine: "jupyter",
    markdown: result.cellOutputs.map((cell) => cell.markdown).join(""),
    supporting: [`${assets.base_dir}/${assets.supporting_dir}`],
    filters: [],
    pandoc: result.pandoc,
    includes: options.dependencies ? quarto.jupyter.resultIncludes(options.tempDir, result.dependencies) : {},
    preserve: result.htmlPreserve,
    postProcess: Object.keys(result.htmlPreserve ?? {}).length > 0,
  };
}

const instance = {
  name: "smallfisheries",
  canFreeze: false,
  markdownForFile: async (file) => quarto.mappedString.fromFile(file),
  partitionedMarkdown: async (file) => quarto.markdownRegex.partition(Deno.readTextFileSync(file)),
  async target(file, _quiet, markdown = quarto.mappedString.fromFile(file)) {
    return { source: file, input: file, markdown, metadata: quarto.markdownRegex.extractYaml(markdown.value) };
  },
  execute,
  dependencies: async () => ({ includes: {} }),
  postprocess: async (options) => quarto.text.postProcessRestorePreservedHtml(options),
};

export default {
  name: instance.name,
  canFreeze: false,
  generatesFigures: true,
  defaultExt: ".qmd",
  defaultYaml: () => [],
  defaultContent: () => [],
  validExtensions: () => [".qmd"],
  claimsFile: (file, extension) => extension === ".qmd" && isPythonChapter(file),
  claimsLanguage: () => false,
  launch(project) {
    prepare(project);
    return instance;
  },
  init(api) {
    quarto = api;
    refuseLatex();
    // The scripts before and after a render inherit this.
    if (!Deno.env.get("SMALLFISHERIES_RUN")) {
      Deno.env.set("SMALLFISHERIES_RUN", quarto.system.tempContext().createDir());
    }
  },
};
