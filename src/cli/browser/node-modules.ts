/** Stands for Node's own modules, as far as the commands and commander use them. */
import { process } from './process.js';
import { fileAt, NO_FILES } from './session.js';

export const { env, stdout, stderr } = process;

export class EventEmitter {
  private readonly listeners = new Map<string, ((...args: unknown[]) => void)[]>();

  on(name: string, listener: (...args: unknown[]) => void): this {
    this.listeners.set(name, [...(this.listeners.get(name) ?? []), listener]);
    return this;
  }

  emit(name: string, ...args: unknown[]): void {
    for (const listener of this.listeners.get(name) ?? []) listener(...args);
  }

  listenerCount(name: string): number {
    return this.listeners.get(name)?.length ?? 0;
  }
}

export function statSync(path: string): object {
  if (fileAt(path) === undefined) throw new Error(NO_FILES);
  return { dev: 0, ino: path, isFile: () => true, isDirectory: () => false };
}

export function readdirSync(): never {
  throw new Error(NO_FILES);
}

export function join(...parts: string[]): string {
  return parts.join('/');
}

export function extname(path: string): string {
  return /\.[^./]*$/.exec(path)?.[0] ?? '';
}
