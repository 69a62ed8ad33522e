/** The page with a map of a heap. */
import { heapMap } from '../../report/heap-map.js';
import type { SnapshotHeading } from '../../report/snapshot.js';
import type { heapsOf } from '../presentation.js';
import { snapshotTitle } from '../sections.js';
import { htmlDocument } from './document.js';
import script from './page/heap/main.ts?text';
import style from './page/heap/style.css?text';

export function heapPage(heaps: ReturnType<typeof heapsOf>): Promise<string[]> {
  const maps = heaps.map((heap) => {
    const report = heap.report as SnapshotHeading & { script?: string };
    return heapMap(heap, [report.script ?? [], snapshotTitle(report)].flat().join(' on '));
  });
  return htmlDocument(maps[0].title, maps, script, style);
}
