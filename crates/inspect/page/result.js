const FATES = {
  found: "Reference found",
  outscored: "Reference outscored",
  pruned: "Reference pruned",
  no_rule: "No rule for the reference",
  unknown_word: "Unknown word",
  unreached: "Reference not reached",
  unreadable: "Reference unreadable",
};

function summary({ status, cause, unknown, candidates, reference, explanation }) {
  const best = candidates[0] && (candidates[0].text ?? explanation.meanings[0].graph);
  const language = explanation.task.target;
  const note = (kind, tag, text) => h("p.note", {}, h(`span.tag.${kind}`, {}, tag), text);
  const glued = status === "partial" && "pieces were glued together";
  const lost = unknown.length > 0 ? `nothing accounts for: ${unknown.join(", ")}` : glued;
  const fate = reference?.fate === "found" ? "full" : "partial";
  return h(
    "section.summary",
    { role: "status" },
    h(best && !language ? "h2.code" : "h2", { lang: best && language, dir: "auto" }, best ?? cause),
    note(status, status, lost),
    reference &&
      note(`${fate}.verdict`, FATES[reference.fate], `${reference.text} — ${reference.message}`),
  );
}

// What can be chosen under a meaning: its ranked realisations, or its best if it has no ranked one.
function choicesOf(meaning, at, { task }) {
  if (!task.target) {
    const label = `${at + 1}. ${meaning.graph}`;
    return [{ meaning, rank: at + 1, text: meaning.graph, features: meaning.features, label }];
  }
  const shown = meaning.realisations.filter((realisation, place) => realisation.rank || place < 2);
  return shown.map((realisation) => {
    const { rank, text, features } = realisation;
    const label = rank ? `${rank}. ${text}` : `graph ${at + 1}: ${text}`;
    return { meaning, realisation, rank, text, features, label };
  });
}

function choiceButton(choice, { explanation, reference }) {
  const isReference = reference?.fate === "found" && reference.rank === choice.rank;
  const isGlued = stepsOf(choice.realisation?.derivation).some((step) => step.glue);
  const text = h(choice.realisation ? "span.text" : "code.text", {}, choice.text);
  if (choice.realisation) text.lang = explanation.task.target;
  if (isGlued) text.append(h("span.tag.partial", {}, "glue"));
  if (isReference) text.append(h("span.tag.full", {}, "reference"));
  const rank = h("span.rank", {}, `${choice.rank ?? "–"}`);
  const score = h("span.score", {}, number(total(choice.features)));
  return h("button.candidate", { role: "radio" }, rank, text, score);
}

function meaningCard(meaning, at, buttons, { task, meanings }) {
  const meter = h("span.meter", {}, h("i", { style: `width: ${100 * meaning.confidence}%` }));
  const confidence = h("span.confidence", { title: "Confidence" }, percent(meaning.confidence));
  const header = task.source
    ? h("header", {}, h("h3", {}, `Graph ${at + 1}`), meter, confidence)
    : h("header", {}, h("h3", {}, "Realisations"));
  const attributes = { title: meaning.graph, onclick: () => buttons[0]?.focus() };
  const isDrawn = meanings.length > 1 || (task.source && buttons.length === 0);
  const thumbnail = isDrawn && h("div.thumbnail", attributes, picture(meaning.svg));
  const list = h("div.candidates", {}, buttons.length > 0 ? buttons : h("p.hint", {}, "Not said."));
  return h("section.card.meaning", {}, header, h("div.content", {}, thumbnail, list));
}

function details(choice, choices, explanation) {
  const rivals = choices.filter((other) => other !== choice);
  rivals.sort((a, b) => (a.rank ?? 1e9) - (b.rank ?? 1e9));
  const panels = [featurePanel("Score", choice, rivals)];
  if (explanation.task.name === "translate") {
    const graphs = explanation.meanings.map((meaning, at) => ({
      label: `${at + 1}. ${meaning.graph}`,
      features: meaning.features,
    }));
    const [own] = graphs.splice(explanation.meanings.indexOf(choice.meaning), 1);
    panels.push(featurePanel("Score of the graph", own, graphs));
  }
  return [stage(explanation, choice.meaning, choice.realisation), h("div.panels", {}, panels)];
}

// Fills `container` with the answer of a route, or of `--format json --explain`.
function showResult(container, result) {
  const { explanation } = result;
  const { task, meanings, tokens, unknown } = explanation;
  const groups = meanings.map((meaning, at) => choicesOf(meaning, at, explanation));
  const choices = groups.flat();
  const detail = h("div.detail");
  let chosen;
  const choose = (choice) => {
    if (choice === chosen) return;
    chosen = choice;
    choices.forEach(({ button }) => button.setAttribute("aria-checked", button === choice.button));
    detail.replaceChildren(...details(choice, choices, explanation));
  };
  for (const choice of choices) {
    choice.button = choiceButton(choice, result);
    for (const event of ["focus", "click"]) choice.button.addEventListener(event, () => choose(choice));
  }
  rove(choices.map((choice) => choice.button));
  if (choices.length > 0) {
    choose(choices.find((choice) => choice.rank === 1) ?? choices[0]);
  } else if (tokens.length > 0) {
    const words = wordsOf(tokens, null, { unknown });
    detail.append(h("section.card", {}, sentence("source", task.source, words)));
  }
  const buttons = (at) => groups[at].map((choice) => choice.button);
  const cards = meanings.map((meaning, at) => meaningCard(meaning, at, buttons(at), explanation));
  const list = h("div.meanings", { role: "radiogroup", "aria-label": "Candidates" }, cards);
  container.replaceChildren(summary(result), h("div.columns", {}, cards.length > 0 && list, detail));
}

