export interface Probe {
  readonly commands: readonly string[];
}
