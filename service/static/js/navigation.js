// All that a view shows follows from its address, so any view can be reloaded or shared.

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return `#${path}${given.length ? `?${new URLSearchParams(given)}` : ""}`;
}

export function here() {
  const [, path, search] = location.hash.match(/^#?([^?]*)\??(.*)$/s);
  return { path: path || "/", query: Object.fromEntries(new URLSearchParams(search)) };
}

export const hereWith = (changes) => address(here().path, { ...here().query, ...changes });

export const refresh = () => dispatchEvent(new HashChangeEvent("hashchange"));

export function go(target) {
  if (target === location.hash) refresh();
  else location.hash = target;
}
