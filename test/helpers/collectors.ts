import { everyTarget } from '../../src/index.js';

/** Every built-in target with each of its collectors. */
export const everyCollector = everyTarget().flatMap((target) =>
  target.collectors.map(({ name }) => {
    const chosen = target.withCollector(name);
    const options = { scheme: `${target.name}:${target.bits}`, collector: name };
    return {
      label: `${options.scheme} ${name}`,
      target: chosen,
      options,
      is: (names) => names.some((each) => chosen.names.includes(each)),
    };
  }),
);
