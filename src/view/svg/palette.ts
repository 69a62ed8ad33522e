import type { Role } from '../../model/scheme.js';

/** A picture brings its own opaque paper: an image cannot know the colour of the page that it is on. */
export const PAPER = '#ffffff';

export const INK = {
  plain: '#1f2328',
  quiet: '#59636e',
  frame: '#424a53',
  rule: '#c4ccd4',
  reference: '#0b5cc4',
  forwarding: '#b3470b',
  pointer: '#17703a',
  error: '#b42323',
} as const;

export const FILL = {
  title: '#39424e',
  faded: '#f1f3f5',
  forwarding: '#ffdfc4',
  pointer: '#d3f3da',
  differs: '#fff6d6',
} as const;

export const ROLE_FILLS: Readonly<Record<Role, string>> = {
  header: '#ffeeb0',
  length: '#cdeef5',
  descriptor: '#ead9fb',
  payload: PAPER,
  padding: '#e6e9ed',
};

const TINTS = ['#ffeeb0', '#cfe5ff', '#ead9fb', '#d3f3da', '#ffd9d6', '#cdeef5'];

/** Pale colours that tell neighbours apart. */
export function tint(index: number): string {
  return TINTS[index % TINTS.length];
}

/** For bit fields, which count from the low end so that a tag always has the same colour. */
export function fieldFill(fields: readonly { readonly name: string }[], index: number): string {
  return fields[index].name === 'unused' ? ROLE_FILLS.padding : tint(fields.length - 1 - index);
}
