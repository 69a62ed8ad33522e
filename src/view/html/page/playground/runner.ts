/** Runs commands in a worker, one at a time. Only the latest question is answered. */
import type { Catalogue, Change, ChangedWord, Message, Reply, Submission } from '../../playground-data.js';

/** A newer question waits this long for the run before it, since a fresh worker is slow to start. */
const PATIENCE_MILLISECONDS = 250;

interface Job {
  readonly message: Message;
  settle(reply: unknown): void;
}

/** The address of the worker's script, from its text by gzip and base64. */
export async function unpack(packed: string): Promise<string> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  const script = await new Response(stream).arrayBuffer();
  return URL.createObjectURL(new Blob([script], { type: 'text/javascript;charset=utf-8' }));
}

export function failure(message: string): Reply {
  return { output: '', format: 'text', diagnostics: `layout: ${message}\n`, status: 2, marks: [] };
}

export class Runner {
  private worker: Worker | undefined;
  private running: Job | undefined;
  private waiting: Job | undefined;
  private timer: number | undefined;

  constructor(private readonly script: string) {}

  catalogue(): Promise<Catalogue> {
    return this.send('catalogue') as Promise<Catalogue>;
  }

  /** Gives undefined if the run is stopped, or another question takes its place. */
  ask(question: Submission): Promise<Reply | undefined> {
    return this.send(question) as Promise<Reply | undefined>;
  }

  async reread(change: Change): Promise<ChangedWord | undefined> {
    const reply = (await this.send(change)) as ChangedWord | Reply | undefined;
    return reply !== undefined && 'holds' in reply ? reply : undefined;
  }

  stop(): void {
    this.waiting?.settle(undefined);
    this.waiting = undefined;
    if (this.running !== undefined) this.abandon();
  }

  private send(message: Message): Promise<unknown> {
    return new Promise((settle) => {
      this.waiting?.settle(undefined);
      this.waiting = { message, settle };
      this.running?.settle(undefined);
      if (this.running === undefined) this.finish();
      else this.timer ??= setTimeout(() => this.abandon(), PATIENCE_MILLISECONDS);
    });
  }

  private abandon(reply?: Reply): void {
    if (this.worker !== undefined) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.finish(reply);
  }

  /** Ends the run, if there is one, and starts the next. */
  private finish(reply?: unknown): void {
    clearTimeout(this.timer);
    this.running?.settle(reply);
    [this.running, this.waiting, this.timer] = [this.waiting, undefined, undefined];
    if (this.running === undefined) return;
    this.worker ??= this.start();
    this.worker.postMessage(this.running.message);
  }

  private start(): Worker {
    const worker = new Worker(this.script);
    worker.onmessage = ({ data }) => this.finish(data);
    worker.onerror = ({ message }) => this.abandon(failure(`the run broke off: ${message}`));
    return worker;
  }
}
