/** What the page of a heap is given. It has types alone, since the page's script reads them too. */

/** A branch of the dominator tree. */
export interface MapBox {
  /** An earlier box, or -1 at the top. */
  readonly parent: number;
  readonly name: string;
  readonly kind: string;
  readonly shared?: true;
  /** Its own objects and their bytes. */
  readonly count: number;
  readonly own: number;
  /** What it retains. */
  readonly objects: number;
  readonly bytes: number;
  /** The last step of the path to its largest object. */
  readonly step?: number;
}

export interface MapStep {
  readonly reference: string;
  readonly summary: string;
  readonly size: number;
  /** The step before, and its slot that leads here. A first step has the name of its root. */
  readonly from?: number;
  readonly through?: string;
  readonly root?: string;
}

/** The objects of one type that like paths keep. */
export interface MapRoute {
  readonly count: number;
  readonly bytes: number;
  readonly keptBy: string;
  /** The last step of the path to one of them. */
  readonly step?: number;
}

export interface HeapMap {
  /** The boxes are packages and their parts, in place of the dominator tree. */
  readonly isByPackage?: true;
  readonly title: string;
  readonly unreachableBytes: number;
  readonly boxes: readonly MapBox[];
  readonly steps: readonly MapStep[];
  /** Of the live objects. */
  readonly census: readonly {
    readonly name: string;
    readonly isStruct: boolean;
    readonly count: number;
    readonly bytes: number;
    /** The largest first. */
    readonly routes: readonly MapRoute[];
  }[];
}
