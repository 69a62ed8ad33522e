import type { Step } from '../../report/trace.js';

/** An address with the word before it. A string or a symbol in bars is matched too, so that it is passed over. */
const PLACE = /"(?:[^"\\]|\\.)*["…]|\|[^|]*\||( bytes)? (at|from|to) (0x[0-9a-f]+)/g;

/** A step's sentence, with each block called what the drawing calls it. `labels` are by address. */
export function labelledText({ type, text, writes }: Step, labels: ReadonlyMap<string, string>): string {
  return text.replace(PLACE, (whole, bytes = '', word?: string, address = '') => {
    if (word === 'to' && type === 'update') {
      // A slot is set to a tagged word. A block that slides keeps its label.
      const label = labels.get(writes[0]?.meaning?.target ?? '');
      return label === undefined ? whole : label.endsWith('′') ? ` to ${label}` : `${whole}, the new place of ${label}`;
    }
    const label = word === 'to' && type !== 'copy' ? undefined : labels.get(address);
    if (label === undefined) return whole;
    return word === 'at' && bytes === '' ? ` ${label}` : `${bytes} ${word} ${label}`;
  });
}
