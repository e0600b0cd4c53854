function bar(value, largest) {
  const side = value < 0 ? "i.against" : "i.for";
  return h("td.plot", {}, h(side, { style: `width: ${(50 * Math.abs(value)) / largest}%` }));
}

// The terms of `own`, and how far each is above that of `rival`, if there is one.
function featureTable(own, rival) {
  const named = (features, name) => features?.find((feature) => feature.name === name);
  const names = [...new Set([...own, ...(rival ?? [])].map((feature) => feature.name))];
  const lead = (name) => term(named(own, name)) - term(named(rival, name));
  const largest = Math.max(1e-9, ...names.map((name) => Math.abs(lead(name))));
  const cell = (value, kind = "") => h(`td${kind}`, {}, number(value));
  const row = (name) => {
    const [mine, theirs] = [named(own, name), named(rival, name)];
    return h(
      Math.abs(lead(name)) < 0.005 ? "tr.idle" : "tr",
      {},
      h("th", { scope: "row" }, name),
      cell(mine?.value ?? 0),
      cell((mine ?? theirs).weight),
      cell(term(mine), ".term"),
      rival && [cell(term(theirs), ".rival"), cell(lead(name), ".difference")],
      bar(lead(name), largest),
    );
  };
  const headings = ["feature", "value", "× weight", "= term", ...(rival ? ["other", "lead"] : [])];
  const sums = rival && [cell(total(rival), ".rival"), cell(total(own) - total(rival), ".difference")];
  const score = h("th", { scope: "row", colspan: 3 }, "score");
  return h(
    "table",
    {},
    h("thead", {}, h("tr", {}, headings.map((text) => h("th", {}, text)), h("td.plot"))),
    h("tbody", {}, names.map(row)),
    h("tfoot", {}, h("tr", {}, score, cell(total(own), ".term"), sums, h("td.plot"))),
  );
}

// `own` and each of `rivals` has a `label` and `features`.
function featurePanel(title, own, rivals) {
  const body = h("div.scroll");
  const options = rivals.map((rival) => h("option", {}, rival.label));
  const choice = h("select", {}, options, h("option", {}, "nothing"));
  const fill = () =>
    body.replaceChildren(featureTable(own.features, rivals[choice.selectedIndex]?.features));
  choice.addEventListener("change", fill);
  fill();
  const compare = rivals.length > 0 && h("label", {}, "Compare with", choice);
  return h("section.card.features", {}, h("header", {}, h("h3", {}, title), compare), body);
}

