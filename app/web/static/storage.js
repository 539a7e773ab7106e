// What a tab keeps over a reload. The page also works where the browser lets it keep nothing.

import { byId } from "./dom.js";

function read(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key));
  } catch {
    return null;
  }
}

// Returns whether the value was kept. If not, no older one stays, which a reload would show as new.
function write(key, value) {
  try {
    sessionStorage.removeItem(key);
    sessionStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

// A duplicated tab starts with a copy of the storage of a page that is still open. A tab that the
// browser has put to sleep was never left either, but is no copy.
const isCopy = read("open") === true && !document.wasDiscarded;
write("open", true);
addEventListener("pageshow", () => write("open", true));
addEventListener("pagehide", () => write("open", false));

// A copy gets the project without its searches, which the first tab may be watching.
export function keptProject() {
  const kept = read("project");
  if (!kept || !isCopy) return kept;
  const alone = (state) => (state.search ? { ...state, search: null } : state);
  const copy = { ...alone(kept), earlier: (kept.earlier ?? []).map(alone) };
  keepProject(copy);
  return copy;
}

export function keepProject(project) {
  byId("unkept").hidden = write("project", project);
}
