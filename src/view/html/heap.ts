/** The page with a map of a heap. */
import type { PackagesReport } from '../../questions/packages.js';
import { GROUPING } from '../../questions/question.js';
import { heapMap, packageMap } from '../../report/heap-map.js';
import { answersOf, heapsOf, type Presentation } from '../presentation.js';
import { htmlDocument } from './document.js';
import script from './page/heap/main.ts?text';
import style from './page/heap/style.css?text';

export function heapPage(presentation: Presentation): Promise<string[]> {
  const maps = [
    ...heapsOf(presentation).map((heap) => heapMap(heap, heap.title)),
    ...answersOf(presentation).flatMap(({ report, title }) => {
      const { [GROUPING]: live, groups } = report as PackagesReport;
      return live === undefined ? [] : packageMap(live, groups, title);
    }),
  ];
  return htmlDocument(maps[0].title, maps, script, style);
}
