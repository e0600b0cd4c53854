// Pictures beyond these sizes, in pixels, get more room and an overview.
const WIDE = 420;
const TALL = 520;

function wordsOf(tokens, derivation, { skipped = [], unknown = [] }) {
  const owners = new Map(stepsOf(derivation).flatMap((s) => s.words.map((at) => [at, s])));
  const remark = (at) => {
    if (unknown.includes(at)) return "unknown";
    if (skipped.includes(at)) return "skipped";
    if (derivation && !owners.has(at)) return "unused";
    return owners.get(at)?.glue ? "glue" : undefined;
  };
  return tokens.map((token, at) => h("span.word", { "data-remark": remark(at), title: remark(at) }, token));
}

function sentence(side, language, words) {
  const heading = h("h3", {}, languageName(language));
  const line = h("p", { lang: language, dir: "auto" }, rove(words));
  return h(`div.sentence.${side}`, {}, heading, line);
}

// Adds each step's element to `rules`.
function tree(step, rules) {
  const rule = h(
    step.glue ? "div.rule.glue" : "div.rule",
    {},
    h("span.category", {}, step.category),
    step.wording && h("span.wording", {}, `→ ${step.wording}`),
    step.glue && h("span.tag.partial", {}, "glue"),
    step.meaning && h("code", {}, step.meaning),
  );
  rules.set(step, rule);
  const children = step.children.map((child) => tree(child, rules));
  return h("li", {}, rule, children.length > 0 && h("ul", {}, children));
}

// A sentence and its derivation.
function side(name, language, words, derivation, lights) {
  const rules = new Map();
  const steps = h("div.scroll", {}, h("ul.tree", {}, tree(derivation, rules)));
  rove([...rules.values()]);
  lights.addSide(words, rules);
  const heading = h("h3", {}, name === "source" ? "Analysis" : "Generation");
  return [sentence(name, language, words), h(`div.derivation.${name}`, {}, heading, steps)];
}

function graphPane(meaning, realisation, lights) {
  const svg = picture(meaning.svg);
  const steps = stepsOf(realisation?.derivation);
  const learned = new Set(steps.flatMap((step) => (step.glue ? [] : step.edges)));
  const parts = [...svg.querySelectorAll("[data-edges]")].filter((part) => part.dataset.edges);
  const edgesOf = (part) => part.dataset.edges.split(" ").map(Number);
  for (const part of parts) {
    const edges = edgesOf(part);
    lights.addPart(part, edges);
    part.setAttribute("aria-label", edges.map((edge) => meaning.edges[edge].label).join(" "));
    const isGlued = steps.some((step) => step.glue) && !edges.some((edge) => learned.has(edge));
    part.classList.toggle("glue", isGlued);
  }
  rove(parts.sort((a, b) => edgesOf(a)[0] - edgesOf(b)[0]));
  const pane = h("div.scroll", {}, svg);
  const onclick = () => zoom.setAttribute("aria-pressed", pane.classList.toggle("overview"));
  const zoom = h("button.zoom", { onclick, "aria-pressed": false }, "Overview");
  const [width, height] = ["width", "height"].map((name) => Number(svg.getAttribute(name)));
  const isWide = width > WIDE;
  pane.style.setProperty("--legible", `${0.8 * width}px`);
  const header = h("header", {}, h("h3", {}, "Meaning"), (isWide || height > TALL) && zoom);
  return h(isWide ? "div.graph.wide" : "div.graph", {}, header, pane);
}

// One candidate, from the source through its graph to the target.
function stage({ task, tokens, unknown }, meaning, realisation) {
  const lights = new Lights();
  const panes = [graphPane(meaning, realisation, lights)];
  if (meaning.derivation) {
    const words = wordsOf(tokens, meaning.derivation, { skipped: meaning.skipped, unknown });
    panes.unshift(...side("source", task.source, words, meaning.derivation, lights));
  }
  if (realisation) {
    const words = wordsOf(realisation.tokens, realisation.derivation, {});
    panes.push(...side("target", task.target, words, realisation.derivation, lights).reverse());
  }
  return h("section.card.stage", { "aria-label": "The chosen candidate" }, panes);
}

