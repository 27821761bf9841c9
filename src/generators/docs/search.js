/* global ENTRIES */
const MOST = 40;
const form = document.querySelector("[role=search]");
const [input, results, list, summary] = ["input", ".results", "ul", "[role=status]"].map(
  (selector) => form.querySelector(selector),
);

/** Lower is better: the last part of the name, then any part of it, then fields and descriptions. */
function rank([name, , , about, fields], words) {
  const lower = name.toLowerCase();
  const last = lower.split(/[.#]/).at(-1);
  const places = [lower, fields.toLowerCase(), about.toLowerCase()];
  const scores = words.map((word) => {
    if (word === last || word === lower) return 0;
    const found = places.findIndex((text) => text.includes(word));
    return found === -1 ? Infinity : found + (last.includes(word) ? 1 : 2);
  });
  return scores.reduce((sum, score) => sum + score, name.includes("#") ? 0.5 : 0);
}

function create(tag, properties, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

function search() {
  const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = ENTRIES.map((entry) => [rank(entry, words), entry])
    .filter(([score]) => score < Infinity)
    .sort(([a], [b]) => a - b);
  const items = found.slice(0, MOST).map(([, [name, href, kind, about]]) => {
    const tag = create("span", { className: `tag ${kind}` }, kind);
    return create(
      "li",
      {},
      create("a", { href }, create("code", {}, name), " ", tag, create("small", {}, about)),
    );
  });
  list.replaceChildren(...items);
  summary.textContent =
    found.length > MOST
      ? `The first ${MOST} of ${found.length}`
      : `${found.length || "Nothing"} found`;
  results.hidden = words.length === 0;
}

form.hidden = false;
input.addEventListener("input", search);
input.addEventListener("focus", search);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!results.hidden) list.querySelector("a")?.click();
});
form.addEventListener("keydown", (event) => {
  const stops = [input, ...list.querySelectorAll("a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(document.activeElement) + step]?.focus();
  } else if (event.key === "Escape") {
    input.focus();
    results.hidden = true;
  }
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === input) return;
  event.preventDefault();
  input.focus();
});
for (const type of ["click", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    if (!form.contains(target) || (type === "click" && target !== input)) results.hidden = true;
  });
}
