type Child = Node | string | undefined | false;

/** Strings become text nodes: nothing in this script parses markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: (Child | readonly Child[])[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className !== '') made.className = className;
  for (const child of children.flat()) if (child) made.append(child);
  return made;
}

export function button(className: string, text: string, name: string, act: () => void): HTMLButtonElement {
  const made = element('button', className, text);
  made.title = name;
  made.setAttribute('aria-label', name);
  made.addEventListener('click', act);
  return made;
}

/** Sets a `data-` attribute, or removes it. */
export function setData(target: HTMLElement, key: string, value: string | undefined | false): void {
  if (value === undefined || value === false) delete target.dataset[key];
  else if (target.dataset[key] !== value) target.dataset[key] = value;
}

const GENERATION_COLOURS = 6;

export function colourByGeneration(target: HTMLElement, generation: number | undefined): HTMLElement {
  if (generation !== undefined) target.style.setProperty('--tint', `var(--g${generation % GENERATION_COLOURS})`);
  return target;
}
