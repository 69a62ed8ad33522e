/** Stands for ../emit.ts, which it wraps: where no format is named, a result is drawn. */
import { LayoutError } from '../../support/errors.js';
import { drawingOf } from '../../view/html/drawing.js';
import { warnOfAssumptions } from '../checks.js';
import * as real from '../emit.js';
import type { CommonOptions } from '../options.js';
import { session } from './session.js';

export { datumLengthOf, reportFinding } from '../emit.js';

function isDrawn(options: CommonOptions): boolean {
  return real.formatOf(options) === 'html' || (options.format === undefined && !options.json);
}

export const formatOf: typeof real.formatOf = (options) => {
  if (options.output !== undefined && options.output !== '-')
    throw new LayoutError('the playground writes no files: leave out -o, and choose what is shown with --format');
  return isDrawn(options) && options.formats.includes('html') ? 'html' : real.formatOf(options);
};

export const present: typeof real.present = async (options, presentation) => {
  session.presentation = presentation;
  session.format = real.formatOf(options);
  session.drawing = isDrawn(options)
    ? drawingOf({ all: options.all ?? false, words: session.words }, presentation)
    : undefined;
  if (session.drawing === undefined) await real.present(options, presentation);
  else warnOfAssumptions(presentation);
};
