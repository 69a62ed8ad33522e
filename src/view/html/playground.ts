/** The playground's file. Only the build calls this. */
import { htmlDocument } from './document.js';
import script from './page/playground/main.ts?text';
import style from './page/playground/style.css?text';
import type { PlaygroundData } from './playground-data.js';

export async function playgroundPage(data: PlaygroundData): Promise<string> {
  return (await htmlDocument('layout playground', data, script, style, { startsWorkers: true, isVerbatim: true })).join(
    '',
  );
}
