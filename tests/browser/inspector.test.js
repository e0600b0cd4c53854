import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { answered, launch, open, semtrans, serve, texts } from "./support.js";

const RIVERS = "Which rivers run through Ohio?";
const HOSTILE = `</script><script>alert("x")</script><img src=x onerror=alert(1)>`;
const scratch = mkdtempSync(join(tmpdir(), "semtrans-"));
let browser, server;

before(async () => {
  server = await serve();
  browser = await launch();
});
after(async () => {
  server?.stop();
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

function pageTest(name, address, check) {
  test(name, async () => {
    const page = await open(browser, address());
    await check(page);
    assert.deepEqual(page.faults, []);
    await page.close();
  });
}

const liveTest = (name, check) =>
  pageTest(name, () => server.url, async (page) => {
    await page.waitForSelector(".example");
    await check(page);
  });

function report(...args) {
  const file = join(scratch, "report.html");
  semtrans(...args, "--format", "html", "-o", file);
  return pathToFileURL(file).href;
}

async function ask(page, text) {
  await page.type("#input", text);
  await answered(page, () => page.keyboard.press("Enter"));
}

const targetWords = async (page, selector = "") =>
  (await texts(page, `.target .word${selector}`)).join("");

liveTest("a word, an edge and a rule light up their counterparts", async (page) => {
  await ask(page, RIVERS);
  const choose = async (rank) => {
    const place = (await texts(page, ".candidate .rank")).indexOf(rank);
    await (await page.$$(".candidate"))[place].click();
  };
  await choose("2");
  const [chosen] = await texts(page, ".candidate[aria-checked=true] .text");
  assert.notEqual(chosen, (await texts(page, ".summary h2"))[0]);
  assert.equal(`${await targetWords(page)}？`, chosen);
  assert.deepEqual(await texts(page, ".lit"), []);

  const assertOhioAloneIsLit = async () => {
    assert.deepEqual(await texts(page, ".source .word.lit"), ["ohio"]);
    assert.match((await texts(page, ".graph .lit text")).join(), /"ohio"/);
    assert.doesNotMatch((await texts(page, ".graph .lit text")).join(), /river/);
    assert.match(await targetWords(page, ".lit"), /^俄亥俄/);
    assert.equal((await texts(page, ".source .rule.lit")).length, 1);
    assert.equal((await texts(page, ".target .rule.lit")).length, 1);
  };
  await page.hover(".source .word:last-child");
  await assertOhioAloneIsLit();
  const rule = await page.$(".target .rule.lit");
  await page.hover("h1");
  assert.deepEqual(await texts(page, ".lit"), []);
  await rule.hover();
  await assertOhioAloneIsLit();

  await choose("1");
  await page.hover(".graph .node[aria-label=river]");
  assert.ok((await texts(page, ".source .word.lit")).includes("rivers"));
  assert.ok(!(await texts(page, ".source .word.lit")).includes("ohio"));
  assert.match(await targetWords(page, ".lit"), /河/);
});

liveTest("the keyboard alone chooses a candidate and lights up a word", async (page) => {
  await ask(page, RIVERS);
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.$(`${selector}:focus`)); presses++) {
      assert.ok(presses < 12, `Tab does not reach ${selector}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(".candidate");
  await page.keyboard.press("ArrowDown");
  const states = await page.$$eval(".candidate", (all) => all.map((one) => one.ariaChecked));
  assert.equal(states.indexOf("true"), 1);
  await tabTo(".source .word");
  await page.keyboard.press("End");
  assert.match(await targetWords(page, ".lit"), /^俄亥俄/);
  await tabTo(".graph g");
  await tabTo(".features select");
});

liveTest("the difference between two candidates is that of their scores", async (page) => {
  await ask(page, RIVERS);
  const command = ["translate", "--src", "en", "--tgt", "zh", "-k", "5", "--format", "json", RIVERS];
  const { candidates } = JSON.parse(semtrans(...command));
  await page.select(".features select", `3. ${candidates[2].text}`);
  const leads = await texts(page, ".features:first-child .difference");
  const [whole, ...terms] = leads.reverse().map((text) => Number(text.replace("−", "-")));
  assert.ok(Math.abs(whole - (candidates[0].score - candidates[2].score)) < 0.006);
  assert.ok(Math.abs(whole - terms.reduce((a, b) => a + b)) < 0.006 * leads.length);
});

liveTest("unknown words, references and errors are shown", async (page) => {
  await page.type("#reference", "哪些鲸鱼流经俄亥俄州");
  await ask(page, "Which xyzzy rivers run through Ohio?");
  assert.deepEqual(await texts(page, ".word[data-remark=unknown]"), ["xyzzy"]);
  assert.deepEqual(await texts(page, ".summary .tag"), ["partial", "Unknown word"]);
  await page.select("#source", "");
  await ask(page, "((");
  assert.ok(await page.$("#error:not([hidden])"));
});

liveTest("every example gets a full answer that fits a narrow screen", async (page) => {
  await page.setViewport({ width: 375, height: 800 });
  for (const source of ["en", "zh", "de", ""]) {
    await page.select("#source", source);
    const examples = await page.$$(".example");
    assert.ok(examples.length > 1, source);
    for (const example of examples) {
      await answered(page, () => example.click());
      assert.deepEqual(await texts(page, ".summary .tag"), ["full"]);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }
  }
});

const translations = () => report("translate", "--src", "en", "--tgt", "zh", HOSTILE, RIVERS);
pageTest("a report works offline and pages through its inputs", translations, async (page) => {
  assert.ok((await texts(page, "#inputs option"))[0].endsWith(HOSTILE));
  await page.click("#next");
  await page.hover(".source .word:last-child");
  assert.match(await targetWords(page, ".lit"), /^俄亥俄/);
});

function largeGraph() {
  const role = (n) => (n % 3 ? `:ARG${n % 3} n${(n * 7) % 40}` : "");
  const node = (n) => {
    const children = [2 * n + 1, 2 * n + 2].filter((child) => child < 40);
    const roles = children.map((child) => `:关系${child} ${node(child)}`).join(" ");
    const concept = n % 2 ? "river" : `很长的概念${n}`;
    return `(n${n} / ${concept} ${n === 39 ? `:name ${JSON.stringify(HOSTILE)}` : role(n)} ${roles})`;
  };
  return report("generate", "--lang", "en", "--from", "penman", node(0));
}
pageTest("no text overlaps in a graph of 40 nodes, and glue stands out", largeGraph, async (page) => {
  assert.equal((await texts(page, ".graph .node")).length, 40);
  assert.match((await texts(page, ".graph .constant")).join(), /<script>/);
  assert.ok(await page.$(".rule.glue"));
  assert.ok(await page.$(".node.glue"));
  const boxes = await page.$$eval(".graph .node, .graph .arrow text", (parts) =>
    parts.map((part) => part.getBoundingClientRect().toJSON()),
  );
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  boxes.forEach((box, at) => assert.ok(!boxes.slice(at + 1).some((other) => meet(box, other))));
});
