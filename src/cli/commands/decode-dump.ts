import type { DecodeOptions } from './decode.js';

export async function decodeDump(_path: string, _options: DecodeOptions): Promise<void> {}
