export interface CoreFormat {
  readonly name: string;
}
