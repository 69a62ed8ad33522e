/** The script of the playground. */
import type { PlaygroundData } from '../../playground-data.js';
import { element } from '../dom.js';
import { Playground } from './playground.js';
import { Runner, unpack } from './runner.js';

async function start({ worker, files }: PlaygroundData): Promise<void> {
  const script = await unpack(worker);
  const runner = new Runner(script);
  new Playground(files, await runner.catalogue(), runner, new Runner(script));
}

start(JSON.parse(document.getElementById('data')?.textContent ?? '')).catch((error) =>
  document.body.append(element('p', 'bad', `The playground cannot start in this browser: ${error}`)),
);
