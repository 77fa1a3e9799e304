// A plan's figures by period, summed over classes and families.

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const isUsed = (values) => values.some((value) => Math.abs(value) > 1e-6);

export const COST_KINDS = {
  payroll: "Wages",
  production: "Materials",
  overtime: "Overtime",
  hiring: "Hiring",
  firing: "Layoffs",
  inventory: "Holding stock",
  subcontract: "Subcontracting",
  backlog: "Late delivery",
  lost_sales: "Lost sales",
};

const summed = (periods, entries, pick) =>
  periods.map((_, at) => sum(entries.map((entry) => pick(entry, at))));

export function staffFigures({ periods, plan }) {
  const over = (name) => summed(periods, plan.classes, (group, at) => group[name][at]);
  return {
    hired: plan.hired,
    workers: over("workers"),
    fired: over("fired"),
    idle: over("idle"),
    overtime: over("overtime"),
  };
}

/** Of one family, by its index, or else of all. */
export function goodsFigures(scenario, result, family) {
  const { periods, plan } = result;
  const all = plan.products.map((each, at) => ({
    ...each,
    demand: scenario.products[at].demand,
    opening: [scenario.products[at].initial_inventory ?? 0, ...each.inventory],
    work: scenario.products[at].labor_per_unit ?? 1,
  }));
  const chosen = all[family] ? [all[family]] : all;
  const inUnits = (name) => summed(periods, chosen, (each, at) => each[name][at]);
  const inWork = (name, families = chosen) =>
    summed(periods, families, (each, at) => each[name][at] * each.work);
  // Units of different families do not add up to a load on the plant; the work that they take does.
  const asWork = chosen.length > 1 && chosen.some((each) => each.work > 0);
  const measured = asWork ? inWork : inUnits;
  const [work, { overtime }, made] = [inWork("produced", all), staffFigures(result), measured("produced")];
  const takesWork = chosen.some((each) => each.work > 0);
  const onOvertime = made.map((amount, at) =>
    takesWork && work[at] ? (amount * overtime[at]) / work[at] : 0,
  );
  return {
    ...Object.fromEntries(
      ["demand", "opening", "produced", "subcontracted", "inventory", "backlog", "lost"].map((name) => [
        name,
        inUnits(name),
      ]),
    ),
    late: summed(periods, chosen, (each, at) => Math.min(each.demand[at], each.backlog[at] + each.lost[at])),
    work,
    supply: {
      asWork,
      regular: made.map((amount, at) => amount - onOvertime[at]),
      overtime: onOvertime,
      subcontracted: measured("subcontracted"),
      demand: measured("demand"),
    },
  };
}
