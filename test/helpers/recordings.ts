import { readFileSync } from 'node:fs';

export function recording(name) {
  return JSON.parse(readFileSync(new URL(`../fixtures/recordings/${name}.json`, import.meta.url), 'utf8'));
}

/** How a JSON report differs from a recorded case. Blocks are found by following the recorded references. */
export function mismatches(report, { root, blocks }) {
  const found = [];
  const addresses = new Map();
  const check = (expected, value, place) => {
    const actual = BigInt(value);
    const reference = /^@(\d+)\+(\d+)$/.exec(expected);
    if (reference) {
      const [index, address] = [Number(reference[1]), BigInt.asUintN(64, actual - BigInt(reference[2]))];
      if (!addresses.has(index) && [...addresses.values()].includes(address)) found.push(`${place} is shared`);
      if (!addresses.has(index)) addresses.set(index, address);
      if (addresses.get(index) !== address) found.push(`${place} does not lead to block ${index}`);
    } else if (expected !== '?') {
      const [bits, mask = '0xffffffffffffffff'] = expected.split('/');
      if ((actual & BigInt(mask)) !== BigInt(bits)) found.push(`${place} is ${value}, not ${expected}`);
    }
  };
  check(root, report.root, 'the root');
  for (const [index, address] of addresses) {
    const object = report.objects.find((candidate) => BigInt(candidate.address) === address);
    if (object?.size !== blocks[index].size) found.push(`block ${index} has size ${object?.size}`);
    else
      for (const [i, word] of blocks[index].words.entries())
        check(word, object.words[i].value, `block ${index} word ${i}`);
  }
  if (addresses.size !== blocks.length) found.push(`${addresses.size} of ${blocks.length} blocks were reached`);
  if (blocks.length === 0 && report.objects.length > 0) found.push('an immediate has blocks');
  return found;
}
