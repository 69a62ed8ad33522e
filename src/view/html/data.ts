/** All that the page's script is told. Every word, name and sentence is settled here; the script only draws. */

export interface PageData {
  /** One for each target, or each datum. */
  readonly views: readonly View[];
  /** Every distinct word. Cells and writes give an index into it, since a trace repeats most of them. */
  readonly words: readonly ShownWord[];
}

export interface View {
  readonly tab: string;
  readonly failed?: boolean;
  /** The page opens on the first such view. */
  readonly hasFinding?: boolean;
  readonly heading: string;
  readonly sections: readonly PagePart[];
}

export type PagePart = Notice | PageTable | Listing | SideBySide | PageMaps | Player | Picture;

export interface Picture {
  readonly kind: 'picture';
  readonly title: string;
  /** A whole SVG document. It is shown as an image, so nothing in it can run. */
  readonly svg: string;
}

export interface Notice {
  readonly kind: 'notice';
  readonly tone: 'plain' | 'good' | 'bad' | 'output' | 'title' | 'prose' | 'command';
  readonly text: string;
  readonly facts?: readonly (readonly [label: string, text: string])[];
}

export interface PageTable {
  readonly kind: 'table';
  readonly title?: string;
  readonly head: readonly string[];
  /** A row of one cell spans the table. */
  readonly rows: readonly { readonly cells: readonly string[]; readonly differs?: boolean }[];
  readonly numericColumns?: readonly number[];
}

export interface Listing {
  readonly kind: 'listing';
  /** The target, as `--scheme` spells it. */
  readonly scheme: string;
  readonly blocks: readonly Card[];
}

export interface SideBySide {
  readonly kind: 'columns';
  readonly columns: readonly { readonly title: string; readonly sections: readonly PagePart[] }[];
}

export type BitRange = readonly [high: number, low: number, label: string];

export interface WordReading {
  readonly holds: string;
  readonly fields: readonly BitRange[];
}

export interface ShownWord extends WordReading {
  readonly value: string;
  /** The address of the block that it leads to. */
  readonly target?: string;
  readonly isMark?: boolean;
  /** What else the word could be. */
  readonly others?: readonly WordReading[];
}

export interface CardCell {
  readonly name: string;
  readonly role: string;
  readonly word: number;
  readonly address?: string;
  /** Its distances from the block and the reference, and the runtime's names for them. */
  readonly detail?: string;
}

/** Stands for the words of a block that are folded away. */
export interface Gap {
  readonly gap: string;
}

/** A variable whose value is in no word. */
export interface PlainValue {
  readonly name: string;
  readonly plain: string;
}

export type CardState = 'live' | 'garbage' | 'unborn' | 'moved' | 'kept' | 'freed' | 'white' | 'grey' | 'black';

export interface Card {
  /** `#3`, by which references name it. */
  readonly label?: string;
  readonly title: string;
  readonly address?: string;
  readonly reference?: string;
  readonly size?: string;
  readonly state?: CardState;
  readonly cells: readonly (CardCell | Gap | PlainValue)[];
}

export interface PageMaps {
  readonly kind: 'pages';
  readonly maps: readonly { readonly title: string; readonly rows: readonly PageRow[] }[];
  readonly key: string;
}

/** The pages of one type in one generation, or a space that has no pages. */
export interface PageRow {
  readonly name: string;
  readonly generation: number;
  readonly figures: string;
  /** How full each square is, in percent. A space has one, as wide as `width` percent of the largest. */
  readonly fills: readonly number[];
  readonly width?: number;
}

export interface Player {
  readonly kind: 'player';
  readonly scheme: string;
  readonly passes: readonly Pass[];
  /** The pass that it opens on. */
  readonly first: number;
  /** How many passes came before these. */
  readonly earlier: number;
}

export interface Pass {
  readonly title: string;
  /** The roots, the spaces as the pass found them, and the spaces that it copies to. None for a big heap. */
  readonly bands: readonly { readonly title: string; readonly lanes: readonly Lane[] }[];
  readonly frames: readonly Frame[];
  readonly pages: PageMaps;
}

export interface Lane {
  readonly name: string;
  readonly generation?: number;
  readonly blocks: readonly Card[];
}

/** One step: what changes since the frame before. Blocks and cells are named by their addresses. */
export interface Frame {
  readonly type: string;
  /** `step 3 of 5`, as the text and the SVG frame number it. */
  readonly count: string;
  /** What the collector is about. */
  readonly phase?: string;
  readonly text: string;
  readonly writes?: Readonly<Record<string, number>>;
  readonly states?: Readonly<Record<string, CardState>>;
  /** What to say on a block in place of its state, such as its count. */
  readonly badges?: Readonly<Record<string, string>>;
  /** The collector's own lists as they are now, each with its name. */
  readonly lists?: readonly (readonly [name: string, entries: readonly string[]])[];
  /** The block that the step is about. */
  readonly block?: string;
  /** The slot being read, and the block that holds it. */
  readonly scan?: { readonly slot: string; readonly block?: string };
  /** The slot that a script's finding is about. */
  readonly fault?: string;
  /** The two blocks, and where the copy's space is free from now. */
  readonly copy?: { readonly from: string; readonly to: string; readonly free: string };
}
