// Stands for a graph where a language's code would be.
const GRAPH = "";
const [form, source, target, input] = ["form", "source", "target", "input"].map(byId);
let latest = 0;
let best = null;

async function call(route, request) {
  const options = request && { method: "POST", body: JSON.stringify(request) };
  const response = await fetch(`api/${route}`, options).catch(() => {
    throw new Error("The server does not answer. Is semtrans serve still running?");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function showError(message) {
  byId("error").hidden = !message;
  byId("error").textContent = message;
}

function question() {
  const [from, to, text] = [source.value, target.value, input.value];
  if (from === GRAPH) return ["generate", { lang: to, graph: text }];
  if (to === GRAPH) return ["parse", { lang: from, text }];
  return ["translate", { src: from, tgt: to, text, pivot_only: byId("pivot").checked }];
}

async function ask() {
  if (!input.value.trim()) return;
  const [route, request] = question();
  const options = {
    k: Number(byId("k").value),
    search: byId("search").value || null,
    reference: byId("reference").value,
    explain: true,
  };
  const ticket = ++latest;
  byId("result").setAttribute("aria-busy", true);
  const answer = await call(route, { ...request, ...options }).catch((error) => error);
  // A later question has overtaken this one.
  if (ticket !== latest) return;
  byId("result").removeAttribute("aria-busy");
  showError(answer.message ?? "");
  best = answer.candidates?.[0];
  if (answer instanceof Error) byId("result").replaceChildren();
  else showResult(byId("result"), answer);
}

function exampleButton({ text }) {
  const onclick = () => {
    input.value = text;
    byId("reference").value = "";
    ask();
  };
  return h("button.example", { type: "button", title: text, onclick }, text);
}

// Fits the form to the two sides, which cannot both be graphs.
function adapt(model) {
  const isGraph = source.value === GRAPH;
  target.options[target.length - 1].disabled = isGraph;
  if (isGraph && target.value === GRAPH) target.selectedIndex = 0;
  const [route] = question();
  byId("submit").textContent = route[0].toUpperCase() + route.slice(1);
  byId("search").disabled = route === "parse";
  byId("pivot").disabled = route !== "translate";
  byId("swap").disabled = ![...source.options].some((option) => option.value === target.value);
  input.lang = source.value;
  input.classList.toggle("code", isGraph);
  input.placeholder = isGraph
    ? "A graph: FunQL, PENMAN, MRS, DMRS…"
    : `A sentence in ${languageName(source.value)}`;
  const examples = model.examples.filter((example) => (example.language ?? GRAPH) === source.value);
  byId("examples").replaceChildren(...rove(examples.map(exampleButton)));
}

function start(model) {
  const option = ({ code }) => h("option", { value: code }, languageName(code));
  const graph = () => h("option", { value: GRAPH }, "Graph");
  const readable = model.languages.filter((language) => language.parses);
  source.append(...readable.map(option), graph());
  const writable = model.languages.filter((language) => language.generates);
  target.append(...writable.map(option), graph());
  if (readable.some(({ code }) => code === "en")) source.value = "en";
  target.value = writable.findLast(({ code }) => code !== source.value)?.code ?? GRAPH;
  byId("k").max = model.limits.k;
  adapt(model);

  source.addEventListener("change", () => adapt(model));
  for (const id of ["target", "search", "pivot"]) {
    byId(id).addEventListener("change", () => {
      adapt(model);
      ask();
    });
  }
  byId("swap").addEventListener("click", () => {
    [source.value, target.value] = [target.value, source.value];
    input.value = best?.text ?? best?.graph ?? "";
    byId("reference").value = "";
    adapt(model);
    ask();
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  ask();
});
input.addEventListener("keydown", (event) => {
  // While an input method composes, as for Chinese, Enter belongs to it.
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});
call("model").then(start, (error) => showError(error.message));
