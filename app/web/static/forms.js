// The forms of the first two steps. The server says what is in them.

import { button, byId, element, newId, showFault, showList, showOptions, showValue, showWarnings, whenTyped } from "./dom.js";
import { draw } from "./plots.js";
import { edit, isWithin, on, onYear, problems, shown, upload } from "./project.js";

const MONTHS = [...Array(12).keys()].map((month) => new Date(2001, month).toLocaleString("en", { month: "short" }));

const groups = () => [...shown.forms.town, ...Object.values(shown.forms.plant).flat()];

// The entry that holds a key, or else the group.
function placeOf(key) {
  const paths = groups().flatMap((it) => [it.path, ...[...it.entries, ...it.more].map(({ path }) => path)]);
  return paths.filter((path) => isWithin(key, path)).sort((a, b) => b.length - a.length)[0];
}

const faultsAt = (path) => problems().filter((it) => placeOf(it.key) === path);

export function reveal(key) {
  const path = shown.forms && placeOf(key);
  const node = [...document.querySelectorAll("[data-path]")].findLast((it) => it.dataset.path === path);
  if (!node) return null;
  return () => {
    location.hash = node.closest("section").id;
    setTimeout(() => {
      node.scrollIntoView({ block: "center" });
      node.querySelector("input, select")?.focus();
    }, 50);
  };
}

function monthBoxes(entry) {
  const inputs = MONTHS.map((month) => element("input", { inputMode: "decimal", "aria-label": `${entry.label}, ${month}` }));
  const send = () => edit("typed", entry.path, inputs.map((it) => it.value).join(";"));
  for (const input of inputs) {
    // A list with gaps is sent only when it is left, so that it can be filled in undisturbed.
    whenTyped(input, () => inputs.every((it) => it.value) && send());
    input.onblur = (event) => {
      const unfinished = inputs.some((it) => !it.value) && inputs.some((it) => it.value || it.defaultValue);
      if (unfinished && !inputs.includes(event.relatedTarget)) send();
    };
    input.onpaste = (event) => {
      const cells = event.clipboardData.getData("text").trim().split(/,?\s+|;\s*/);
      if (cells.length === 1) return;
      event.preventDefault();
      edit("typed", entry.path, cells.join(";"));
    };
  }
  const clear = entry.required ? "" : button("Clear", () => edit("typed", entry.path, ""), "quiet");
  const boxes = inputs.map((input, month) => element("label", {}, MONTHS[month], input));
  const show = ({ text }) => {
    if (inputs.includes(document.activeElement) && inputs.some((it) => !it.value) && !Array.isArray(text)) return;
    inputs.forEach((it, month) => showValue(it, (it.defaultValue = (Array.isArray(text) && text[month]) || "")));
  };
  return { inputs, node: element("div", {}, element("div", { className: "months" }, ...boxes), clear), show };
}

function choiceBox(entry) {
  const select = element("select", { onchange: () => edit("typed", entry.path, select.value) });
  const show = (it) => {
    const unset = it.required && it.text ? [] : [["", it.default ? `${it.default} (default)` : "not chosen"]];
    showOptions(select, [...unset, ...it.options], it.text);
  };
  return { inputs: [select], node: select, show };
}

function textBox(entry) {
  const [input, hints] = [element("input", { spellcheck: false }), element("datalist", { id: newId() })];
  whenTyped(input, (text) => edit("typed", entry.path, text));
  const show = (it) => {
    input.placeholder = it.default;
    hints.replaceChildren(...(it.hints ?? []).map((hint) => new Option(hint)));
    if (it.hints) input.setAttribute("list", hints.id);
    showValue(input, shown.refused.find(({ key }) => key === it.path)?.typed ?? it.text);
  };
  return { inputs: [input], node: element("div", {}, input, hints), show };
}

function entryView(entry) {
  const box = { months: monthBoxes, choice: choiceBox, text: textBox }[entry.kind](entry);
  const [help, fault] = ["help", "fault"].map((className) => element("p", { className, id: newId() }));
  const [name, unit] = [element("span"), element("span", { className: "unit" })];
  const label = element("label", { className: "label", htmlFor: (box.inputs[0].id = newId()) }, name, " ", unit);
  for (const input of box.inputs) input.setAttribute("aria-describedby", `${fault.id} ${help.id}`);
  const node = element("div", { className: `entry ${entry.kind}-entry`, "data-path": entry.path }, label, box.node, fault, help);
  const update = (it) => {
    [name.textContent, unit.textContent, help.textContent, label.title] = [it.label, it.unit, it.help, it.path];
    box.show(it);
    const faults = faultsAt(it.path).map(({ text }) => text);
    showFault(fault, box.inputs, faults);
    if (faults.length && node.closest("details")) node.closest("details").open = true;
  };
  return { node, update };
}

function partHead(group) {
  const built = element("input", { type: "checkbox", onchange: () => edit("built", group.path, String(built.checked)) });
  const name = element("input", { className: "name", "aria-label": "Name", value: group.title });
  whenTyped(name, (text) => edit("renamed", group.path, text));
  const remove = button("Remove", () => edit("removed", group.path), "quiet");
  remove.setAttribute("aria-label", `Remove ${group.title}`);
  const title = group.named ? [name, remove] : [element("h3", {}, group.title)];
  const flag = group.built === null ? [] : [element("label", { className: "flag" }, built, " It is built already")];
  return { nodes: [element("div", { className: "head" }, ...title), ...flag], update: (it) => (built.checked = it.built) };
}

function fileHead(group, card) {
  const picker = element("input", { type: "file", hidden: true });
  const take = async (file) => {
    if (!file) return;
    name.textContent = `Reading ${file.name}…`;
    await upload(group.path, file);
    picker.value = "";
  };
  picker.onchange = () => take(picker.files[0]);
  card.ondragover = () => card.classList.add("dropping");
  card.ondragleave = () => card.classList.remove("dropping");
  card.ondrop = (event) => {
    card.classList.remove("dropping");
    take(event.dataTransfer.files[0]);
  };
  const name = element("span");
  const typed = button("Type figures instead", () => edit("removed", group.path), "quiet");
  const zone = element("div", { className: "drop" }, picker, button("Choose a file", () => picker.click()), name, typed);
  const [text, plot] = [element("p", { className: "note" }), element("div", { className: "plot", role: "img", "aria-label": group.title })];
  const warnings = element("aside", { className: "warnings" }, element("ul"));
  const reading = element("div", { className: "reading" }, plot, text, warnings);
  const update = (it) => {
    name.textContent = it.file ?? "or drop one here: CSV, Excel or another table";
    name.className = it.file ? "file" : "note";
    typed.hidden = !it.file;
    reading.hidden = !it.given || (!it.reading && !plot.data);
    reading.classList.toggle("stale", !it.reading);
    if (!it.reading) return;
    text.textContent = it.reading.text;
    showWarnings(warnings, it.reading.warnings);
    draw(plot, it.reading.figure);
  };
  return { nodes: [element("h3", {}, group.title), zone], beside: reading, update };
}

function groupView(group) {
  const node = element("div", { className: "card", "data-path": group.path, role: "group", "aria-label": group.title });
  const head = "file" in group ? fileHead(group, node) : partHead(group);
  const [first, more] = [0, 1].map(() => element("div", { className: "entries" }));
  const fault = element("p", { className: "fault" });
  const details = element("details", {}, element("summary", {}, "More settings"), more);
  node.append(element("div", {}, ...head.nodes, fault, first, details), head.beside ?? "");
  node.classList.toggle("source", "file" in group);
  const update = (it) => {
    head.update(it);
    const isEntry = it.entries.some(({ path }) => path === it.path);
    showFault(fault, [], isEntry ? [] : faultsAt(it.path).map(({ text }) => text));
    details.hidden = !it.more.length;
    showList(first, it.entries, (entry) => `${entry.kind} ${entry.path}`, entryView);
    showList(more, it.more, (entry) => `${entry.kind} ${entry.path}`, entryView);
  };
  return { node, update };
}

function showForms() {
  if (!shown.forms) return;
  showList(byId("town-groups"), shown.forms.town, (it) => it.path, groupView);
  for (const [name, own] of Object.entries(shown.forms.plant)) showList(byId(`groups-${name}`), own, (it) => it.path, groupView);
}

export function setUpForms() {
  for (const [name, section] of Object.entries(shown.start.new_parts)) {
    byId(`add-${section}`).append(button(`+ Add ${name}`, () => edit("added", section, name)));
  }
  // A file that misses its place must not replace the page.
  for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
  on("forms", showForms);
  onYear(() => showWarnings(byId("plant-warnings"), shown.year.warnings));
  on("rest", () => {
    const { drawing } = shown.rest;
    byId("drawing").style.minWidth = `${102 * drawing.layout.annotations.length}px`;
    draw(byId("drawing"), drawing);
  });
}
