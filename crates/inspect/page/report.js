const articles = [...document.querySelectorAll("article.plain")];
const inputs = byId("inputs");

function showInput(at) {
  const result = JSON.parse(articles[at].querySelector("script").textContent);
  const figures = articles[at].querySelectorAll("figure");
  result.explanation.meanings.forEach((meaning, index) => (meaning.svg = figures[index].innerHTML));
  inputs.selectedIndex = at;
  showResult(byId("result"), result);
}

articles.forEach((article, at) => {
  const { status } = article.dataset;
  const input = article.querySelector("h2").textContent.slice(0, 120);
  inputs.append(h("option", {}, `${at + 1}. ${status === "full" ? "" : `[${status}] `}${input}`));
  article.remove();
});
const turn = (by) => showInput((inputs.selectedIndex + by + articles.length) % articles.length);
inputs.addEventListener("change", () => turn(0));
byId("previous").addEventListener("click", () => turn(-1));
byId("next").addEventListener("click", () => turn(1));
byId("pager").hidden = articles.length === 0;
byId("previous").hidden = byId("next").hidden = articles.length < 2;
if (articles.length > 0) showInput(0);
else byId("result").append(h("p.welcome", {}, "There was no input."));
