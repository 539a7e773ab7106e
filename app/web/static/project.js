// The project of this tab. It outlives a reload, and no other tab sees it.

import { ask, failure, newestOnly, send } from "./api.js";
import { keepProject, keptProject } from "./storage.js";

const MOST_UNDONE = 30;
const REST_MS = 150;

export const fresh = () => ({
  keys: null,
  week: 18,
  goals: ["npv", ""],
  varied: {},
  limits: {},
  pin: null,
  search: null,
  good: null,
  earlier: [],
});

export const project = { ...fresh(), ...keptProject() };
export const save = () => keepProject(project);

// What the server has said. `refused` are the edits that it could not take.
export const shown = { start: null, forms: null, year: null, rest: null, refused: [], faults: [] };

const events = new EventTarget();
const drawing = [];
export const on = (name, act) => events.addEventListener(name, act);
export const tell = (name) => events.dispatchEvent(new Event(name));
export const onYear = (act) => drawing.push(act);

export const problems = () => [...shown.refused, ...(shown.forms?.problems.length ? shown.forms.problems : shown.faults)];

export const isWithin = (key, path) => `${key}.`.startsWith(`${path}.`);

export const valueAt = (keys, path) => path.split(".").reduce((block, key) => block?.[key], keys);

// A computed name is a key like any other, even if it is __proto__.
export const withValue = (block, [key, ...rest], value) => ({
  ...block,
  [key]: rest.length ? withValue(block && Object.hasOwn(block, key) ? block[key] : {}, rest, value) : value,
});

const askRest = newestOnly(async () => {
  const { keys, goals } = project;
  const ranges = (shown.forms?.sliders ?? []).map(({ path, low, high }) => ({ path, low, high }));
  const answer = await ask("rest", { keys, goal: goals[0], ranges });
  if (keys !== project.keys || answer.faults) return;
  shown.rest = { ...answer, keys };
  tell("rest");
});

let resting;
export function restSoon() {
  clearTimeout(resting);
  resting = setTimeout(askRest, REST_MS);
}

export const askYear = newestOnly(async (isOutdated) => {
  clearTimeout(resting);
  const { keys, week } = project;
  const answer = await ask("year", { keys, week });
  shown.faults = answer.faults ?? [];
  if (!answer.faults) {
    shown.year = { ...answer, keys };
    project.good = keys;
    save();
    await Promise.all(drawing.map((act) => act()));
    if (!isOutdated()) restSoon();
  }
  tell("year");
});

export const askForms = newestOnly(async (isOutdated) => {
  const answer = await ask("forms", { keys: project.keys });
  if (isOutdated()) return;
  if (answer.faults) shown.faults = answer.faults;
  // While the keys have a fault, the last sliders stay.
  else shown.forms = { ...answer, sliders: answer.sliders ?? shown.forms?.sliders ?? [] };
  tell("forms");
  if (answer.sliders) askYear();
});

// After a reload, a project with a fault shows its last good result again.
export async function resume() {
  await askForms();
  if (!shown.forms?.problems.length || !project.good) return;
  const keys = project.good;
  const [forms, year] = await Promise.all([ask("forms", { keys }), ask("year", { keys, week: project.week })]);
  if (shown.year || !forms.sliders || year.faults) return;
  shown.forms.sliders = forms.sliders;
  shown.year = { ...year, keys };
  await Promise.all(drawing.map((act) => act()));
  tell("year");
}

export function remember(state = { keys: project.keys }) {
  if (project.keys) project.earlier = [...project.earlier.slice(-MOST_UNDONE), state];
}

export function replaceKeys(keys) {
  project.keys = keys;
  save();
  tell("moved");
  return askForms();
}

export function undo() {
  shown.refused = [];
  Object.assign(project, project.earlier.pop());
  tell("opened");
  replaceKeys(project.keys);
}

export function dismiss() {
  shown.refused = [];
  tell("forms");
}

// For sliders, which need no new forms.
export function move(values) {
  for (const [path, value] of values) project.keys = withValue(project.keys, path.split("."), value);
  save();
  tell("moved");
  return askYear();
}

export function refuse(path, answer) {
  const others = shown.refused.filter((it) => it.key !== path);
  shown.refused = [...others, ...(answer.faults ?? []).map((it) => ({ ...it, key: path, typed: answer.typed }))];
  if (answer.faults) tell("forms");
  return Boolean(answer.faults);
}

let edits = Promise.resolve();

// One after the other, since each starts from the keys that the last one gave.
export function edit(action, path, text = "") {
  return (edits = edits.then(async () => {
    const answer = await ask("edit", { keys: project.keys, action, path, text });
    if (refuse(path, { ...answer, typed: text })) return;
    shown.refused = action === "typed" ? shown.refused.filter(({ key }) => !isWithin(path, key)) : [];
    remember();
    replaceKeys(answer.keys);
  }));
}

// Waits until the year that is shown is that of all that has been typed.
export const settled = () => edits.then(askYear);

export async function upload(path, file) {
  const most = shown.start.most_upload_bytes;
  const answer =
    file.size > most
      ? failure(`${file.name}: is larger than the limit of ${most / 1e6} MB; keep the years that you need`)
      : await send(`upload?name=${encodeURIComponent(file.name)}`, file, "application/octet-stream");
  if (!refuse(path, answer)) await edit("with_file", path, answer.name);
}

export async function open(name) {
  const answer = await ask("open", { name });
  shown.refused = answer.faults ?? [];
  if (answer.faults) {
    tell("forms");
    return false;
  }
  const { earlier, ...whole } = project;
  remember(whole);
  Object.assign(project, fresh(), { earlier: project.earlier });
  Object.assign(shown, { forms: null, year: null, rest: null, faults: [] });
  tell("opened");
  await replaceKeys(answer.keys);
  return true;
}
