import type { Presentation, RenderOptions } from '../presentation.js';

export function render(_presentation: Presentation, _options: RenderOptions): Iterable<string> {
  return [];
}
