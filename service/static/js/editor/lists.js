// The lists of a scenario, as table.js takes them.

import { horizonOf } from "../scenario.js";
import { capital } from "../words.js";
import { newFamily } from "./draft.js";
import { read, write } from "./places.js";

/** `first` is the field that the cursor goes to in a new entry. */
function listAt(path, noun, { first = "name", blank = () => ({}), ...more }) {
  const rowOf = (holder, at) => ({
    base: `${path}/${at}`,
    holder,
    called: (first === "name" && String(holder.name ?? "")) || `${capital(noun)} ${at + 1}`,
  });
  const grow = (scenario, holder = blank(scenario)) => {
    if (!read(scenario, path)) write(scenario, path, []);
    return rowOf(holder, read(scenario, path).push(holder) - 1);
  };
  return {
    id: path,
    noun,
    title: capital(noun),
    isNamed: first === "name",
    rows: (scenario) => (read(scenario, path) ?? []).map(rowOf),
    grow,
    add: (scenario, holder) => `${grow(scenario, holder).base}/${first}`,
    remove(scenario, { at }) {
      const left = read(scenario, path).toSpliced(at, 1);
      write(scenario, path, left.length ? left : null);
    },
    ...more,
  };
}

const families = listAt("/products", "family", {
  names: "product",
  least: 1,
  blank: ({ products }) => newFamily(horizonOf(products)),
});

export const FAMILIES = {
  ...families,
  remove(scenario, row) {
    const count = horizonOf(scenario.products);
    families.remove(scenario, row);
    // The horizon is the length of demand, so some family must have one.
    if (!scenario.products.some((each) => each.demand)) scenario.products[0].demand = newFamily(count).demand;
  },
};
export const CLASSES = listAt("/workforce/classes", "class", { names: "class", least: 1 });
export const MOVES = listAt("/workforce/moves", "move", { first: "from" });
export const RESOURCES = listAt("/resources", "machine", { names: "resource" });
export const TIERS = listAt("/tiers", "tier", { first: "on" });
export const SQUARES = listAt("/squares", "squared cost", { first: "on" });

/** The routes of all families. */
export const ROUTES = {
  id: "routes",
  noun: "route",
  title: "Route",
  isNamed: true,
  rows: (scenario) =>
    FAMILIES.rows(scenario).flatMap((family) =>
      (family.holder.routes ?? []).map((holder, at) => ({
        base: `${family.base}/routes/${at}`,
        holder,
        family: family.holder,
        above: family.called,
        called: `${family.called} by ${holder.name || `route ${at + 1}`}`,
      })),
    ),
  remove(_, { family, holder }) {
    family.routes = family.routes.filter((each) => each !== holder);
    if (!family.routes.length) delete family.routes;
  },
};
