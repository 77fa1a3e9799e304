// The service's words for every scenario field, plan quantity, cost and criterion.

/** Empty until app.js has fetched it, which it does before it shows any view. */
export const catalogue = {};

const fieldsByHolder = new Map();
const within = (entries, holder) => entries.filter(({ path, name }) => path === `${holder}/${name}`);

/** Those directly under a path such as /products/*. */
export function fieldsOf(holder) {
  if (!fieldsByHolder.has(holder)) fieldsByHolder.set(holder, within(catalogue.fields, holder));
  return fieldsByHolder.get(holder);
}

export const quantitiesOf = (holder) => within(catalogue.quantities, holder);

/** For a pointer such as /products/3/demand. */
export function fieldAt(pointer) {
  const general = pointer.replace(/\/\d+(?=\/)/g, "/*");
  return catalogue.fields.find(({ path }) => path === general);
}

/** The same, also for a pointer to one period or one key of a field. */
export function fieldAround(pointer) {
  const parent = pointer.slice(0, pointer.lastIndexOf("/"));
  return fieldAt(pointer) ?? (parent ? fieldAround(parent) : undefined);
}

export const CLASSES = "/classes/*";
export const PRODUCTS = "/products/*";
export const labelIn = (holder, name) => quantitiesOf(holder).find((each) => each.name === name).label;

/** Money has no name, since it is in the scenario's own currency. */
export const unitOf = ({ unit }) => unit.replace(/^money ?/, "");
export const helpOf = ({ help }) => help.replaceAll("`", "");
