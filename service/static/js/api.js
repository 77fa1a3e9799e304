// The public HTTP API, which is all that the page talks to.

import { h } from "./dom.js";
import { askForKey, storedKey } from "./key.js";

export class Refusal extends Error {
  constructor(status, message, faults = []) {
    super(message);
    Object.assign(this, { status, faults });
  }
}

let clockAhead = 0;

/** By the service's clock, which is the one that stamps jobs. */
export const now = () => Date.now() + clockAhead;

async function send(method, path, { body, wait, signal } = {}) {
  const key = storedKey();
  const isRaw = body === undefined || body instanceof FormData || body instanceof Blob;
  const headers = {
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(wait && { Prefer: `wait=${wait}` }),
    ...(!isRaw && { "Content-Type": "application/json" }),
  };
  let response;
  try {
    response = await fetch(`v1${path}`, {
      method,
      headers,
      signal,
      body: isRaw ? body : JSON.stringify(body),
    });
  } catch (error) {
    throw signal?.aborted
      ? error
      : new Refusal(0, "The service does not answer. Check the connection and try again.");
  }
  const ahead = Date.parse(response.headers.get("Date")) - Date.now();
  clockAhead = Math.abs(ahead) > 3000 ? ahead : 0;
  if (response.ok) return response;
  if (response.status === 401 && (key !== storedKey() || (await askForKey()))) {
    return send(method, path, { body, wait, signal });
  }
  const problem = await response.json().catch(() => ({}));
  const message =
    response.status === 403 && key
      ? "Your key may look at plans, but not make or change them."
      : problem.detail;
  throw new Refusal(
    response.status,
    message ?? `The service answered with error ${response.status}.`,
    problem.errors,
  );
}

export const get = async (path, options) => (await send("GET", path, options)).json();
export const post = async (path, body, options) => (await send("POST", path, { ...options, body })).json();
export const put = async (path, body) => (await send("PUT", path, { body })).json();
export const patch = async (path, body) => (await send("PATCH", path, { body })).json();
export const remove = (path) => send("DELETE", path);

const MOST_REMEMBERED = 8;
const remembered = new Map();

/** For answers that no longer change, so that moving between tabs does not fetch megabytes again. */
export async function getOnce(path, options, isFinal = () => true) {
  const answer = remembered.get(path) ?? (await get(path, options));
  remembered.delete(path);
  if (isFinal(answer)) remembered.set(path, answer);
  if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value);
  return answer;
}

export function save(blob, name) {
  const url = URL.createObjectURL(blob);
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** A plain link could not carry the key. With a `body`, the file is what posting it answers. */
export async function download(path, name, body) {
  save(await (await send(body ? "POST" : "GET", path, { body })).blob(), name);
}
