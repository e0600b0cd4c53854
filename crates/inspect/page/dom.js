// Strings become text nodes here, so no text of a user or a model is ever read as markup.
function h(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (value !== undefined) element.setAttribute(key, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

const byId = (id) => document.getElementById(id);
const percent = (share) =>
  share < 0.001 ? "< 0.1%" : `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;
const term = (feature) => (feature ? feature.value * feature.weight : 0);
const total = (features) => features.reduce((sum, feature) => sum + term(feature), 0);

function number(value, digits = 2) {
  const size = Math.abs(value).toFixed(digits);
  return value < 0 && Number(size) > 0 ? `−${size}` : size;
}

function languageName(code) {
  try {
    return new Intl.DisplayNames("en", { type: "language" }).of(code);
  } catch {
    return code;
  }
}

function picture(svg) {
  if (!svg) return h("p.hint", {}, "This graph is too large to draw.");
  return new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
}

// Makes `items` one stop for Tab, within which the arrow keys move.
function rove(items) {
  const enter = (entered) => items.forEach((item) => (item.tabIndex = item === entered ? 0 : -1));
  items.forEach((item, at) => {
    const [before, after] = [items[at - 1], items[at + 1]];
    const goals = {
      ArrowLeft: before,
      ArrowUp: before,
      ArrowRight: after,
      ArrowDown: after,
      Home: items[0],
      End: items.at(-1),
    };
    item.addEventListener("focus", () => enter(item));
    item.addEventListener("keydown", (event) => {
      if (!(event.key in goals) || event.altKey) return;
      event.preventDefault();
      goals[event.key]?.focus();
    });
  });
  enter(items[0]);
  return items;
}

