// Only one page of rows is ever in the document, and the view is kept in the address, so that
// Back returns to it. Names reach the document as text nodes alone.
const PAGE = 100;
const CONTROLS = ["filter", "type", "checks", "distinct"];

const element = (id) => document.getElementById(id);
const headers = [...document.querySelectorAll("th[data-key]")];
const columns = JSON.parse(element("data").textContent);
const codes = columns.name.map((name, index) => {
  const code = {};
  for (const key in columns) code[key] = columns[key][index];
  for (const key of [...NUMBERS, "lower", "upper"]) if (code[key] !== null) code[key] = BigInt(code[key]);
  code.names = [name, ...code.aliases].join("\n").toLowerCase();
  return code;
});
const view = new URLSearchParams(location.hash.slice(1));
const collator = new Intl.Collator("en", { numeric: true });
let sorted = { by: "", codes };

function sortedCodes(by) {
  const key = by.replace(/^-/, "");
  if (!headers.some((header) => header.dataset.key === key)) return codes;
  if (sorted.by !== by) {
    const sign = by === key ? 1 : -1;
    const compare = NUMBERS.includes(key) ? (a, b) => (a > b) - (a < b) : collator.compare;
    const [first, second] = key === "distance" ? ["lower", "upper"] : [key, key];
    const known = codes.filter((code) => code[first] !== null);
    known.sort((a, b) => sign * (compare(a[first], b[first]) || compare(a[second], b[second])));
    sorted = { by, codes: known.concat(codes.filter((code) => code[first] === null)) };
  }
  return sorted.codes;
}

/** Return the codes that the controls keep, and what the reader must know about the others. */
function filtered(all) {
  const [text, type, checks, distinct] = CONTROLS.map((id) => view.get(id) ?? "");
  const remarks = [];
  let test;
  try {
    test = parseFilter(text, all, remarks);
  } catch (error) {
    return [all, `. The filter is not understood, and not used: ${error.message}.`];
  }
  const chosen = all.filter((code) => (!type || hasType(code, type)) && (!checks || code.checks === checks));
  const verdicts = chosen.map(test);
  const seen = new Set();
  const isFirst = (code) => !seen.has(code.class) && seen.add(code.class ?? code.page);
  const found = chosen.filter((code, index) => verdicts[index] && (!distinct || isFirst(code)));
  const unknown = verdicts.filter((verdict) => verdict === null).length;
  if (unknown) remarks.push(`Left out as unknown: ${unknown.toLocaleString("en")}`);
  return [found, remarks.length ? `. ${remarks.join(". ")}.` : ""];
}

function fill(cell, code, key) {
  const value = code[key];
  if (key === "name") {
    const link = cell.appendChild(document.createElement("a"));
    link.href = `codes/${code.page}`;
    link.textContent = value;
    link.title = [value, ...code.aliases].join("\n");
  } else if (key === "distance" && value === null && code.upper !== null) {
    cell.textContent = `${code.lower}–${code.upper}`;
    cell.title = "The distance is proved to lie in this interval";
  } else if (value === null) {
    cell.textContent = "?";
    cell.title = "Not computed";
  } else if (typeof value === "bigint" && value >= 10n ** 12n) {
    const digits = String(value);
    const [lead, power] = Number(digits.slice(0, 12)).toExponential(2).split("e");
    cell.textContent = `~${lead}e+${Number(power) + digits.length - 12}`;
    cell.title = digits;
  } else {
    cell.textContent = value.toLocaleString("en");
  }
  if (key.startsWith("best") && value !== null && !code.optimal) cell.prepend("≤ ");
  if (!NUMBERS.includes(key)) cell.className = key === "checks" ? `text ${value}` : "text";
}

function show() {
  const by = view.get("sort") ?? "";
  const [found, remark] = filtered(sortedCodes(by));
  const last = Math.max(Math.ceil(found.length / PAGE), 1);
  const page = Math.min(Math.max(parseInt(view.get("page")) || 1, 1), last);
  const first = (page - 1) * PAGE;
  const body = document.createElement("tbody");
  for (const code of found.slice(first, first + PAGE)) {
    const row = body.insertRow();
    for (const header of headers) fill(row.insertCell(), code, header.dataset.key);
  }
  element("codes").tBodies[0].replaceWith(body);

  const [matching, all] = [found, codes].map((list) => list.length.toLocaleString("en"));
  element("status").textContent =
    `${found.length < codes.length ? `${matching} of ` : ""}${all} code${all === "1" ? "" : "s"}` +
    (last > 1 ? `, page ${page} of ${last}` : "") +
    remark;
  for (const [id, to] of [["previous", page - 1], ["next", page + 1]]) {
    element(id).disabled = to < 1 || to > last;
    element(id).onclick = () => change("page", to);
  }
  for (const header of headers) {
    const key = header.dataset.key;
    const direction = by === key ? "ascending" : by === `-${key}` ? "descending" : "none";
    header.setAttribute("aria-sort", direction);
    header.onclick = () => change("sort", by === key ? `-${key}` : key);
  }
}

function change(key, value) {
  for (const stale of ["page", "link", "y"]) view.delete(stale);
  if (value) view.set(key, value);
  else view.delete(key);
  show();
  history.replaceState(null, "", `#${view}`);
}

for (const id of CONTROLS) {
  element(id).value = view.get(id) ?? "";
  element(id).oninput = (event) => change(id, event.target.value);
}
for (const button of document.querySelectorAll("[data-to]")) {
  button.onclick = () => {
    element(button.dataset.to).focus({ preventScroll: true });
    element(button.dataset.to).scrollIntoView();
  };
}
const links = () => [...document.querySelectorAll('a[href^="codes/"]')];
document.onclick = document.onauxclick = (event) => {
  const link = event.target.closest('a[href^="codes/"]');
  if (!link) return;
  view.set("link", links().indexOf(link));
  view.set("y", Math.round(scrollY));
  history.replaceState(null, "", `#${view}`);
  link.setAttribute("href", `${link.getAttribute("href").split("#")[0]}#${view}`);
};
window.onpageshow = () => {
  (links()[view.get("link")] ?? element("filter")).focus({ preventScroll: true });
  if (view.has("y")) scrollTo(0, Number(view.get("y")));
};
window.onhashchange = () => location.reload();
show();
