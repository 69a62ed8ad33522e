import { LayoutError } from '../support/errors.js';
import { documentOf } from './documents/index.js';
import type { Presentation, RenderOptions } from './presentation.js';

type Renderer = (presentation: Presentation, options: RenderOptions) => Iterable<string> | Promise<Iterable<string>>;

const RENDERERS: Readonly<Record<string, () => Promise<{ render: Renderer }>>> = {
  markdown: async () => {
    const { markdown } = await import('../document/markdown.js');
    return { render: async (presentation, { all }) => markdown(await documentOf(presentation, all)) };
  },
  svg: () => import('./svg/index.js'),
  dot: () => import('./dot/index.js'),
  html: () => import('./html/index.js'),
  heapsnapshot: () => import('./heapsnapshot.js'),
  junit: () => import('./junit.js'),
  c: () => import('./c-header.js'),
};

/** A whole file in one of the formats beyond text and JSON, in pieces. Each is loaded only when it is wanted. */
export async function render(
  presentation: Presentation,
  format: string,
  options: RenderOptions = { all: false },
): Promise<Iterable<string>> {
  if (!Object.hasOwn(RENDERERS, format))
    throw new LayoutError(`unknown format '${format}'. Choose from: ${Object.keys(RENDERERS).join(', ')}`);
  return (await RENDERERS[format]()).render(presentation, options);
}
