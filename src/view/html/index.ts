/** `--format html`: the page of drawings, or of a heap's map. */

import { GROUPING } from '../../questions/question.js';
import { answersOf, heapsOf, type Presentation, type RenderOptions } from '../presentation.js';
import type { PageData } from './data.js';
import { htmlDocument } from './document.js';
import script from './page/main.ts?text';
import style from './page/style.css?text';
import { viewsOf } from './views.js';
import { WordTable } from './word-table.js';

export async function render(presentation: Presentation, { all }: RenderOptions): Promise<Iterable<string>> {
  if (heapsOf(presentation).length > 0 || answersOf(presentation).some(({ report }) => GROUPING in report))
    return (await import('./heap.js')).heapPage(presentation);
  const context = { all, words: new WordTable() };
  const views = viewsOf(context, presentation);
  const data: PageData = { views, words: context.words.words };
  return htmlDocument(views.at(0)?.heading || views.at(0)?.tab || 'layout', data, script, style);
}
