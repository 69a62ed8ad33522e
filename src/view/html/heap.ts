/** The page with a map of a heap. */
import { heapMap } from '../../report/heap-map.js';
import type { heapsOf } from '../presentation.js';
import { htmlDocument } from './document.js';
import script from './page/heap/main.ts?text';
import style from './page/heap/style.css?text';

export function heapPage(heaps: ReturnType<typeof heapsOf>): Promise<string[]> {
  const maps = heaps.map((heap) => heapMap(heap, heap.title));
  return htmlDocument(maps[0].title, maps, script, style);
}
