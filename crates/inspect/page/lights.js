const stepsOf = (step) => (step ? [step, ...step.children.flatMap(stepsOf)] : []);

// Scrolls the pane that holds `element` until it shows, and leaves the page where it is.
function reveal(element) {
  const pane = element.closest(".scroll");
  const [inner, outer] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  const shift = (start, end) =>
    inner[start] >= outer[start] && inner[end] <= outer[end]
      ? 0
      : (inner[start] + inner[end] - outer[start] - outer[end]) / 2;
  pane.scrollBy(shift("left", "right"), shift("top", "bottom"));
}

// A step of a derivation ties its words to edges of the graph, and the edges tie the two sides.
class Lights {
  sides = [];
  parts = [];
  shown = null;
  focused = null;

  // `words` has an element for each token, and `rules` maps each step to its element.
  addSide(words, rules) {
    const side = { words, rules };
    const steps = [...rules.keys()];
    this.sides.push(side);
    words.forEach((word, at) => {
      const owners = steps.filter((step) => step.words.includes(at));
      this.watch(word, { side, steps: owners, edges: owners.flatMap((step) => step.edges) });
    });
    for (const [step, rule] of rules) {
      this.watch(rule, { side, steps: [step], edges: step.edges, below: stepsOf(step) });
    }
  }

  addPart(element, edges) {
    this.parts.push({ element, edges });
    this.watch(element, { edges });
  }

  watch(element, cause) {
    const show = () => this.show(element, cause);
    const rest = () => (this.focused ?? (() => this.clear()))();
    // Not on entering, which also happens when the keyboard scrolls something under the pointer.
    element.addEventListener("pointermove", () => this.shown === element || show());
    element.addEventListener("pointerleave", rest);
    element.addEventListener("focus", () => (this.focused = show)());
    element.addEventListener("blur", () => {
      this.focused = null;
      rest();
    });
  }

  // The elements that go with `edges`. On the side that is pointed at, `steps` are already known.
  counterparts({ side: own, steps, edges }) {
    const isMeant = (edge) => edges.includes(edge);
    const parts = this.parts.filter((part) => part.edges.some(isMeant));
    const sides = this.sides.map((side) => {
      const all = [...side.rules.keys()];
      const found = side === own ? steps : all.filter((step) => step.edges.some(isMeant));
      return found.flatMap((step) => [side.rules.get(step), ...step.words.map((w) => side.words[w])]);
    });
    return [parts.map((part) => part.element), ...sides].map((group) => group.filter(Boolean));
  }

  show(element, cause) {
    this.clear();
    this.shown = element;
    const below = cause.below ?? [];
    const covered = { side: cause.side, steps: below, edges: below.flatMap((step) => step.edges) };
    for (const other of this.counterparts(covered).flat()) other.classList.add("covered");
    element.classList.add("lit");
    for (const group of this.counterparts(cause)) {
      group.forEach((other) => other.classList.add("lit"));
      const first = group.find((other) => other.closest(".scroll"));
      if (first && !first.closest(".scroll").contains(element)) reveal(first);
    }
  }

  clear() {
    this.shown = null;
    for (const element of document.querySelectorAll(".lit, .covered")) {
      element.classList.remove("lit", "covered");
    }
  }
}

